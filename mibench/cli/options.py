"""The arguments that commands share."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from mibench.core.errors import InputError

if TYPE_CHECKING:
    from mibench.workflows.requests import Request
    from mibench.workflows.trained import Model


def new_parser(prog: str, description: str, epilog: str | None = None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=prog if prog.startswith("mibench") else f"mibench {prog}",
        description=description,
        epilog=epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def add_job_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="a group's choice, or one setting")
    parser.add_argument("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder with choices of your own")
    parser.add_argument(
        "--config-path", "-cp", type=Path, metavar="DIR", help="start from DIR/config.yaml, such as a run's"
    )
    parser.add_argument("--config-name", "-cn", metavar="NAME", help="start from NAME.yaml in that folder")


def job_parser(prog: str, description: str, epilog: str | None = None) -> argparse.ArgumentParser:
    parser = new_parser(prog, description, epilog)
    add_job_arguments(parser)
    return parser


def parse(parser: argparse.ArgumentParser, argv: list[str]) -> argparse.Namespace:
    """Options may stand before, between or after the overrides."""
    return parser.parse_intermixed_args(argv)


def request(arguments: argparse.Namespace) -> Request:
    from mibench.workflows.requests import Request

    config_file = None
    if arguments.config_path or arguments.config_name:
        name = (arguments.config_name or "config").removesuffix(".yaml")
        place = arguments.config_path or arguments.config_dir or Path()
        config_file = (place if place.is_file() else place / f"{name}.yaml").absolute()
        if not config_file.is_file():
            raise InputError(f"{config_file} does not exist. Give --config-path the folder of a run.")
    return Request(arguments.overrides, arguments.config_dir, config_file)


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL_DIR", help="a folder from `mibench train`, or an MLflow models:/ URI")
    parser.add_argument("--trust", action="store_true", help="let the model run classes from outside mibench")
    parser.add_argument("--config-dir", "-cd", type=Path, metavar="DIR", help="the folder that holds those classes")


def model(arguments: argparse.Namespace) -> Model:
    import mibench
    from mibench.workflows.config import user_folder

    if arguments.trust:
        user_folder(arguments.config_dir)
    return mibench.load_model(arguments.model, trust=arguments.trust)
