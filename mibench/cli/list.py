"""`mibench list`: prints the choices of each configuration group."""

from argparse import Namespace

from mibench.config import catalog
from mibench.core.errors import InputError, suggest


def main(arguments: Namespace) -> int:
    arguments.group = arguments.group and arguments.group.replace(".", "/")
    if arguments.group not in (None, *catalog.ALL_GROUPS):
        hint = suggest(arguments.group, catalog.ALL_GROUPS)
        raise InputError(f"'{arguments.group}' is not a group.{hint} The groups are: {', '.join(catalog.ALL_GROUPS)}.")
    if arguments.config_dir and not arguments.config_dir.is_dir():
        raise InputError(f"--config-dir {arguments.config_dir} is not a folder.")
    for group in [arguments.group] if arguments.group else catalog.ALL_GROUPS:
        print(group)
        for name, description in catalog.choices(group, arguments.config_dir).items():
            print(f"  {name:<22} {description}")
    return 0
