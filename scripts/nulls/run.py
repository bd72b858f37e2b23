"""Draws experiments with no class effect from real EEG, and counts those that end with a false, unmarked score.

    python scripts/nulls/run.py DATA [--count 200] [--seed 0] [--jobs 2]

DATA holds `eegmmi/` and `peterson/`. A score is false if its interval lies above its stated chance, and marked only
by an invalid caveat: a caution does not count. It exits with 1 if more than `--most` of them are false and unmarked.
"""

import argparse
import functools
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from designs import DESIGNS, NullFile, Rng

import mibench

CLASSES = np.array(["left_hand", "right_hand", "rest"])
SITES = ["F7", "F3", "Fz", "F4", "F8", "C3", "Cz", "C4", "P3", "Pz", "P4"]
LONGEST_SECONDS = 200
MODELS = {
    "covariance": [["model=tangent_lr"], ["model=csp_lda"]],
    "slow potentials": [["model=slow_lda"], ["model=slow_ridge"]],
    "network": [["model=eegnet", "trainer.max_epochs=15"], ["model=shallow_convnet", "trainer.max_epochs=15"]],
}
# Those that split a recording are where a design does most harm, so they are drawn most.
PROTOCOLS = ["within_subject"] * 3 + ["kfold protocol.folds=5"] * 2 + ["holdout", "loso", "subject_independent"]
PROTOCOLS += ["cross_session", "cross_session protocol.unit=run"]


@functools.cache
def people(data: Path) -> dict[str, list[list[Path]]]:
    """Per source, three recordings of each person, in the order of time."""
    physionet = [[data / f"eegmmi/S{s:03}/S{s:03}R{run:02}.edf" for run in (4, 8, 12)] for s in range(1, 21)]
    headset = [sorted(folder.glob("eeg/*run-[123]_eeg.edf")) for folder in sorted(data.glob("peterson/sub-*"))]
    return {"eegmmi": physionet, "peterson": headset}


@functools.cache
def recording(path: Path) -> mne.io.BaseRaw:
    raw = mne.io.read_raw_edf(path, preload=True).rename_channels(lambda name: name.strip("."))
    raw = raw.pick(SITES).crop(0, min(LONGEST_SECONDS, raw.times[-1])).set_annotations(None)
    return raw.apply_function(lambda signals: signals * 30e-6 / signals.std(), channel_wise=False)


def save(file: NullFile, raw: mne.io.BaseRaw, stem: Path, is_filtered: bool, rng: Rng) -> None:
    labels, sfreq = CLASSES[np.asarray(file.y, dtype=int)], raw.info["sfreq"]
    if file.seconds is None:
        raw.copy().set_annotations(mne.Annotations(file.onsets, 0, labels)).save(f"{stem}_raw.fif")
        return
    signals = (raw.copy().filter(8, 30) if is_filtered else raw).get_data() * 1e6
    X = np.stack([signals[:, round(onset * sfreq) :][:, : round(file.seconds * sfreq)] for onset in file.onsets])
    X += file.noise * X.std() * rng.standard_normal(X.shape)
    order = rng.permutation(len(X)) if file.is_shuffled else np.arange(len(X))
    np.savez(f"{stem}.npz", X=X[order], y=labels[order], sfreq=sfreq, ch_names=SITES)


def experiment(data: Path, seed: int, number: int) -> dict[str, object]:
    """One experiment. Where mibench refuses a protocol for the data, another is drawn."""
    mne.set_log_level("error")
    rng, make = np.random.default_rng([seed, number]), DESIGNS[number % len(DESIGNS)]
    design, source, kind = make(rng), rng.choice(["eegmmi", "eegmmi", "peterson"]), rng.choice(list(MODELS))
    everyone, is_filtered, used = people(data)[source], rng.random() < 0.5, set()
    chosen = rng.choice(len(everyone), min(len(everyone), rng.choice([1, 1, 5, 8])), replace=False)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["MIBENCH_CACHE"], root = f"{scratch}/cache", Path(scratch, "data")
        root.mkdir()
        for subject, person in enumerate(chosen, 1):
            raws = list(map(recording, everyone[person]))
            for run, file in enumerate(design.files([raw.times[-1] for raw in raws], rng), 1):
                save(file, raws[file.source], root / f"sub-{subject}_ses-{file.session}_run-{run}", is_filtered, rng)
                used |= set(CLASSES[np.asarray(file.y, dtype=int)])
        overrides = ["dataset=recordings", f"dataset.root={root}", f"dataset.classes=[{','.join(sorted(used))}]"]
        overrides += [
            *MODELS[kind][rng.integers(2)],
            *design.overrides,
            f"seed={number}",
            "jobs=1",
            "mlflow.enabled=false",
        ]
        for attempt, protocol in enumerate(rng.permutation(PROTOCOLS)):
            try:
                result = mibench.run(
                    overrides, f"protocol={protocol}".split(), f"output_dir={scratch}/{attempt}"
                ).result
                break
            except mibench.InputError as error:
                refusal = error
        else:
            raise RuntimeError(f"No protocol took experiment {number} ({make.__name__}): {refusal}")
    scores, is_invalid = result["metrics"], result["leaky"]
    return {
        **{"number": number, "design": make.__name__, "source": source, "subjects": len(chosen), "model": kind},
        **{"protocol": protocol.split()[0], "accuracy": scores["accuracy"], "low": scores["accuracy_low"]},
        "chance": result["chance"],
        "caveats": " ".join(caveat["code"] for caveat in result.get("caveats", [])),
        "invalid": is_invalid,
        "false": scores["accuracy_low"] > result["chance"] and not is_invalid,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--most", type=float, default=0.05, help="the share that may be false and unmarked")
    parser.add_argument("--output", type=Path, help="a CSV file for every experiment's row")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.jobs) as pool:
        draw = functools.partial(experiment, arguments.data.absolute(), arguments.seed)
        table = pd.DataFrame(pool.map(draw, range(arguments.count)))
    if arguments.output:
        table.to_csv(arguments.output, index=False)
    for column in ("design", "protocol", "model"):
        counts = table.groupby(column).agg(drawn=("number", "size"), invalid=("invalid", "sum"), false=("false", "sum"))
        print(counts.to_string(), end="\n\n")
    if table["false"].any():
        print(table[table["false"]].drop(columns=["invalid", "false"]).round(3).to_string(index=False), end="\n\n")
    n_false, n_unmarked = table["false"].sum(), (~table["invalid"]).sum()
    print(f"{n_false} of {len(table)} have an unmarked interval above chance; {n_unmarked} are not marked invalid.")
    sys.exit(int(n_false > arguments.most * len(table)))


if __name__ == "__main__":
    main()
