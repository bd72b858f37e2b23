"""Runs every model and preset under this checkout and under a release, and compares their probabilities.

    python scripts/same_as_release.py [--release 569c124]

Both run on this machine, on simulated data, so a change that means to alter nothing must agree to 1e-6, but for the
networks in `ROUNDED_OTHERWISE`.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

CHECKOUT = Path(__file__).absolute().parent.parent
TOLERANCE = 1e-6
# Their sums are in another order than the release's. Its ConvNet also let Adam follow the rounding in a zero gradient.
ROUNDED_OTHERWISE = {"model=convnet": 5e-3}
ROUNDED_OTHERWISE |= dict.fromkeys(["model=deep_convnet", "model=multiscale_cnn", "model=st_cnn_lstm"], 1e-4)
DATA = ["dataset.subjects=1-4", "dataset.sessions=2", "dataset.trials=12", "dataset.effect=0.3", "dataset.gaze=0.2"]
BRIEF = ["protocol.folds=2", "trainer.max_epochs=3", "jobs=1", "mlflow.enabled=false"]
MIXED = "model.members=['csp_lda preprocessing.sfreq=100','slow_lda preprocessing.normalise=recording',eegnet,ensemble]"
VARIANTS = [
    ["experiment=best", "preprocessing.align=null"],
    ["experiment=best", "preprocessing.align=euclidean", "protocol=within_subject"],
    ["experiment=best_rhythm", "protocol=kfold"],
    ["model=ensemble", MIXED, "model.combine=stack", "preprocessing.align=euclidean"],
    ["model=csp_lda", "preprocessing.align=riemann", "preprocessing.window=1", "protocol=kfold"],
    ["model=csp_lda", "preprocessing.window=1", "protocol=kfold", "protocol.split_windows=true"],
    ["model=slow_ridge", "preprocessing.align=riemann", "preprocessing.pca=5", "augmentation=recombine"],
    ["model=fbcsp", "preprocessing.ica=true", "preprocessing.balance=true", "dataset.task=fists_feet_rest"],
    ["model=eegnet", "augmentation=mirror", "trainer.refit=true", "trainer.channel_dropout=0.1"],
    ["model=convnet", "optimizer=sgdm", "optimizer.lr=0.001"],
    ["model=cnn", "augmentation=subsample"],
    ["model=convnet", "optimizer=rmsprop"],
]
# The release's defaults, where they have changed. Its GANs made other trials, so they are not compared.
THEN = {"transformer": ["trainer.batch_size=64", "trainer.patience=10"]}
RUN_ALL = """
import json, sys, mibench
assert mibench.__file__.startswith(sys.argv[1]), mibench.__file__
for number, overrides in enumerate(json.loads(sys.argv[2])):
    mibench.run(overrides, f"output_dir={number}")
"""


def start(code: Path, folder: Path, jobs: list[list[str]]) -> subprocess.Popen[bytes]:
    folder.mkdir()
    environment = os.environ | {"PYTHONPATH": str(code), "MIBENCH_CACHE": str(folder / "cache"), "OMP_NUM_THREADS": "1"}
    arguments = [str(code), json.dumps([[*DATA, *BRIEF, *job] for job in jobs])]
    return subprocess.Popen([sys.executable, "-c", RUN_ALL, *arguments], cwd=folder, env=environment)


def largest_difference(ours: Path, theirs: Path) -> float:
    differences = []
    for name in ("predictions.csv", "validation.csv"):
        new, old = pd.read_csv(ours / name), pd.read_csv(theirs / name)
        if not new.loc[:, :"label"].equals(old.loc[:, :"label"]):
            return float("inf")
        differences.append((new.filter(regex="^p_") - old.filter(regex="^p_")).abs().to_numpy().max())
    return float(max(differences))


def tolerance(job: list[str]) -> float:
    return next((limit for start, limit in ROUNDED_OTHERWISE.items() if job[0].startswith(start)), TOLERANCE)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--release", default="569c124", help="a commit")
    commit = parser.parse_args().release
    with tempfile.TemporaryDirectory() as scratch:
        release, ours, theirs = (Path(scratch, name) for name in ("release", "ours", "theirs"))
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", CHECKOUT, release], check=True)
        subprocess.run(["git", "-C", release, "checkout", "--quiet", commit], check=True)
        files = [path for group in ("model", "experiment") for path in sorted(release.glob(f"conf/{group}/*.yaml"))]
        jobs = [[f"{path.parent.name}={path.stem}", *THEN.get(path.stem, [])] for path in files] + VARIANTS
        processes = [start(CHECKOUT, ours, jobs), start(release, theirs, jobs)]
        statuses = [process.wait() for process in processes]
        if any(statuses):
            sys.exit("A run failed.")
        differences = [largest_difference(ours / str(number), theirs / str(number)) for number in range(len(jobs))]
    for job, difference in zip(jobs, differences, strict=True):
        print(f"{difference:.1e}  {' '.join(job)}")
    n_agreeing = sum(difference <= tolerance(job) for job, difference in zip(jobs, differences, strict=True))
    print(f"{n_agreeing} of {len(jobs)} configurations agree with {commit}.")
    sys.exit(n_agreeing < len(jobs))


if __name__ == "__main__":
    main()
