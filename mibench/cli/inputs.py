"""Builds the `Request` of a command that takes overrides."""

from argparse import Namespace
from pathlib import Path

from mibench.config.request import Request
from mibench.core.errors import InputError


def request(arguments: Namespace) -> Request:
    """Return the overrides and config folder, with the file that `--config-path` and `--config-name` select."""
    config_file = None
    if arguments.config_path or arguments.config_name:
        name = (arguments.config_name or "config").removesuffix(".yaml")
        place = arguments.config_path or arguments.config_dir or Path()
        config_file = (place if place.is_file() else place / f"{name}.yaml").absolute()
        if not config_file.is_file():
            raise InputError(f"{config_file} does not exist. Give --config-path the folder of a run.")
    return Request(arguments.overrides, arguments.config_dir, config_file)
