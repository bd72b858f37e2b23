"""Test trials must not influence any fitted step, and the cache must not return stale results."""

import sys
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest

import mibench
from mibench.config.composing import compose
from mibench.core import archive
from mibench.core.cache import Cache
from mibench.core.hashing import digest
from mibench.core.sections import as_section
from mibench.evaluation.folds import fit_fold, run_fold
from mibench.models.base import FitContext
from tests.evaluation.judge import recordings as lab
from tests.slots import own_slots, part, planted, run_own, save_in_lab_format, signal, step
from tests.support import QUICK, QUIET, SMALL, design_of, read_rows

PIPELINES = [
    "model=convnet_luelm",
    "model=eegnet augmentation=recombine trainer.refit=true",
    "model=csp_lda preprocessing.ica=true preprocessing.tmax=0.25 protocol=kfold",
    "model=fbcsp augmentation=mirror",
    "model=tangent_lr preprocessing.align=riemann protocol=within_subject",
    "model=power_svm",
    "model=cnn_lstm protocol=holdout",
    "model=bandpower_mlp preprocessing.balance=true",
    "model=slow_lda augmentation=cwgan_gp augmentation.steps=1 augmentation.trials_per_class=4",
    "model=ensemble model.combine=stack",
    "experiment=best",
    "model=csp_lda preprocessing.steps=reject preprocessing.steps.reject.threshold=99999 preprocessing.pca=4",
]


@pytest.mark.parametrize("overrides", PIPELINES)
def test_test_labels_change_no_prediction_and_test_signals_no_weight(overrides, tmp_path):
    design = design_of(*SMALL, "trainer.max_epochs=2", *overrides.split())
    config, trials, fold = design.job.config, design.trials, design.folds[0]
    is_test = np.isin(np.arange(len(trials)), fold.test)

    def fresh(signals):
        return trials.with_signals(signals)

    def weights(trials):
        archive.save(tmp_path / "state.npz", fit_fold(config, trials, fold, FitContext())[0].state())
        with np.load(tmp_path / "state.npz") as arrays:
            return digest(*arrays.values())

    flipped = fresh(trials.X).with_labels(np.where(is_test, 1 - trials.y, trials.y))
    np.testing.assert_array_equal(*(run_fold(config, side, fold, FitContext())[1].test for side in (trials, flipped)))
    distorted = 9 * trials.X[..., ::-1] + 50
    original = weights(fresh(trials.X))
    assert weights(fresh(np.where(is_test[:, None, None], distorted, trials.X))) == original
    assert weights(fresh(np.where(is_test[:, None, None], trials.X, distorted))) != original


@pytest.mark.parametrize("as_epochs", [False, True])
def test_a_signal_step_is_given_the_same_whatever_the_classes_are(as_epochs):
    signals, onsets, y = lab.random_order(count=12)
    raw = mne.io.RawArray(signals * 1e-6, mne.create_info(lab.NAMES, lab.SFREQ, "eeg"))
    given = []
    for labels in (y, np.roll(1 - y, 1)):
        # The class is in the events, in a feedback event, in a trigger channel and in the metadata.
        trigger = np.zeros((1, raw.n_times))
        trigger[0, onsets * lab.SFREQ] = 1 + labels
        marked = raw.copy().add_channels([mne.io.RawArray(trigger, mne.create_info(["STI"], lab.SFREQ, "stim"))])
        names = [*lab.CLASSES[labels], *(f"feedback_{label}" for label in labels)]
        marked.set_annotations(mne.Annotations([*onsets, *(onsets + 3)], [*(1 + labels), *labels], names))
        if as_epochs:
            marked = mne.Epochs(marked, event_id=["left", "right"], tmin=0, tmax=3, baseline=None, preload=True)
            marked.metadata = pd.DataFrame({"hand": labels})
        overrides = ["model=csp_lda", "protocol=holdout", "dataset.classes=[left,right]", "dataset.events=annotations"]
        mibench.run(*overrides, *QUIET, "fresh=true", *signal("spy_on_signal"), data=marked)
        ((_, seen),) = sys.modules["own_slots"].SEEN
        marks = (seen.events.tolist(), seen.event_id, seen.metadata) if as_epochs else list(seen.annotations)
        given.append([digest(seen.get_data()), seen.ch_names, marks, seen.info["description"]])
    assert given[0] == given[1]
    assert given[0][1] == lab.NAMES


@pytest.mark.parametrize("spy", ["SpyOnTrials", "SpySampler"])
@pytest.mark.parametrize("model", ["csp_lda", "eegnet trainer.refit=true trainer.max_epochs=1"])
def test_a_fitted_step_learns_from_no_test_trial_and_gets_no_test_label(spy, model):
    design = design_of(*SMALL, *f"model={model}".split(), *step(spy))
    trials, fold, seen = design.trials, design.folds[0], own_slots().SEEN
    run_fold(design.job.config, trials, fold, FitContext())

    def rows_in(kind):
        row_of = {digest(trial): row for row, trial in enumerate(trials.X.astype(float))}
        return {row_of[digest(trial)] for one, X, *_ in seen if one == kind for trial in X}

    assert set(fold.train) <= rows_in("fit") <= set(fold.training_side)
    assert set(fold.test) & rows_in("transform") == (set(fold.test) if spy == "SpyOnTrials" else set())


