"""Limits on size, and the wrapper that keeps a library quiet and turns its failures into advice."""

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


def check_file_size(path: Path, most: int = MOST_FILE_BYTES) -> None:
    size = path.stat().st_size
    if size == 0:
        raise InputError(f"{path.name} is empty. Copy it again, or remove it.")
    if size > most:
        raise InputError(f"{path.name} has {size / 2**30:.1f} GiB; the limit is {most >> 30} GiB. Split it into runs.")


def check_shape(source: str, shape: Sequence[int], n_channels: int = 1) -> None:
    if not 0 < n_channels <= MOST_CHANNELS:
        raise InputError(
            f"{source} claims {n_channels} channels; from 1 to {MOST_CHANNELS} can be read. "
            "Export it again, with a column per channel if it is a table."
        )
    if (values := math.prod(map(int, shape))) > MOST_VALUES:
        raise InputError(
            f"{source} claims {values:,} values; the limit is {MOST_VALUES:,} a file. Split it, or downsample it."
        )


def check_complete(source: str, claimed: int, held: int) -> None:
    if claimed > held:
        raise InputError(
            f"{source} is truncated: its header claims {claimed:,} bytes and it holds {held:,}. "
            "Copy, download or export it again."
        )


def check_end(source: str, claimed: int, held: int, hints: Hints) -> list[str]:
    """A note if a user's own file is cut short, to be read as far as it goes. Any other is refused."""
    if claimed <= held:
        return []
    if not hints.is_only_copy:
        check_complete(source, claimed, held)
    return [f"it is truncated by {claimed - held:,} bytes, and is read as far as it goes."]


@contextmanager
def silence() -> Iterator[None]:
    earlier = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(earlier)


@contextmanager
def reading(path: Path, kind: str) -> Iterator[None]:
    """Turn what a library raises on a damaged file, from `AssertionError` to a bare `Exception`, into InputError."""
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
        why = (str(error).strip() or type(error).__name__).splitlines()[0].replace(str(path.absolute()), path.name)
        raise InputError(
            f"{path.name} cannot be read as {kind} ({why[:200]}). It is damaged or of another format: "
            "copy or export it again."
        ) from error
