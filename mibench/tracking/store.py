"""Finds the MLflow store and opens it safely. MLflow is slow to import, so that happens only when it is needed."""

import importlib
import logging
import os
import sqlite3
import tempfile
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path, PurePath
from types import ModuleType
from typing import Any
from urllib.parse import quote, unquote, urlsplit, urlunsplit

from filelock import FileLock

from mibench.core.errors import InputError
from mibench.core.files import atomic_path
from mibench.tracking.relocation import follow_move
from mibench.tracking.schema_version import check_schema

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
# With MLflow's default retries, one request would take minutes if the server is down.
_RETRY_ENVIRONMENT = {"MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1", "MLFLOW_HTTP_REQUEST_TIMEOUT": "10"}


class ReadOnlyStore(InputError):
    """A SQLite store cannot be locked, so only MLflow's own server can read it."""


def sqlite_uri(path: Path) -> str:
    return _SQLITE + path.absolute().as_posix().replace("%", "%25").replace("?", "%3F")


def tracking_uri() -> str:
    """Return `MLFLOW_TRACKING_URI`, or by default the URI of `mlflow.db` in the working folder."""
    uri = os.environ.get("MLFLOW_TRACKING_URI") or sqlite_uri(Path("mlflow.db"))
    return sqlite_uri(path) if (path := database_path(uri)) and "?" not in uri else uri


def database_path(uri: str) -> Path | None:
    """Return the file of a SQLite store, or None for any other kind of store."""
    return Path(unquote(uri.removeprefix(_SQLITE).partition("?")[0])).absolute() if uri.startswith(_SQLITE) else None


def is_databricks(uri: str) -> bool:
    return uri == "databricks" or uri.startswith("databricks://")


def public_uri(uri: str) -> str:
    """Return the URI without its user name and password, so that it can be printed or stored."""
    parts = urlsplit(uri)
    return urlunsplit(parts._replace(netloc=parts.netloc.rpartition("@")[2])) if "@" in parts.netloc else uri


def import_mlflow() -> ModuleType:
    """Import and return MLflow, with its telemetry and most of its logging switched off, and with few retries."""
    os.environ.update({name: value for name, value in QUIET_ENVIRONMENT.items() if os.environ.get(name) != value})
    for name, value in _RETRY_ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    import mlflow

    for name in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(name).setLevel(logging.ERROR)
    return mlflow


def import_client() -> None:
    """Import all that a client needs, which MLflow would otherwise import at its first use."""
    import_mlflow()
    for module in CLIENT_MODULES:
        importlib.import_module(module)


def exclusive(uri: str) -> AbstractContextManager[object]:
    """Return a lock that lets one process at a time use a SQLite store. Other stores are not locked."""
    path = database_path(uri)
    if path and path.parent.exists() and not os.access(path.parent, os.W_OK):
        raise ReadOnlyStore(f"{path.parent} is read-only. Copy it to where you can write, or set MLFLOW_TRACKING_URI.")
    return FileLock(path.with_name(f"{path.name}.lock")) if path else nullcontext()


def check_supported(uri: str) -> None:
    """Raise `InputError` if the URI is a folder, unless `MLFLOW_ALLOW_FILE_STORE` lets MLflow use one."""
    is_folder = len(scheme := urlsplit(uri).scheme) < 2 or scheme == "file"  # A single letter is a Windows drive.
    is_allowed = os.environ.get("MLFLOW_ALLOW_FILE_STORE", "").lower() in ("true", "1")
    if is_folder and not (is_allowed or is_databricks(uri)):
        raise InputError(
            f"MLFLOW_TRACKING_URI={uri} is a path, and MLflow no longer keeps runs in a folder. Unset it, or set it to "
            "sqlite:///mlflow.db. `mlflow migrate-filestore` moves older runs there."
        )


def open_client(uri: str) -> Any:
    """Return an MLflow client. A SQLite store is created if it does not exist, and is told if its folder has moved."""
    check_supported(uri)
    mlflow = import_mlflow()
    path = database_path(uri)
    if not path or path.exists():
        check_schema(uri, public_uri(uri))
    with exclusive(uri):
        if path and path.exists() and path.stat().st_size:
            follow_move(path)
        elif path:
            _create_database(mlflow, path)
        return mlflow.MlflowClient(uri)


def open_existing(uri: str) -> Any:
    """Like `open_client`, for a command that only reads. A SQLite store that does not exist is an error."""
    if (path := database_path(uri)) and not path.exists():
        raise InputError(
            f"{path} does not exist. `mibench run` creates it: start a run here first, work in the folder of your "
            "earlier runs, or set MLFLOW_TRACKING_URI."
        )
    return open_client(uri)


def _create_database(mlflow: ModuleType, path: Path) -> None:
    """Create the database in a temporary folder and copy it into place, as a half-migrated one cannot be opened."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch, atomic_path(path) as partial:
        draft = Path(scratch, "mlflow.db")
        mlflow.MlflowClient(sqlite_uri(draft)).search_experiments(max_results=1)
        with closing(sqlite3.connect(draft)) as source, closing(sqlite3.connect(partial)) as target:
            source.backup(target)


def _read_only_uri(database: PurePath) -> str:
    """Return the URI that opens a SQLite file read-only.

    The URI's host is always empty. SQLite refuses any other host, and takes //server/share as a path.
    """
    path = quote(database.as_posix(), safe="/:")
    return f"file://{'' if path.startswith('/') else '/'}{path}?mode=ro"


def read_rows(uri: str, query: str, *values: str) -> list[Any]:
    """Query a SQLite store without the seconds that importing MLflow takes. Any other store gives no rows."""
    if (database := database_path(uri)) is None:
        return []
    try:
        with closing(sqlite3.connect(_read_only_uri(database), uri=True)) as connection:
            return connection.execute(query, values).fetchall()
    except sqlite3.Error:
        return []
