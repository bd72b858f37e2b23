"""Sweeps through Hydra's plugins: the submitit and joblib launchers, and the Optuna sweeper.

The plugin's jobs only fill the cache. The process that started them passes their progress on to MLflow, and then
writes the folders exactly as in a local sweep.
"""

import json
import math
import os
import shutil
import time
import traceback
from contextlib import ExitStack, chdir
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException

from mibench.config.hydra_settings import SweepSettings
from mibench.config.overrides import check_swept_keys, is_for_hydra, key_of, parse, quoted
from mibench.config.request import Request
from mibench.config.translating import for_multirun
from mibench.core import progress
from mibench.core.components import TARGET, Section
from mibench.core.directories import cache_dir
from mibench.core.errors import InputError, RunError, describe
from mibench.core.files import write_json
from mibench.core.hashing import digest
from mibench.core.sections import flattened
from mibench.evaluation.stored import SWEEP, SkippedJob, StoredSweep
from mibench.preprocessing.loading import TrialLoader
from mibench.runs.attempts import Attempt
from mibench.runs.design import judge_design, load_and_split
from mibench.runs.differences import say_data_differences
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_folds
from mibench.runs.grid import Grid, load_and_split_all, plan_grid, with_params
from mibench.runs.jobs import Job
from mibench.runs.launchers import relay, submitit_jobs
from mibench.runs.planning import planned_jobs
from mibench.runs.storing_code import remove_code
from mibench.runs.sweep_folder import SweepFolder, claimed_sweep, default_folder, job_id
from mibench.runs.sweeps import Show, check_can_be_swept, run_jobs, run_sweep
from mibench.runs.uploads.entries import parent_entry
from mibench.runs.uploads.live_run import LiveRun
from mibench.tracking.entry import Entry

Report = dict[str, Any]
_CANCELLED = "it was cancelled, or its node could not run it"
_STORED_JOB = "stored_job"


@dataclass(frozen=True)
class _TaskFunction:
    """The function that Hydra calls for each job. It returns the validation accuracy, and never a test score.

    Each call writes its swept values, its times and any error to a file in `reports_dir`, for the process that started
    the sweep. `parent` is the sweep's entry in MLflow.
    """

    request: Request
    swept_keys: list[str]
    reports_dir: Path
    working_dir: Path
    cache: Path
    shares_machine: bool
    parent: Entry

    @property
    def entries_dir(self) -> Path:
        return self.reports_dir.with_name("entries")

    def job(self, values: dict[str, str], number: int, loaders: dict[str, TrialLoader]) -> Job:
        if self.request.stored_sweep:
            return planned_jobs(self.request).jobs[number].composed(loaders)
        fixed = [text for text in self.request.overrides if key_of(text) not in map(key_of, values)]
        overrides = [*fixed, *(f"{key}={value}" for key, value in values.items())]
        request = replace(self.request, overrides=overrides, job_number=number)
        return replace(Job.of(request, loaders), swept={key_of(key): value for key, value in values.items()})

    def __call__(self, _: Any) -> float:
        os.environ["MIBENCH_CACHE"] = str(self.cache)
        state = HydraConfig.get()
        given = {key_of(text): text.partition("=")[2] for text in state.overrides.task}
        values = {key: given[key_of(key)] for key in self.swept_keys}
        report: Report = {"values": values, "error": "Its process died."}
        path = self.reports_dir / f"{int(state.job.num):06}.json"
        attempt = Attempt(job_id(self.parent.id, int(state.job.num)))
        report["started"] = attempt.start()
        write_json(path, report)
        score = math.nan
        try:
            with chdir(self.working_dir):
                job = self.job(values, int(state.job.num), {})
                if self.shares_machine and job.config.jobs == "auto":
                    job.config = replace(job.config, jobs=1)
                job.attempt, design = attempt, load_and_split(job)
                send = partial(relay.write_entry, self.entries_dir)
                live = LiveRun(job, judge_design(design), send, parent=self.parent)
                with Engine([job.config_with_device]) as engine:
                    results = fit_folds(design.tasks(), engine, live)
                score, report["error"] = design.tabulate(results).validation.accuracy, None
        except Exception as error:
            report |= {"error": describe(error), "traceback": traceback.format_exc()}
        write_json(path, report | {"ended": time.time()})
        return score


