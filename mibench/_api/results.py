"""Finished runs and sweeps."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mibench.config.schema import read_sections
from mibench.core.errors import InputError
from mibench.core.records import as_record, read_complete
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Result
from mibench.evaluation.stored import PREDICTIONS, RESULT, kept_model_folder

if TYPE_CHECKING:
    import pandas as pd

    from mibench._api.model import Model


@dataclass(frozen=True, repr=False)
class Run:
    """A finished run. `result` is its `result.json`, and `config` its `config.yaml`."""

    path: Path
    result: dict[str, Any]
    # A run that this program has just made needs no trust, because its code has already run here.
    _is_trusted: bool = field(default=False, compare=False, kw_only=True)

    @property
    def name(self) -> str:
        return self.result["name"]

    @property
    def metrics(self) -> dict[str, Any]:
        return self.result["metrics"]

    @cached_property
    def config(self) -> dict[str, Any]:
        return read_sections(self.path)

    @property
    def predictions(self) -> pd.DataFrame:
        return Predictions.read(self.path / PREDICTIONS).frame()

    def model(self, fold: int, *, trust: bool = False) -> Model:
        """Return the model of a fold, numbered from 1 as in `predictions`. The run must have had `keep_models=true`.

        `trust` is as in `load_model`, and is not needed for a run that `mibench.run` or `mibench.sweep` returned.
        """
        from mibench._api.model import load_model

        if str(fold) not in (folds := self.result["folds"]):
            raise InputError(f"This run has no fold {fold!r}. Its folds are numbered from 1 to {len(folds)}.")
        if not (folder := kept_model_folder(self.path, fold)).exists():
            raise InputError(f"The run in {self.path} has kept no models. Repeat it with keep_models=true.")
        return load_model(folder, trust=trust or self._is_trusted)

    def __repr__(self) -> str:
        return f"Run({self.name!r}, accuracy={self.metrics['accuracy']:.3f}, path={str(self.path)!r})"

    def _repr_html_(self) -> str:
        from mibench.reporting.notebook import run_summary  # This imports matplotlib, which is slow.

        protocol = self.config.get("choices", {}).get("protocol", "")
        return run_summary(self.path, as_record(Result, self.result, self.path / RESULT), protocol)


@dataclass(frozen=True)
class Sweep:
    """A finished sweep. `failures` maps the folder name of each failed job to the cause."""

    path: Path
    runs: list[Run]
    failures: dict[str, str]


def load_run(path: str | Path) -> Run:
    """Open the folder of a finished run."""
    return Run(Path(path), read_complete(Path(path, RESULT), "run"))
