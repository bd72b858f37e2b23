"""Times a whole process in a folder of its own, and samples the memory of it and its workers."""

from __future__ import annotations

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

RELEASE, ROUNDS = "131dca8", 3


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_bytes: int  # proportional set size, which counts a shared page once
    own_bytes: int  # the same without the mapped trials, which the system can drop and read again
    output: str


def _memory(pid: int) -> tuple[int, int]:
    total = trials = 0
    with suppress(psutil.Error):
        for member in (psutil.Process(pid), *psutil.Process(pid).children(recursive=True)):
            for region in member.memory_maps():
                total += region.pss
                trials += region.pss if region.path.endswith(".f32") else 0
    return total, total - trials


def measure(command: list[str], folder: Path, *, watch_memory: bool = False, code: Path | None = None) -> Measured:
    """A new `folder` means a cold cache and no MLflow store. `code` is another checkout of mibench."""
    folder.mkdir(exist_ok=True)
    environment = {key: value for key, value in os.environ.items() if key != "MLFLOW_TRACKING_URI"}
    environment["MIBENCH_CACHE"] = str(folder / "cache")
    if code:
        environment["PYTHONPATH"] = str(code)
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began, peaks = time.perf_counter(), (0, 0)
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=errors)
        while watch_memory and process.poll() is None:
            peaks = tuple(map(max, peaks, _memory(process.pid)))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
        status, seconds = process.wait(), time.perf_counter() - began
        output.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(
                f"{' '.join(command)} ended with {status}:\n{output.read()[-1000:]}{errors.read()[-2000:]}"
            )
        return Measured(seconds, *peaks, output.read())


def mibench(folder: Path, *arguments: str, watch_memory: bool = False, code: Path | None = None) -> Measured:
    return measure([sys.executable, "-m", "mibench", *arguments], folder, watch_memory=watch_memory, code=code)


def in_turns(*works: Callable[[int], float], rounds: int = ROUNDS) -> list[float]:
    """The median of each, called in turn with the round's number. A shared machine's speed drifts by the minute."""
    return [
        statistics.median(times) for times in zip(*([work(n) for work in works] for n in range(rounds)), strict=True)
    ]


def released(scratch: Path, commit: str = RELEASE) -> Path:
    """A checkout of the release or another commit, compiled as an installed one is."""
    folder = scratch / "release"
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", Path(__file__).parents[2], folder], check=True)
    subprocess.run(["git", "-C", folder, "checkout", "--quiet", commit], check=True)
    compileall.compile_dir(folder / "mibench", quiet=1)
    return folder
