"""The arguments of commands that take finished folders, mixed with a few KEY=VALUE settings."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from mibench.core.errors import InputError


def folders_and_settings(words: Sequence[str], keys: Sequence[str]) -> tuple[list[Path], dict[str, str]]:
    """A sweep's jobs have `=` in their folders' names, so only the known keys are settings."""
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