def launch_sweep(request: Request, show: Show | None = None) -> StoredSweep:
    """Run a sweep here, or through the launcher or sweeper that its overrides or its files name."""
    command, settings = request.as_typed("run", ["-m"], request.overrides), request.sweep_settings()
    request = with_params(request, settings.params)
    check_swept_keys(request.overrides)
    if settings.uses_plugins:
        return _through_plugins(request, settings, command, show)
    grid = plan_grid(request)
    say_data_differences(grid.jobs)
    return run_sweep(grid.jobs, command, show=show, skipped=grid.skipped, was_searched=grid.was_searched)


def _through_plugins(request: Request, settings: SweepSettings, command: str, show: Show | None) -> StoredSweep:
    hydra_node, searches = request.shared_by_jobs().hydra, settings.sweeper != "basic"
    launcher = "" if settings.launcher == "basic" else settings.launcher
    if searches and request.stored_sweep:
        raise InputError("A stored sweep's jobs are run again as they are. To search, give the folder of one job.")
    if on_slurm := launcher == "submitit_slurm":
        request = replace(request, device="cuda" if _asks_for_gpu(hydra_node["launcher"]) else "cpu")
    parsed = {text: parse(text, sweeping=True) for text in request.overrides}
    swept = [override.get_key_element() for override in parsed.values() if override.is_sweep_override()]
    check_can_be_swept(list(map(key_of, swept)))

    # Loading and splitting here refuses wrong input at once, and puts the trials in the cache for every node.
    grid = plan_grid(request.without_swept() if searches else request)
    planned, was_searched = grid.jobs, searches or grid.was_searched
    say_data_differences(planned)
    caveats = [judge_design(design).caveats for design in load_and_split_all(planned)]
    search = [[text for text in request.overrides if not is_for_hydra(text)], hydra_node["sweeper"]]
    fingerprint = digest([job.fingerprint for job in planned], *([search] if searches else []))
    path = default_folder(planned[0], fingerprint)
    scratch = (path / ".launch").absolute()
    # Hydra's `disabled` logging would switch off every logger of a Python caller, and mibench's warnings with them.
    defaults = ["hydra/job_logging=none", "hydra/hydra_logging=none"]
    if settings.sweeper == "optuna":
        defaults += _optuna_defaults(hydra_node["sweeper"], planned[0].config.seed)
    # The overrides already hold `hydra.sweeper.params`.
    last = [f"hydra.sweep.dir={quoted(scratch)}", *(["hydra.sweeper.params=null"] if settings.params else [])]
    of_jobs = for_multirun(list(parsed.values()), planned[0].request.unresolved())
    swept_names = list(map(key_of, swept))
    if request.stored_sweep:  # Each job has a configuration of its own, so Hydra is left only to count them.
        count = f"+{_STORED_JOB}=range({len(planned_jobs(request).jobs)})"
        of_jobs, swept, swept_names = [*filter(is_for_hydra, of_jobs), count], [], list(planned[0].swept)
    overrides = [*defaults, *of_jobs, *last]

    with claimed_sweep(path, planned[0], fingerprint, command, in_background=bool(show)) as folder:
        record = folder.running_record(planned, swept_names, [], caveats)
        shares_machine, parent = bool(launcher) and not on_slurm, parent_entry(record, path)
        task = _TaskFunction(request, swept, scratch / "reports", Path.cwd(), cache_dir(), shares_machine, parent)
        is_first_attempt = not (path / SWEEP).exists()
        if not folder.was_complete:
            # Which parameters the jobs of a search share is known only when it has ended.
            folder.begin(record, folder.entry(record, [] if searches else planned), planned, was_searched=was_searched)
        try:
            crash, reports = _launch(task, overrides, launcher, folder)
        except BaseException:
            if is_first_attempt and not any(task.reports_dir.glob("*.json")):
                (path / SWEEP).unlink()  # No job has started, so the folder is left free for a corrected command.
                remove_code(path, planned[0])
            raise
        grid = _launched_jobs(task, reports, crash, grid, searches=searches)
        return run_jobs(
            folder, grid.jobs, was_launched=True, was_searched=was_searched, show=show, skipped=grid.skipped
        )


