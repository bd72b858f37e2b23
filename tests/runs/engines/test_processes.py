"""Tests of the fold workers and the MLflow uploader, with real processes."""

import os
import queue
import sqlite3
import subprocess
import sys
import threading
import time
from contextlib import closing
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from filelock import FileLock

import mibench
from mibench.core.clock import working_seconds
from mibench.core.errors import RunError
from mibench.runs.engines import engine as engine_module
from mibench.runs.engines import processes, workers
from mibench.runs.engines.engine import Engine
from mibench.runs.engines.processes import ProcessFactory
from mibench.runs.engines.workers import WorkerPool
from tests.support import QUICK, SMALL, finish, free_port, job_of, mlflow_runs, start, wait_for

pytestmark = pytest.mark.slow


def outcomes(engine, tasks):
    with engine:
        return [outcome for _, outcome in sorted(engine.execute(tasks, lambda _: True, len(tasks)))]


def meet(name, *others):
    """Return only once the other tasks have started too."""
    Path(name).touch()
    wait_for(lambda: all(Path(other).exists() for other in others), seconds=60)
    return os.getpid()


class Awkward(Exception):
    def __init__(self, first, second):
        super().__init__(first + second)


def raise_awkwardly():
    raise Awkward("cannot be ", "unpickled")


def test_folds_that_end_before_a_worker_could_start_stay_in_this_process(monkeypatch):
    monkeypatch.setattr(engine_module, "_WORKER_START_SECONDS", 60)
    monkeypatch.setattr(ProcessFactory, "start_first", lambda _: pytest.fail("a process was started"))
    engine = Engine([job_of("model=csp_lda", "jobs=2").config])
    assert not engine.start_imports()
    assert outcomes(engine, [os.getpid] * 20) == [os.getpid()] * 20


def test_a_worker_joins_this_process_once_classical_folds_take_long():
    engine = Engine([job_of("model=csp_lda", "jobs=2").config])
    first, second = outcomes(engine, [partial(meet, "a", "b"), partial(meet, "b")])
    assert first == os.getpid() != second


def test_the_last_task_shares_the_cores_with_the_two_before_it():
    with closing(ProcessFactory([])) as factory:
        last_round = [partial(meet, name, *"cde") for name in "cde"]
        pool = WorkerPool([os.getppid, os.getppid, *last_round], lambda _: True, factory)
        pool.add_workers(2)
        pool.add_workers_for_last_round(1, end=5)
        found = dict(pool.outcomes(also_in_this_process=False))
        pool.stop()
    assert len({found[2], found[3], found[4]}) == 3
    assert all(isinstance(pid, int) for pid in found.values())
    assert found[0] == found[1] != os.getpid()  # they are copies of one process


@pytest.mark.parametrize("can_fork", [True, False])
def test_deaths_and_odd_errors_cost_only_their_own_task_and_no_process_is_left(monkeypatch, can_fork):
    monkeypatch.setattr(processes, "CAN_FORK", can_fork)
    with closing(ProcessFactory(["no_such_module"])) as factory:
        pool = WorkerPool([partial(os._exit, 1), raise_awkwardly, sys.exit, os.getpid], lambda _: True, factory)
        pool.add_workers(2)
        found = dict(pool.outcomes(also_in_this_process=False))
        pool.stop()
    assert [type(found[index]) for index in range(4)] == [RunError, RunError, RunError, int]
    for index, part in enumerate(["died twice", "Awkward: cannot be unpickled", "was stopped"]):
        assert part in str(found[index])
    wait_for(lambda: not psutil.pid_exists(found[3]) or psutil.Process(found[3]).status() == "zombie", seconds=20)


def test_workers_are_forked_again_after_their_original_was_killed():
    with closing(ProcessFactory([])) as factory:
        psutil.Process(original := factory.start_first().run(os.getpid)).kill()
        pool = WorkerPool([os.getppid], lambda _: True, factory)
        pool.add_workers(1)
        ((_, parent),) = pool.outcomes(also_in_this_process=False)
        pool.stop()
    assert isinstance(parent, int)
    assert parent not in (original, os.getpid())


@pytest.mark.parametrize("model", ["convnet_luelm", "tangent_lr"])
def test_no_way_of_sharing_out_the_folds_changes_a_prediction(monkeypatch, model):
    monkeypatch.setattr(engine_module, "_WORKER_START_SECONDS", 0)
    arguments = [*QUICK, f"model={model}", "trainer.max_epochs=2", "fresh=true"]
    for jobs in (1, "auto"):
        mibench.run(*arguments, f"jobs={jobs}", f"output_dir=jobs-{jobs}")
    assert Path("jobs-1/predictions.csv").read_bytes() == Path("jobs-auto/predictions.csv").read_bytes()


