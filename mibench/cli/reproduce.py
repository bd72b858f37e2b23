"""`mibench reproduce`"""

from __future__ import annotations

from mibench.cli import options
from mibench.workflows import catalog


def main(argv: list[str]) -> int:
    parser = options.new_parser(
        "reproduce",
        "Run a paper's table, and print the published figures beside ours. The default dataset is eegmmi.",
        "example:\n  mibench reproduce altan2021 --quick dataset.subjects=1-20",
    )
    parser.add_argument("paper", metavar="PAPER", help=f"one of: {', '.join(catalog.choices('papers'))}")
    options.add_job_arguments(parser)
    parser.add_argument("--quick", action="store_true", help="the headline rows, few epochs and 3 folds")
    parser.add_argument("--rows", metavar="TEXT", help="only the rows with this text in their name")
    parser.add_argument("--estimate", action="store_true", help="print the estimated time and stop")
    arguments = options.parse(parser, argv)

    from mibench.cli import display, summaries
    from mibench.workflows.papers.reproduce import reproduce

    with display.working():
        request = options.request(arguments)
        done = reproduce(
            arguments.paper, request, quick=arguments.quick, only=arguments.rows, estimate_only=arguments.estimate
        )
    if done is None:
        return 0
    reproduction, sweep = done
    display.print_table(*reproduction.table())
    display.show("\n" + "\n".join(reproduction.notes()))
    summaries.show_caveats([run.result for run in sweep.runs])
    summaries.show_places(sweep.path, "table.md, table.csv, and a folder per job")
    return 1 if sweep.failures else 0
