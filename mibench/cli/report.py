"""`mibench report`"""

from __future__ import annotations

from mibench.cli import options, places
from mibench.core.errors import InputError

_EXAMPLES = """examples:
  mibench report runs/NAME                      (a run, a sweep, one of its jobs, or an audit)
  mibench report runs/NAME output_dir=to-send   (leaves the run's folder as it is)"""


def main(argv: list[str]) -> int:
    parser = options.new_parser("report", "Write one self-contained HTML page for a finished run.", _EXAMPLES)
    parser.add_argument("words", nargs="+", metavar="RUN_DIR", help="the run's folder, and optionally output_dir=DIR")
    folders, settings = places.folders_and_settings(options.parse(parser, argv).words, ("output_dir",))
    if len(folders) != 1:
        raise InputError(f"report takes one folder, not {len(folders)}. For several runs use `mibench compare`.")

    from mibench.cli import display
    from mibench.workflows.reports import write_report

    display.show(f"Report: {write_report(folders[0], places.output_dir(settings))}")
    return 0
