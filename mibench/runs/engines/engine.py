"""Where folds run: in this process, in local workers, or on a Ray cluster."""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from functools import partial

import loky
import psutil

from mibench.config.schema import Config
from mibench.core.components import is_builtin, targets_in
from mibench.runs.engines import processes
from mibench.runs.engines.processes import Nursery, Task
from mibench.runs.engines.ray_cluster import on_ray
from mibench.runs.engines.workers import Dealer, Outcomes, attempt
from mibench.runs.preloading import preload, preload_whole

_BYTES_PER_WORKER = 2**30
_WORKER_START_SECONDS = 2.0  # without torch
_LIGHTNING = "mibench.training.loop"
_FOR_NETWORKS, _FOR_OTHERS = (_LIGHTNING, "hydra.utils", "scipy.linalg"), ("sklearn.linear_model",)


def _affordable(count: int) -> int:
    return max(1, min(count, psutil.virtual_memory().total // _BYTES_PER_WORKER))


def worker_count(config: Config) -> int:
    if multiprocessing.current_process().daemon:  # such as a worker of a `Pool`, which may start no process
        return 1
    if config.jobs != "auto":
        return config.jobs
    return 1 if config.uses_gpu else _affordable(loky.cpu_count() // config.threads)


class Engine:
    """Runs the folds of one command's configurations. Its processes last until it is closed."""

    def __init__(self, configs: Sequence[Config]) -> None:
        self._config, self._count = configs[0], min(map(worker_count, configs))
        has_networks = any(one.training for config in configs for one in config.pipelines())
        self._uses_gpu = any(config.uses_gpu for config in configs)
        targets = (target for config in configs for target in targets_in(config.sections()))
        self._is_builtin = all(is_builtin(target) or target.startswith("torch.optim.") for target in targets)
        # These folds may take less time than a worker's start, and none is a user's code that could crash the command.
        self._is_light = self._is_builtin and not has_networks
        modules = ["mibench.runs.fold_task", *(_FOR_NETWORKS if has_networks else _FOR_OTHERS)]
        self._nursery = Nursery(partial(preload if self._is_builtin else preload_whole, modules))

    def warm_up(self) -> bool:
        """Have the workers' libraries imported while this process reads the data. False if there is no need."""
        if is_needed := self._config.engine == "local" and self._count > 1 and not self._is_light:
            self._nursery.warm_up()
        return is_needed

    def close(self) -> None:
        self._nursery.close()

    def execute(
        self, tasks: Sequence[Task], is_wanted: Callable[[int], bool], meanwhile: Callable[[], None], n_first: int
    ) -> Outcomes:
        """Yield outcomes as they come. Tasks no longer wanted are skipped; `meanwhile` runs if this process is idle.

        The first `n_first` tasks are one job's. Later ones may wait for a stage that they share with those.
        """
        if not tasks:
            return
        # A lone fold goes to a worker only for its head start with the imports.
        is_alone = len(tasks) == 1 and (not self._is_builtin or _LIGHTNING in sys.modules)
        if self._config.engine == "ray":
            yield from on_ray(tasks, self._config.threads, self._uses_gpu, meanwhile)
        elif self._count == 1 or is_alone:
            yield from ((index, attempt(task)) for index, task in enumerate(tasks) if is_wanted(index))
        else:
            yield from self._share_out(Dealer(tasks, is_wanted, self._nursery), len(tasks), n_first, meanwhile)

    def _share_out(self, dealer: Dealer, n_tasks: int, n_first: int, meanwhile: Callable[[], None]) -> Outcomes:
        count = min(self._count, n_tasks)
        try:
            if self._is_light:
                dealer.hire(count - 1, for_seconds=_WORKER_START_SECONDS)
            else:
                dealer.hire(count)
                if self._config.jobs == "auto" and processes.CAN_FORK:
                    for end in {n_first, n_tasks}:
                        dealer.hire_for_last_round(min(_affordable(count + count // 2), end) - count, end)
                meanwhile()
            yield from dealer.outcomes(joins_in=self._is_light)
        finally:
            dealer.stop()
