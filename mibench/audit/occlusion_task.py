"""A fold task that also runs the occlusion test, while the fitted model is still in the worker's memory."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np

from mibench.audit.relevance import occlude
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import record_code_version
from mibench.data.trials import Trials
from mibench.evaluation.folds import FoldResult, run_fold
from mibench.models.base import FitContext
from mibench.runs.fold_task import STAGE, FoldTask

# This limit on the test trials of all folds bounds the cost. It gives a standard error of about 1.5 percentage points.
_MOST_OCCLUDED_ROWS = 1200


@dataclass(frozen=True, kw_only=True)
class OcclusionTask(FoldTask):
    plain_key: str  # The cache key of the same fold without occlusion.
    rows: np.ndarray  # The test rows to occlude.

    def compute(self, examples: Trials, context: FitContext) -> FoldResult:
        pipeline, result = run_fold(self.config, examples, self.fold, context)
        self.cache.fetch(STAGE, self.plain_key, lambda: asdict(result))  # `mibench run` can then reuse the fold.
        with limited_threads(context.threads):
            losses = occlude(lambda trials: pipeline.predict(trials).trials, examples, self.rows, self.seed)
        return replace(result, arrays={"occluded": self.rows, "losses": losses})


def with_occlusion(tasks: Sequence[FoldTask]) -> list[FoldTask]:
    """Extend each task with the occlusion of a random share of its test trials."""
    share = min(1.0, _MOST_OCCLUDED_ROWS / sum(len(task.fold.test) for task in tasks))
    extended: list[FoldTask] = []
    for task in tasks:
        count = math.ceil(share * len(task.fold.test))
        rows = np.sort(np.random.default_rng(task.seed).choice(task.fold.test, count, replace=False))
        key = digest(task.key, rows, record_code_version())
        extended.append(OcclusionTask(**vars(task) | {"key": key}, plain_key=task.key, rows=rows))
    return extended
