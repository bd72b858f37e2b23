"""The task of fitting and testing one fold. Its result is cached, so an interrupted run can resume."""

import functools
import sys
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np

from mibench.config.schema import Config
from mibench.core.cache import Cache
from mibench.core.errors import RunError
from mibench.core.stored_code import stored_code_in_use, use_stored_code
from mibench.core.versions import model_code_version
from mibench.data.trials import Trials
from mibench.evaluation.folds import FoldResult, examples_of, run_fold
from mibench.evaluation.protocols import Fold
from mibench.models.base import FitContext
from mibench.preprocessing.loading import open_cached
from mibench.training.outputs import Outputs

STAGE = "fold"


@functools.lru_cache(maxsize=1)
def _shared_trials(cache: Cache, key: str) -> Trials:
    """Open the cached trials. A worker keeps them between tasks, together with the features computed from them."""
    trials = open_cached(cache, key)
    if trials is None:
        raise RunError(
            f"A worker cannot find the trials in {cache.root}. Every node must share MIBENCH_CACHE; "
            "if the cache was pruned meanwhile, repeat the command."
        )
    return trials


@dataclass(frozen=True, kw_only=True)
class FoldTask:
    """Everything that a worker needs for one fold. It is small, because the worker reads the trials from the cache."""

    config: Config
    fold: Fold
    seed: int
    key: str
    trials_key: str
    labels: np.ndarray | None  # A shuffled-label control puts these in place of the true labels.
    cache: Cache
    number: int  # The fold's number in its run, from 1.
    outputs: Outputs
    import_path: list[str] = field(default_factory=lambda: list(sys.path))
    stored_code: Path | None = field(default_factory=stored_code_in_use)
    code_version: str = field(default_factory=model_code_version)

    def __call__(self) -> FoldResult:
        use_stored_code(self.stored_code)
        sys.path.extend(folder for folder in self.import_path if folder not in sys.path)
        if self.config.engine == "ray" and self.code_version != model_code_version():
            raise RunError("A node has other versions of mibench or its libraries. Install the same on every node.")
        context = FitContext(self.seed, self.config.threads, self.cache, outputs=replace(self.outputs, files={}))
        self.outputs.report(event="start")
        result = self.cache.fetch(STAGE, self.key, lambda: asdict(self.compute(self._examples(), context)))
        self.outputs.report(event="end")
        return FoldResult(**result)

    def cached(self) -> FoldResult | None:
        stored = self.cache.get(STAGE, self.key)
        return stored and FoldResult(**stored)

    def compute(self, examples: Trials, context: FitContext) -> FoldResult:
        return run_fold(self.config, examples, self.fold, context)[1]

    def _examples(self) -> Trials:
        trials = _shared_trials(self.cache, self.trials_key)
        return examples_of(self.config, trials if self.labels is None else trials.with_labels(self.labels))
