"""Times a whole process in a folder of its own, and samples the memory of it and its workers."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_bytes: int  # proportional set size, which counts a shared page once
    output: str


def _memory(pid: int) -> int:
    total = 0
    with suppress(psutil.Error):
        for member in (psutil.Process(pid), *psutil.Process(pid).children(recursive=True)):
            usage = member.memory_full_info()
            total += getattr(usage, "pss", usage.rss)
    return total


def measure(command: list[str], folder: Path, *, watch_memory: bool = False) -> Measured:
    """A new `folder` means a cold cache and no MLflow store."""
    folder.mkdir(exist_ok=True)
    environment = {key: value for key, value in os.environ.items() if key != "MLFLOW_TRACKING_URI"}
    environment["MIBENCH_CACHE"] = str(folder / "cache")
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=errors)
        while watch_memory and process.poll() is None:
            peak = max(peak, _memory(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.5)
        status, seconds = process.wait(), time.perf_counter() - began
        output.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(
                f"{' '.join(command)} ended with {status}:\n{output.read()[-1000:]}{errors.read()[-2000:]}"
            )
        return Measured(seconds, peak, output.read())


def mibench(folder: Path, *arguments: str, watch_memory: bool = False) -> Measured:
    return measure([sys.executable, "-m", "mibench", *arguments], folder, watch_memory=watch_memory)
