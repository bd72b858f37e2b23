"""Checks that this checkout gives the same probabilities as a release, to within 1e-6.

    python scripts/same_as_release.py [--release 131dca8] [FILTER ...]

It runs every model, preset, augmentation and optimizer, and the variants listed below, on simulated data. With filters,
it runs only the configurations that contain one of them, such as `model=eegnet` or `calibration`.
"""

import argparse
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

CHECKOUT = Path(__file__).absolute().parent.parent
TOLERANCE = 1e-6
DATA = "dataset.subjects=1-4 dataset.sessions=2 dataset.trials=12 dataset.effect=0.3 dataset.gaze=0.2"
BRIEF = "trainer.max_epochs=3 jobs=1 mlflow.enabled=false"
BRIEF_GAN = "augmentation.steps=3 augmentation.critic_steps=2 augmentation.trials_per_class=8"
# Each file of these groups is run, with the overrides beside its group.
GROUPS = {"model": "", "experiment": "", "augmentation": "model=eegnet", "optimizer": "model=bandpower_mlp"}
MEMBERS = "['csp_lda preprocessing.sfreq=100','slow_lda preprocessing.normalise=recording',eegnet,ensemble]"
VARIANTS = [
    "experiment=best preprocessing.align=null",
    "experiment=best preprocessing.align=euclidean protocol=within_subject",
    "experiment=best_rhythm protocol=kfold protocol.folds=2",
    f'model=ensemble "model.members={MEMBERS}" model.combine=stack preprocessing.align=euclidean',
    "model=csp_lda preprocessing.align=euclidean",
    "model=csp_lda preprocessing.align=riemann",
    "model=csp_lda preprocessing.align=running preprocessing.causal=true",
    "model=eegnet preprocessing.align=running",
    "model=csp_lda preprocessing.causal=true",
    "model=slow_lda preprocessing.notch=50",
    "model=slow_lda preprocessing.notch=50 preprocessing.causal=true",
    "model=csp_lda preprocessing.sfreq=100",
    "experiment=bci preprocessing.sfreq=100",
    "model=csp_lda preprocessing.window=1 preprocessing.stride=0.5 preprocessing.align=riemann",
    "model=csp_lda preprocessing.window=1 protocol=kfold protocol.folds=2 protocol.split_windows=true",
    "model=slow_ridge preprocessing.align=riemann preprocessing.pca=5 augmentation=recombine",
    "model=fbcsp preprocessing.ica=true preprocessing.balance=true dataset.task=fists_feet_rest",
    "model=eegnet augmentation=mirror trainer.refit=true trainer.channel_dropout=0.1",
    "model=convnet optimizer=sgdm optimizer.lr=0.001",
    "model=convnet optimizer=rmsprop",
    "model=csp_lda protocol=calibration protocol.trials=8",
    "model=eegnet protocol=calibration protocol.trials=8",
    "experiment=best_rhythm protocol=calibration protocol.trials=8",
    "experiment=bci protocol=calibration protocol.trials=8",
]
RUN = "import sys, mibench; assert mibench.__file__.startswith(sys.argv[1]); mibench.run(sys.argv[2:])"


def configurations(release: Path) -> list[str]:
    """List the release's choices. One that the checkout has lost fails, and a new one has nothing to agree with."""
    found = []
    for group, overrides in GROUPS.items():
        for name in sorted(path.stem for path in release.glob(f"conf/{group}/*.yaml")):
            found.append(f"{group}={name} {overrides} {BRIEF_GAN if 'gan' in name else ''}".strip())
    return found + VARIANTS


def run(code: Path, configuration: str) -> dict[str, pd.DataFrame]:
    """Run a configuration with the package in `code` and an empty cache. Return its tables of probabilities."""
    folds = "" if "protocol=" in configuration else "protocol.folds=2"
    overrides = shlex.split(f"{DATA} {BRIEF} {folds} {configuration} output_dir=run")
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPATH": str(code), "MIBENCH_CACHE": f"{folder}/cache", "OMP_NUM_THREADS": "1"}
        command = [sys.executable, "-c", RUN, str(code), *overrides]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"It failed with the code in {code}:\n{done.stderr[-2000:]}")
        tables = {path.name: pd.read_csv(path) for path in Path(folder, "run").glob("*.csv")}
    return {name: table for name, table in tables.items() if table.columns.str.startswith("p_").any()}


def largest_difference(ours: dict[str, pd.DataFrame], theirs: dict[str, pd.DataFrame]) -> float:
    if "predictions.csv" not in ours or ours.keys() != theirs.keys():
        raise RuntimeError(f"The checkout wrote {sorted(ours)}, and the release wrote {sorted(theirs)}.")
    differences = []
    for name, new in ours.items():
        old = theirs[name]
        if not new.columns.equals(old.columns) or not new.loc[:, :"label"].equals(old.loc[:, :"label"]):
            raise RuntimeError(f"The two sides have different trials or columns in {name}.")
        differences.append((new.filter(regex="^p_") - old.filter(regex="^p_")).abs().to_numpy().max())
    return float(np.max(differences))  # Unlike the built-in max, this keeps a NaN.


def agrees(configuration: str, release: Path) -> bool:
    try:
        difference = largest_difference(run(CHECKOUT, configuration), run(release, configuration))
    except RuntimeError as error:
        print(f"FAILED            {configuration}\n{error}", flush=True)
        return False
    is_same = difference <= TOLERANCE
    print(f"{'same' if is_same else 'DIFFERS':8} {difference:.1e}  {configuration}", flush=True)
    return is_same


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("filters", nargs="*", metavar="FILTER", default=[""], help="text that a configuration contains")
    parser.add_argument("--release", default="131dca8", help="a commit")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as release:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", CHECKOUT, release], check=True)
        subprocess.run(["git", "-C", release, "checkout", "--quiet", arguments.release], check=True)
        everything = configurations(Path(release))
        for text in arguments.filters:
            if not any(text in configuration for configuration in everything):
                parser.error(f"No configuration contains '{text}'.")
        chosen = [one for one in everything if any(text in one for text in arguments.filters)]
        n_agreeing = sum(agrees(configuration, Path(release)) for configuration in chosen)
    print(f"{n_agreeing} of {len(chosen)} configurations agree with {arguments.release}.")
    sys.exit(n_agreeing < len(chosen))


if __name__ == "__main__":
    main()
