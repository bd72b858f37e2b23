"""The table, the plot and the page that go into a sweep's folder."""

from __future__ import annotations

from msgspec.structs import astuple

from mibench.core.files import write_csv
from mibench.evaluation.result import Metrics
from mibench.evaluation.stored import StoredSweep
from mibench.reporting.pages import PAGE
from mibench.reporting.style import save
from mibench.reporting.sweep_page import write_sweep_page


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
        save(plot, sweep.path / "sweep.png")
