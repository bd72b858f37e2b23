"""`mibench run` and `mibench train` as Python functions. Each takes its command's overrides, singly or as a list."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from mibench._api.arguments import Overrides, flatten_overrides, with_recordings_dataset
from mibench._api.model import Model
from mibench._api.results import Run, Sweep, load_run
from mibench.config.request import Request
from mibench.data.in_memory import InMemory
from mibench.deployment.train import train_model
from mibench.runs.jobs import Job
from mibench.runs.launchers.hydra_plugins import launch_sweep
from mibench.runs.runner import run_job


def _request(overrides: Sequence[Overrides], config_dir: str | Path | None, data: Any) -> Request:
    texts, folder = flatten_overrides(overrides), Path(config_dir) if config_dir else None
    if data is None:
        return Request(texts, folder)
    return Request(with_recordings_dataset(texts), folder, in_memory_dataset=partial(InMemory, data=data))


def _trusted_run(folder: Path) -> Run:
    return replace(load_run(folder), _is_trusted=True)


def run(*overrides: Overrides, config_dir: str | Path | None = None, data: Any = None) -> Run:
    """Evaluate one configuration, as `mibench run` does.

    `data` takes the place of a dataset: MNE Epochs or Raw, `(X, y)`, `(X, y, subjects)`, a dict of arrays such as
    `X`, `y`, `sfreq` and `ch_names`, or a dict of any of these by subject. The keys of `dataset=recordings` apply.
    """
    return _trusted_run(run_job(Job.of(_request(overrides, config_dir, data))).path)


def sweep(*overrides: Overrides, config_dir: str | Path | None = None, data: Any = None) -> Sweep:
    """Evaluate every combination of the swept values, as `mibench run -m` does. `data` is as in `run`."""
    finished = launch_sweep(_request(overrides, config_dir, data))
    return Sweep(finished.path, [_trusted_run(job.path) for job in finished.runs], finished.failures)


def train(*overrides: Overrides, config_dir: str | Path | None = None, data: Any = None) -> Model:
    """Fit on all the data and save the model, as `mibench train` does. `data` is as in `run`."""
    return Model(train_model(_request(overrides, config_dir, data)))
