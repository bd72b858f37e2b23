"""The functions of the public API. Each takes the overrides of its command, singly or as one list."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from mibench.core.hashing import digest
from mibench.core.places import downloads_dir
from mibench.evaluation.record import Run
from mibench.workflows import trained
from mibench.workflows.requests import Request
from mibench.workflows.sweeps import Sweep


def _request(overrides: tuple[str | Sequence[str], ...], config_dir: str | Path | None) -> Request:
    flat = [text for item in overrides for text in ([item] if isinstance(item, str) else item)]
    return Request(flat, Path(config_dir) if config_dir else None)


def run(*overrides: str | Sequence[str], config_dir: str | Path | None = None) -> Run:
    """Evaluate one configuration, as `mibench run` does."""
    return _request(overrides, config_dir).run()


def sweep(*overrides: str | Sequence[str], config_dir: str | Path | None = None) -> Sweep:
    """Evaluate every combination of the swept values, as `mibench run -m` does."""
    from mibench.workflows.launchers import launch_sweep

    return launch_sweep(_request(overrides, config_dir))


def train(*overrides: str | Sequence[str], config_dir: str | Path | None = None) -> trained.Model:
    """Fit on all the data and save the model, as `mibench train` does."""
    from mibench.workflows.training import train_model

    return train_model(_request(overrides, config_dir).job()).model


def load_model(path: str | Path, *, trust: bool = False) -> trained.Model:
    """Open a model's folder, or its `models:/...` URI in MLflow.

    A model that names classes from outside mibench runs them, so it needs `trust=True`.
    """
    from mibench.tracking.models import URI_SCHEMES, download_model

    if str(path).startswith(URI_SCHEMES):
        destination = downloads_dir() / "models" / digest(str(path))[:16]
        destination.mkdir(parents=True, exist_ok=True)
        path = download_model(str(path), destination)
    return trained.load_model(path, trust=trust)
