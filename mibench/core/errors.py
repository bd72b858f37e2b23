"""Errors that a user can act on, and helpers that word them."""

import difflib
import errno
import importlib
from collections.abc import Iterable
from types import ModuleType

FORBIDDEN_PATH = (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOTDIR, errno.EISDIR, errno.EEXIST)


class InputError(ValueError):
    """The user's input is wrong. The message names the cause and the fix; commands exit with 2."""


class RunError(RuntimeError):
    """A job failed for a known reason that is not the input's; commands exit with 1."""


def describe(error: BaseException) -> str:
    """An error in a line or two, with the fix where the cause is the disk."""
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return (
            f"There is no room to write {error.filename or 'a file'} ({error.strerror}). Free some space "
            "(`mibench cache --prune 0`), or move MIBENCH_CACHE or output_dir. The same command then resumes."
        )
    if isinstance(error, OSError) and error.errno in FORBIDDEN_PATH:
        return (
            f"Cannot use {error.filename or 'a file'} ({error.strerror}). Check its permissions, "
            "or point output_dir or MIBENCH_CACHE at a writable folder."
        )
    return str(error) if isinstance(error, InputError | RunError) else f"{type(error).__name__}: {error}"


def suggest(word: str, options: Iterable[str]) -> str:
    """Return " Did you mean 'x'?" for the option nearest to `word`, or "" if none is near."""
    by_lower = {str(option).lower(): option for option in options}
    nearest = difflib.get_close_matches(str(word).lower(), by_lower, n=1, cutoff=0.6)
    return f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""


def listing(items: Iterable[object], limit: int = 12) -> str:
    """Join items with commas, cut to `limit` so that a message stays readable."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - limit} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_choice(key: str, value: object, options: Iterable[object]) -> None:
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
