"""`mibench reproduce`"""

from argparse import Namespace

from mibench.cli import display, inputs, summaries
from mibench.papers.reproduce import reproduce


def main(arguments: Namespace) -> int:
    with display.working():
        request = inputs.request(arguments)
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
