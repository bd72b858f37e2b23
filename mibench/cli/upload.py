"""`mibench upload`"""

from __future__ import annotations

from pathlib import Path

from mibench.cli import options


def main(argv: list[str]) -> int:
    parser = options.new_parser("upload", "Log finished runs to MLflow. Runs that are already there are skipped.")
    parser.add_argument("folders", nargs="+", type=Path, metavar="DIR", help="a run, a sweep, or a folder of them")
    arguments = options.parse(parser, argv)

    from mibench.cli import display
    from mibench.tracking.backlog import upload_folders

    with display.working():
        lines = upload_folders(arguments.folders)
    display.show("\n".join(lines))
    return 0
