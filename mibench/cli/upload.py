"""`mibench upload`: logs finished runs and audits to MLflow."""

from argparse import Namespace
from pathlib import Path

from mibench.audit.uploading import upload_audits
from mibench.cli import display
from mibench.core.errors import InputError
from mibench.evaluation.stored import AUDIT, RESULT
from mibench.runs.uploads.backlog import upload_runs


def main(arguments: Namespace) -> int:
    runs, audits = list[Path](), list[Path]()
    for folder in arguments.folders:
        its_runs, its_audits = sorted(folder.rglob(RESULT)), sorted(folder.rglob(AUDIT))
        if not its_runs and not its_audits:
            raise InputError(f"{folder} holds no run. Give a folder that `mibench run` or `mibench audit` wrote.")
        runs, audits = runs + its_runs, audits + its_audits
    with display.working():
        lines = upload_runs(runs) + upload_audits(audits)
    display.show("\n".join(lines))
    return 0
