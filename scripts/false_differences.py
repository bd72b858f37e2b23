"""How often `mibench compare` finds a difference between two equally useless models of one subject.

    python scripts/false_differences.py [--count 600] [--first-seed 1000] [--models A,B,C] [KEY=VALUE ...]

Each draw gives random labels to some trials of one subject, and cross-validates the models on them. The trials are
simulated, unless the overrides name a dataset.
"""

import argparse
import functools
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations

import numpy as np

from mibench.compare.pairs import DIFFERENCE_INFLATION
from mibench.compare.statistics import ALPHA, paired_test
from mibench.config.request import Request
from mibench.config.schema import Config
from mibench.data.trials import Trials
from mibench.evaluation.folds import run_fold
from mibench.evaluation.protocols import WithinSubject
from mibench.models.base import FitContext
from mibench.runs.design import load
from mibench.runs.jobs import Job

MODELS, SIZES, FOLDS, SEEDS = ("csp_lda", "tangent_lr", "slow_lda"), (40, 80, 160), (5, 10), (1, 1, 1, 3)
SIMULATED = ("dataset.subjects=21-40", "dataset.n_chans=8", "dataset.sfreq=80", "dataset.trials=80", "dataset.effect=0")


@functools.cache
def loaded(model: str, dataset: tuple[str, ...]) -> tuple[Config, Trials]:
    job = Job.of(Request([*dataset, f"model={model}", "protocol=within_subject"]))
    return job.config, load(job)


def correct(config: Config, trials: Trials, n_folds: int, seed: int) -> np.ndarray:
    """Whether each trial is predicted correctly under cross-validation."""
    hits = np.zeros(len(trials))
    for fold in WithinSubject(folds=n_folds).split(trials, seed):
        hits[fold.test] = run_fold(config, trials, fold, FitContext(seed))[1].test.argmax(axis=1) == trials.y[fold.test]
    return hits


def draw(models: list[str], dataset: tuple[str, ...], seed: int) -> list[list[float]]:
    """For each pair of models: the trials, folds and seeds, its p, and the p with trials taken as independent."""
    rng = np.random.default_rng(seed)
    size, n_folds, n_seeds = (int(rng.choice(options)) for options in (SIZES, FOLDS, SEEDS))
    subjects = loaded(models[0], dataset)[1].groups("subject")
    rows = np.sort(rng.choice(subjects[rng.integers(len(subjects))], size, replace=False))
    labels, scores = rng.permutation(size) % 2, []
    for config, trials in (loaded(model, dataset) for model in models):
        own = trials.take(rows).with_labels(labels).as_independent()
        scores.append(np.mean([correct(config, own, n_folds, one) for one in range(n_seeds)], axis=0))
    differences = (first - second for first, second in combinations(scores, 2))
    return [
        [size, n_folds, n_seeds, paired_test(one, DIFFERENCE_INFLATION).p_t, paired_test(one).p_t]
        for one in differences
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("overrides", nargs="*", default=SIMULATED, help="a dataset with 160 trials a subject or more")
    parser.add_argument("--count", type=int, default=600)
    parser.add_argument("--first-seed", type=int, default=1000, help="the factor was chosen on seeds below 1000")
    parser.add_argument("--models", default=",".join(MODELS))
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with ProcessPoolExecutor(2) as pool:
        draws = pool.map(functools.partial(draw, arguments.models.split(","), tuple(arguments.overrides)), seeds)
        *design, p, plain_p = np.concatenate(list(draws)).T
    parts = {"all": p >= 0}
    for noun, column in zip(("trials", "folds", "seeds"), design, strict=True):
        parts |= {f"{value:g} {noun}": column == value for value in np.unique(column)}
    for name, rows in parts.items():
        found, plain = (np.mean(values[rows] < ALPHA) for values in (p, plain_p))
        print(f"{name}: {found:.1%} of {rows.sum()} pairs ({plain:.1%} with trials as independent)")


if __name__ == "__main__":
    main()
