"""mibench beside braindecode and MOABB, on the same data and cores in one run. Writes the docs' tables.

    MIBENCH_TEST_DATA=... make bench [PARTS="networks classical"]

Each part replaces its own table in docs/benchmarks.md. Run it on a quiet machine.
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import sys
import tempfile
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from manual import recordings, write_table
from measure import measure, mibench

HERE = Path(__file__).absolute().parent
CORES = 2
Table = Iterator[list[str]]
TARGETS = ["Work", "Measured", "Result", "Target"]


def _run_on_eegmmi() -> list[str]:
    return ["run", "dataset=eegmmi", f"dataset.root={recordings('eegmmi')}", "dataset.subjects=1-20", "output_dir=out"]


def _result(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "out" / "result.json").read_bytes())


def networks(scratch: Path, peers: str) -> Table:
    theirs, ours = (
        json.loads(measure([python, str(HERE / script)], scratch).output)["networks"]
        for python, script in ((peers, "peer_networks.py"), (sys.executable, "networks.py"))
    )
    targets = {"eegnet": "15x", "shallow_convnet": "8x", "deep_convnet": "3x", "atcnet": "4x"}
    yield ["Network", "Input", "mibench", "braindecode", "Ratio", "Target", "Share of matmul rate"]
    for name, row in ours.items():
        speed, peer = row["trials_per_second"], theirs.get(name, {}).get("trials_per_second")
        versus = [f"{peer:.0f}", f"{speed / peer:.1f}x", targets[name]] if peer else ["", "", ""]
        share = f"{row['matmul_share']:.0%} of {row['matmul_gflops']:.0f} GFLOP/s"
        yield [f"`{name}`", " x ".join(map(str, row["input"])), f"{speed:,.0f}", *versus, share]


def scores(scratch: Path, peers: str) -> Table:
    import numpy as np

    from mibench.config.request import Request
    from mibench.runs.jobs import Job

    os.environ["MIBENCH_CACHE"] = str(scratch)
    request = Request([*_run_on_eegmmi()[1:], "dataset.channels=[F7,F8,C3,C4]", "preprocessing.tmax=3"])
    trials = Job.of(request).trials
    np.savez(scratch / "trials.npz", X=trials.X, y=trials.y, is_odd=trials.subject.astype(int) % 2 == 1)
    found = json.loads(measure([peers, str(HERE / "peer_scores.py"), "trials.npz"], scratch).output)
    yield [
        "Network",
        "mibench",
        "braindecode",
        "Difference, with its standard error",
        "Same answer from the same start",
    ]
    for name, row in found.items():
        gaps = np.subtract(*row["accuracies"])
        difference = f"{gaps.mean():+.3f} ± {gaps.std(ddof=1) / np.sqrt(len(gaps)):.3f}"
        sides = [f"{np.mean(seeds):.3f} ({min(seeds):.3f}-{max(seeds):.3f})" for seeds in row["accuracies"]]
        yield [f"`{name}`", *sides, difference, f"{row['agreement']:.1%}"]


def classical(scratch: Path, peers: str) -> Table:
    def moabb(pipeline: str) -> tuple[float, dict[str, float]]:
        command = [peers, str(HERE / "peer_moabb.py"), pipeline, str(recordings("eegmmi")), str(CORES)]
        peer = measure(command, scratch / f"moabb-{pipeline}")
        return peer.seconds, json.loads(peer.output.splitlines()[-1])

    def largest_gap(folder: Path, aucs: dict[str, float]) -> float:
        subjects = _result(folder)["subjects"]
        return max(abs(subjects[subject]["auc"] - auc) for subject, auc in aucs.items())

    yield ["Model", "mibench", "MOABB", "Ratio", "Target", "Mean AUC", "MOABB's", "Largest gap", "Set up alike"]
    for name in ("csp_lda", "tangent_lr"):
        arguments = [*_run_on_eegmmi(), f"model={name}", "protocol=loso", f"jobs={CORES}"]
        ours, (seconds, theirs) = mibench(scratch / name, *arguments), moabb(name)
        mibench(scratch / f"{name}-longer", *arguments, "preprocessing.tmax=3.00625")
        alike = moabb("tangent_lr_log_euclidean")[1] if name == "tangent_lr" else theirs
        times = [f"{ours.seconds:.1f} s", f"{seconds:.1f} s", f"{seconds / ours.seconds:.1f}x", "3x"]
        aucs = [_result(scratch / name)["metrics"]["subject_mean_auc"], statistics.mean(theirs.values())]
        aucs += [largest_gap(scratch / name, theirs), largest_gap(scratch / f"{name}-longer", alike)]
        yield [f"`{name}`", *times, *(f"{auc:.3f}" for auc in aucs)]


def sweep(scratch: Path, peers: str) -> Table:
    one = mibench(scratch / "one", *_run_on_eegmmi(), watch_memory=True)
    many = mibench(scratch / "many", *_run_on_eegmmi(), "-m", "model.neurons=range(50,501,10)", watch_memory=True)
    yield TARGETS
    times = f"{many.seconds:.0f} s against {one.seconds:.0f} s"
    yield ["The 46-width sweep against one run", times, f"{many.seconds / one.seconds:.2f}x", "at most 1.5x"]
    peaks = f"run {one.peak_bytes / 1e9:.2f} GB, sweep {many.peak_bytes / 1e9:.2f} GB"
    yield ["Peak memory, all processes", peaks, f"{max(one.peak_bytes, many.peak_bytes) / 1e9:.2f} GB", "under 2 GB"]
    for label, arguments, target in [
        ("A finished run, asked for again", _run_on_eegmmi(), "under 3 s"),
        ("`--help`", ["--help"], "under 0.5 s"),
        ("`list`", ["list"], "under 0.5 s"),
    ]:
        seconds = statistics.median(mibench(scratch / "one", *arguments).seconds for _ in range(3))
        yield [label, "median of 3", f"{seconds:.2f} s", target]


def parallel(scratch: Path, peers: str) -> Table:
    arguments = [*_run_on_eegmmi(), "model=eegnet", "protocol=kfold", "trainer.max_epochs=25"]
    serial, spread = (mibench(scratch / str(jobs), *arguments, f"jobs={jobs}").seconds for jobs in (1, CORES))
    are_same = len({(scratch / f"{jobs}/out/predictions.csv").read_bytes() for jobs in (1, CORES)}) == 1
    yield TARGETS
    times = f"{serial:.0f} s against {spread:.0f} s; {'the same' if are_same else 'OTHER'} predictions"
    yield [
        "`eegnet`, 10 folds of 25 epochs, `jobs=1` against `jobs=2`",
        times,
        f"{serial / spread:.2f}x",
        "at least 1.7x",
    ]
    # Each worker's first fold also pays for importing Lightning.
    alone, together = (
        statistics.mean(fold["seconds"] for fold in list(_result(scratch / str(jobs))["folds"].values())[CORES:])
        for jobs in (1, CORES)
    )
    times = f"{alone:.1f} s a fold alone, {together:.1f} s beside another"
    yield ["The same without start-up, reading and recording", times, f"{CORES * alone / together:.2f}x", ""]


def scaling(scratch: Path, peers: str) -> Table:
    data = ["dataset.n_chans=64", "dataset.sessions=1", "dataset.trials=45"]
    work = [
        "run",
        *data,
        "model=convnet",
        "protocol.folds=4",
        "trainer.max_epochs=2",
        f"jobs={CORES}",
        "output_dir=out",
    ]
    per_epoch, peak = {}, 0
    for subjects in (20, 200):
        folder = scratch / str(subjects)
        peak = mibench(folder, *work, f"dataset.subjects=1-{subjects}", watch_memory=True).peak_bytes
        # The later folds, because each worker's first one also pays for importing Lightning.
        per_epoch[subjects] = statistics.mean(f["seconds"] / 2 for f in list(_result(folder)["folds"].values())[CORES:])
    size = 200 * 45 * 64 * 656 * 4
    yield TARGETS
    times = f"{per_epoch[200]:.1f} s against {per_epoch[20]:.2f} s"
    yield ["Time per epoch, 200 subjects against 20", times, f"{per_epoch[200] / per_epoch[20]:.1f}x", "at most 11x"]
    limit = f"at most {1.5 * size / 1e9 + 1:.2f} GB"
    yield ["Peak memory at 200 subjects", f"trials {size / 1e9:.2f} GB", f"{peak / 1e9:.2f} GB", limit]


def _milliseconds(work: Callable[[], object]) -> float:
    return 1000 * statistics.median(timeit.repeat(work, number=1, repeat=15))


def latency(scratch: Path, peers: str) -> Table:
    import numpy as np

    from mibench import load_model
    from mibench.models.elm import SOLVERS

    yield ["Work", "Time", "Target"]
    for name in ("convnet_luelm", "csp_lda"):
        mibench(scratch, "train", "dataset.n_chans=64", "dataset.subjects=1-2", f"model={name}", f"output_dir={name}")
        model = load_model(scratch / name)
        trial = np.random.default_rng(0).standard_normal((1, 64, model.n_times))
        time = _milliseconds(lambda model=model, trial=trial: model.predict_proba(trial))
        yield [f"One trial of 64 channels through a loaded `{name}`", f"{time:.1f} ms", "under 10 ms"]
    hidden, targets = np.tanh(np.random.default_rng(0).standard_normal((3000, 370))), np.ones((3000, 2))
    for name, solver in (("ELM (SVD)", SOLVERS["svd"]), ("LuELM (LU)", SOLVERS["lu"])):
        time = _milliseconds(lambda solver=solver: solver(hidden, targets, [10.0]))
        yield [f"{name}: one solve, 3,000 trials x 370 neurons", f"{time:.0f} ms", ""]


def stream(scratch: Path, peers: str) -> Table:
    data = [text for text in _run_on_eegmmi()[1:] if not text.startswith("output_dir")]
    mibench(scratch, "train", "experiment=bci", *data, "output_dir=model")
    yield ["Decoder", "Rate", "Median", "Speed", "99th percentile", "Longest", "Memory at 5 minutes", "At an hour"]
    medians = []
    for python, decoder, rate in ((peers, "peer", 160), (sys.executable, "model", 160), (sys.executable, "model", 512)):
        found = json.loads(measure([python, str(HERE / "streaming.py"), decoder, str(rate)], scratch).output)
        medians.append(found["milliseconds"][0])
        name = "pyRiemann" if decoder == "peer" else "`experiment=bci`"
        median, *slowest = (f"{milliseconds:.1f} ms" for milliseconds in found["milliseconds"])
        sizes = (f"{size / 1e6:.1f} MB" for size in found["bytes"])
        yield [name, f"{rate} Hz", median, f"{medians[0] / medians[-1]:.1f}x", *slowest, *sizes]


PARTS = {part.__name__: part for part in (networks, scores, classical, sweep, parallel, scaling, latency, stream)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", type=Path, required=True, help="the Python of the peers' environment")
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=f"some of: {' '.join(PARTS)}")
    options = parser.parse_args()
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:CORES])
    for name in options.parts:
        with tempfile.TemporaryDirectory() as scratch:
            write_table("benchmarks.md", name, PARTS[name](Path(scratch), str(options.peers.absolute())))


if __name__ == "__main__":
    main()
