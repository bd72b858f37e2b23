"""Finds finished runs: in folders, or in an MLflow experiment."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from mibench.config.schema import CONFIG
from mibench.core import progress
from mibench.core.errors import InputError, RunError, listing, suggest
from mibench.evaluation.stored import PREDICTIONS, RESULT, StoredRun
from mibench.tracking import store
from mibench.tracking.tracker import short_cause

_DEEPEST = 4


def _run_folders(root: Path) -> Iterator[Path]:
    for folder, children, files in os.walk(root):
        is_last = RESULT in files or len(Path(folder).relative_to(root).parts) >= _DEEPEST
        # MLflow's copies of runs would lose the sweep that they belong to.
        children[:] = [] if is_last else sorted(name for name in children if name[0] != "." and name != "mlartifacts")
        if RESULT in files:
            yield Path(folder)


def runs_in_folders(paths: Sequence[Path]) -> tuple[list[StoredRun], list[str]]:
    """The runs, and what was left out. A folder that is named must be usable; one found inside may be unfinished."""
    runs, left_out = [], []
    for path in paths:
        if not path.is_dir():
            problem = "is a file" if path.exists() else "does not exist"
            raise InputError(
                f"{path} {problem}. Give the folder of a run or a sweep, or an experiment as mlflow.experiment=NAME."
            )
        folders = list(_run_folders(path))
        if not folders:
            raise InputError(f"{path} holds no run: there is no {RESULT} in or under it. Give a folder from `run`.")
        for folder in folders:
            try:
                runs.append(StoredRun.open(folder))
            except InputError as error:
                if folder == path:
                    raise
                left_out.append(f"Left out: {error}")
    return runs, left_out


def _fetch(client: Any, logged: Any, scratch: Path) -> StoredRun:
    tags = logged.data.tags
    with suppress(InputError, KeyError):
        if (run := StoredRun.open(Path(tags["mibench.folder"]))).result.id == tags["mibench.id"]:
            return run
    # The jobs of a sweep go side by side, as they were.
    sweep = "".join(filter(str.isalnum, tags.get("mlflow.parentRunId", "single")))
    job = "".join(filter(str.isalnum, f"{logged.info.start_time}{logged.info.run_id}"))
    folder = scratch / sweep / job
    folder.mkdir(parents=True)
    for name in (RESULT, CONFIG, PREDICTIONS):
        client.download_artifacts(logged.info.run_id, name, str(folder))
    return StoredRun.open(folder)


def _logged_runs(client: Any, name: str, place: str) -> list[Any]:
    experiment = client.get_experiment_by_name(store.living_name(client, name))
    if experiment is None:
        known = [experiment.name for experiment in client.search_experiments()]
        raise InputError(f"{place} has no experiment '{name}'.{suggest(name, known)} It has: {listing(known)}.")
    logged: list[Any] = []
    token, query = None, "tags.`mibench.kind` = 'run' AND attributes.status = 'FINISHED'"
    while True:
        page = client.search_runs([experiment.experiment_id], query, page_token=token)
        logged += page
        if not (token := page.token):
            return sorted(logged, key=lambda run: run.info.start_time)


def runs_in_experiment(name: str, scratch: Path) -> list[StoredRun]:
    """The finished runs of an experiment. One whose folder is not at hand is downloaded into `scratch`."""
    uri = store.tracking_uri()
    place, database = f"The MLflow store {store.public_uri(uri)}", store.database_path(uri)
    if database and not database.exists():
        raise InputError(f"{place} does not exist. Work in the folder with mlflow.db, or set MLFLOW_TRACKING_URI.")
    progress.status("Reading the MLflow experiment")
    try:
        client = store.open_client(uri)
        runs = [_fetch(client, logged, scratch) for logged in _logged_runs(client, name, place)]
    except store.import_mlflow().exceptions.MlflowException as error:
        raise RunError(f"{place} cannot be read ({short_cause(error)}).") from error
    if not runs:
        raise InputError(f"The experiment '{name}' has no finished run of mibench. Log some with `mibench run`.")
    return runs