def test_a_splitter_sees_no_signal_and_a_metric_changes_no_prediction():
    def run(*overrides):
        return mibench.run(*QUICK, "model=csp_lda", *part("protocol", "SpySplitter", groups="subject"), *overrides)

    plain, watched = run(), run(*part("metrics.vandal", "vandal"))
    ((_, X),) = sys.modules["own_slots"].SEEN
    assert list(X.columns) == ["subject", "session", "run", "trial"]
    assert watched.predictions.equals(plain.predictions)
    assert watched.metrics == plain.metrics | {"vandal": 1}


def test_a_reader_is_given_one_path_before_there_is_any_fold():
    Path("spy_reader.py").write_text(
        "from own_slots import SEEN, read_npz_as_raw\n"
        "def read(*given, **named):\n    SEEN.append((given, named))\n    return read_npz_as_raw(*given)\n"
    )
    for subject in (1, 2, 3):
        save_in_lab_format(f"data/sub-{subject}.lab", *planted(subject))
    overrides = ["dataset.reader=spy_reader.read", *step("SpyOnTrials")]
    run_own(*overrides)
    seen = sys.modules["own_slots"].SEEN
    assert seen[:3] == [((Path(f"data/sub-{subject}.lab"),), {}) for subject in (1, 2, 3)]
    assert {kind for kind, *_ in seen[3:]} == {"fit", "transform"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "overrides",
    ["model=convnet_luelm trainer.max_epochs=4", "model=fbcsp protocol=kfold", "model=bandpower_mlp protocol=holdout"],
)
def test_with_no_planted_effect_the_score_is_at_chance(overrides):
    run = mibench.run(*QUICK, "dataset.trials=60", "dataset.effect=0", *overrides.split())
    assert abs(run.metrics["accuracy"] - 0.5) < 3 * 0.5 / np.sqrt(run.result["n_trials"])


def test_only_split_windows_leaks_and_it_is_marked():
    overrides = [
        *QUICK,
        "dataset.subjects=1",
        "dataset.effect=0",
        "model=tangent_lr",
        "model.C=1000",
        "protocol=holdout",
    ]
    overrides += ["preprocessing.window=2", "preprocessing.stride=0.1"]
    whole_trials, leaky = mibench.run(overrides), mibench.run(overrides, "protocol.split_windows=true")

    def trials_in(run, table):
        return {row["trial"] for row in read_rows(run.path / f"{table}.csv")}

    assert not trials_in(whole_trials, "windows") & trials_in(whole_trials, "validation")
    assert trials_in(leaky, "windows") & trials_in(leaky, "validation")
    assert leaky.metrics["accuracy"] > 0.9
    assert (whole_trials.result["leaky"], leaky.result["leaky"], "LEAKY" in leaky.name) == (False, True, True)


OTHER_VALUES = {
    "subjects": "1-6", "channels": "[C3,C4]", "task": "fists_feet", "n_chans": 19, "reference": "average",
    "notch": 50, "l_freq": 1, "h_freq": 40, "tmax": 3, "sfreq": 128, "baseline": "start", "normalise": "window",
    "align": "euclidean", "window": 3, "stride": 1, "pca": 2, "solver": "svd", "ridge": 3, "betas": "[0.8,0.9]",
    "schedule": "cosine", "folds": 4, "validation": 0.5, "stream": 1, "batch": "[x,y,run]", "init": "a.safetensors",
    "signal": "laplacian", "steps": "reject",
}  # fmt: skip


@pytest.mark.slow
def test_changing_any_setting_misses_the_cache():
    base = [*SMALL, "preprocessing.window=2", "preprocessing.tmin=-0.5", "protocol=kfold"]
    config = as_section(compose(base))
    Path("a.safetensors").touch()
    changes = ["seed=1", "threads=2", "augmentation=recombine", "augmentation=mixup", "keep_models=true"]
    changes += [
        "loss.label_smoothing=0.1",
        "trainer.gradient_clip_val=1",
        "scheduler._target_=torch.optim.lr_scheduler.LinearLR",
    ]
    changes += ["callbacks.timer._target_=pytorch_lightning.callbacks.Timer"]
    for group in ("dataset", "preprocessing", "model", "optimizer", "trainer", "protocol"):
        for key, value in config[group].items():
            if key in OTHER_VALUES:
                changes.append(f"{group}.{key}={OTHER_VALUES[key]}")
            # A simulated session has one run, and tests/training/test_devices.py covers the device.
            elif key not in ("_target_", "runs", "accelerator"):
                other = not value if isinstance(value, bool) else value + (1 if isinstance(value, int) else 0.125)
                changes.append(f"{group}.{key}={other}")
    keys = [design_of(*base, change).tasks()[0].key for change in ["jobs=1", *changes]]
    assert len(set(keys)) == len(keys) > 50
    assert design_of(*base, "jobs=2", "output_dir=x").tasks()[0].key == keys[0]


@pytest.mark.slow
def test_a_setting_of_the_shared_convolutions_trains_them_again():
    changes = [
        "model.neurons=20",
        "model.fc1=9",
        "model.dropout=0.1",
        "optimizer.lr=0.1",
        "trainer.batch_size=9",
        "seed=1",
    ]
    for change in ["jobs=1", *changes]:
        mibench.run(*QUICK, "protocol=holdout", "trainer.max_epochs=1", change)
    assert sum(entry.stage == "network" for entry in Cache.default().entries()) == len(changes)
