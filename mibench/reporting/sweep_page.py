"""The one page of a whole sweep. Paired tests are left to `compare`: 46 jobs make 1,035 pairs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mibench.evaluation.comparison import group_runs
from mibench.evaluation.integrity import checked_predictions
from mibench.evaluation.record import Run
from mibench.reporting import leaderboard
from mibench.reporting.comparison_files import page_sections
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.run_page import prediction_pictures


def write_sweep_page(path: Path, sweep: dict[str, Any], runs: Sequence[Run], plot: bytes | None) -> None:
    groups = group_runs(runs, [checked_predictions(run) for run in runs])
    sections = page_sections(groups, leaderboard.boards(groups, with_tests=False))
    pictures = [Picture("Accuracy against the swept setting", plot, is_wide=True)] if plot else []
    if len(groups) == 1 and len(groups[0].selections) == 1:  # then the sweep has one score, and its figures
        chosen = prediction_pictures(groups[0].selections[0].predictions, leaky=groups[0].is_leaky)
        sections[0]["pictures"], pictures = [*pictures, *chosen], []
    failures = [f"Job {job['folder']} failed: {job['error']}" for job in sweep["jobs"] if "error" in job]
    # Leaks and the use of test signal are marked run by run; these are the overrides that could not apply.
    ignored = dict.fromkeys(line for run in runs for line in run.result["warnings"] if " is ignored" in line)
    write_page(
        path,
        "comparison.html",
        kind="sweep",
        title=sweep["name"],
        warnings=[*failures, *ignored],
        pictures=pictures,
        sections=sections,
        command=sweep["command"],
    )
