"""Finds finished runs: in folders, or in an MLflow experiment."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any

from mibench.config.schema import CONFIG
from mibench.core import progress
from mibench.core.errors import InputError, RunError, listing, suggest
from mibench.evaluation.stored import PREDICTIONS, RESULT, StoredRun, score_folder
from mibench.runs.folders import folder_name
from mibench.tracking import store
from mibench.tracking.entry import FOLDER_TAG, ID_TAG, KIND_TAG, PARENT_TAG
from mibench.tracking.experiments import find_experiment, full_name
from mibench.tracking.failures import short_cause
from mibench.tracking.heartbeat import end_abandoned_runs

_MAX_DEPTH = 4


def _run_folders(root: Path) -> Iterator[Path]:
    """Yield the folders in or under `root` that hold a run, down to `_MAX_DEPTH` levels."""
    for folder, children, files in os.walk(root):
        is_last = RESULT in files or len(Path(folder).relative_to(root).parts) >= _MAX_DEPTH
        # MLflow's artifacts are skipped, because its copies of a sweep's jobs do not lie in one sweep folder.
        children[:] = [] if is_last else sorted(name for name in children if name[0] != "." and name != "mlartifacts")
        if RESULT in files:
            yield Path(folder)


def runs_in_folders(paths: Sequence[Path]) -> tuple[list[StoredRun], list[str]]:
    """Return the finished runs in or under the paths, and a sentence for each run that was left out.

    A run that is named directly must be readable. One that is found inside a folder is left out if it is not.
    """
    runs, left_out = [], []
    for given in paths:
        path = score_folder(given) if given.is_file() else given
        if not (path / RESULT).is_file() and given.is_file():
            raise InputError(
                f"{given} is a file, and has no score in {path}. Give the folder of a run or a sweep, or the --output "
                "of a `mibench predict` that printed a score."
            )
        if not path.is_dir():
            raise InputError(
                f"{path} does not exist. Give the folder of a run or a sweep, or an experiment as "
                "mlflow.experiment=NAME."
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
    """Open an MLflow run's original folder if it still holds that run, or else download its files into `scratch`."""
    tags = logged.data.tags
    with suppress(InputError, KeyError):
        if (run := StoredRun.open(Path(tags[FOLDER_TAG]))).result.id == tags[ID_TAG]:
            return run
    # The jobs of a sweep are put in one parent folder, because that is how the ranking recognises a sweep.
    sweep = "".join(filter(str.isalnum, tags.get(PARENT_TAG, "single")))
    # A job's folder starts with its number, and the earlier job wins a tie on validation.
    original = PureWindowsPath(tags.get(FOLDER_TAG, str(logged.info.start_time))).name  # It splits at / and \.
    folder = scratch / sweep / folder_name(f"{original[:60]}-{logged.info.run_id[:8]}")
    folder.mkdir(parents=True)
    for name in (RESULT, CONFIG, PREDICTIONS):
        client.download_artifacts(logged.info.run_id, name, str(folder))
    return StoredRun.open(folder)


def _logged_runs(client: Any, uri: str, name: str, store_name: str) -> list[Any]:
    """Return the experiment's finished MLflow runs, oldest first. `store_name` is used in the error message."""
    _, experiment = find_experiment(client, full_name(uri, name))
    if experiment is None:
        known = [experiment.name for experiment in client.search_experiments()]
        raise InputError(f"{store_name} has no experiment '{name}'.{suggest(name, known)} It has: {listing(known)}.")
    end_abandoned_runs(client, uri, [experiment.experiment_id])
    logged: list[Any] = []
    token, query = None, f"tags.`{KIND_TAG}` = 'run' AND attributes.status = 'FINISHED'"
    while True:
        page = client.search_runs([experiment.experiment_id], query, page_token=token)
        logged += page
        if not (token := page.token):
            return sorted(logged, key=lambda run: run.info.start_time)


def runs_in_experiment(name: str, scratch: Path) -> list[StoredRun]:
    """Return the finished runs of an MLflow experiment. A run whose folder is missing is downloaded into `scratch`."""
    uri = store.tracking_uri()
    store_name = f"The MLflow store {store.public_uri(uri)}"
    progress.status("Reading the MLflow experiment")
    try:
        client = store.open_existing(uri)
        runs = [_fetch(client, logged, scratch) for logged in _logged_runs(client, uri, name, store_name)]
    except store.import_mlflow().exceptions.MlflowException as error:
        raise RunError(f"{store_name} cannot be read ({short_cause(error)}).") from error
    if not runs:
        raise InputError(f"The experiment '{name}' has no finished run of mibench. Log some with `mibench run`.")
    return runs
