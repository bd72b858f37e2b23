"""`mibench run`: evaluates one configuration or a sweep, and prints the scores."""

from argparse import Namespace

from mibench.cli import display, inputs, summaries
from mibench.runs.jobs import Job, swept_jobs
from mibench.runs.launchers.hydra_plugins import launch_sweep
from mibench.runs.runner import run_job


def main(arguments: Namespace) -> int:
    request = inputs.request(arguments)
    if arguments.cfg:
        config = swept_jobs(request)[0].config if arguments.multirun else request.compose()
        print("".join(f"# {line}\n" for line in config.ignored) + config.as_yaml(), end="")
        return 0
    if not arguments.multirun:
        with display.working() as with_progress_paused:
            run = run_job(Job.of(request), with_progress_paused(summaries.show_run))
        summaries.show_mlflow_store(run.path)
        return 0
    with display.working() as with_progress_paused:
        sweep = launch_sweep(request, with_progress_paused(summaries.show_sweep))
    summaries.show_mlflow_store(sweep.path)
    return 1 if sweep.failures else 0
