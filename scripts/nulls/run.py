"""Draws experiments with no class effect from real EEG, and counts those that end with a false, unmarked score.

    python scripts/nulls/run.py DATA [--count 300] [--seed 0] [--jobs 2]

DATA holds `eegmmi/` and `peterson/`. The designs and the habits take turns. A score is false if its interval excludes
its stated chance. Above chance only an invalid caveat marks it, and a caution does not. Below chance, `below_chance`
marks it too. The script exits with 1 if more than `--most` of the experiments end with a false, unmarked score.
"""

import argparse
import functools
import logging
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from designs import DESIGNS
from habits import HABITS
from lab import Lab, people, recording

KINDS = [*DESIGNS, *HABITS]
MODELS = {
    "covariance": [["model=tangent_lr"], ["model=csp_lda"]],
    "slow potentials": [["model=slow_lda"], ["model=slow_ridge"]],
    "network": [["model=eegnet", "trainer.max_epochs=15"], ["model=shallow_convnet", "trainer.max_epochs=15"]],
}
N_OTHERS = 3


def experiment(data: Path, seed: int, number: int) -> dict[str, object]:
    mne.set_log_level("error")
    logging.getLogger("mibench").setLevel(logging.ERROR)
    rng, kind = np.random.default_rng([seed, number]), KINDS[number % len(KINDS)]
    source, model = rng.choice(["eegmmi", "eegmmi", "peterson"]), rng.choice(list(MODELS))
    everyone = people(data)[source]
    count = min(len(everyone) - (0 if kind in DESIGNS else 1), rng.choice([1, 1, 5, 8]))
    persons = [list(map(recording, everyone[one])) for one in rng.permutation(len(everyone))[: count + N_OTHERS]]
    overrides = [*MODELS[model][rng.integers(2)], f"seed={number}", "jobs=1", "mlflow.enabled=false"]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MIBENCH_CACHE"] = f"{scratch}/cache"
        lab = Lab(persons[:count], persons[count:], overrides, Path(scratch), rng)
        try:
            if kind in DESIGNS:
                folder, needed = lab.save_design(kind(rng), lab.people, "data")
                outcome = lab.run(folder, *needed)
            else:
                outcome = kind(lab)
        except Exception as error:
            error.add_note(f"This was experiment {number}, {kind.__name__}.")
            raise
    drawn = {"number": number, "kind": kind.__name__, "source": source, "subjects": count, "model": model}
    return drawn | vars(outcome)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--most", type=float, default=0.05, help="the share that may be false and unmarked")
    parser.add_argument("--output", type=Path, help="a CSV file for every experiment's row")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.jobs) as pool:
        draw = functools.partial(experiment, arguments.data.absolute(), arguments.seed)
        table = pd.DataFrame(pool.map(draw, range(arguments.count)))
    table["unscored"] = table["accuracy"].isna()
    table["below_chance"] = table["caveats"].str.contains("below_chance") & ~table["invalid"]
    is_below = (table["high"] < table["chance"]) & ~table["below_chance"]
    table["false"] = ((table["low"] > table["chance"]) | is_below) & ~table["invalid"]
    if arguments.output:
        table.to_csv(arguments.output, index=False)
    counted = ["unscored", "invalid", "below_chance", "false"]
    for column in ("kind", "route", "model"):
        print(table.assign(drawn=1).groupby(column, sort=False)[["drawn", *counted]].sum().to_string(), end="\n\n")
    if len(false := table[table["false"]]):
        print(false.drop(columns=counted).round(3).to_string(index=False), end="\n\n")
    unscored, invalid, below, _ = table[counted].sum()
    print(
        f"{len(false)} of {len(table)} have an unmarked interval that excludes chance. {invalid} are marked invalid, "
        f"{below} others as below chance, and {unscored} were refused or not scored."
    )
    sys.exit(int(len(false) > arguments.most * len(table)))


if __name__ == "__main__":
    main()
