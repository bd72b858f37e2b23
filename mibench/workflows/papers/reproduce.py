"""Runs a paper's table as one sweep, which is what lets it resume."""

from __future__ import annotations

from pathlib import Path

from mibench.core import progress
from mibench.core.hashing import digest
from mibench.evaluation.record import Run
from mibench.workflows.folders import output_folder
from mibench.workflows.overrides import command_line
from mibench.workflows.papers.estimate import estimate_seconds
from mibench.workflows.papers.plan import Planner, Row, load_paper
from mibench.workflows.papers.table import Reproduction
from mibench.workflows.requests import Request
from mibench.workflows.runner import Work
from mibench.workflows.sweeps import Sweep, run_sweep


def _duration(seconds: float) -> str:
    return f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{max(1, round(seconds / 60))} min"


def reproduce(
    name: str, request: Request, *, quick: bool, only: str | None, estimate_only: bool
) -> tuple[Reproduction, Sweep] | None:
    paper = load_paper(name)
    rows = Planner(paper, request, quick).rows(only)
    # Rows that differ only in their metric share a job.
    works: dict[str, Work] = {}
    for row in rows:
        for cell in row.cells.values():
            if isinstance(cell, Work):
                works.setdefault(cell.job.fingerprint, cell).job.published[row.metric] = row.spec["published"]
    missing, seconds = estimate_seconds(list(works.values()))
    cost = (
        f"Estimated time: about {_duration(seconds)}, give or take a factor of two."
        if missing
        else "Estimated time: none."
    )
    progress.say(f"{paper['title']}: {len(rows)} rows, {len(works)} jobs, {missing} folds still to fit. {cost}")
    if estimate_only:
        return None

    flags = [*["--quick"] * quick, *(["--rows", only] if only else []), *request.options]
    command = command_line(
        f"reproduce {name}", [*flags, *(t for t in request.overrides if not t.startswith("output_dir="))]
    )
    jobs, fingerprint = [work.job for work in works.values()], digest(list(works))
    finished: list[Reproduction] = []

    def draw(folder: Path, runs: list[Run], failures: dict[str, str]) -> None:
        by_folder: dict[str, Run | str] = {run.path.name: run for run in runs} | failures

        def outcomes(row: Row) -> dict[str, Run | str]:
            return {
                protocol: cell if isinstance(cell, str) else by_folder[works[cell.job.fingerprint].job.folder.name]
                for protocol, cell in row.cells.items()
            }

        finished.append(Reproduction(paper, command, rows, [outcomes(row) for row in rows]))
        finished[0].write(folder)

    folder = output_folder(jobs[0].config, f"reproduce-{name}-{fingerprint[:8]}")
    sweep = run_sweep(jobs, command, folder=folder, fingerprint=fingerprint, name=f"reproduce {name}", also_draw=draw)
    return finished[0], sweep
