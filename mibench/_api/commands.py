"""The commands as functions. Each takes the overrides of its command, singly or as one list."""

from collections.abc import Sequence
from pathlib import Path

from mibench._api.model import Model
from mibench._api.results import Run, Sweep, load_run
from mibench.config.request import Request
from mibench.deployment.fitting import train_model
from mibench.runs.jobs import Job
from mibench.runs.launchers import launch_sweep
from mibench.runs.runner import run_job


def _request(overrides: tuple[str | Sequence[str], ...], config_dir: str | Path | None) -> Request:
    flat = [text for item in overrides for text in ([item] if isinstance(item, str) else item)]
    return Request(flat, Path(config_dir) if config_dir else None)


def run(*overrides: str | Sequence[str], config_dir: str | Path | None = None) -> Run:
    """Evaluate one configuration, as `mibench run` does."""
    return load_run(run_job(Job.of(_request(overrides, config_dir))).path)


def sweep(*overrides: str | Sequence[str], config_dir: str | Path | None = None) -> Sweep:
    """Evaluate every combination of the swept values, as `mibench run -m` does."""
    ended = launch_sweep(_request(overrides, config_dir))
    return Sweep(ended.path, [load_run(job.path) for job in ended.runs], ended.failures)


def train(*overrides: str | Sequence[str], config_dir: str | Path | None = None) -> Model:
    """Fit on all the data and save the model, as `mibench train` does."""
    return Model(train_model(Job.of(_request(overrides, config_dir))))
