"""One fold as a small, self-contained task. The trials reach a worker through the cache."""

from __future__ import annotations

import functools
import sys
from dataclasses import dataclass

from mibench.core.cache import Cache
from mibench.core.components import Section
from mibench.core.errors import RunError
from mibench.core.versions import model_code_version
from mibench.data.trials import Trials
from mibench.evaluation.folds import STAGE, FoldResult, run_fold, units_of
from mibench.evaluation.protocols import Fold
from mibench.models.base import Context
from mibench.preprocessing.loading import open_cached


@functools.lru_cache(maxsize=1)
def shared_trials(cache: Cache, key: str) -> Trials:
    """Kept between tasks, along with what has been derived from them."""
    loaded = open_cached(cache, key)
    if loaded is None:
        raise RunError(
            f"A worker cannot find the trials in {cache.root}. Every node must share MIBENCH_CACHE; "
            "if the cache was pruned meanwhile, repeat the command."
        )
    return loaded.trials


@dataclass(frozen=True)
class FoldTask:
    config: Section
    fold: Fold
    seed: int
    key: str
    trials_key: str
    cache: Cache
    import_path: list[str]
    code_version: str | None = None  # checked on other machines

    def __call__(self) -> FoldResult:
        sys.path.extend(folder for folder in self.import_path if folder not in sys.path)
        if self.code_version not in (None, model_code_version()):
            raise RunError("A node has other versions of mibench or its libraries. Install the same on every node.")
        return self.cache.fetch(STAGE, self.key, self._compute)

    def _compute(self) -> FoldResult:
        units = units_of(self.config, shared_trials(self.cache, self.trials_key))
        return run_fold(self.config, units, self.fold, Context(self.seed, self.config["threads"], self.cache))
