"""Decides where folds run: in this process, in local workers, or on a Ray cluster."""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from typing import Self

import loky
import psutil

from mibench.config.schema import Config
from mibench.core.components import is_builtin, targets_in
from mibench.core.errors import InputError
from mibench.runs.engines import processes
from mibench.runs.engines.processes import ProcessFactory, Task
from mibench.runs.engines.ray_cluster import on_ray
from mibench.runs.engines.workers import TaskOutcomes, WorkerPool, attempt

_BYTES_PER_WORKER = 2**30
_WORKER_START_SECONDS = 2.0  # This is the time that a worker needs for its imports, without torch.
_LIGHTNING = "mibench.models.network_fit"
_FOR_NETWORKS, _FOR_OTHERS = (_LIGHTNING, "hydra.utils", "scipy.linalg"), ("sklearn.linear_model",)


def _limited_by_memory(count: int) -> int:
    return max(1, min(count, psutil.virtual_memory().total // _BYTES_PER_WORKER))


def _is_in_main_module(config: Config) -> bool:
    """Return whether a target is defined in the caller's script or notebook, which no other process can import."""
    return any(target.startswith("__main__.") for target in targets_in(config.sections()))


def worker_count(config: Config) -> int:
    if multiprocessing.current_process().daemon:  # A daemon, such as a worker of a `Pool`, may not start processes.
        return 1
    if _is_in_main_module(config):
        return 1
    if config.jobs != "auto":
        return config.jobs
    return 1 if config.uses_gpu else _limited_by_memory(loky.cpu_count() // config.threads)


class Engine:
    """Runs the folds of one command's configurations. Its processes end with its `with` block."""

    def __init__(self, configs: Sequence[Config]) -> None:
        self._config, self._n_workers = configs[0], min(map(worker_count, configs))
        if self._config.engine == "ray" and any(map(_is_in_main_module, configs)):
            raise InputError("Ray's workers cannot import a class from __main__. Move it to a module of its own.")
        has_networks = any(one.training for config in configs for one in config.pipelines())
        self._uses_gpu = any(config.uses_gpu for config in configs)
        targets = (target for config in configs for target in targets_in(config.sections()))
        self._is_builtin = all(is_builtin(target) or target.startswith("torch.optim.") for target in targets)
        # The folds of a built-in classical model may take less time than starting a worker, so this process fits them
        # too. A user's code is left to the workers, where a crash cannot end the command.
        self._fits_here_too = self._is_builtin and not has_networks
        self._factory = ProcessFactory(["mibench.runs.fold_task", *(_FOR_NETWORKS if has_networks else _FOR_OTHERS)])

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._factory.close()

    def start_imports(self) -> bool:
        """If workers will be needed, start importing their libraries in the background. Return whether they will."""
        if needs_workers := self._config.engine == "local" and self._n_workers > 1 and not self._fits_here_too:
            self._factory.start_first()
        return needs_workers

    def execute(self, tasks: Sequence[Task], is_wanted: Callable[[int], bool], n_of_first_job: int) -> TaskOutcomes:
        """Run the tasks and yield their outcomes as they arrive. A task is skipped if `is_wanted(position)` is false.

        The first `n_of_first_job` tasks belong to the first job of a sweep. The other jobs often reuse what it trains,
        such as the ConvNet under several heads, and then cannot go on until it is finished.
        """
        if not tasks:
            return
        # A worker helps a single fold only if it has imported Lightning and this process has not.
        is_single_fold = len(tasks) == 1 and (not self._is_builtin or _LIGHTNING in sys.modules)
        if self._config.engine == "ray":
            yield from on_ray(tasks, self._config.threads, self._uses_gpu)
        elif self._n_workers == 1 or is_single_fold:
            yield from ((index, attempt(task)) for index, task in enumerate(tasks) if is_wanted(index))
        else:
            yield from self._in_workers(WorkerPool(tasks, is_wanted, self._factory), len(tasks), n_of_first_job)

    def _in_workers(self, pool: WorkerPool, n_tasks: int, n_of_first_job: int) -> TaskOutcomes:
        count = min(self._n_workers, n_tasks)
        try:
            if self._fits_here_too:
                pool.add_workers(count - 1, min_backlog_seconds=_WORKER_START_SECONDS)
            else:
                pool.add_workers(count)
                if self._config.jobs == "auto" and processes.CAN_FORK:
                    # Cores would be idle at the end of the first job, and again at the end of all tasks.
                    for end in {n_of_first_job, n_tasks}:
                        pool.add_workers_for_last_round(min(_limited_by_memory(count + count // 2), end) - count, end)
            yield from pool.outcomes(also_in_this_process=self._fits_here_too)
        finally:
            pool.stop()
