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
from functools import partial
from pathlib import Path
from typing import Any

from manual import recordings, write_table
from measure import RELEASE, ROUNDS, in_turns, measure, mibench, released

HERE = Path(__file__).absolute().parent
CORES, WIDTHS = 2, "model.neurons=range(50,501,10)"
LOGS_AT_THE_END, LOGGING_ROUNDS = "035d456", 12
LISTS_ALL_PAIRS = "f253210"
Table = Iterator[list[str]]
COLUMNS = ["Work", "Measured", "Result"]


def _run_on_eegmmi() -> list[str]:
    return ["run", "dataset=eegmmi", f"dataset.root={recordings('eegmmi')}", "dataset.subjects=1-20", "output_dir=out"]


def _result(folder: Path) -> dict[str, Any]:
    return json.loads((folder / "out" / "result.json").read_bytes())


def _timed(folder: Path, *arguments: str, code: Path | None = None) -> Callable[[int], float]:
    """For `in_turns`: each round is cold, in a folder of its own."""
    return lambda number: mibench(Path(f"{folder}-{number}"), *arguments, code=code).seconds


def commands(scratch: Path, peers: str) -> Table:
    release, run = released(scratch), _run_on_eegmmi()
    widths = "30,70,110,170,230"
    grid = [*run, "-m", "model=convnet", f"model.fc1={widths}", f"model.fc2={widths}"]

    def of_sweep(out: Path) -> float:
        return statistics.mean(
            json.loads(path.read_bytes())["metrics"]["accuracy"] for path in out.glob("*/result.json")
        )

    works = {
        "`run model=convnet_luelm`": (run, ROUNDS, lambda out: _result(out.parent)["metrics"]["accuracy"]),
        "The same with `-m seed=1,2,3,4,5`": ([*run, "-m", "seed=1,2,3,4,5"], 1, of_sweep),
        "`audit` of it": (
            ["audit", *run[1:]],
            ROUNDS,
            lambda out: json.loads((out / "audit.json").read_bytes())["run"]["accuracy"],
        ),
        "A grid of 25 `fc1` x `fc2` jobs": (grid, 1, of_sweep),
    }
    yield ["Work", "Now", RELEASE, "Ratio", "Accuracy now", "Accuracy then"]
    for number, (label, (arguments, rounds, accuracy)) in enumerate(works.items()):
        sides = {scratch / f"now{number}": None, scratch / f"then{number}": release}
        now, then = in_turns(*(_timed(folder, *arguments, code=code) for folder, code in sides.items()), rounds=rounds)
        accuracies = (f"{accuracy(Path(f'{folder}-0', 'out')):.3f}" for folder in sides)
        yield [label, f"{now:.1f} s", f"{then:.1f} s", f"{then / now:.2f}x", *accuracies]


def networks(scratch: Path, peers: str) -> Table:
    def rows(python: str, script: str, *names: str) -> dict[str, Any]:
        return json.loads(measure([python, str(HERE / script), *names], scratch).output)["networks"]

    with_peer = ("eegnet", "shallow_convnet", "deep_convnet", "atcnet")
    rounds = [
        (rows(peers, "peer_networks.py"), rows(sys.executable, "networks.py", *(with_peer if number else ())))
        for number in range(ROUNDS)
    ]

    def median(side: int, name: str, key: str = "trials_per_second") -> float:
        return statistics.median(one[side][name][key] for one in rounds if name in one[side])

    yield ["Network", "Input", "mibench", "braindecode", "Ratio"]
    for name, row in rounds[0][1].items():
        speed, peer = median(1, name), name in with_peer and median(0, name)
        versus = [f"{peer:.0f}", f"{speed / peer:.1f}x"] if peer else ["", ""]
        yield [f"`{name}`", " x ".join(map(str, row["input"])), f"{speed:,.0f}", *versus]


