"""Estimates the time that jobs will take, from the sizes of their folds and the speed of this machine."""

import time
from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from mibench.core.hashing import digest
from mibench.models.heads import ConvNetWithHead
from mibench.models.pipeline import Pipeline
from mibench.runs.design import Design, load_and_split
from mibench.runs.engines.engine import worker_count
from mibench.runs.fold_task import STAGE
from mibench.runs.jobs import Job

# Milliseconds per epoch and training row of 64 channels x 480 samples, on a core of _REFERENCE_GFLOPS, rounded up.
_MILLISECONDS = {"convnet": 0.7, "heads": 0.7, "eegnet": 0.7, "shallow_convnet": 1.9, "deep_convnet": 2.7}
_MILLISECONDS |= {"atcnet": 1.9, "cnn": 2.6, "multiscale_cnn": 10.0, "st_cnn_lstm": 6.6, "transformer": 3.1}
_FIXED_MILLISECONDS = {"mlp": 0.6, "tang_cnn": 0.5, "cnn_lstm": 0.8}  # The input's size hardly matters here.
_REFERENCE_GFLOPS = 28.0
_STARTUP_SECONDS, _RECORD_SECONDS, _CLASSICAL_SECONDS, _GAN_SECONDS = 15.0, 0.5, 0.7, 45.0


def _gflops() -> float:
    """Measure the speed of one core in GFLOPS. A fold runs on one core."""
    matrix, times = np.ones((512, 512), dtype=np.float32), []
    with threadpool_limits(1):
        for _ in range(3):
            began = time.perf_counter()
            matrix @ matrix
            times.append(time.perf_counter() - began)
    return 2 * 512**3 / min(times) / 1e9


def _fold_seconds(design: Design, n_train: int) -> float:
    """Return the time of one fold on the reference core, without the training of a GAN."""
    config, trials = design.job.config, design.examples
    training, preprocessing, model = config.training, config.preprocessing, config.model
    if not training:
        return _CLASSICAL_SECONDS
    rows, n_times = float(n_train), trials.n_times
    if preprocessing.window:
        n_times = round(preprocessing.window * trials.sfreq)
        rows *= (trials.n_times - n_times) // max(
            1, round((preprocessing.stride or preprocessing.window) * trials.sfreq)
        ) + 1
    # Early stopping usually comes about ten epochs after the patience.
    most = training.trainer.max_epochs
    epochs = min(most, (training.trainer.patience or most) + 10)
    if training.is_full_batch:
        widths = [5 * trials.n_chans, model.settings["fc1"], model.settings["fc2"] or 0]
        weights = widths[0] * widths[1] + widths[1] * widths[2]
        return epochs * (weights**3 / 3 + rows * weights**2) / (_REFERENCE_GFLOPS * 1e9)
    kind = model.target.split(".")[-2]
    size = (0.4 + 0.6 * trials.n_chans / 64) * n_times / 480
    per_row = _FIXED_MILLISECONDS.get(kind) or _MILLISECONDS.get(kind, 2.0) * size
    return epochs * rows * per_row / 1000


def estimate_seconds(jobs: Sequence[Job]) -> tuple[int, float]:
    """Return how many folds are still to be fitted, and about how long that will take."""
    seconds: dict[str, float] = {}
    missing = 0
    for job in jobs:
        pipeline, design = Pipeline(job.config), load_and_split(job)
        augmenting = sum(_GAN_SECONDS for augmentation in pipeline.augmentations if augmentation.is_costly)
        for task in design.tasks():
            if not task.cache.path(STAGE, task.key).exists():
                missing += 1
                stage = task.key
                if isinstance(pipeline.decoder, ConvNetWithHead):  # Heads on the same ConvNet share its training.
                    stage = digest(task.trials_key, task.fold.train, job.config.sections()["optimizer"])
                seconds[stage] = _fold_seconds(design, len(task.fold.train)) + augmenting
    if not missing:
        return 0, 0.0
    workers = min(missing, worker_count(jobs[0].config))
    total = sum(seconds.values()) / workers + _STARTUP_SECONDS + _RECORD_SECONDS * len(jobs)
    return missing, total * _REFERENCE_GFLOPS / _gflops()
