"""`mibench audit`: runs a configuration with its controls, and prints the verdict."""

from argparse import Namespace
from pathlib import Path

from mibench.audit import verdict
from mibench.audit.auditing import audit_job
from mibench.audit.record import Audit
from mibench.cli import display, inputs, summaries
from mibench.config.overrides import PATH_KEYS, key_of, parse
from mibench.core.errors import InputError
from mibench.runs.jobs import Job


def main(arguments: Namespace) -> int:
    for text in arguments.overrides:
        if "=" not in text and not text.startswith("~"):
            raise InputError(f"'{text}' is not KEY=VALUE. To audit an earlier run, give its folder to --config-path.")
        if parse(text, sweeping=True).is_sweep_override() and key_of(text) not in PATH_KEYS:
            raise InputError(f"'{text}' gives several values. Audit one at a time, or write a list as [a,b].")
    with display.working() as with_progress_paused:
        job = Job.of(inputs.request(arguments))
        audit_job(job, with_progress_paused(_show))
    summaries.show_mlflow_store(job.folder)
    return 0


def _show(audit: Audit, folder: Path) -> None:
    display.show(f"Audit of {audit.name}\n", "bold")
    for table in (verdict.control_table, verdict.split_table):
        display.print_table(*table(audit))
        display.show()
    for sentence in audit.verdict:
        display.show(sentence)
    display.show()
    summaries.show_caveats([audit])
    summaries.show_folder(folder, "report.html, audit.json")
