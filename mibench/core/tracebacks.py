"""Picks the lines of a user's own code out of a traceback."""

import sysconfig
import traceback
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
_KEPT = "_mibench_users_frames"
Frame = tuple[str, int | None, str, str | None]  # The file, the line's number, the function and the line's text.


def is_installed(path: Path) -> bool:
    """Return whether a file belongs to an installed package."""
    return bool({"site-packages", "dist-packages"} & set(path.parts))


def _is_users(filename: str) -> bool:
    path = Path(filename)
    is_library = is_installed(path) or path.is_relative_to(_PACKAGE) or path.is_relative_to(_STANDARD_LIBRARY)
    return not is_library and path.is_file()


def users_frames(error: BaseException) -> list[Frame]:
    """Return the calls in the user's own files that led to this error or to its cause, with the innermost last."""
    if kept := getattr(error, _KEPT, None):
        return kept
    calls = traceback.extract_tb(error.__traceback__)
    frames = [(call.filename, call.lineno, call.name, call.line) for call in calls if _is_users(call.filename)]
    return frames or (users_frames(error.__cause__) if error.__cause__ else [])


def keep_frames(error: BaseException, frames: list[Frame]) -> None:
    """Store the result of `users_frames` in the error. Unlike a traceback, it survives the way from a worker."""
    setattr(error, _KEPT, frames)


def users_traceback(error: BaseException) -> str:
    """Return the user's part of the traceback as Python prints it, or "" if the error did not arise in their code."""
    lines = traceback.StackSummary.from_list(users_frames(error)).format()  # type: ignore[arg-type]
    return f"It arose in your code:\n{''.join(lines).rstrip()}" if lines else ""


def users_line(error: BaseException) -> str:
    """Return a remark such as " (net.py, line 12)" on the user's innermost call, or "" if there is none."""
    frames = users_frames(error)
    return f" ({Path(frames[-1][0]).name}, line {frames[-1][1]})" if frames else ""
