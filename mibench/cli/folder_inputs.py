"""Parses command-line arguments that mix folders with a few KEY=VALUE settings, as those of `compare` do."""

from collections.abc import Sequence
from pathlib import Path

from mibench.core.errors import InputError


def folders_and_settings(words: Sequence[str], keys: Sequence[str]) -> tuple[list[Path], dict[str, str]]:
    """Split the arguments into folders and settings.

    Only `keys` are taken as settings, because the folder of a sweep's job also has `=` in its name. A key may have
    Hydra's `+` or `++` in front.
    """
    folders, settings = [], {}
    for word in words:
        key, equals, value = word.lstrip("+").partition("=")
        if not (equals and key in keys):
            folders.append(Path(word).expanduser())
        elif value:
            settings[key] = value
        else:
            raise InputError(f"{word} has no value. Write it as {key}=NAME.")
    return folders, settings


def output_dir(settings: dict[str, str]) -> Path | None:
    return Path(settings["output_dir"]).expanduser() if "output_dir" in settings else None
