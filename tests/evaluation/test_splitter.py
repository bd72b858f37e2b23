"""A scikit-learn splitter as the protocol."""

from pathlib import Path

import numpy as np
import pytest
from sklearn import model_selection

import mibench
from mibench.core.errors import InputError
from tests.evaluation.judge import recordings as lab
from tests.slots import part
from tests.support import QUICK, design_of, job_of

DATA = [*QUICK, "model=csp_lda", "dataset.subjects=1-6", "dataset.sessions=3", "dataset.trials=10"]


def splitter(name, **settings):
    return part("protocol", name if name == "Faulty" else f"sklearn.model_selection.{name}", **settings)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("GroupKFold", {"n_splits": 3}),
        ("LeaveOneGroupOut", {}),
        ("StratifiedGroupKFold", {"n_splits": 2}),
        ("GroupShuffleSplit", {"n_splits": 2, "random_state": 7}),
    ],
)
def test_the_test_sets_are_the_splitters_and_validation_is_of_whole_subjects(name, settings):
    design = design_of(*DATA, *splitter(name, groups="subject", **settings))
    trials = design.trials
    expected = list(getattr(model_selection, name)(**settings).split(trials.y, trials.y, trials.subject))
    for fold, (train, test) in zip(design.folds, expected, strict=True):
        np.testing.assert_array_equal(fold.test, test)
        np.testing.assert_array_equal(np.sort(fold.training_side), train)
        assert not set(trials.subject[fold.valid]) & set(trials.subject[fold.train])


def test_a_session_is_one_subjects_and_validation_holds_out_sessions():
    run = mibench.run(*DATA, *splitter("GroupKFold", groups="session", n_splits=4))
    assert set(run.predictions.groupby(["subject", "session"]).fold.nunique()) == {1}
    assert run.result["split"]["validation_units"] == ["session"]


def test_the_run_has_the_splitters_name_and_runs_again_from_its_folder(cli):
    run = mibench.run(*DATA, *splitter("GroupKFold", groups="subject", n_splits=2))
    assert run.config["choices"]["protocol"] == "GroupKFold"
    assert "folds" not in run.config["protocol"]
    assert "GroupKFold (groups subject, n_splits 2) in 2 folds" in (run.path / "report.html").read_text("utf-8")
    assert cli("run", "--config-path", run.path, "output_dir=again")[0] == 0
    assert Path("again/predictions.csv").read_bytes() == (run.path / "predictions.csv").read_bytes()


def test_the_seed_shuffles_a_splitter_that_has_none():
    shuffled = splitter("StratifiedKFold", shuffle="true")
    first, again, other = (design_of(*DATA, *shuffled, f"seed={seed}").folds[0].test.tolist() for seed in (0, 0, 1))
    assert first == again != other


def test_folds_that_split_a_block_are_judged_invalid():
    lab.blocks_of_markers()
    own = [*lab.OWN, "model=tangent_lr", "preprocessing.tmin=0", "preprocessing.tmax=1"]
    assert lab.codes(mibench.run(*own, *splitter("StratifiedKFold", shuffle="true")).result, "invalid") == {
        "block_split"
    }
    assert not mibench.run(*own, "protocol=kfold").result["leaky"]


def test_repeats_do_not_narrow_the_interval_and_can_be_compared_swept_and_audited(cli):
    one = [*QUICK, "dataset.subjects=1", "dataset.trials=40", "dataset.effect=0.1", "model=csp_lda"]
    once, often = (mibench.run(*one, *splitter("RepeatedStratifiedKFold", n_splits=4, n_repeats=n)) for n in (1, 5))
    assert (often.result["n_trials"], len(often.predictions)) == (40, 200)
    assert any("More than one fold tests 40 trials" in note for note in often.result["notes"])
    narrow, wide = (run.metrics["accuracy_high"] - run.metrics["accuracy_low"] for run in (often, once))
    assert narrow > 0.8 * wide
    assert cli("compare", once.path, often.path)[0] == 0
    repeated = [*one, *splitter("ShuffleSplit", n_splits=3, test_size=0.4)]
    assert cli("run", "-m", *repeated, "model.features.n_filters=2,4")[0] == 0
    assert cli("audit", *repeated)[0] == 0


def test_groups_that_the_splitter_does_not_use_are_reported():
    run = mibench.run(*DATA, *splitter("StratifiedKFold", groups="subject", shuffle="true", n_splits=2))
    assert run.result["warnings"][0].startswith("protocol.groups=subject is ignored")
    assert run.result["split"]["validation_units"] == ["trial"]


def test_train_validates_on_whole_groups():
    model = mibench.train(*DATA, *splitter("GroupKFold", groups="subject", n_splits=3))
    manifest = model._saved.manifest
    assert (manifest.n_trials, manifest.split.validation_units) == (180, ["subject"])
    assert manifest.warnings[0].startswith("protocol.n_splits=3 is ignored")


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("GroupKFold", {}, "set protocol.groups"),
        ("GroupKFold", {"groups": "person"}, "Choose subject, session or run"),
        ("GroupKFold", {"groups": "subject", "n_splits": 9}, "greater than the number of groups"),
        ("GroupKFold", {"groups": "subject", "folds": 5}, "unexpected keyword argument 'folds'"),
        ("GroupKFold", {"groups": "subject", "validation": 2}, "between 0 and 1"),
        ("ParameterGrid", {"param_grid": "{}"}, "no method split"),
        ("Faulty", {"fault": "overlap"}, "both in its training side and in its test set"),
        ("Faulty", {"fault": "range"}, "row numbers from 0 to 179"),
        ("Faulty", {"fault": "twice"}, "names a trial twice"),
        ("Faulty", {"fault": "none"}, "gave no fold"),
    ],
)
def test_a_faulty_splitter_is_refused(name, settings, words):
    with pytest.raises(InputError, match=words):
        design_of(*DATA, *splitter(name, **settings))


def test_a_typed_protocol_that_a_splitter_replaces_is_reported():
    config = job_of("protocol=within_subject", *splitter("KFold")).config
    assert config.ignored[0].startswith("protocol=within_subject is ignored")
