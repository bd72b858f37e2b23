"""Parses command-line arguments that mix folders with a few KEY=VALUE settings, as those of `compare` do."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from mibench.config.composing import interpolate
from mibench.config.overrides import key_of, parse
from mibench.core.directories import with_home
from mibench.core.errors import InputError, suggest


def folders_and_settings(words: Sequence[str], keys: Sequence[str]) -> tuple[list[Path], dict[str, str]]:
    """Split the arguments into folders and settings.

    Only `keys` are taken as settings, because the folder of a sweep's job also has `=` in its name. They are written
    as Hydra's overrides are.
    """
    folders: list[Path] = []
    settings: dict[str, str] = {}
    for word in words:
        key = key_of(word)
        if key in keys and word.startswith("~"):
            settings.pop(key, None)
        elif key in keys and "=" in word:
            settings[key] = _value(word)
        elif re.match(r"\+*[\w.]+=", word) and not os.path.exists(word) and (hint := suggest(key, keys)):  # noqa: PTH110
            raise InputError(f"There is no setting '{key}'.{hint}")
        else:
            folders.append(with_home(word))
    return folders, settings


def _value(override: str) -> str:
    """Return an override's value. It is taken as typed, unless it is in quotes or holds `${...}`."""
    value = override.partition("=")[2]
    if value.startswith(("'", '"')) or "${" in value:
        value = str(interpolate({"value": parse(override).value()})["value"])
    if not value:
        raise InputError(f"{override} has no value. Write it as {key_of(override)}=NAME.")
    return value


def output_dir(settings: dict[str, str]) -> Path | None:
    return with_home(settings["output_dir"]) if "output_dir" in settings else None
