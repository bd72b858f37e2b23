"""`mibench audit`"""

from __future__ import annotations

from mibench.cli import options

_EXAMPLES = """examples:
  mibench audit model=convnet_luelm dataset=eegmmi dataset.subjects=1-20
  mibench audit model=slow_lda dataset.gaze=1      (simulated, with eye movements planted)
  mibench audit --config-path runs/NAME            (the configuration of an earlier run)

It takes the overrides of `mibench run`, and exits with 0 whether or not a control is flagged."""


def main(argv: list[str]) -> int:
    parser = options.job_parser("audit", "Run a configuration beside controls that show what it rests on.", _EXAMPLES)
    arguments = options.parse(parser, argv)

    from mibench.cli import display, summaries
    from mibench.core.errors import InputError
    from mibench.reporting import verdict
    from mibench.workflows.audit.auditing import audit_job
    from mibench.workflows.overrides import parse

    for text in arguments.overrides:
        if "=" not in text and not text.startswith("~"):
            raise InputError(f"'{text}' is not KEY=VALUE. To audit an earlier run, give its folder to --config-path.")
        if parse(text, sweeping=True).is_sweep_override() and not text.startswith(("dataset.root=", "output_dir=")):
            raise InputError(f"'{text}' gives several values. Audit one at a time, or write a list as [a,b].")
    with display.working():
        audit = audit_job(options.request(arguments).job())
    display.show(f"Audit of {audit.result['name']}\n", "bold")
    for table in (verdict.control_table, verdict.split_table):
        display.print_table(*table(audit.result))
        display.show()
    for sentence in audit.result["verdict"]:
        display.show(sentence)
    display.show()
    summaries.show_caveats([audit.result])
    display.show(f"Results: {audit.path} (report.html, audit.json)")
    return 0
