"""A final model refits each network on its validation trials too, unless an override says otherwise."""

from pathlib import Path

import pytest

import mibench
from mibench.config.composing import compose
from mibench.config.schema import Config
from tests.support import QUICK


def ensemble(member):
    return ["model=ensemble", f"model.members=[welch_mlp,'{member}']", "trainer.max_epochs=1"]


def refits(config):
    return [one.trainer.refit for one in config.pipelines() if one.trainer]


@pytest.mark.parametrize(
    ("member", "others", "expected"),
    [
        ("bandpower_mlp", [], [True, True]),
        ("bandpower_mlp", ["trainer.refit=false"], [False, False]),
        ("bandpower_mlp trainer.refit=true", ["trainer.refit=false"], [False, True]),
        ("bandpower_mlp trainer.refit=false", [], [True, False]),
        ("bandpower_mlp ++trainer.refit=False", [], [True, False]),
        ("bandpower_mlp trainer={refit:false}", [], [True, False]),
        ("bandpower_mlp trainer.refit=false", ["trainer.refit=true"], [True, False]),
        ("ensemble model.members=[bandpower_mlp]", [], [True, True]),
        ("ensemble model.members=[bandpower_mlp] trainer.refit=false", [], [True, False]),
    ],
)
def test_a_members_own_refit_wins(member, others, expected):
    config = compose([*ensemble(member), *others], refit=True)
    assert (refits(config), config.ignored) == (expected, ())


def test_the_members_of_a_runs_stored_ensemble_are_refitted():
    evaluated = compose(ensemble("ensemble model.members=[bandpower_mlp]"))
    evaluated.write(Path())
    assert refits(evaluated) == [False, False]
    assert refits(compose([], config_file=Path("config.yaml").absolute(), refit=True)) == [True, True]


@pytest.mark.slow
def test_train_and_the_estimator_both_keep_a_members_own_refit():
    overrides = ensemble("bandpower_mlp trainer.refit=false")
    assert refits(Config.read(mibench.train(*QUICK, *overrides).path)) == [True, False]
    assert refits(mibench.estimator(*overrides)._compose_config()) == [True, False]
