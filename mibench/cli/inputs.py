"""Builds the `Request` of a command that takes overrides."""

import os
from argparse import Namespace
from pathlib import Path

from mibench.config.request import Request
from mibench.config.schema import CONFIG
from mibench.core import progress
from mibench.core.errors import InputError
from mibench.runs.reruns import is_of_sweep, starting_from


def request(arguments: Namespace, *, takes_sweeps: bool = False, needs_data: bool = True) -> Request:
    """Return the overrides and config folder, with the file that `--config-path` and `--config-name` select."""
    if folders := [word for word in arguments.overrides if os.path.isfile(Path(word, CONFIG))]:  # noqa: PTH113
        raise InputError(
            f"{folders[0]} is a folder, and not a KEY=VALUE. To start from it, put --config-path before it."
        )
    typed = Request(arguments.overrides, arguments.config_dir)
    if not (arguments.config_path or arguments.config_name):
        if arguments.trust:
            progress.say("--trust is ignored: it is for the code in a folder that --config-path names.")
        return typed
    name = (arguments.config_name or "config").removesuffix(".yaml")
    place = arguments.config_path or arguments.config_dir or Path()
    config_file = (place if place.is_file() else place / f"{name}.yaml").absolute()
    if not takes_sweeps and is_of_sweep(config_file):
        raise InputError(f"{config_file.parent} holds a sweep. Give --config-path the folder of one of its jobs.")
    return starting_from(typed, config_file, trust=arguments.trust, needs_data=needs_data)
