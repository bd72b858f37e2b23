"""Kills a run at random moments, and checks that the same command then ends as an unbroken run does.

    python scripts/soak.py [--kills 20] [--seed 0] [-- OVERRIDES of `mibench run`]

Every round starts in an empty folder, with an empty cache and no MLflow store.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil

DEFAULT = ["model=csp_lda", "dataset.sessions=1", "protocol=loso", "jobs=2"]
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGKILL)


def start(folder: Path, arguments: list[str]) -> subprocess.Popen[str]:
    environment = {key: value for key, value in os.environ.items() if key != "MLFLOW_TRACKING_URI"}
    return subprocess.Popen(
        [sys.executable, "-m", "mibench", "run", *arguments],
        cwd=folder,
        env=environment | {"MIBENCH_CACHE": str(folder / "cache")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # A shell's background job ignores Ctrl-C, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )


def run_to_end(folder: Path, arguments: list[str]) -> None:
    process = start(folder, arguments)
    output, _ = process.communicate()
    if process.returncode:
        raise AssertionError(f"the run ended with {process.returncode}:\n{output}")


def interrupt(process: subprocess.Popen[str], kind: signal.Signals) -> None:
    """Ctrl-C reaches the whole group, as from a terminal; the others reach only the main process."""
    with suppress(ProcessLookupError, psutil.Error):
        (os.killpg if kind == signal.SIGINT else os.kill)(process.pid, kind)
    # The pipe closes only when every worker has gone, so this also finds orphans.
    process.communicate(timeout=60)


def complete_predictions(folder: Path) -> dict[str, bytes]:
    """The predictions of every run whose folder says that it is complete."""
    results = (
        path for path in folder.glob("runs/**/result.json") if json.loads(path.read_text())["status"] == "complete"
    )
    return {path.parent.name: (path.parent / "predictions.csv").read_bytes() for path in results}


def logged_runs(folder: Path) -> list[tuple[str, bool]]:
    """Each MLflow run's status, and whether it has its score and predictions."""
    if not (folder / "mlflow.db").exists():
        return []
    query = """SELECT run_uuid, status, run_uuid IN (SELECT run_uuid FROM metrics WHERE key = 'accuracy')
        FROM runs JOIN tags USING (run_uuid)
        WHERE lifecycle_stage = 'active' AND key = 'mibench.kind' AND value = 'run'"""
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        return [
            (status, bool(has_score) and any(folder.glob(f"mlartifacts/{run_id}/artifacts/predictions.csv")))
            for run_id, status, has_score in database.execute(query)
        ]


def check_after_kill(folder: Path, arguments: list[str], expected: dict[str, bytes]) -> None:
    if not complete_predictions(folder).items() <= expected.items():
        raise AssertionError("a folder says complete, and has other predictions")
    if ("FINISHED", False) in logged_runs(folder):
        raise AssertionError("a partial run is FINISHED in MLflow")
    kept = {path: path.stat().st_ino for path in folder.glob("cache/*/fold/*.npz")}
    run_to_end(folder, arguments)
    if any(path.stat().st_ino != inode for path, inode in kept.items()):
        raise AssertionError("a finished fold was computed again")
    if complete_predictions(folder) != expected:
        raise AssertionError("the resumed run has other predictions")
    if logged_runs(folder) != [("FINISHED", True)] * len(expected):
        raise AssertionError(f"MLflow holds {logged_runs(folder)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("overrides", nargs="*", default=DEFAULT)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    with tempfile.TemporaryDirectory() as scratch:
        began = time.monotonic()
        run_to_end(Path(scratch), options.overrides)
        duration, expected = time.monotonic() - began, complete_predictions(Path(scratch))
    for number in range(options.kills):
        # One moment from each slice of the run, so that every phase is hit.
        kind, moment = SIGNALS[number % 3], duration * (number + rng.random()) / options.kills
        with tempfile.TemporaryDirectory() as scratch:
            process = start(Path(scratch), options.overrides)
            time.sleep(moment)
            was_running = process.poll() is None
            interrupt(process, kind)
            folds = len(list(Path(scratch).glob("cache/*/fold/*.npz")))
            check_after_kill(Path(scratch), options.overrides, expected)
        state = f"{folds} folds kept" if was_running else "it had already ended"
        print(f"{kind.name} at {moment:.1f} of {duration:.1f} s ({state}): resumed to the same predictions", flush=True)


if __name__ == "__main__":
    main()
