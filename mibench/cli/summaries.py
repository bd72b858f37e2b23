"""What the user reads when a run or a sweep ends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mibench.cli.display import print_table, show, warn
from mibench.evaluation.record import Run
from mibench.reporting import tables
from mibench.reporting.caveats import may_be_gaze
from mibench.tracking.tracker import read_receipt
from mibench.workflows.sweeps import Sweep

_MOST_NOTES = 8


def show_caveats(results: Sequence[dict[str, Any]]) -> None:
    """Notes on the data, dropped trials and warnings, each once."""
    notes = list(dict.fromkeys(note for result in results for note in result["notes"]))
    for note in notes[:_MOST_NOTES]:
        show(note, "dim")
    if len(notes) > _MOST_NOTES:
        show(f"{len(notes) - _MOST_NOTES} more notes are in the results.", "dim")
    reasons = (Counter(trial["reason"] for trial in result["dropped"]).items() for result in results)
    dropped = [f"Dropped {count} trial(s): each {reason}." for items in reasons for reason, count in items]
    for line in dict.fromkeys([*dropped, *(warning for result in results for warning in result["warnings"])]):
        warn(line)


def _show_pointers(folder: Path, runs: Sequence[Run], files: str) -> None:
    if any(map(may_be_gaze, runs)):
        warn("On broadband EEGMMI left/right, eye movements can explain most of a score. Check it: mibench audit ...")
    show_places(folder, files)


def show_places(folder: Path, files: str) -> None:
    show(f"Results: {folder} ({files})")
    if (receipt := read_receipt(folder)).get("run_id"):
        show(f"MLflow:  {receipt['tracking_uri']} (open with: mibench ui)")


def show_run(run: Run) -> None:
    result = run.result
    show(run.name, "bold")
    protocol = run.config["choices"].get("protocol", "")
    show(
        f"{result['n_trials']} test trials, {result['n_subjects']} subjects, {len(result['folds'])} folds, {protocol}\n"
    )
    print_table(*tables.run_table(run))
    show()
    show_caveats([result])
    _show_pointers(run.path, [run], "report.html, predictions.csv, result.json")


def show_sweep(sweep: Sweep) -> None:
    if sweep.runs:
        print_table(*tables.sweep_table(sweep.runs))
        show("\nChoose a setting by its validation score: the best test score of a sweep overstates.")
    show_caveats([run.result for run in sweep.runs])
    for job, cause in sweep.failures.items():
        show(f"Job {job} failed: {cause}", "red")
    if sweep.failures:
        show(f"{len(sweep.failures)} of {len(sweep.failures) + len(sweep.runs)} jobs failed.", "bold red")
    _show_pointers(sweep.path, sweep.runs, "report.html, sweep.png, sweep.csv" if sweep.runs else "sweep.csv")
