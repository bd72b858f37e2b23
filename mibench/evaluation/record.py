"""A run's folder: the record of one evaluation. `docs/formats.md` describes its files."""

from __future__ import annotations

import csv
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from mibench.core.errors import InputError
from mibench.evaluation.predictions import Predictions

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1
RESULT, CONFIG, SWEEP = "result.json", "config.yaml", "sweep.json"
COMPLETE = "complete"
HISTORY_COLUMNS = ("fold", "epoch", "train_loss", "validation_loss", "validation_accuracy")


def read_versioned(path: Path, newest: int = FORMAT_VERSION) -> dict[str, Any]:
    """Read one of mibench's JSON files, refusing a format from the future."""
    try:
        content = json.loads(path.read_bytes())
        version = int(content["format_version"])
    except FileNotFoundError as error:
        raise InputError(f"{path.parent} has no {path.name}. Give a folder that mibench wrote.") from error
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged or was not written by mibench ({error!r}).") from error
    if version > newest:
        raise InputError(f"{path} has format version {version}; this mibench reads up to {newest}. Upgrade mibench.")
    return content


def read_config(path: Path) -> dict[str, Any]:
    try:
        config = yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except (OSError, yaml.YAMLError) as error:
        raise InputError(f"{path} is missing or damaged ({error}).") from error
    if not isinstance(config, dict):
        raise InputError(f"{path} does not hold a configuration.")
    return config


def dump_config(config: dict[str, Any]) -> str:
    return yaml.dump(config, Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper), sort_keys=False, allow_unicode=True)


@dataclass(frozen=True, repr=False)
class Run:
    """A finished run. `result` is its `result.json`."""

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
        return read_config(self.path / CONFIG)

    @property
    def predictions(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(read_table(self).table())

    def __repr__(self) -> str:
        return f"Run({self.name!r}, accuracy={self.metrics['accuracy']:.3f}, path={str(self.path)!r})"


def load_run(path: str | Path) -> Run:
    """Open the folder of a finished run."""
    result = read_versioned(Path(path) / RESULT)
    if result.get("status") != COMPLETE:
        raise InputError(
            f"The run in {path} is not complete ({result.get('status')}). Repeat its command to finish it."
        )
    return Run(Path(path), result)


def read_table(run: Run, name: str = "predictions") -> Predictions:
    """`predictions`, `validation`, or for a windowed model `windows`."""
    return Predictions.read(run.path / f"{name}.csv")


def read_history(run: Run) -> dict[int, dict[str, list[float]]]:
    """Per fold, each column of the learning curves. Empty for a model that trains no network."""
    path, curves = run.path / "history.csv", dict[int, dict[str, list[float]]]()
    if path.exists():
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                columns = curves.setdefault(int(row.pop("fold")), {})
                for name, value in row.items():
                    columns.setdefault(name, []).append(float(value))
    return curves
