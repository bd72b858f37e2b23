"""Measures the time that the judge takes: in the README's command, and in folders of up to 5,000 simulated files.

    python scripts/judge_cost.py DATA [--repeats 3]

DATA holds `eegmmi/`. Each measurement is a new process with an empty cache, in which the judge's functions are timed.
That includes what they measure while the recordings are read, and the search for copies. Their elapsed time also
counts the waits for a core while other threads filter and other processes import, which would go on anyway.
"""

import argparse
import functools
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

README = ["model=convnet_luelm", "dataset=eegmmi", "dataset.subjects=1-20"]
SIZES = (625, 1250, 2500, 5000)
CHANNELS, SFREQ, TRIALS, FILES_PER_SUBJECT = ["F7", "F8", "T7", "T8", "C3", "Cz", "C4", "Pz"], 100, 12, 5


def timed_run(overrides: list[str]) -> None:
    """Run `mibench run` in this process, and print the seconds that were spent in the judge."""
    import scipy.special  # noqa: F401  (Every run needs it for the interval, so its import is not the judge's cost.)

    from mibench.cli.main import main
    from mibench.evaluation.judge.judging import Judgement
    from mibench.preprocessing.loading import TrialLoader
    from mibench.preprocessing.recording_facts import FactsCollector
    from mibench.runs import runner

    spent = []

    def timed(function: Callable) -> Callable:
        @functools.wraps(function)
        def call(*arguments: object) -> object:
            started = np.array([time.thread_time(), time.perf_counter()])
            result = function(*arguments)
            spent.append(np.array([time.thread_time(), time.perf_counter()]) - started)
            return result

        return call

    parts = [(FactsCollector, "add"), (FactsCollector, "with_positions"), (TrialLoader, "_checked_facts")]
    for owner, name in (*parts, (runner, "judge_design"), (Judgement, "with_score")):
        setattr(owner, name, timed(getattr(owner, name)))
    status = main(["run", *overrides])
    print(*sum(spent))
    sys.exit(status)


def measure(overrides: list[str]) -> tuple[float, ...]:
    """Return the CPU seconds and the elapsed seconds of the judge, and the elapsed seconds of the whole command."""
    with tempfile.TemporaryDirectory() as scratch:
        command, started = [sys.executable, Path(__file__).absolute(), "--timed", *overrides], time.perf_counter()
        environment = os.environ | {"MIBENCH_CACHE": f"{scratch}/cache"}
        done = subprocess.run(command, cwd=scratch, env=environment, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return *map(float, done.stdout.split()[-2:]), time.perf_counter() - started


def write_files(folder: Path, first: int, last: int) -> None:
    """Write ready epochs of noise, which cost the judge most. Every file has the same order of cues."""
    y = np.random.default_rng(0).permutation(TRIALS) % 2
    for number in range(first, last):
        X = np.random.default_rng(number).normal(0, 10, (TRIALS, len(CHANNELS), 3 * SFREQ)).astype(np.float32)
        subject, run = divmod(number, FILES_PER_SUBJECT)
        np.savez(folder / f"sub-{subject + 1}_run-{run + 1}.npz", X=X, y=y, sfreq=SFREQ, ch_names=CHANNELS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    def medians(*overrides: str) -> np.ndarray:
        return np.median([measure(list(overrides)) for _ in range(arguments.repeats)], axis=0)

    cpu, elapsed, whole = medians(*README, f"dataset.root={arguments.data.absolute() / 'eegmmi'}")
    for name, seconds in (("CPU", cpu), ("elapsed", elapsed)):
        print(f"README, {name}: {seconds:.2f} s of {whole:.1f} s, which adds {seconds / (whole - seconds):.1%}")
    with tempfile.TemporaryDirectory() as folder:
        for first, count in zip((0, *SIZES), SIZES, strict=False):
            write_files(Path(folder), first, count)
            _, judge, whole = medians("model=csp_lda", "dataset=recordings", f"dataset.root={folder}")
            print(f"{count} files: {judge:.1f} s of {whole:.1f} s, {1000 * judge / count:.1f} ms a file", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--timed"]:
        timed_run(sys.argv[2:])
    main()
