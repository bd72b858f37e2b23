"""The audit's variants of a fold. They run wherever a run's folds do, and are cached like them."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.evaluation.folds import STAGE, FoldResult, Plan, fit_fold, run_fold, units_of
from mibench.evaluation.permutation import permuted_within
from mibench.evaluation.relevance import occlude
from mibench.models.base import Context
from mibench.workflows.runner import Work
from mibench.workflows.tasks import FoldTask, shared_trials

_MOST_OCCLUDED_ROWS = 1200  # over all folds: a standard error of about 1.5 points, at a bounded cost


@dataclass(frozen=True, kw_only=True)
class OcclusionTask(FoldTask):
    """The run's own fold, followed by occlusion while its model is at hand."""

    plain_key: str
    rows: np.ndarray

    def _compute(self) -> FoldResult:
        started, context = time.perf_counter(), Context(self.seed, self.config["threads"], self.cache)
        units = units_of(self.config, shared_trials(self.cache, self.trials_key))
        pipeline, result = fit_fold(self.config, units, self.fold, context)
        with limited_threads(context.threads):
            prediction = pipeline.predict(units.take(self.fold.test))
            seconds = time.perf_counter() - started + sum(context.saved_seconds)
            result |= {"test": prediction.trials, "windows": prediction.windows, "seconds": seconds}
            self.cache.fetch(STAGE, self.plain_key, lambda: result)  # so that `run` need not fit it again
            losses = occlude(lambda trials: pipeline.predict(trials).trials, units, self.rows, self.seed)
        return result | {"occluded": self.rows, "losses": losses}


@dataclass(frozen=True, kw_only=True)
class RelabelledTask(FoldTask):
    labels: np.ndarray

    def _compute(self) -> FoldResult:
        units = units_of(self.config, shared_trials(self.cache, self.trials_key).with_labels(self.labels))
        return run_fold(self.config, units, self.fold, Context(self.seed, self.config["threads"], self.cache))


def with_occlusion(work: Work) -> Work:
    share = min(1.0, _MOST_OCCLUDED_ROWS / sum(len(fold.test) for fold in work.plan.folds))
    tasks: list[FoldTask] = []
    for task in work.tasks:
        count = math.ceil(share * len(task.fold.test))
        rows = np.sort(np.random.default_rng(task.seed).choice(task.fold.test, count, replace=False))
        tasks.append(OcclusionTask(**vars(task) | {"key": digest(task.key, rows)}, plain_key=task.key, rows=rows))
    return replace(work, tasks=tasks, folds={})


def with_shuffled_labels(work: Work) -> Work:
    """Whole trials are relabelled, within subject, and the folds are then stratified on the new labels."""
    config, trials = work.job.config, work.loaded.trials
    labels = permuted_within(trials.y, trials.groups("subject"), 1, np.random.default_rng([config["seed"], 2]))[:, 0]
    plan, shared = Plan.make(config, trials.with_labels(labels)), vars(work.tasks[0])
    tasks: list[FoldTask] = [
        RelabelledTask(**shared | {"fold": fold, "seed": plan.seed(index), "key": key}, labels=labels)
        for index, (fold, key) in enumerate(zip(plan.folds, plan.keys(), strict=True))
    ]
    return replace(work, plan=plan, tasks=tasks, folds={})
