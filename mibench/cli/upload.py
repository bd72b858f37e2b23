"""`mibench upload`"""

from argparse import Namespace

from mibench.cli import display
from mibench.tracking.backlog import upload_folders


def main(arguments: Namespace) -> int:
    with display.working():
        lines = upload_folders(arguments.folders)
    display.show("\n".join(lines))
    return 0
