"""Errors that a user can act on, and functions that help to write their messages."""

import difflib
import errno
import importlib
import re
from collections.abc import Iterable
from types import ModuleType

# These error numbers mean that a path cannot be used, because of its permissions or because of what is already there.
UNUSABLE_PATH_ERRNOS = (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR, errno.EISDIR, errno.EEXIST)
# A terminal acts on these characters. The last two ranges change the direction of the text that follows.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """Return the text with its control characters replaced, other than tabs and line breaks."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", str(text))


def one_line(name: object) -> str:
    """Return a name for a message. Its line breaks are replaced too, so that it cannot pass for a line of output."""
    return printable(re.sub(r"[\t\n]", " ", str(name)))


class InputError(ValueError):
    """The user's input is wrong. The message names the cause and the fix. Commands exit with status 2."""

    def __str__(self) -> str:
        return printable(super().__str__())  # The message may quote names from a file.


class RunError(RuntimeError):
    """A job failed for a known reason other than wrong input. Commands exit with status 1."""


def describe(error: BaseException) -> str:
    """Return a short message for an error. If the disk is full or a path cannot be used, it includes the fix."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"There is no room to write {error.filename or 'a file'} ({error.strerror}). Free some space "
            "(`mibench cache --prune 0`), or move MIBENCH_CACHE or output_dir. The same command then resumes."
        )
    if isinstance(error, OSError) and error.errno in UNUSABLE_PATH_ERRNOS:
        return (
            f"Cannot use {error.filename or 'a file'} ({error.strerror}). Check its permissions, "
            "or point output_dir or MIBENCH_CACHE at a writable folder."
        )
    return str(error) if isinstance(error, InputError | RunError) else f"{type(error).__name__}: {error}"


def suggest(word: str, options: Iterable[str], cutoff: float = 0.6) -> str:
    """Return " Did you mean 'x'?" for the option nearest to `word`, or "" if none is near."""
    by_lower = {str(option).lower(): option for option in options}
    nearest = difflib.get_close_matches(str(word).lower(), by_lower, n=1, cutoff=cutoff)
    return f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""


def listing(items: Iterable[object], limit: int = 12) -> str:
    """Join the items with commas. Those beyond `limit` are only counted, so that a message stays readable."""
    names = list(map(one_line, items))
    rest = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + rest


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 trial" or "1,200 trials"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_choice(key: str, value: object, options: Iterable[object]) -> None:
    """Raise `InputError`, with the nearest option as a suggestion, unless `value` is one of `options`."""
    allowed = list(options)
    if value not in allowed:
        hint = suggest(str(value), map(str, allowed))
        raise InputError(f"{key}={value} is not known.{hint} Choose from: {listing(allowed, 40)}.")


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the package '{module.split('.')[0]}' ({error}). "
            f'Install it from a checkout of mibench with: pip install ".[{extra}]"'
        ) from error
