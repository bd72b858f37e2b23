"""How often one subject's 95% interval covers the accuracy of its own models on new trials, on simulated EEG.

    python scripts/interval_coverage.py [--count 600] [--first-seed 1000]

Each draw cross-validates a model on one session, as `protocol=within_subject` does. The truth is what the folds'
models score on 600 further trials of the same person.
"""

import argparse
import os
import tempfile
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from mibench.config.request import Request
from mibench.evaluation import metrics
from mibench.evaluation.folds import run_fold, tabulate
from mibench.models.base import FitContext
from mibench.runs.design import load
from mibench.runs.jobs import Job

MODELS, EFFECTS, SIZES = ("csp_lda", "tangent_lr"), (0.0, 0.1, 0.2, 0.4), (40, 80, 160)
NEW_TRIALS = 600


def draw(seed: int) -> tuple[float, bool, bool]:
    """The planted effect, and whether the truth lies in the interval; and in one that takes trials as independent."""
    rng = np.random.default_rng(seed)
    effect, size = rng.choice(EFFECTS), rng.choice(SIZES)
    data = [
        "dataset.subjects=1",
        "dataset.n_chans=8",
        "dataset.sfreq=80",
        f"dataset.effect={effect}",
        f"dataset.seed={seed}",
    ]
    data += ["dataset.trials=40", f"dataset.sessions={(size + NEW_TRIALS) // 40}"]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["MIBENCH_CACHE"] = cache
        job = Job.of(Request([*data, f"model={rng.choice(MODELS)}", "protocol=within_subject"]))
        trials = load(job)
        own, new = map(trials.take, np.split(np.arange(len(trials)), [size]))
        folds = job.config.protocol.build().split(own, seed)
        pipelines, results = zip(*(run_fold(job.config, own, fold, FitContext(seed)) for fold in folds), strict=True)
        truth = np.mean([pipeline.predict(new).trials.argmax(axis=1) == new.y for pipeline in pipelines])
    predictions = tabulate(job.config, own, folds, results).test
    low, high = metrics.accuracy_interval(predictions)
    predictions.columns["fold"][:] = 1
    plain_low, plain_high = metrics.accuracy_interval(predictions)
    return effect, low <= truth <= high, plain_low <= truth <= plain_high


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=600)
    parser.add_argument("--first-seed", type=int, default=1000, help="the inflation was chosen on seeds 0-599")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with ProcessPoolExecutor(2) as pool:
        effect, covers, plain = np.array(list(pool.map(draw, seeds))).T
    for name, rows in [*((f"effect {one}", effect == one) for one in EFFECTS), ("all", effect >= 0)]:
        print(
            f"{name}: {covers[rows].mean():.1%} of {rows.sum()} ({plain[rows].mean():.1%} with trials as independent)"
        )


if __name__ == "__main__":
    main()