def _launch(
    task: _TaskFunction, overrides: list[str], launcher: str, folder: SweepFolder
) -> tuple[str | None, dict[int, Report]]:
    """Run the jobs. Return why the launcher stopped early, if it did, and the report of each job by its number."""
    scratch, on_slurm = task.reports_dir.parent, launcher == "submitit_slurm"
    with ExitStack() as stack:
        if launcher.startswith("submitit"):
            # A command that was killed may have left jobs running, and their files are about to be deleted.
            submitit_jobs.stop_jobs_in(scratch, on_slurm=on_slurm)
            stack.enter_context(submitit_jobs.supervised(scratch, on_slurm=on_slurm))
        shutil.rmtree(scratch, ignore_errors=True)
        if not folder.was_complete:
            stack.enter_context(relay.relaying(task.entries_dir, folder.uploader.add))
        crash = _multirun(task.request, task, overrides)
    reports = {int(path.stem): json.loads(path.read_bytes()) for path in sorted(task.reports_dir.glob("*.json"))}
    if not reports:
        raise RunError(f"The launcher started no job: {crash or _CANCELLED}. Its logs are in {scratch}.")
    return crash, reports


def _launched_jobs(
    task: _TaskFunction, reports: dict[int, Report], crash: str | None, grid: Grid, *, searches: bool
) -> Grid:
    """Return the sweep's jobs, each with the times and any error from its report."""
    jobs, skipped = {job.request.job_number or 0: job for job in grid.jobs}, list(grid.skipped)
    if searches:
        jobs = {}
        for number, report in reports.items():
            try:
                jobs[number] = task.job(report["values"], number, grid.jobs[0].loaders)
                load_and_split(jobs[number])
            except InputError as error:  # A search cannot be checked beforehand, and may propose any combination.
                jobs.pop(number, None)
                skipped.append(SkippedJob({key_of(key): one for key, one in report["values"].items()}, str(error)))
        if not jobs:
            raise InputError(f"No job of the search could be run: {skipped[0].reason}")
        if crash:
            progress.say(f"The search ended early: {crash}")
    for number, job in jobs.items():
        report = reports.get(number, {"error": f"It never started: {crash or _CANCELLED}"})
        job.attempt = Attempt(job_id(task.parent.id, number), False, report.get("started"), report.get("ended"))
        if report["error"]:
            job.error = RunError(report["error"])
            job.error.add_note(report.get("traceback") or f"The launcher's logs are in {task.reports_dir.parent}.")
    return Grid(list(jobs.values()), skipped)


def _asks_for_gpu(launcher: Section) -> bool:
    return any(
        ("gpus" in key and value not in (None, 0, "0")) or (key.endswith("gres") and "gpu" in str(value))
        for key, value in flattened(launcher)
    )


def _optuna_defaults(sweeper: Section, seed: int) -> list[str]:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    # A seeded sampler proposes the same trials again, so an interrupted search resumes from the cache.
    is_seeded = "Grid" in sweeper["sampler"][TARGET] or sweeper["sampler"].get("seed") is not None
    seeded = [] if is_seeded else [f"++hydra.sweeper.sampler.seed={seed}"]
    return ["hydra.sweeper.direction=maximize", "hydra.sweeper.max_failure_rate=1.0", *seeded]


def _multirun(request: Request, task: _TaskFunction, overrides: list[str]) -> str | None:
    """Run Hydra's multirun. If it stops early, return the reason."""
    progress.status("Waiting for the launcher's jobs")
    with request.sources.session(overrides) as (hydra, name, texts):
        try:
            hydra.multirun(name, task, texts, with_log_configuration=False)
        except HydraException as error:
            raise InputError(f"Hydra cannot start the sweep: {' '.join(str(error).split())[:400]}") from error
        except Exception as error:
            return " ".join(describe(error).split())[:300]
    return None
