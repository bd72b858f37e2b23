"""Overrides apply as they do in any Hydra program, except where a released behaviour differs."""

from pathlib import Path

import hydra
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mibench
from mibench.config import catalog
from mibench.config.composing import compose
from mibench.config.request import Request
from mibench.config.schema import Config
from mibench.core.errors import InputError
from tests.support import QUICK, job_of

FORMS = [
    "model.C={}",
    "++model.C={}",
    "seed={}",
    "++seed={}",
    "mlflow.experiment=e{}",
    "mlflow={{experiment:e{}}}",
    "++mlflow={{experiment:e{}}}",
    "dataset.runs=[{}]",
    "++dataset.runs=[{},9]",
]
CHOICES = ["protocol=kfold", "protocol=loso", "preprocessing=raw"]
OVERRIDES = st.builds(str.format, st.sampled_from(FORMS + CHOICES), st.integers(1, 5))


@given(st.lists(OVERRIDES, max_size=6))
def test_any_order_of_overrides_gives_what_hydra_alone_gives(overrides):
    overrides = ["model=tangent_lr", *overrides]
    with hydra.initialize_config_dir(str(catalog.conf_dir()), version_base="1.3"):
        expected = hydra.compose("config", overrides)
    config = compose(overrides)
    assert config.model.settings["C"] == expected.model.C
    assert (config.seed, config.mlflow.experiment) == (expected.seed, expected.mlflow.experiment)
    assert config.dataset.settings["runs"] == expected.dataset.runs
    assert config.protocol.section() == expected.protocol
    assert config.preprocessing.l_freq == expected.preprocessing.l_freq


@pytest.mark.parametrize(
    "overrides", ["model.C=1 ++model.C=2", "++model.C=1 model.C=2", "model.C=1 ~model.C +model.C=2"]
)
def test_the_last_override_of_a_key_wins(overrides):
    assert compose(["model=tangent_lr", *overrides.split()]).model.settings["C"] == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("override", "refits"),
    [
        ("seed=0", True),
        ("trainer.refit=false", False),
        ("++trainer.refit=false", False),
        ("trainer={refit:false}", False),
    ],
)
def test_train_refits_unless_any_form_of_override_says_no(override, refits):
    mibench.train(*QUICK, "model=bandpower_mlp", "trainer.max_epochs=1", override, "output_dir=m")
    assert Config.read(Path("m")).trainer.refit is refits


def test_a_mapping_of_classes_replaces_the_earlier_one():
    overrides = ["dataset=recordings", "dataset.classes={a:[T1],b:[T2]}", "dataset.classes={c:[T1],d:[T2]}"]
    assert compose(overrides).dataset.settings["classes"] == {"c": ["T1"], "d": ["T2"]}
    assert compose([*overrides, "dataset.classes=[T1,T2]"]).dataset.settings["classes"] == ["T1", "T2"]


def test_a_stored_classical_configuration_takes_fresh_and_reports_a_trainer_key():
    compose(["model=csp_lda"]).write(Path())
    config = compose(["fresh=true", "trainer.max_epochs=3"], config_file=Path("config.yaml").absolute())
    assert config.fresh
    assert config.ignored == ("trainer.max_epochs=3 is ignored: model=csp_lda trains no network.",)


def test_a_folder_named_jobs_in_the_config_dir_does_not_hide_the_key():
    Path("project/jobs").mkdir(parents=True)
    assert compose(["jobs=3"], "project").jobs == 3


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("model.c=1", "There is no setting 'model.c'.*model=tangent_lr has: C"),
        ("max_epochs=1", "There is no setting 'max_epochs'.*trainer.max_epochs"),
        ("seed.value=1", "There is no setting 'seed.value'"),
        ("dataset.channel=[C3]", "There is no setting 'dataset.channel'.*dataset.channels"),
    ],
)
def test_an_unknown_key_is_refused_with_the_nearest_ones(override, words):
    with pytest.raises(InputError, match=words):
        compose(["model=tangent_lr", override])
    with pytest.raises(InputError, match=words):
        compose(["model=tangent_lr", override, "trainer={max_epochs:3}"])


def test_a_prefix_does_not_change_how_a_key_is_treated():
    overrides = ["model=csp_lda", "++output_dir=a [b]", "++fresh=true"]
    assert compose(overrides).output_dir == "a [b]"
    assert Request(overrides).command("run") == "mibench run model=csp_lda"
    assert job_of(*overrides).name == "csp_lda on simulated"


def test_a_key_of_a_mapping_that_was_just_set_can_be_added_or_deleted():
    overrides = ["dataset=recordings", "dataset.classes={a:[1],b:[2]}", "+dataset.classes.c=[3]", "~dataset.classes.a"]
    assert compose([*overrides, "trainer={max_epochs:3}"]).dataset.settings["classes"] == {"b": [2], "c": [3]}


def test_the_recorded_name_of_a_choice_can_be_overridden():
    config = compose(["choices.model=mine", "model=csp_lda"])
    assert (config.choices["model"], config.model) == ("mine", compose(["model=csp_lda"]).model)


def test_a_name_leaves_out_an_override_that_a_later_one_replaced():
    assert job_of("model=tangent_lr", "model.C=9", "++model.C=0.5").name == "tangent_lr on simulated, C=0.5"


def test_a_long_name_shows_that_it_was_cut():
    name = job_of(f"dataset.channels=[{','.join(f'EEG{n}' for n in range(64))}]").name
    assert (len(name), name[-3:]) == (120, "...")


@pytest.mark.parametrize(
    "overrides",
    [
        "model=csp_lda,tangent_lr model=csp_lda",
        "model=tangent_lr model.C=1,2 ++model.C=5",
        "model=tangent_lr model.C=1,2 ~model.C",
        "model=tangent_lr model.C=1,2 model.C=3,4",
        "trainer.max_epochs=1,2 trainer={max_epochs:3}",
    ],
)
def test_a_sweep_is_refused_if_a_later_override_sets_a_swept_key(overrides):
    with pytest.raises(InputError, match="has swept over it"):
        mibench.sweep(*QUICK, *overrides.split())


@pytest.mark.parametrize("override", ["trainer.max_epochs=${seed}", "trainer={max_epochs:${seed}}"])
def test_an_interpolation_reaches_an_ensembles_members_with_its_value(override):
    config = compose(["model=ensemble", "model.members=[eegnet]", override, "seed=7"])
    assert config.members[0].trainer.max_epochs == 7


def test_an_error_in_a_member_of_an_ensemble_names_that_member():
    with pytest.raises(InputError, match=r"member 2 of the ensemble \('eegnet model.kernel=0'\).*from 1 to"):
        compose(["model=ensemble", "model.members=[csp_lda,'eegnet model.kernel=0']"])


@pytest.mark.parametrize("call", [mibench.run, mibench.train])
def test_several_values_outside_a_sweep_are_refused_with_the_command_that_takes_them(call):
    with pytest.raises(InputError, match=r"`mibench run -m`, or `mibench\.sweep`"):
        call("seed=1,2")


@pytest.mark.parametrize("choice", ["model=tangent_lr", "+experiment=best"])
def test_a_stored_configuration_refuses_another_choice_and_says_what_to_do(choice):
    compose(["model=csp_lda"]).write(Path())
    with pytest.raises(InputError, match="Override single keys"):
        compose([choice], config_file=Path("config.yaml").absolute())
