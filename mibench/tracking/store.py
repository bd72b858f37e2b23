"""Finds the MLflow store and opens it safely. MLflow is slow to import, so that happens only when it is needed."""

import logging
import os
import sqlite3
import tempfile
from contextlib import AbstractContextManager, closing, nullcontext
from itertools import chain, count
from pathlib import Path, PurePath
from types import ModuleType
from typing import Any
from urllib.parse import quote, unquote, urlsplit, urlunsplit

from filelock import FileLock

from mibench.core.errors import InputError
from mibench.core.files import atomic_path

_SQLITE = "sqlite:///"
# These modules must be imported only after QUIET_ENVIRONMENT is set.
CLIENT_MODULES = ("mlflow", "mlflow.store.tracking.sqlalchemy_store")
QUIET_ENVIRONMENT = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "DO_NOT_TRACK": "true",
    "MLFLOW_MODEL_CATALOG_URI": "",  # MLflow would otherwise download a price list of language models.
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_LOGGING_LEVEL": "ERROR",
}
# With MLflow's default retries, a finished run would wait for minutes if the server is down.
_RETRY_ENVIRONMENT = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1", "MLFLOW_HTTP_REQUEST_TIMEOUT": "30"}


def sqlite_uri(path: Path) -> str:
    return _SQLITE + path.absolute().as_posix().replace("%", "%25").replace("?", "%3F")


def tracking_uri() -> str:
    """Return `MLFLOW_TRACKING_URI`, or by default the URI of `mlflow.db` in the working folder."""
    uri = os.environ.get("MLFLOW_TRACKING_URI") or sqlite_uri(Path("mlflow.db"))
    return sqlite_uri(path) if (path := database_path(uri)) and "?" not in uri else uri


def database_path(uri: str) -> Path | None:
    """Return the file of a SQLite store, or None for any other kind of store."""
    return Path(unquote(uri.removeprefix(_SQLITE).partition("?")[0])).absolute() if uri.startswith(_SQLITE) else None


def public_uri(uri: str) -> str:
    """Return the URI without its user name and password, so that it can be printed or stored."""
    parts = urlsplit(uri)
    return urlunsplit(parts._replace(netloc=parts.netloc.rpartition("@")[2])) if "@" in parts.netloc else uri


def import_mlflow() -> ModuleType:
    """Import and return MLflow, with its telemetry and most of its logging switched off, and with few retries."""
    os.environ.update(QUIET_ENVIRONMENT)
    for name, value in _RETRY_ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    import mlflow

    for name in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(name).setLevel(logging.ERROR)
    return mlflow


def exclusive(uri: str) -> AbstractContextManager[object]:
    """Return a lock that lets one process at a time use a SQLite store. Other stores are not locked."""
    path = database_path(uri)
    return FileLock(path.with_name(f"{path.name}.lock")) if path else nullcontext()


def check_supported(uri: str) -> None:
    """Raise `InputError` if the URI is a folder, unless `MLFLOW_ALLOW_FILE_STORE` lets MLflow use one."""
    is_folder = len(scheme := urlsplit(uri).scheme) < 2 or scheme == "file"  # A single letter is a Windows drive.
    is_allowed = os.environ.get("MLFLOW_ALLOW_FILE_STORE", "").lower() in ("true", "1")
    if is_folder and not (is_allowed or uri.startswith("databricks")):
        raise InputError(
            f"MLFLOW_TRACKING_URI={uri} is a path, and MLflow no longer keeps runs in a folder. Unset it, or set it to "
            "sqlite:///mlflow.db. `mlflow migrate-filestore` moves older runs there."
        )


def open_client(uri: str) -> Any:
    """Return an MLflow client. A SQLite store is created if it does not exist."""
    check_supported(uri)
    mlflow = import_mlflow()
    with exclusive(uri):
        path = database_path(uri)
        if path and not (path.exists() and path.stat().st_size):
            _create_database(mlflow, path)
        return mlflow.MlflowClient(uri)


def _create_database(mlflow: ModuleType, path: Path) -> None:
    """Create the database in a temporary folder and copy it into place, as a half-migrated one cannot be opened."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, atomic_path(path) as partial:
        draft = Path(scratch, "mlflow.db")
        mlflow.MlflowClient(sqlite_uri(draft)).search_experiments(max_results=1)
        with closing(sqlite3.connect(draft)) as source, closing(sqlite3.connect(partial)) as target:
            source.backup(target)


def active_experiment_name(client: Any, name: str) -> str:
    """Return `name`, or the first of "name (2)", "name (3)" and so on that is not the name of a deleted experiment.

    A deleted experiment is not restored, because that would bring back all its runs.
    """
    names = chain([name], (f"{name} ({number})" for number in count(2)))
    found = ((one, client.get_experiment_by_name(one)) for one in names)
    return next(one for one, experiment in found if experiment is None or experiment.lifecycle_stage == "active")


def experiment_id(client: Any, uri: str, name: str) -> str:
    """Return the id of the experiment, which is created if it does not exist."""
    with exclusive(uri):
        if (experiment := client.get_experiment_by_name(name)) is None:
            path = database_path(uri)
            artifacts = (path.parent / "mlartifacts").as_uri() if path else None
            # Without this tag the UI opens the experiment in its view for language-model traces.
            tags = {"mlflow.experimentKind": "custom_model_development"}
            try:
                return client.create_experiment(name, artifacts, tags)
            except import_mlflow().exceptions.MlflowException:
                experiment = client.get_experiment_by_name(name)  # Another client may have just created it.
                if experiment is None:
                    raise
        return experiment.experiment_id


def _read_only_uri(database: PurePath) -> str:
    """Return the URI that opens a SQLite file read-only.

    The URI's host is always empty. SQLite refuses any other host, and takes //server/share as a path.
    """
    path = quote(database.as_posix(), safe="/:")
    return f"file://{'' if path.startswith('/') else '/'}{path}?mode=ro"


def _query_value(database: Path, query: str, *values: str) -> Any:
    """Return one value from a SQLite store, or None. This avoids the seconds that importing MLflow takes."""
    try:
        with closing(sqlite3.connect(_read_only_uri(database), uri=True)) as connection:
            return (connection.execute(query, values).fetchone() or [None])[0]
    except sqlite3.Error:
        return None


def is_active_run(uri: str, run_id: str) -> bool:
    """Return whether a SQLite store has the run and has not deleted it. Any other store is assumed to have it."""
    path = database_path(uri)
    return not path or bool(
        _query_value(path, "SELECT 1 FROM runs WHERE run_uuid = ? AND lifecycle_stage = 'active'", run_id)
    )
