"""From the arguments of `compare` and `report` to the finished folders that they name."""

from collections.abc import Sequence
from pathlib import Path

from mibench.core.errors import InputError


def folders_and_settings(words: Sequence[str], keys: Sequence[str]) -> tuple[list[Path], dict[str, str]]:
    """Tell folders from KEY=VALUE. Only `keys` count as keys, since the folder of a sweep's job has `=` in its name."""
    folders, settings = [], {}
    for word in words:
        key, equals, value = word.partition("=")
        if not (equals and key in keys):
            folders.append(Path(word).expanduser())
        elif value:
            settings[key] = value
        else:
            raise InputError(f"{word} has no value. Write it as {key}=NAME.")
    return folders, settings


def output_dir(settings: dict[str, str]) -> Path | None:
    return Path(settings["output_dir"]).expanduser() if "output_dir" in settings else None
