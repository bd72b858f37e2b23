"""Describes the errors of an MLflow store, and tells those that may pass from those that will not."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Self

from mibench.core.errors import InputError, RunError, describe
from mibench.tracking import store

_TIMEOUT, _RATE_LIMIT, _FIRST_SERVER_ERROR = 408, 429, 500
PATIENCE_SECONDS = 60  # A command that has nothing else to do waits this long for a server that is busy or restarting.


def next_pause(last_pause: float) -> float:
    """Return the seconds to wait before another try."""
    return min(max(2 * last_pause, 0.25), 4)


def _innermost(error: BaseException) -> BaseException:
    while inner := error.__cause__ or error.__context__:
        error = inner
    return error


def short_cause(error: BaseException) -> str:
    """Describe the innermost cause in one line. MLflow wraps a refused connection in several hundred characters."""
    return str(error) if isinstance(error, InputError) else describe(_innermost(error)).splitlines()[0][:200]


def _is_temporary(error: Exception) -> bool:
    import requests
    from sqlalchemy.exc import OperationalError

    if isinstance(error, OperationalError):
        return True
    if isinstance(error, store.import_mlflow().exceptions.MlflowException):
        status = error.get_http_status_code()  # MLflow reports a server that it cannot reach as 500.
    elif isinstance(error, requests.RequestException):  # The upload of a file raises these.
        status = _FIRST_SERVER_ERROR if error.response is None else error.response.status_code
    else:
        return False
    return status in (_TIMEOUT, _RATE_LIMIT) or status >= _FIRST_SERVER_ERROR


@dataclass(frozen=True)
class Failure:
    """Why something could not be logged."""

    cause: str
    is_temporary: bool = False
    was_answered: bool = False  # Whether the server is up, as one is that answers with a rate limit.
    has_advice: bool = False  # Whether `cause` is whole sentences that say what to do.

    @classmethod
    def of(cls, error: Exception) -> Self:
        was_answered = not isinstance(_innermost(error), OSError)
        return cls(short_cause(error), _is_temporary(error), was_answered, isinstance(error, InputError))

    def sentence(self, uri: str) -> str:
        where = f"Could not log to MLflow at {store.public_uri(uri)}"
        return f"{where}. {self.cause}" if self.has_advice else f"{where} ({self.cause})."


@contextmanager
def mlflow_errors_as_run_error() -> Iterator[None]:
    """Turn any error except `InputError` into a `RunError` that names the MLflow store and the cause."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        uri = store.tracking_uri()
        advice = "" if store.database_path(uri) else " Repeat when it is up."
        raise RunError(Failure.of(error).sentence(uri) + advice) from error
