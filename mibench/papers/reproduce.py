"""Runs a paper's table as one sweep, so that an interrupted reproduction can resume."""

from collections.abc import Callable

from mibench.config.request import Request
from mibench.core import progress
from mibench.core.errors import counted
from mibench.core.hashing import digest
from mibench.evaluation.stored import StoredRun, StoredSweep
from mibench.papers.estimate import estimate_seconds
from mibench.papers.plan import Planner, load_paper
from mibench.papers.table import Reproduction
from mibench.preprocessing.loading import TrialLoader
from mibench.preprocessing.shape_only import ShapeOnlyLoader
from mibench.runs.folders import output_folder
from mibench.runs.jobs import Job
from mibench.runs.sweeps import run_sweep


def _duration(seconds: float) -> str:
    return f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{max(1, round(seconds / 60))} min"


def reproduce(
    name: str,
    request: Request,
    *,
    quick: bool,
    only: str | None,
    estimate_only: bool,
    show: Callable[[Reproduction, StoredSweep], None],
) -> StoredSweep | None:
    paper = load_paper(name)
    rows = Planner(paper, request, quick, ShapeOnlyLoader if estimate_only else TrialLoader).rows(only)
    # Rows that differ only in their metric share a job.
    jobs: dict[str, Job] = {}
    for row in rows:
        for cell in row.cells.values():
            for job in [] if isinstance(cell, str) else cell:
                jobs.setdefault(job.fingerprint, job).published[row.metric] = row.spec["published"]
    missing, seconds = estimate_seconds(list(jobs.values()))
    cost = f"about {_duration(seconds)}, give or take a factor of two" if missing else "none"
    size = f"{counted(len(rows), 'row')}, {counted(len(jobs), 'job')}, {counted(missing, 'fold')} still to fit"
    progress.say(f"{paper['title']}: {size}. Estimated time: {cost}.")
    if estimate_only:
        return None

    flags = ["--quick"] if quick else []
    command = request.command(f"reproduce {name}", *flags, *(["--rows", only] if only else []))

    def table_of(sweep: StoredSweep) -> Reproduction:
        ended: dict[str, StoredRun | str] = {run.path.name: run for run in sweep.runs} | sweep.failures

        def outcome(cell: list[Job] | str) -> list[StoredRun] | str:
            """Return a cell's runs, or why one failed. The mean of only the seeds that finished could be biased."""
            found = [cell] if isinstance(cell, str) else [ended[jobs[job.fingerprint].folder.name] for job in cell]
            runs = [one for one in found if isinstance(one, StoredRun)]
            return next((one for one in found if isinstance(one, str)), runs)

        cells = [{protocol: outcome(cell) for protocol, cell in row.cells.items()} for row in rows]
        return Reproduction(paper, command, rows, cells)

    distinct, fingerprint = list(jobs.values()), digest(list(jobs))
    return run_sweep(
        distinct,
        command,
        folder=output_folder(distinct[0].config, f"reproduce-{name}-{fingerprint[:8]}"),
        fingerprint=fingerprint,
        name=f"reproduce {name}",
        also_draw=lambda sweep: table_of(sweep).write(sweep.path),
        show=lambda sweep: show(table_of(sweep), sweep),
    )
