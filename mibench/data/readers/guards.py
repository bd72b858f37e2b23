"""Size limits, checks for truncated files, and a context that turns a library's exceptions into `InputError`."""

import logging
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.readers.contents import Hints

MOST_FILES = 100_000
MOST_FILE_BYTES = 8 * 2**30
MOST_TEXT_BYTES = 2 * 2**30
MOST_CHANNELS = 2048
MOST_VALUES = 2**30
MOST_SFREQ = 100_000


def check_file_size(path: Path, max_bytes: int = MOST_FILE_BYTES) -> None:
    """Refuse a file that is empty or larger than `max_bytes`."""
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path.name} is empty. Copy it again, or remove it.")
    if size > max_bytes:
        raise InputError(
            f"{path.name} has {size / 2**30:.1f} GiB; the limit is {max_bytes >> 30} GiB. Split it into runs."
        )


def check_shape(source: str, shape: Sequence[int], n_channels: int = 1) -> None:
    """Refuse an array with too many values or an impossible number of channels, before memory is allocated for it."""
    if not 0 < n_channels <= MOST_CHANNELS:
        raise InputError(
            f"{source} claims {n_channels} channels; from 1 to {MOST_CHANNELS} can be read. "
            "Export it again, with a column per channel if it is a table."
        )
    if (values := math.prod(map(int, shape))) > MOST_VALUES:
        raise InputError(
            f"{source} claims {values:,} values; the limit is {MOST_VALUES:,} a file. Split it, or downsample it."
        )


def check_complete(source: str, claimed_bytes: int, actual_bytes: int) -> None:
    """Refuse a file that has fewer bytes than its header claims."""
    if claimed_bytes > actual_bytes:
        raise InputError(
            f"{source} is truncated: its header claims {claimed_bytes:,} bytes and it holds {actual_bytes:,}. "
            "Copy, download or export it again."
        )


def check_end(source: str, claimed_bytes: int, actual_bytes: int, hints: Hints) -> list[str]:
    """Return a note if the user's own file is truncated, and no note if it is complete.

    The user's file is read as far as it goes. Any other truncated file, such as a download, is refused.
    """
    if claimed_bytes <= actual_bytes:
        return []
    if not hints.allow_truncated:
        check_complete(source, claimed_bytes, actual_bytes)
    return [f"it is truncated by {claimed_bytes - actual_bytes:,} bytes, and is read as far as it goes."]


@contextmanager
def silence() -> Iterator[None]:
    """Suppress all warnings and log messages."""
    previous_level = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(previous_level)


@contextmanager
def reading(path: Path, format_name: str) -> Iterator[None]:
    """Silence a library while it reads `path`, and turn its exceptions into `InputError`.

    Every exception is caught, because a damaged file can raise anything from `AssertionError` to a bare `Exception`.
    """
    try:
        with silence():
            yield
    except InputError:
        raise
    except MemoryError as error:
        raise InputError(f"{path.name} does not fit in memory. Split it into runs, or downsample it.") from error
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(
            f"{path.name} cannot be opened ({error.strerror or error}). Check that it can be read."
        ) from error
    except Exception as error:
        reason = (str(error).strip() or type(error).__name__).splitlines()[0].replace(str(path.absolute()), path.name)
        raise InputError(
            f"{path.name} cannot be read as {format_name} ({reason[:200]}). It is damaged or of another format: "
            "copy or export it again."
        ) from error
