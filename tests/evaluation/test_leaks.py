"""Test trials must not influence any fitted step, and the cache must not return stale results."""

from pathlib import Path

import numpy as np
import pytest

import mibench
from mibench.config.composing import compose
from mibench.core import archive
from mibench.core.cache import Cache
from mibench.core.hashing import digest
from mibench.core.sections import as_section
from mibench.evaluation.folds import fit_fold, run_fold
from mibench.models.base import FitContext
from tests.support import QUICK, SMALL, design_of, read_rows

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
