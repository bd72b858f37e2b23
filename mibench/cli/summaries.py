"""Prints the summary of a finished run or sweep."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from mibench.cli.display import print_table, show, warn
from mibench.core import shell
from mibench.core.errors import counted
from mibench.evaluation.result import FEW_SUBJECTS, Caveat, Record, Result, Selected, has_few_subjects
from mibench.evaluation.stored import StoredRun, StoredSweep
from mibench.evaluation.swept_keys import is_setting, without_seed
from mibench.reporting import selections, tables
from mibench.reporting.caveats import caveat_lines, caveat_lines_of, dropped_lines, ignored_lines
from mibench.reporting.members import member_table
from mibench.runs.status import TRACEBACK
from mibench.tracking import store
from mibench.tracking.receipts import read_receipt

_MAX_NOTES = 8


def _show_notes(records: Sequence[Record]) -> None:
    """Print the notes on the data, the dropped trials and the ignored overrides, without duplicates."""
    notes = list(dict.fromkeys(note for record in records for note in record.notes))
    for note in notes[:_MAX_NOTES]:
        show(note, "dim")
    if len(notes) > _MAX_NOTES:
        show(f"The results have {counted(len(notes) - _MAX_NOTES, 'more note')}.", "dim")
    lines = [line for record in records for line in (*dropped_lines(record), *ignored_lines(record))]
    for line in dict.fromkeys(lines):
        warn(line)


def show_caveats(records: Sequence[Record]) -> None:
    _show_notes(records)
    show_caveat_lines([caveat for record in records for caveat in record.caveats])


def _show_caveats_of_sweep(results: Sequence[Result], scores: Sequence[Selected]) -> None:
    """Print each caveat with the settings that it concerns, and then those that only the sweep's scores have."""
    _show_notes(results)
    by_name: dict[str, list[Caveat]] = defaultdict(list)
    for result in results:
        by_name[tables.setting(without_seed(result.swept))] += result.caveats
    for line in caveat_lines_of({name: [one for one in own if one.is_note] for name, own in by_name.items()}):
        show(line, "dim")
    for line in caveat_lines_of({name: [one for one in own if not one.is_note] for name, own in by_name.items()}):
        warn(line)
    of_jobs = {caveat for own in by_name.values() for caveat in own}
    show_caveat_lines([caveat for selected in scores for caveat in selected.caveats if caveat not in of_jobs])


def show_caveat_lines(caveats: Sequence[Caveat]) -> None:
    """Print the plain facts as notes, and the other caveats as warnings."""
    for line in caveat_lines(one for one in caveats if one.is_note):
        show(line, "dim")
    for line in caveat_lines(one for one in caveats if not one.is_note):
        warn(line)


def show_folder(folder: Path, files: str) -> None:
    show(f"Results: {folder} ({files})")


def show_mlflow_store(folder: Path) -> None:
    """Print the MLflow store, if the results in `folder` were uploaded to it."""
    if (receipt := read_receipt(folder)).get("tracking_uri") == store.public_uri(store.tracking_uri()):
        show(f"MLflow:  {receipt['tracking_uri']} (open with: mibench ui)")
        if name := receipt.get("in_place_of_deleted"):
            warn(f"The experiment '{receipt['experiment']}' was deleted, so this went to '{name}'.")
        if path := receipt.get("experiment_path"):
            show(f"The experiment is {path}.")


def show_run(run: StoredRun) -> None:
    result = run.result
    show(result.name, "bold")
    show(tables.run_facts(result, run.config.choices.get("protocol", "")) + "\n")
    print_table(*tables.run_table(result))
    show()
    if members := member_table(result):
        print_table(*members)
        show()
    if has_few_subjects(result.n_subjects):
        print_table(*tables.subject_table(result))
        show(f"\n{FEW_SUBJECTS}")
    show_caveats([result])
    show_folder(run.path, "report.html, predictions.csv, result.json")


def show_sweep(sweep: StoredSweep) -> None:
    results, scores = [run.result for run in sweep.runs], sweep.record.shown_scores
    valid, invalid = ([result for result in results if result.leaky is is_invalid] for is_invalid in (False, True))
    for part in filter(None, (valid, invalid)):
        if part is invalid:
            warn("INVALID scores, which estimate nothing and must not be compared with valid ones:")
        print_table(*tables.sweep_table(part))
        show()
    if any(has_few_subjects(result.n_subjects) for result in results):
        show(FEW_SUBJECTS)
    for selected in scores:
        show(selections.summary(selected), "bold")
    if results and not scores:
        show(selections.why_no_score(sweep.record.swept, len(results)))
    if len(results) > 1 and any(map(is_setting, sweep.record.swept)):
        show(selections.NOT_THE_BEST_ROW)
    elif len(results) > 1:
        show(f"For paired tests and a table of subjects: {shell.line(['mibench', 'compare', str(sweep.path)])}")
    if devices := sorted({result.device for result in results if result.device}):
        show(f"The networks trained on {' and '.join(devices)}.", "dim")
    _show_caveats_of_sweep(results, scores)
    for line in tables.skipped_lines(sweep.record.skipped):
        warn(line)
    for job, cause in sweep.failures.items():
        show(f"Job {job} failed: {cause}", "red")
    if sweep.failures:
        show(f"{len(sweep.failures)} of {counted(len(sweep.failures) + len(sweep.runs), 'job')} failed.", "bold red")
        show(f"The folder of each has a {TRACEBACK}.")
    files = ("report.html", "sweep.png", "sweep.csv", "settings.csv") if sweep.runs else ("sweep.csv",)
    show_folder(sweep.path, ", ".join(name for name in files if (sweep.path / name).exists()))
