"""From parsed arguments to what they name: a request, a saved model, or finished folders."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from mibench.config.composing import user_folder
from mibench.config.request import Request
from mibench.core.errors import InputError
from mibench.deployment.saved import SavedModel, open_model


def request(arguments: Namespace) -> Request:
    config_file = None
    if arguments.config_path or arguments.config_name:
        name = (arguments.config_name or "config").removesuffix(".yaml")
        place = arguments.config_path or arguments.config_dir or Path()
        config_file = (place if place.is_file() else place / f"{name}.yaml").absolute()
        if not config_file.is_file():
            raise InputError(f"{config_file} does not exist. Give --config-path the folder of a run.")
    return Request(arguments.overrides, arguments.config_dir, config_file)


def model(arguments: Namespace) -> SavedModel:
    if arguments.trust:
        user_folder(arguments.config_dir)
    return open_model(arguments.model, trust=arguments.trust)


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
