"""What the user reads when a run or a sweep ends."""

from collections.abc import Sequence
from pathlib import Path

from mibench.cli.display import print_table, show, warn
from mibench.evaluation.result import Record
from mibench.evaluation.stored import StoredRun, StoredSweep
from mibench.reporting import tables
from mibench.reporting.caveats import dropped_warnings, may_be_gaze
from mibench.runs.results import TRACEBACK
from mibench.tracking.tracker import read_receipt

_MOST_NOTES = 8


def show_caveats(records: Sequence[Record]) -> None:
    """Notes on the data, dropped trials and warnings, each once."""
    notes = list(dict.fromkeys(note for record in records for note in record.notes))
    for note in notes[:_MOST_NOTES]:
        show(note, "dim")
    if len(notes) > _MOST_NOTES:
        show(f"{len(notes) - _MOST_NOTES} more notes are in the results.", "dim")
    dropped = [line for record in records for line in dropped_warnings(record)]
    for line in dict.fromkeys([*dropped, *(warning for record in records for warning in record.warnings)]):
        warn(line)


def show_places(folder: Path, files: str, runs: Sequence[StoredRun] = ()) -> None:
    """Where the results are, after a pointer to the audit if one of `runs` needs it."""
    if any(map(may_be_gaze, runs)):
        warn("On broadband EEGMMI left/right, eye movements can explain most of a score. Check it: mibench audit ...")
    show(f"Results: {folder} ({files})")
    if (receipt := read_receipt(folder)).get("run_id"):
        show(f"MLflow:  {receipt['tracking_uri']} (open with: mibench ui)")


def show_run(run: StoredRun) -> None:
    result = run.result
    show(result.name, "bold")
    protocol = run.config.choices.get("protocol", "")
    show(f"{result.n_trials} test trials, {result.n_subjects} subjects, {len(result.folds)} folds, {protocol}\n")
    print_table(*tables.run_table(result))
    show()
    show_caveats([result])
    show_places(run.path, "report.html, predictions.csv, result.json", [run])


def show_sweep(sweep: StoredSweep) -> None:
    if sweep.runs:
        print_table(*tables.sweep_table([run.result for run in sweep.runs]))
        show("\nChoose a setting by its validation score: the best test score of a sweep overstates.")
    show_caveats([run.result for run in sweep.runs])
    for job, cause in sweep.failures.items():
        show(f"Job {job} failed: {cause}", "red")
    if sweep.failures:
        show(f"{len(sweep.failures)} of {len(sweep.failures) + len(sweep.runs)} jobs failed.", "bold red")
        show(f"The folder of each has a {TRACEBACK}.")
    show_places(sweep.path, "report.html, sweep.png, sweep.csv" if sweep.runs else "sweep.csv", sweep.runs)
