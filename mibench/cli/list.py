"""`mibench list`"""

from __future__ import annotations

from pathlib import Path

from mibench.cli import options
from mibench.core.errors import InputError, suggest
from mibench.workflows import catalog


def main(argv: list[str]) -> int:
    parser = options.new_parser("list", "Show every choice of every group, one line each.")
    parser.add_argument("group", nargs="?", metavar="GROUP", help=f"one of: {', '.join(catalog.GROUPS)}")
    parser.add_argument("--config-dir", "-cd", type=Path, metavar="DIR", help="a folder with choices of your own")
    arguments = options.parse(parser, argv)
    if arguments.group not in (None, *catalog.GROUPS):
        hint = suggest(arguments.group, catalog.GROUPS)
        raise InputError(f"'{arguments.group}' is not a group.{hint} The groups are: {', '.join(catalog.GROUPS)}.")
    if arguments.config_dir and not arguments.config_dir.is_dir():
        raise InputError(f"--config-dir {arguments.config_dir} is not a folder.")
    for group in [arguments.group] if arguments.group else catalog.GROUPS:
        print(group)
        for name, description in catalog.choices(group, arguments.config_dir).items():
            print(f"  {name:<22} {description}")
    return 0