def scores(scratch: Path, peers: str) -> Table:
    import numpy as np

    from mibench.config.request import Request
    from mibench.runs.design import load
    from mibench.runs.jobs import Job

    os.environ["MIBENCH_CACHE"] = str(scratch)
    request = Request([*_run_on_eegmmi()[1:], "dataset.channels=[F7,F8,C3,C4]", "preprocessing.tmax=3"])
    trials = load(Job.of(request))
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
    aucs: dict[str, dict[str, float]] = {}

    def moabb(pipeline: str, number: int = 0) -> float:
        command = [peers, str(HERE / "peer_moabb.py"), pipeline, str(recordings("eegmmi")), str(CORES)]
        peer = measure(command, scratch / f"moabb-{pipeline}-{number}")
        aucs[pipeline] = json.loads(peer.output.splitlines()[-1])
        return peer.seconds

    def largest_gap(folder: Path, pipeline: str) -> float:
        subjects = _result(folder)["subjects"]
        return max(abs(subjects[subject]["auc"] - auc) for subject, auc in aucs[pipeline].items())

    moabb("tangent_lr_log_euclidean")
    yield ["Model", "mibench", "MOABB", "Ratio", "Mean AUC", "MOABB's", "Largest gap", "Set up alike"]
    for name, alike in (("csp_lda", "csp_lda"), ("tangent_lr", "tangent_lr_log_euclidean")):
        arguments = [*_run_on_eegmmi(), f"model={name}", "protocol=loso", f"jobs={CORES}"]
        ours, theirs = in_turns(_timed(scratch / name, *arguments), partial(moabb, name))
        first, longer = scratch / f"{name}-0", scratch / f"{name}-longer"
        mibench(longer, *arguments, "preprocessing.tmax=3.00625")
        scores = [_result(first)["metrics"]["subject_mean_auc"], statistics.mean(aucs[name].values())]
        scores += [largest_gap(first, name), largest_gap(longer, alike)]
        times = [f"{ours:.1f} s", f"{theirs:.1f} s", f"{theirs / ours:.1f}x"]
        yield [f"`{name}`", *times, *(f"{score:.3f}" for score in scores)]


def sweep(scratch: Path, peers: str) -> Table:
    widths = [*_run_on_eegmmi(), "-m", WIDTHS]
    alone, swept = in_turns(_timed(scratch / "one", *_run_on_eegmmi()), _timed(scratch / "many", *widths))
    yield COLUMNS
    result = f"{swept / alone:.2f}x; {(swept - alone) / 45:.2f} s for each further job"
    yield ["The 46-width sweep against one run", f"{swept:.1f} s against {alone:.1f} s", result]
    one = mibench(scratch / "one", *_run_on_eegmmi(), watch_memory=True)
    many = mibench(scratch / "many", *widths, watch_memory=True)
    peaks = f"run {one.peak_bytes / 1e9:.2f} GB, sweep {many.peak_bytes / 1e9:.2f} GB"
    yield ["Peak memory, all processes", peaks, f"{max(one.peak_bytes, many.peak_bytes) / 1e9:.2f} GB"]
    (seconds,) = in_turns(_timed(scratch / "estimate", "reproduce", "altan2021", "--estimate", *_run_on_eegmmi()[1:]))
    yield ["`reproduce altan2021 --estimate`", "from an empty cache", f"{seconds:.2f} s"]
    for label, arguments in [
        ("A finished run, asked for again", _run_on_eegmmi()),
        ("`--help`", ["--help"]),
        ("`list`", ["list"]),
    ]:
        seconds = statistics.median(mibench(scratch / "one", *arguments).seconds for _ in range(3))
        yield [label, "after that run", f"{seconds:.2f} s"]


def comparing(scratch: Path, peers: str) -> Table:
    """The earlier commit gets only a part of the grid, since its time and files grow with the square of the jobs."""
    run = [*_run_on_eegmmi(), "-m", "model=tangent_lr", "dataset.channels=[C3,Cz,C4]", "mlflow.enabled=false"]
    mibench(scratch, *run, "model.C=range(1,442)", "preprocessing.tmin=0,0.5,1")
    part = [f"out/{path.name}" for path in sorted((scratch / "out").glob("*/"))[:200]]
    works = {
        f"200 jobs, at commit {LISTS_ALL_PAIRS}": (part, released(scratch, LISTS_ALL_PAIRS)),
        "200 jobs": (part, None),
        "1,323 jobs": (["out"], None),
        "1,323 jobs, with `metric=auc figures=pdf`": (["out", "metric=auc", "figures=pdf"], None),
    }
    yield ["Compared", "Time", "Peak memory", "Written"]
    for number, (label, (words, code)) in enumerate(works.items()):
        command = ["compare", *words, f"output_dir=compared-{number}"]
        seconds = statistics.median(mibench(scratch, *command, code=code).seconds for _ in range(ROUNDS))
        peak = mibench(scratch, *command, code=code, watch_memory=True).peak_bytes
        written = sum(path.stat().st_size for path in (scratch / f"compared-{number}").iterdir())
        yield [label, f"{seconds:.1f} s", f"{peak / 1e6:.0f} MB", f"{written / 1e6:.1f} MB"]


