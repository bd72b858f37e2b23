"""`mibench run`"""

from argparse import Namespace

from mibench.cli import display, inputs, summaries
from mibench.runs.jobs import Job, swept_jobs
from mibench.runs.launchers import launch_sweep
from mibench.runs.runner import run_job


def main(arguments: Namespace) -> int:
    request = inputs.request(arguments)
    if arguments.cfg:
        config = swept_jobs(request)[0].config if arguments.multirun else request.compose()
        print("".join(f"# {line}\n" for line in config.ignored) + config.as_yaml(), end="")
        return 0
    if not arguments.multirun:
        with display.working():
            run = run_job(Job.of(request))
        summaries.show_run(run)
        return 0
    with display.working():
        sweep = launch_sweep(request)
    summaries.show_sweep(sweep)
    return 1 if sweep.failures else 0
