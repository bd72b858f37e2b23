"""Runs folds on a Ray cluster."""

import os
from collections.abc import Sequence
from typing import Any

from mibench.core import progress
from mibench.core.errors import InputError, RunError, import_extra
from mibench.runs.engines.processes import Task, attempt_in_worker
from mibench.runs.engines.workers import TaskOutcomes


def on_ray(tasks: Sequence[Task], threads: int, uses_gpu: bool) -> TaskOutcomes:
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    ray = import_extra("ray", extra="ray", purpose="engine=ray")
    connects_here = not ray.is_initialized()
    if connects_here:
        # No cluster is started here: a Ray head probes cloud metadata addresses even with its statistics off.
        try:
            ray.init(os.environ.get("RAY_ADDRESS") or "auto", logging_level="ERROR", log_to_driver=False)
        except (ConnectionError, ray.exceptions.RayError) as error:
            raise InputError(
                f"engine=ray cannot join a Ray cluster ({' '.join(str(error).split())[:300]}). "
                "Start one with `ray start --head`, or set RAY_ADDRESS, or use engine=local."
            ) from error
    # Ray runs a task again if its node dies; an exception is a result, and is not retried.
    remote = ray.remote(num_cpus=threads, num_gpus=int(uses_gpu), max_retries=3)(attempt_in_worker)
    pending: dict[Any, int] = {}
    try:
        if uses_gpu and not ray.cluster_resources().get("GPU"):
            progress.say(
                "The Ray cluster has no GPU yet, so the folds wait for one. trainer.accelerator=cpu needs none."
            )
        pending |= {remote.remote(task): index for index, task in enumerate(tasks)}
        while pending:
            (ready,), _ = ray.wait(list(pending))
            try:
                outcome = ray.get(ready)
            except ray.exceptions.RayError as error:
                outcome = RunError(f"Ray could not finish a fold: {error}")
            yield pending.pop(ready), outcome
    finally:
        for reference in pending:
            ray.cancel(reference, force=True)
        if connects_here:
            ray.shutdown()
