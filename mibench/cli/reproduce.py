"""`mibench reproduce`: runs the experiments of a paper, and prints the published scores beside the measured ones."""

from argparse import Namespace

from mibench.cli import display, inputs, summaries
from mibench.evaluation.stored import StoredSweep
from mibench.papers.reproduce import reproduce
from mibench.papers.table import Reproduction


def _show(reproduction: Reproduction, sweep: StoredSweep) -> None:
    display.print_table(*reproduction.table())
    display.show("\n" + "\n".join(reproduction.notes()))
    summaries.show_caveats([run.result for run in sweep.runs])
    summaries.show_folder(sweep.path, "table.md, table.csv, and a folder per job")


def main(arguments: Namespace) -> int:
    with display.working() as with_progress_paused:
        sweep = reproduce(
            arguments.paper,
            inputs.request(arguments),
            quick=arguments.quick,
            only=arguments.rows,
            estimate_only=arguments.estimate,
            show=with_progress_paused(_show),
        )
    if sweep is None:
        return 0
    summaries.show_mlflow_store(sweep.path)
    return 1 if sweep.failures else 0