def logging(scratch: Path, peers: str) -> Table:
    sides = [([], None), ([], released(scratch, LOGS_AT_THE_END)), (["mlflow.enabled=false"], None)]
    works = {"`run model=convnet_luelm`": [], "The 46-width sweep": ["-m", WIDTHS]}
    yield ["Work", "As it goes", "At the end", "No logging", "Against at the end", "Against none"]
    for label, swept in works.items():
        times: list[list[float]] = [[] for _ in sides]
        for turn in range(LOGGING_ROUNDS * len(sides)):
            side = (turn + turn // len(sides)) % len(sides)  # Each round begins with another side.
            with tempfile.TemporaryDirectory(dir=scratch) as folder:
                overrides, code = sides[side]
                times[side].append(mibench(Path(folder), *_run_on_eegmmi(), *swept, *overrides, code=code).seconds)
        ratios = (
            statistics.median(now / then for now, then in zip(times[0], other, strict=True)) for other in times[1:]
        )
        yield [label, *(f"{statistics.median(one):.1f} s" for one in times), *(f"{ratio - 1:+.1%}" for ratio in ratios)]


def parallel(scratch: Path, peers: str) -> Table:
    arguments = [*_run_on_eegmmi(), "model=eegnet", "protocol=kfold", "trainer.max_epochs=25"]
    serial, spread = (mibench(scratch / str(jobs), *arguments, f"jobs={jobs}").seconds for jobs in (1, CORES))
    are_same = len({(scratch / f"{jobs}/out/predictions.csv").read_bytes() for jobs in (1, CORES)}) == 1
    yield COLUMNS
    times = f"{serial:.0f} s against {spread:.0f} s; {'the same' if are_same else 'OTHER'} predictions"
    yield [
        "`eegnet`, 10 folds of 25 epochs, `jobs=1` against `jobs=2`",
        times,
        f"{serial / spread:.2f}x",
    ]
    alone, together = (
        statistics.mean(fold["seconds"] for fold in list(_result(scratch / str(jobs))["folds"].values())[1:])
        for jobs in (1, CORES)
    )  # with one job, the first fold also pays for importing Lightning
    times = f"{alone:.1f} s a fold alone, {together:.1f} s beside another"
    yield ["The same without start-up, reading and recording", times, f"{CORES * alone / together:.2f}x"]


def scaling(scratch: Path, peers: str) -> Table:
    work = ["run", "dataset.n_chans=64", "dataset.sessions=1", "dataset.trials=45", "model=convnet"]
    yield [
        "Subjects",
        "Trials",
        "Whole command",
        "For each subject",
        "Folds, for each subject",
        "Peak memory beyond the trials",
    ]
    for count in (100, 300, 1000):
        folder, subjects = scratch / str(count), f"dataset.subjects=1-{count}"
        run = mibench(folder, *work, subjects, "trainer.max_epochs=1", "output_dir=out", watch_memory=True)
        size = sum(path.stat().st_size for path in folder.glob("cache/*/trials/*.f32"))
        times = [
            f"{run.seconds:.0f} s",
            *(f"{seconds / count:.3f} s" for seconds in (run.seconds, _result(folder)["seconds"])),
        ]
        yield [f"{count:,}", f"{size / 1e9:.1f} GB", *times, f"{run.own_bytes / 1e9:.2f} GB"]


def _milliseconds(work: Callable[[], object]) -> float:
    return 1000 * statistics.median(timeit.repeat(work, number=1, repeat=15))


def latency(scratch: Path, peers: str) -> Table:
    import numpy as np

    from mibench import load_model
    from mibench.models.elm import SOLVERS

    yield ["Work", "Time"]
    for name in ("convnet_luelm", "csp_lda"):
        mibench(scratch, "train", "dataset.n_chans=64", "dataset.subjects=1-2", f"model={name}", f"output_dir={name}")
        model = load_model(scratch / name)
        trial = np.random.default_rng(0).standard_normal((1, 64, model.n_times))
        time = _milliseconds(lambda model=model, trial=trial: model.predict_proba(trial))
        yield [f"One trial of 64 channels through a loaded `{name}`", f"{time:.1f} ms"]
    hidden, targets = np.tanh(np.random.default_rng(0).standard_normal((3000, 370))), np.ones((3000, 2))
    for name, solver in (("ELM (SVD)", SOLVERS["svd"]), ("LuELM (LU)", SOLVERS["lu"])):
        time = _milliseconds(lambda solver=solver: solver(hidden, targets, [10.0]))
        yield [f"{name}: one solve, 3,000 trials x 370 neurons", f"{time:.0f} ms"]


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


PARTS = {
    part.__name__: part
    for part in (commands, networks, scores, classical, sweep, comparing, logging, parallel, scaling, latency, stream)
}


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
