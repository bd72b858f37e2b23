"""`mibench audit`"""

from __future__ import annotations

from argparse import Namespace

from mibench.audit import verdict
from mibench.audit.auditing import audit_job
from mibench.cli import display, inputs, summaries
from mibench.config.overrides import parse
from mibench.core.errors import InputError
from mibench.runs.jobs import Job


def main(arguments: Namespace) -> int:
    for text in arguments.overrides:
        if "=" not in text and not text.startswith("~"):
            raise InputError(f"'{text}' is not KEY=VALUE. To audit an earlier run, give its folder to --config-path.")
        if parse(text, sweeping=True).is_sweep_override() and not text.startswith(("dataset.root=", "output_dir=")):
            raise InputError(f"'{text}' gives several values. Audit one at a time, or write a list as [a,b].")
    with display.working():
        audit = audit_job(Job.of(inputs.request(arguments)))
    display.show(f"Audit of {audit.record.name}\n", "bold")
    for table in (verdict.control_table, verdict.split_table):
        display.print_table(*table(audit.record))
        display.show()
    for sentence in audit.record.verdict:
        display.show(sentence)
    display.show()
    summaries.show_caveats([audit.record])
    display.show(f"Results: {audit.path} (report.html, audit.json)")
    return 0
