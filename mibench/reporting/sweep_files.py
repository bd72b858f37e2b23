"""The table, the plot and the one page of a sweep. Paired tests are left to `compare`: 46 jobs make 1,035 pairs."""

from __future__ import annotations

from pathlib import Path

from msgspec.structs import astuple

from mibench.core.files import write_csv
from mibench.evaluation.ranking import group_runs
from mibench.evaluation.result import Metrics
from mibench.evaluation.stored import StoredSweep
from mibench.reporting.leaderboard import boards
from mibench.reporting.leaderboard_page import TEMPLATE, PageSection
from mibench.reporting.pages import PAGE, Picture, write_page
from mibench.reporting.run_files import prediction_pictures
from mibench.reporting.style import save
from mibench.reporting.sweep_figure import sweep_figure


def draw_sweep(sweep: StoredSweep) -> None:
    by_folder, rows = {run.path.name: run.result for run in sweep.runs}, []
    for job in sweep.record.jobs:
        row: list[object] = [job.folder, *job.swept.values(), job.status, job.error]
        if result := by_folder.get(job.folder):
            row += [result.validation.accuracy, *astuple(result.metrics), result.chance, result.n_trials]
            row += [result.leaky, result.uses_unlabelled_test_signal]
        rows.append(row)
    header = ["folder", *sweep.record.swept, "status", "error", "validation_accuracy", *Metrics.__struct_fields__]
    header += ["chance", "n_trials", "leaky", "uses_unlabelled_test_signal"]
    write_csv(sweep.path / "sweep.csv", header, (row + [""] * (len(header) - len(row)) for row in rows))
    if plot := write_sweep_page(sweep, sweep.path / PAGE):
        save(plot.png, sweep.path / "sweep.png")


def write_sweep_page(sweep: StoredSweep, path: Path) -> Picture | None:
    """Write the page. Returns the sweep's plot, if any job finished."""
    groups = group_runs(sweep.runs)
    sections = list(map(PageSection, groups, boards(groups)))
    plot = Picture.of("Accuracy against the swept setting", sweep_figure(sweep.runs)) if sweep.runs else None
    pictures = [plot] if plot else []
    if len(groups) == 1 and len(groups[0].selections) == 1:  # then the sweep has one score, and its figures
        chosen = prediction_pictures(groups[0].selections[0].predictions, leaky=groups[0].is_leaky)
        sections[0].pictures, pictures = [*pictures, *chosen], []
    warnings = [f"Job {folder} failed: {cause}" for folder, cause in sweep.failures.items()]
    # Leaks and the use of test signal are marked run by run; these are the overrides that could not apply.
    warnings += dict.fromkeys(line for run in sweep.runs for line in run.result.warnings if " is ignored" in line)
    opening = {"kind": "sweep", "title": sweep.record.name, "command": sweep.record.command, "warnings": warnings}
    write_page(path, TEMPLATE, sections=sections, pictures=pictures, **opening)
    return plot