def test_a_run_works_inside_a_pool_whose_workers_may_start_no_process():
    script = "import mibench, multiprocessing, sys; multiprocessing.Pool(1).apply(mibench.run, sys.argv[1:])"
    overrides = [*QUICK, "model=convnet", "trainer.max_epochs=1", "protocol=holdout", "jobs=auto", "output_dir=out"]
    subprocess.run([sys.executable, "-c", script, *overrides], check=True)
    assert Path("out/predictions.csv").exists()


def test_the_score_is_shown_while_mlflow_is_busy_and_the_command_waits_for_it(ready_store):
    with FileLock("mlflow.db.lock"):
        process = start("run", *SMALL, "model=csp_lda")
        assert any(line.startswith("Results:") for line in process.stdout)
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(1)
        with closing(sqlite3.connect("mlflow.db")) as database:
            assert database.execute("SELECT COUNT(*) FROM runs").fetchone() == (0,)
    assert finish(process)[0] == 0
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"]


def test_mlflow_gets_the_run_although_nobody_reads_the_score(ready_store):
    process = start("run", *SMALL, "model=csp_lda", stderr=subprocess.DEVNULL)
    process.stdout.close()
    process.wait(200)
    assert [run.info.status for run in mlflow_runs()] == ["FINISHED"]


def test_wrong_input_leaves_no_store_behind(tmp_path):
    assert finish(start("run", *SMALL, "model=csp_lda", "protocol.folds=50"))[0] == 2
    assert [path.name for path in tmp_path.iterdir()] == [".cache"]


def test_a_store_that_is_down_is_reported_from_the_process_that_uploads(monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://127.0.0.1:{free_port()}")
    status, output = finish(start("run", "-m", *SMALL, "model=csp_lda", "seed=1,2", "output_dir=s"))
    assert (status, output.count("mibench upload s")) == (0, 1), output


def test_the_fold_clock_leaves_out_the_time_that_another_process_has_the_core():
    def spin():
        os.sched_setaffinity(0, [core])
        began = working_seconds(), time.thread_time(), time.perf_counter()
        while time.thread_time() < began[1] + 0.3:
            pass
        spent.extend([working_seconds() - began[0], time.perf_counter() - began[2]])

    core, spent = min(os.sched_getaffinity(0)), []
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
        os.sched_setaffinity(rival.pid, [core])
        (thread := threading.Thread(target=spin)).start()
        thread.join()
        rival.kill()
    assert 0.25 < spent[0] < 0.8 * spent[1]


def test_a_slow_first_task_alone_starts_no_worker_but_a_slow_second_one_does(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(workers, "time", SimpleNamespace(monotonic=lambda: now[0]))
    backlogs = []

    def task(seconds):
        now[0] += seconds
        backlogs.append(pool._backlog_seconds())

    pool = WorkerPool(
        [partial(task, seconds) for seconds in (3, 0.1, 0.1, 2.8, 1, 1)], lambda _: True, ProcessFactory([])
    )
    list(pool.outcomes(also_in_this_process=True))
    assert backlogs == pytest.approx([1.5, 0.4, 0.3, 2, 1, 0])


def test_no_wait_for_a_worker_is_so_long_that_windows_would_miss_ctrl_c(monkeypatch):
    waits = []

    class Watched(queue.Queue):
        def get(self, block=True, timeout=None):
            waits.append(timeout)
            return super().get(block, timeout)

    with closing(ProcessFactory([])) as factory:
        pool = WorkerPool([partial(time.sleep, 0.5)], lambda _: True, factory)
        monkeypatch.setattr(pool, "_done", Watched())
        pool.add_workers(1)
        assert list(pool.outcomes(also_in_this_process=False)) == [(0, None)]
        pool.stop()
    assert len(waits) > 1 and all(wait and wait < 1 for wait in waits)


def test_memory_limits_the_workers_on_a_system_with_no_sysconf(monkeypatch):
    config = job_of("model=csp_lda").config
    monkeypatch.delattr(os, "sysconf")
    monkeypatch.setattr(engine_module.loky, "cpu_count", lambda: 64)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=7.5 * 2**30))
    assert engine_module.worker_count(config) == 7
