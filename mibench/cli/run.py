"""`mibench run`: evaluates one configuration or a sweep, and prints the scores."""

from argparse import Namespace

from mibench.cli import display, inputs, summaries
from mibench.cli.settings_display import show_settings
from mibench.core.errors import InputError
from mibench.runs.jobs import Job
from mibench.runs.launchers.hydra_plugins import launch_sweep
from mibench.runs.runner import run_job


def main(arguments: Namespace) -> int:
    with display.working():
        request = inputs.request(arguments, takes_sweeps=True, needs_data=not (arguments.cfg or arguments.info))
    is_sweep = arguments.multirun or bool(request.stored_sweep) or request.sweep_settings().is_multirun
    if arguments.cfg or arguments.info:
        show_settings(request, arguments, is_sweep=is_sweep)
        return 0
    if arguments.package:
        raise InputError("--package chooses what --cfg prints. Add --cfg job.")
    if not is_sweep:
        with display.working() as with_progress_paused:
            run = run_job(Job.of(request), with_progress_paused(summaries.show_run))
        summaries.show_mlflow_store(run.path)
        return 0
    with display.working() as with_progress_paused:
        sweep = launch_sweep(request, with_progress_paused(summaries.show_sweep))
    summaries.show_mlflow_store(sweep.path)
    return 1 if sweep.failures else 0
