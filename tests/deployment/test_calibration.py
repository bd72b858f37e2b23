"""`protocol=calibration` and `mibench calibrate`."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import mibench
from mibench.evaluation.calibration import Calibration
from mibench.evaluation.folds import run_fold
from mibench.models.base import FitContext
from mibench.models.pipeline import Pipeline
from mibench.runs.design import judge_design
from tests.deployment.people import TRAINING, accuracy, new_person, only, swapped, write
from tests.evaluation.judge import recordings as lab
from tests.support import BUILT_IN_MODELS, QUIET, design_of, load, noise_trials, read_rows

pytestmark = pytest.mark.slow
RELEASED = Path(__file__).parents[1] / "released/v1"
NETWORK = ["trainer.max_epochs=6", "trainer.batch_size=16", "dataset.channels=[C3,C4]", "preprocessing=rhythm"]


def test_the_later_half_is_tested_for_any_number_of_calibration_trials():
    trials = noise_trials(subjects=3, per_session=11)
    for count in (0, 4, 11):
        for number, fold in enumerate(Calibration(trials=count).split(trials, 0)):
            own = np.arange(22) + 22 * number
            assert (fold.calibration.tolist(), fold.test.tolist()) == (own[:count].tolist(), own[11:].tolist())
            assert sorted([*fold.train, *fold.valid, *own]) == list(range(66))
    with pytest.raises(mibench.InputError, match="11 or less"):
        Calibration(trials=12).split(trials, 0)


def test_no_block_is_used_for_both_calibration_and_testing():
    blocks = [lab.blocks_of_markers(subject, n_blocks=count) for subject, count in ((1, 15), (2, 20))]
    design = design_of(*lab.OWN, "model=csp_lda", "preprocessing.tmax=1", "protocol=calibration", "protocol.trials=45")
    assert blocks[0][44] == blocks[0][45]
    for fold in design.folds:
        assert len(fold.calibration) > 20
        assert not set(design.trials.block[fold.calibration]) & set(design.trials.block[fold.test])
    assert {caveat.code for caveat in judge_design(design).caveats} >= {"short_calibration"}
    assert not any(caveat.is_invalid for caveat in judge_design(design).caveats)


@pytest.mark.parametrize(
    "model",
    [
        ["experiment=bci"],
        ["experiment=best_rhythm"],
        ["model=csp_lda"],
        ["model=ensemble", "model.members=[csp_lda,framed_ridge]"],
        ["model=shallow_convnet", *NETWORK],
    ],
    ids=lambda model: model[0],
)
def test_any_model_learns_swapped_classes_from_calibration_labels_and_ignores_test_labels(model):
    design = design_of(
        *TRAINING,
        "dataset.subjects=1-3",
        "dataset.trials=120",
        "dataset.effect=0.4",
        "protocol=calibration",
        "protocol.trials=60",
        *model,
    )
    fold, trials = design.folds[0], design.trials
    y = np.where(trials.subject == "1", 1 - trials.y, trials.y)

    def predicted(labels, fold):
        return run_fold(design.job.config, trials.with_labels(labels), fold, FitContext(cache=design.job.loader.cache))[
            1
        ].test

    calibrated, pooled = predicted(y, fold), predicted(y, replace(fold, calibration=fold.calibration[:0]))
    assert (
        (pooled.argmax(axis=1) == y[fold.test]).mean() < 0.3 < 0.7 < (calibrated.argmax(axis=1) == y[fold.test]).mean()
    )
    y[fold.test] = 0
    np.testing.assert_array_equal(predicted(y, fold), calibrated)


@pytest.mark.parametrize("model", BUILT_IN_MODELS)
def test_every_model_can_be_calibrated_on_a_few_trials(model):
    brief = ["trainer.max_epochs=1", *(["model.pretrain_steps=1"] if model == "transformer" else [])]
    design = design_of(
        *TRAINING,
        "dataset.subjects=1-2",
        "preprocessing.tmax=3",
        f"model={model}",
        *brief,
        "protocol=calibration",
        "protocol.trials=12",
    )
    fold, context = design.folds[0], FitContext(cache=design.job.loader.cache)
    left, right = (fold.calibration[design.trials.y[fold.calibration] == label] for label in (0, 1))
    results = [
        run_fold(
            design.job.config, design.trials, replace(fold, calibration=np.sort([*left[:count], right[0]])), context
        )[1]
        for count in (1, 3)
    ]
    assert np.abs(results[0].test - results[1].test).max() > 0
    np.testing.assert_allclose([result.alone.sum(axis=1) for result in results], 1)


def test_a_sweep_fits_the_other_subjects_once_and_also_scores_own_trials_alone(cli, monkeypatch):
    sizes, fit = [], Pipeline.fit
    monkeypatch.setattr(Pipeline, "fit", lambda self, train, *rest: sizes.append(len(train)) or fit(self, train, *rest))
    overrides = [
        *TRAINING,
        *QUIET,
        "experiment=bci",
        "protocol=calibration",
        "protocol.trials=0,1,12",
        "output_dir=out",
    ]
    status, output = cli("run", "-m", *overrides)
    assert (status, "own trials alone" in output, "lack a class" in output) == (0, True, True)
    assert sum(size > 12 for size in sizes) == 5
    rows = read_rows("out/sweep.csv")
    assert [float(row["alone_accuracy"]) > 0.75 for row in rows] == [False, False, True]
    alone = read_rows(f"out/{rows[2]['folder']}/alone.csv")
    assert np.mean([row["label"] == row["predicted"] for row in alone]) == float(rows[2]["alone_accuracy"])
    assert json.loads(Path("out/sweep.json").read_text()).get("selected") is None


def test_calibrate_learns_labels_scores_them_held_out_and_leaves_the_model_alone(cli, bci):
    before = {path: path.read_bytes() for path in bci.path.iterdir()}
    first, second = (write(f"day{day}_raw.fif", swapped(new_person(day, trials=60))) for day in (1, 2))
    status, output = cli("calibrate", bci.path, first, "output_dir=mine")
    mine = mibench.load_model("mine")
    score = mine.calibration["held_out"]
    assert (status, "It beats chance" in output, score["beats_chance"]) == (0, True, True)
    assert [caveat["code"] for caveat in score["caveats"]] == ["test_signal"]
    assert score["accuracy_before"] < 0.2 < 0.8 < score["metrics"]["accuracy"]
    assert accuracy(mine.predict(second)) > 0.8
    assert mine.predict(second, sliding=True).attrs["cues"]["accuracy_over_time"][3] > 0.8
    assert "was trained on day1_raw.fif" in cli("predict", "mine", first)[1]
    assert {path: path.read_bytes() for path in bci.path.iterdir()} == before
    assert cli("calibrate", bci.path, first, "-o", "mine")[0] == 0
    assert "--output other is ignored" in cli("calibrate", bci.path, first, "output_dir=mine", "-o", "other")[1]
    assert [cli("calibrate", bci.path, second, "-o", taken)[0] for taken in ("mine", bci.path)] == [2, 2]

    status, output = cli("calibrate", "mine", first, "-o", "again")
    assert ("INVALID (trained_on)" in output, "It beats chance" in output) == (True, False)
    assert len(json.loads(Path("again/model.json").read_text())["calibrations"]) == 2


def test_a_calibration_without_a_class_effect_does_not_beat_chance(cli, bci):
    status, output = cli("calibrate", bci.path, write("a_raw.fif", new_person(trials=60, effect=0)))
    assert (status, "does not beat chance" in output) == (0, True)


def test_a_calibration_on_one_file_per_class_is_marked_invalid(cli, bci):
    files = [write(f"run-{n}_raw.fif", only(new_person(n), name)) for n, name in enumerate(bci.classes, 1)]
    score = bci.calibrate(*files, output_dir="mine").calibration["held_out"]
    assert (score["beats_chance"], score["caveats"][0]["code"]) == (False, "block_calibration")
    assert "of the model's calibration data" in cli("predict", "mine", files[0])[1]


@pytest.mark.parametrize("experiment", ["bci", "best_rhythm"])
def test_after_calibration_without_cues_single_trials_are_classified(trained, experiment):
    model, later = trained(f"experiment={experiment}"), new_person(2)
    mine = model.calibrate(write("a_raw.fif", replace(new_person(1), events=())))
    assert (mine.calibration["n_labelled"], mine.calibration["held_out"]) == (0, None)
    _, trials = load(
        f"experiment={experiment}",
        "dataset=recordings",
        f"dataset.root={write('b_raw.fif', later)}",
        "dataset.classes=[left_hand,right_hand]",
        "preprocessing.tmax=4.1",
    )
    assert np.mean([mine.predict_proba(x[None]).argmax() == y for x, y in zip(trials.X, trials.y, strict=True)]) > 0.85
    assert accuracy(mine.predict(write("c_raw.fif", only(later, "left_hand")))) > 0.85


@pytest.mark.parametrize("name", ["best_rhythm", "best", "aligned"])
def test_a_released_aligned_model_advises_calibration_and_then_works_with_sliding(cli, name):
    model, recording = mibench.load_model(RELEASED / "models" / name), new_person()
    trial = recording.signals[None, :, : model.n_times]
    with pytest.warns(UserWarning, match="mibench calibrate"):
        model.predict_proba(trial)
    for flags, status in (([], 0), (["--sliding"], 2)):
        result = cli("predict", model.path, RELEASED / "recording.edf", *flags)
        assert (result[0], "mibench calibrate" in result[1]) == (status, True)
    assert "at least 10 trials" in cli("calibrate", model.path, RELEASED / "recording.edf")[1]
    mine = model.calibrate(write("a_raw.fif", recording))
    assert len(mine.predict(RELEASED / "recording.edf", sliding=True, step=4)) > 5
    batch = np.concatenate([trial, 2 * trial[:, ::-1]])
    np.testing.assert_allclose(mine.predict_proba(batch)[:1], mine.predict_proba(trial), atol=1e-5)


@pytest.mark.parametrize("path", sorted((RELEASED / "models").iterdir()), ids=lambda path: path.name)
def test_every_released_model_can_be_calibrated(path, monkeypatch):
    monkeypatch.syspath_prepend(RELEASED.with_name("own"))
    model = mibench.load_model(path, trust=True)
    file = write("a_raw.fif", new_person(trials=10))
    before, after = (one.predict(file).p_left_hand for one in (model, model.calibrate(file)))
    assert np.abs(after - before).max() > 1e-6


def test_files_that_cannot_calibrate_are_refused_with_the_fix(cli, bci, trained):
    one, other = (write(f"sub-{n}_raw.fif", replace(new_person(), events=())) for n in (1, 2))
    for arguments, words in [
        ((bci.path, one, other), "dataset.subjects=1"),
        ((trained("model=csp_lda").path, one), "dataset.classes"),
        ((bci.path, one, one), "each recording once"),
        ((bci.path, one, "seed=1"), "dataset.*"),
    ]:
        status, output = cli("calibrate", *arguments)
        assert (status, words in output) == (2, True), output
    assert not Path("models").exists()
