"""What `train` and `mibench.estimator` do with an ensemble member's own `trainer.refit`."""

import pytest

import mibench
from mibench.config.composing import compose
from mibench.deployment.refit import with_default_refit
from tests.api.people import joined
from tests.support import QUICK

IGNORED = "trainer.refit=false of member 2 is ignored"


def ensemble(member):
    return ["model=ensemble", f"model.members=[csp_lda,'{member}']", "trainer.max_epochs=1"]


@pytest.mark.parametrize(
    ("member", "others", "refits", "ignored"),
    [
        ("bandpower_mlp", [], True, []),
        ("bandpower_mlp trainer.refit=true", [], True, []),
        ("bandpower_mlp trainer.refit=false", [], True, [IGNORED]),
        ("bandpower_mlp ++trainer.refit=False", [], True, [IGNORED]),
        ("bandpower_mlp trainer={refit:false}", [], True, [IGNORED]),
        ("ensemble model.members=[bandpower_mlp] trainer.refit=false", [], True, [IGNORED]),
        ("bandpower_mlp trainer.refit=false", ["trainer.refit=true"], False, []),
        ("bandpower_mlp trainer.refit=false", ["trainer.refit=false"], False, []),
    ],
)
def test_a_members_refit_is_kept_or_reported_as_ignored(member, others, refits, ignored):
    overrides = [*ensemble(member), *others]
    config = with_default_refit(compose(overrides), overrides)
    assert {one.trainer.refit for one in config.members[1].pipelines() if one.trainer} == {refits}
    assert [line.partition(":")[0] for line in config.ignored] == ignored


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_train_and_the_estimator_both_report_it(cli):
    overrides = ensemble("bandpower_mlp trainer.refit=false")
    status, output = cli("train", *QUICK, *overrides)
    assert (status, IGNORED in output) == (0, True), output
    with pytest.warns(UserWarning, match=IGNORED):
        mibench.estimator(*overrides).fit(joined([1, 2]))
