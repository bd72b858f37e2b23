"""Writes what release 131dca8 stores and `v1/` lacks, from simulated data.

    PYTHONPATH=CHECKOUT_OF_131dca8 python tests/released/write_131dca8.py tests/released/131dca8

It starts `mibench live`, so run it in a network namespace that has only loopback. It was run once, and is kept to
show how the fixtures came about. Never write them again.
"""

import json
import lzma
import os
import pickle
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import warnings
from contextlib import chdir
from pathlib import Path

import mne
import numpy as np
import yaml
from answers_131dca8 import (
    CALIBRATED,
    CHANNELS,
    LIVE,
    PERSON,
    RECORDING,
    SFREQ,
    START,
    as_epochs,
    damped_answers,
    estimator_answers,
    fit,
    model_answers,
    people,
)
from write_fixtures import BRIEF, DENSE, MODELS, command, make_portable

import mibench
from mibench.data.simulated import Simulated

HERE, CHECKOUT = Path(__file__).absolute().parent, Path(mibench.__file__).parents[1]
DATA = ["dataset.subjects=1-3", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8", "dataset.effect=0.4"]
DATA += [f"dataset.channels=[{','.join(CHANNELS)}]", "jobs=1"]
EEGNET = f"model=eegnet {BRIEF} model.filters=2"
GAN = "augmentation.steps=2 augmentation.trials_per_class=4 augmentation.width=4"
TRAINED = {
    "bci": "experiment=bci",
    "bci_eegnet": f"experiment=bci {EEGNET}",
    "bci_personal": "experiment=bci dataset.subjects=1 dataset.trials=24",
    "running": "model=csp_lda preprocessing.align=running augmentation=mirror",
    "framed_ridge": "model=framed_ridge augmentation=recombine",
    "tang_cnn": f"{MODELS['tang_cnn']} model.init=lecun",
    "csp_lda": "model=csp_lda",
    "eegnet": EEGNET,
    "convnet_elm": f"model=convnet_elm {BRIEF} {DENSE} model.neurons=4 model.ridge=0.1",
    "aligned": "model=csp_lda preprocessing.align=riemann",
    "best": "experiment=best",
}
NEEDING_SESSIONS = ("aligned", "best")  # these cannot stream until they are calibrated
ESTIMATORS = {name: overrides for name, overrides in MODELS.items() if name != "personal"} | {
    "steps": MODELS["steps"].replace("pca=4", "pca=3"),
    "bandpower_mlp": f"{MODELS['bandpower_mlp']} optimizer=lm",
    "convnet_elm": TRAINED["convnet_elm"],
    "tang_cnn": TRAINED["tang_cnn"],
    "bci": "experiment=bci",
    "bci_eegnet": TRAINED["bci_eegnet"],
    "running": "model=csp_lda preprocessing.align=running",
    "framed_ridge": "model=framed_ridge",
    "normalised": "model=tangent_lr preprocessing.normalise=window preprocessing.sfreq=100 dataset.channels=[C3,C4]",
    "mirror": "model=csp_lda augmentation=mirror",
    "recombine": "model=csp_lda augmentation=recombine",
    "dcgan": f"model=tangent_lr augmentation=dcgan {GAN}",
    "cwgan_gp": f"model=tangent_lr augmentation=cwgan_gp {GAN}",
}
ON_EPOCHS = ("bci", "best_rhythm", "eegnet", "tangent_lr")


def assert_is_the_release():
    """This process, and the commands that it starts, must run an unchanged checkout of the release."""

    def printed(*arguments):
        return subprocess.run(arguments, check=True, capture_output=True, text=True).stdout.strip()

    assert Path(os.environ["PYTHONPATH"]) == CHECKOUT, mibench.__file__
    assert printed(sys.executable, "-c", "import mibench; print(mibench.__file__)") == mibench.__file__
    assert printed("git", "-C", CHECKOUT, "rev-parse", "HEAD").startswith("131dca8")
    assert not printed("git", "-C", CHECKOUT, "status", "--porcelain")


def write_signals():
    shutil.copy(HERE / "v1" / RECORDING, RECORDING)
    recording = next(Simulated(subjects=9, sessions=[2], trials=12, n_chans=8, effect=0.4).recordings())
    raw = mne.io.RawArray(recording.signals * 1e-6, mne.create_info(list(recording.ch_names), recording.sfreq, "eeg"))
    raw.pick(CHANNELS).copy().crop(0, 24, include_tmax=False).export("uncued.edf")
    raw.set_annotations(mne.Annotations([e.onset for e in recording.events], 0, [e.name for e in recording.events]))
    raw.export(PERSON)

    trials = []
    for one in Simulated(subjects="1-4", sessions=1, trials=12, n_chans=8, sfreq=SFREQ, effect=0.4).recordings():
        signals = one.signals[[one.ch_names.index(name) for name in CHANNELS]]
        for event in one.events:
            first = round((event.onset + START) * SFREQ)
            trials.append((signals[:, first : first + 5 * SFREQ], event.name, int(one.subject)))
    X, y, subjects = map(np.array, zip(*trials, strict=True))
    np.savez_compressed("trials.npz", X=np.round(4 * X).astype(np.int16), y=y, subject=subjects)


def write_models():
    models = {
        name: mibench.train(DATA, overrides.split(), f"output_dir=models/{name}") for name, overrides in TRAINED.items()
    }
    X, y, subjects = people(".", [1, 2, 3])
    epochs = as_epochs(X, np.where(y == "left_hand", "rest", y), subjects)  # with such a class, it has no gate
    models["from_memory"] = mibench.train("experiment=bci", "jobs=1", "output_dir=models/from_memory", data=epochs)
    for name, (source, file) in CALIBRATED.items():
        models[name] = models[source].calibrate(file, output_dir=f"models/{name}")
    command("live", "models/bci_calibrated", *LIVE, "--output", "decisions.jsonl")
    command("export", "models/bci_calibrated", "--mlflow")
    return {
        name: model_answers(mibench.load_model(model.path), Path(), streams=name not in NEEDING_SESSIONS)
        for name, model in models.items()
    }


def write_estimators():
    """Each file has two pickles: straight after `fit`, and after a prediction, when it also holds torch's modules."""
    Path("estimators").mkdir()
    expected = {}
    for name, overrides in ESTIMATORS.items():
        words, folder = shlex.split(overrides), "own" if name.startswith("own_") else None
        if name in ON_EPOCHS:
            estimator = mibench.estimator(words)
        else:
            words.append(f"dataset.epoch_start={START}")
            estimator = mibench.estimator(words, sfreq=SFREQ, ch_names=CHANNELS, config_dir=folder)
        if name == "csp_lda":
            Path("unfitted.pickle").write_bytes(pickle.dumps(estimator))
        with lzma.open(f"estimators/{name}.pickle.xz", "wb") as file:
            pickle.dump(fit(estimator, "."), file)
            expected[name] = estimator_answers(estimator, ".")
            pickle.dump(estimator, file)
    return expected


def write_damped_answers():
    with lzma.open("estimators/bandpower_mlp.pickle.xz") as file:
        Path("damped_answers.json").write_text(json.dumps(damped_answers(pickle.load(file), ".")) + "\n")


def write_runs():
    folds = [*DATA, "protocol.folds=3"]
    calibration = [*DATA, "dataset.trials=24", "experiment=bci", "protocol=calibration"]
    mibench.run(calibration, "protocol.trials=10", "output_dir=calibration")
    mibench.sweep(calibration, "protocol.trials=0,12", "output_dir=curve")
    mibench.sweep(folds, "model=csp_lda", "model.features.n_filters=2,4", "seed=0,1", "output_dir=sweep")
    mibench.sweep(folds, "model=csp_lda,tangent_lr", "dataset.seed=2,3", "output_dir=datasets")
    diverging = [*EEGNET.split(), "optimizer=gd", "optimizer.lr=1e30,0.01", "dataset.channels=null", "dataset.gaze=1"]
    mibench.sweep(folds, diverging, "output_dir=failed")

    X, y, subjects = people(".", [1, 2, 3, 4])
    order = np.lexsort([y, subjects]).reshape(4, 2, 2, 3).swapaxes(1, 2).ravel()  # blocks of three trials of a class
    blocked = as_epochs(X[order], y[order], subjects[order])
    mibench.run("model=csp_lda", "protocol=kfold", "protocol.folds=3", "jobs=1", "output_dir=blocks", data=blocked)
    leaky = ["model=tangent_lr", "protocol=kfold", "preprocessing.window=1.5", "protocol.split_windows=true"]
    mibench.run(folds, leaky, "output_dir=leaky")

    audited = ["model=slow_lda", "dataset.channels=null", "dataset.gaze=1", "dataset.sessions=2"]
    command("audit", *folds, *audited, "output_dir=audit")
    command("compare", "calibration", "sweep", "datasets", "blocks", "leaky", "output_dir=comparison")


def write_names():
    def keys_of(tree, prefix=""):
        for key, value in tree.items():
            if key not in ("defaults", "_target_"):
                yield from keys_of(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]

    conf = CHECKOUT / "conf"
    texts = {path.relative_to(conf).with_suffix("").as_posix(): path.read_text() for path in conf.rglob("*.yaml")}
    papers = sorted(name for name in texts if name.startswith("papers/"))
    choices = {name: texts[name] for name in sorted(texts) if name not in papers}
    helps = {name: command(name, "--help").stdout for name in re.findall(r"(?m)^  (\w+)  ", command("-h").stdout)}
    options = {name: re.findall(r"(?m)^  (-.*?)(?:  |$)", text) for name, text in helps.items()}
    names = {
        "api": mibench.__all__,
        "commands": {name: " ".join(sorted(re.findall(r"-[\w-]+", " ".join(own)))) for name, own in options.items()},
        "papers": [name.removeprefix("papers/") for name in papers],
        "targets": sorted(set(re.findall(r"_target_: ([\w.]+)", "".join(choices.values())))),
        "keys": {name: " ".join(keys_of(yaml.safe_load(text))) for name, text in choices.items()},
    }
    Path("names.json").write_text(json.dumps(names, indent=1) + "\n")


def make_small(folder):
    """Remove the pictures, the logged model's copy of mibench, and the folders that tracebacks name.

    Pictures are drawn again from the other files, and the tests must open the logged model with the current code.
    """
    for path in [*folder.rglob("*.png"), *folder.glob("mlartifacts/**/report.html")]:
        path.unlink()
    for path in folder.rglob("report.html"):
        path.write_text(re.sub(r'base64,[^"]*', "base64,", path.read_text()))
    for path in folder.glob("mlartifacts/models/*/artifacts/code"):
        shutil.rmtree(path)
    for path in folder.rglob("traceback.txt"):
        path.write_text(re.sub(r'File "[^"]*/', 'File "', path.read_text()))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    mne.set_log_level("error")
    destination = Path(sys.argv[1]).absolute()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "fixtures").resolve()
        shutil.copytree(HERE / "own", folder / "own")
        os.environ["MIBENCH_CACHE"] = str(Path(scratch, "cache"))
        os.environ.pop("MLFLOW_TRACKING_URI", None)
        with chdir(folder):
            assert_is_the_release()
            write_signals()
            write_names()
            expected = {"estimators": write_estimators(), "models": write_models()}
            Path("answers.json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")
            write_damped_answers()
            write_runs()
        shutil.rmtree(folder / "own")
        make_portable(folder)
        make_small(folder)
        shutil.copytree(folder, destination)
