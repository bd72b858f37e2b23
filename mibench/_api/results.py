"""Finished runs and sweeps."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mibench.config.schema import read_sections
from mibench.core.records import as_record, read_complete
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Result
from mibench.evaluation.stored import PREDICTIONS, RESULT

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Run:
    """A finished run. `result` is its `result.json`, and `config` its `config.yaml`."""

    path: Path
    result: dict[str, Any]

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
