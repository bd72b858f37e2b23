"""Refuses a database of another MLflow version. MLflow's client would upgrade an older one in place, unasked."""

import functools
from importlib import resources
from typing import Any
from urllib.parse import urlsplit

from mibench.core import shell
from mibench.core.errors import InputError

_DATABASES = ("sqlite", "postgresql", "mysql", "mssql")
_ELSEWHERE = "set MLFLOW_TRACKING_URI=sqlite:///mibench.db to log to a new store"


@functools.cache
def _migrations() -> Any:
    from alembic.script import ScriptDirectory

    return ScriptDirectory(str(resources.files("mlflow.store.db_migrations")))


def check_schema(uri: str, shown_uri: str) -> None:
    """Raise `InputError` unless the database is empty or has the installed MLflow's tables. Nothing is written."""
    if urlsplit(uri).scheme.partition("+")[0] not in _DATABASES:
        return
    import mlflow
    import sqlalchemy
    from alembic.migration import MigrationContext

    try:
        with sqlalchemy.create_engine(uri, poolclass=sqlalchemy.NullPool).connect() as connection:
            is_empty = set(sqlalchemy.inspect(connection).get_table_names()) <= {"alembic_version"}
            revision = MigrationContext.configure(connection).get_current_revision()
    except sqlalchemy.exc.OperationalError:  # The database is busy or cannot be reached, which may pass.
        raise
    except sqlalchemy.exc.DatabaseError as error:
        raise InputError(f"{shown_uri} is damaged ({error.orig}). Restore it, or {_ELSEWHERE}.") from error
    if is_empty or revision == _migrations().get_current_head():
        return
    if revision is None:
        raise InputError(f"{shown_uri} is not an MLflow store, so it is left as it is. Please {_ELSEWHERE}.")
    if revision not in {one.revision for one in _migrations().walk_revisions()}:
        raise InputError(
            f"{shown_uri} is from a newer MLflow than {mlflow.__version__}. Upgrade MLflow here, or {_ELSEWHERE}."
        )
    raise InputError(
        f"{shown_uri} is from an older MLflow than {mlflow.__version__}. It is left as it is, because that MLflow "
        f"could not open it after an upgrade. Either {_ELSEWHERE}, or make a backup and then run: "
        f"mlflow db upgrade {shell.word(shown_uri)}"
    )
