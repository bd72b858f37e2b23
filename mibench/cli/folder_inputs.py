"""Parses command-line arguments that mix folders with a few KEY=VALUE settings, as those of `compare` do."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from mibench.core.directories import with_home
from mibench.core.errors import InputError, listing, suggest

_OVERRIDE = re.compile(r"[+~]*[\w.]+=|~dataset\.|~output_dir$")


def is_override(word: str) -> bool:
    """Return whether an argument is a Hydra override. An existing path is not one, even if it contains `=`."""
    # `Path.exists` would raise for a text that is too long for a file name, such as a list of 64 channel names.
    return bool(_OVERRIDE.match(word)) and not os.path.exists(word)  # noqa: PTH110


def folders_and_settings(words: Sequence[str], keys: Sequence[str]) -> tuple[list[Path], dict[str, str]]:
    """Split the arguments into folders and settings.

    Only `keys` are taken as settings, because the folder of a sweep's job also has `=` in its name. They are written
    as Hydra's overrides are.
    """
    folders: list[Path] = []
    settings: dict[str, str] = {}
    for word in words:
        key, equals, _ = word.lstrip("+~").partition("=")
        if key in keys and word.startswith("~"):
            settings.pop(key, None)
        elif key in keys and equals:
            settings[key] = _value(word)
        elif is_override(word):
            hint = suggest(key, keys) or f" This command has: {listing(keys)}."
            raise InputError(f"There is no setting '{key}'.{hint}")
        else:
            folders.append(with_home(word))
    return folders, settings


def _value(override: str) -> str:
    """Return an override's value. It is taken as typed, unless it is in quotes or holds `${...}`."""
    key, _, value = override.partition("=")
    if value.startswith(("'", '"')) or "${" in value:
        # Importing Hydra takes a fifth of a second, and `compare` needs it for nothing else.
        from mibench.config.overrides import parse
        from mibench.config.resolving import interpolate

        value = str(interpolate({"value": parse(override).value()})["value"])
    if not value:
        raise InputError(f"{override} has no value. Write it as {key.lstrip('+')}=NAME.")
    return value


def output_dir(settings: dict[str, str]) -> Path | None:
    return with_home(settings["output_dir"]) if "output_dir" in settings else None
