"""The one page of a whole sweep. Paired tests are left to `compare`: 46 jobs make 1,035 pairs."""

from __future__ import annotations

from pathlib import Path

from mibench.evaluation.ranking import group_runs
from mibench.evaluation.stored import StoredSweep
from mibench.reporting.leaderboard import boards
from mibench.reporting.leaderboard_page import PageSection, write_leaderboard_page
from mibench.reporting.pages import Picture
from mibench.reporting.run_page import prediction_pictures
from mibench.reporting.sweep_figure import sweep_figure


def write_sweep_page(sweep: StoredSweep, path: Path) -> bytes | None:
    """Returns the PNG of the sweep's plot, if any job finished."""
    groups = group_runs(sweep.runs)
    sections = list(map(PageSection, groups, boards(groups)))
    plot = [Picture.of("Accuracy against the swept setting", sweep_figure(sweep.runs))] if sweep.runs else []
    has_one_score = len(groups) == 1 and len(groups[0].selections) == 1
    if has_one_score:
        sections[0].pictures = plot + prediction_pictures(groups[0].selections[0].predictions, leaky=groups[0].is_leaky)
    failures = [f"Job {folder} failed: {cause}" for folder, cause in sweep.failures.items()]
    # Leaks and the use of test signal are marked run by run; these are the overrides that could not apply.
    ignored = dict.fromkeys(line for run in sweep.runs for line in run.result.warnings if " is ignored" in line)
    write_leaderboard_page(
        path,
        sections,
        kind="sweep",
        title=sweep.record.name,
        command=sweep.record.command,
        warnings=[*failures, *ignored],
        pictures=[] if has_one_score else plot,
    )
    return plot[0].png if plot else None
