"""A fold task that also inspects the fitted model, while that is still in the worker's memory."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from mibench.audit.relevance import losses_of, occlude, summarise_losses
from mibench.audit.scalp.attributions import attribute, summarise_attributions
from mibench.audit.scalp.bands import bands_in_use, changes_by_band
from mibench.audit.scalp.components import component_patterns, summarise_components
from mibench.audit.scalp.maps import MapSet
from mibench.audit.scalp.patterns import output_patterns
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import record_code_version
from mibench.data.trials import Trials
from mibench.evaluation.folds import FoldResult, run_fold
from mibench.models.base import FitContext
from mibench.runs.design import Design
from mibench.runs.fold_task import STAGE, FoldTask

# These limits on all folds together bound the cost. The first gives a standard error of about 1.5 percentage points.
_MOST_OCCLUDED_ROWS = 1200
_MOST_ATTRIBUTED_PAIRS = 300
_MOST_FOLDS_WITH_COMPONENTS = 10


@dataclass(frozen=True, kw_only=True)
class InspectionTask(FoldTask):
    plain_key: str  # The cache key of the same fold without the inspection.
    rows: np.ndarray  # The test rows to occlude.
    n_pairs: int  # The most pairs of test trials for a network's attributions.
    with_components: bool

    def compute(self, examples: Trials, context: FitContext) -> FoldResult:
        pipeline, result = run_fold(self.config, examples, self.fold, context)
        self.cache.fetch(STAGE, self.plain_key, lambda: asdict(result))  # `mibench run` can then reuse the fold.
        train = examples.take(np.concatenate([self.fold.train, self.fold.valid]))
        with limited_threads(context.threads):
            occluded = occlude(lambda trials: pipeline.predict(trials).trials, examples, self.rows, self.seed)
            found = {
                "attributions": attribute(pipeline, examples.take(self.fold.test), self.n_pairs, self.seed),
                "components": component_patterns(pipeline, train, self.seed) if self.with_components else {},
            }
        return replace(result, arrays={"rows": self.rows, "occluded": occluded}, details=result.details | found)


def with_inspection(tasks: Sequence[FoldTask]) -> list[FoldTask]:
    """Extend each task with the inspection of its model on a random share of its test trials."""
    n_tested, step = sum(len(task.fold.test) for task in tasks), math.ceil(len(tasks) / _MOST_FOLDS_WITH_COMPONENTS)
    extended: list[FoldTask] = []
    for place, task in enumerate(tasks):
        count = math.ceil(min(1.0, _MOST_OCCLUDED_ROWS / n_tested) * len(task.fold.test))
        rows = np.sort(np.random.default_rng(task.seed).choice(task.fold.test, count, replace=False))
        n_pairs, with_components = math.ceil(_MOST_ATTRIBUTED_PAIRS * len(task.fold.test) / n_tested), place % step == 0
        fields = vars(task) | {"key": digest(task.key, rows, [n_pairs, with_components], record_code_version())}
        extended.append(
            InspectionTask(**fields, plain_key=task.key, rows=rows, n_pairs=n_pairs, with_components=with_components)
        )
    return extended


def summarise_inspections(design: Design, results: Sequence[FoldResult]) -> tuple[dict[str, Any], list[MapSet]]:
    """Return the audit's `relevance` and `scalp` from the results of its inspection tasks."""
    trials, occluded = design.examples, [result.arrays["occluded"] for result in results]
    rows = np.concatenate([result.arrays["rows"] for result in results])
    passband = design.job.config.preprocessing.passband(trials.sfreq)
    bands = bands_in_use(changes_by_band(trials, occluded), trials.sfreq, passband)
    tested = [(trials.take(fold.test), result.test) for fold, result in zip(design.folds, results, strict=True)]
    return summarise_losses(trials, rows, losses_of(np.concatenate(occluded), trials.y[rows])), [
        *output_patterns(tested, bands),
        *summarise_components([result.details["components"] for result in results]),
        *summarise_attributions([result.details["attributions"] for result in results], trials.sfreq),
    ]
