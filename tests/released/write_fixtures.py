"""Writes one of everything that mibench stores, from simulated data.

    PYTHONPATH=CHECKOUT_OF_THE_RELEASE python tests/released/write_fixtures.py tests/released/vN

Run it once for each new format version, with that release's code. Never write an old version again.
"""

import json
import os
import shlex
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import chdir, closing
from pathlib import Path

import mne
from answers import RECORDING, answers

import mibench
from mibench.data.simulated import Simulated

PLACEHOLDER = "/FIXTURES"  # stands for the folder's own path, which MLflow records
DATA = ["dataset.subjects=1-3", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8", "dataset.effect=0.3"]
DATA += ["protocol.folds=3", "jobs=1"]
BRIEF = "trainer.max_epochs=2 preprocessing.tmax=2"
DENSE = "model.fc1=6 model.fc2=5"
CNN_LSTM = "model.spatial_filters=4 model.temporal_filters=3 model.hidden=3"
MEMBERS = [
    "csp_lda preprocessing.align=euclidean",
    "slow_lda preprocessing.normalise=recording preprocessing.sfreq=100",
    "eegnet",
    "ensemble",
]
MODELS = {
    "ar_svm": "model=ar_svm",
    "atcnet": f"model=atcnet {BRIEF} model.filters=2 model.head_width=2",
    "bandpower_mlp": f"model=bandpower_mlp {BRIEF} {DENSE}",
    "cnn": f"model=cnn {BRIEF} model.filters=[3,4]",
    "cnn_lstm": f"model=cnn_lstm {BRIEF} model.filters1=4 model.filters2=3 model.hidden=3",
    "convnet": f"model=convnet {BRIEF} {DENSE} optimizer=sgdm",
    "convnet_elm": f"model=convnet_elm {BRIEF} {DENSE} model.neurons=4 optimizer=rmsprop",
    "convnet_luelm": f"model=convnet_luelm {BRIEF} {DENSE} model.neurons=4",
    "convnet_mlp": f"model=convnet_mlp {BRIEF} {DENSE} model.convnet_fc1=6 model.convnet_fc2=null",
    "csp_lda": "model=csp_lda",
    "csp_svm": "model=csp_svm",
    "deep_convnet": f"model=deep_convnet {BRIEF} model.filters=[3,4]",
    "eegnet": f"model=eegnet {BRIEF} model.filters=2",
    "ensemble": "model=ensemble",
    "fbcsp": "model=fbcsp",
    "multiscale_cnn": f"model=multiscale_cnn {BRIEF} model.filters=2",
    "power_svm": "model=power_svm",
    "rhythm_ridge": "model=rhythm_ridge",
    "shallow_convnet": f"model=shallow_convnet {BRIEF} model.filters=3",
    "slow_lda": "model=slow_lda",
    "slow_ridge": "model=slow_ridge",
    "st_cnn_lstm": f"model=st_cnn_lstm {BRIEF} {CNN_LSTM}",
    "st_cnn_lstm_attention": f"model=st_cnn_lstm_attention {BRIEF} {CNN_LSTM}",
    "tang_cnn": f"model=tang_cnn {BRIEF} model.hidden=4",
    "tangent_lr": "model=tangent_lr",
    "transformer": f"model=transformer {BRIEF} model.width=4 model.heads=2 model.pretrain_steps=2",
    "welch_mlp": f"model=welch_mlp {BRIEF} {DENSE}",
    "best": "experiment=best",
    "best_rhythm": "experiment=best_rhythm",
    "personal": "experiment=best_rhythm dataset.subjects=1 preprocessing.align=euclidean",
    "aligned": "model=csp_lda preprocessing.align=riemann",
    "steps": "model=tangent_lr preprocessing.standardise=true preprocessing.pca=4 preprocessing.ica=true "
    "preprocessing.window=1 preprocessing.balance=true augmentation=subsample",
    "members": f'model=ensemble model.combine=stack trainer.max_epochs=2 "model.members={MEMBERS}"',
    "own_network": f"model=own_network {BRIEF}",
    "own_estimator": "model=own_estimator preprocessing=rhythm",
}


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "mibench", *arguments], check=True, capture_output=True, text=True)


def write_recording():
    recording = next(Simulated(subjects=9, trials=4, n_chans=8, effect=0.3).recordings())
    raw = mne.io.RawArray(recording.signals * 1e-6, mne.create_info(list(recording.ch_names), recording.sfreq, "eeg"))
    raw.set_annotations(mne.Annotations([e.onset for e in recording.events], 0, [e.name for e in recording.events]))
    raw.export(RECORDING)


def write_everything():
    write_recording()
    mibench.run(*DATA, *f"{BRIEF} {DENSE} model.neurons=4 preprocessing.window=1 output_dir=run".split())
    mibench.sweep(*DATA, "model=csp_lda", "model.features.n_filters=2,4,6", "output_dir=sweep")
    command("audit", *DATA, "model=slow_lda", "dataset.gaze=1", "output_dir=audit")
    command("compare", "run", "sweep", "output_dir=comparison")
    expected = {}
    for name, overrides in MODELS.items():
        words = shlex.split(overrides)
        folder = "own" if name.startswith("own_") else None
        expected[name] = answers(mibench.train(*DATA, *words, f"output_dir=models/{name}", config_dir=folder), Path())
    Path("answers.json").write_text(json.dumps(expected) + "\n")
    command("export", "models/csp_lda", "--mlflow")


def make_portable(folder):
    """The store becomes SQL text, so that a test can put its own folder in place of this one."""
    with closing(sqlite3.connect(folder / "mlflow.db")) as database:
        (folder / "mlflow.sql").write_text("\n".join(database.iterdump()) + "\n")
    for path in [*folder.glob("mlflow.db*"), *folder.rglob(".lock")]:
        path.unlink()
    for path in [folder / "mlflow.sql", *folder.rglob("mlflow.json"), *folder.rglob("MLmodel")]:
        path.write_text(path.read_text().replace(str(folder), PLACEHOLDER))


if __name__ == "__main__":
    destination, own = Path(sys.argv[1]).absolute(), Path(__file__).absolute().with_name("own")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "fixtures").resolve()
        shutil.copytree(own, folder / "own")
        os.environ["MIBENCH_CACHE"] = str(Path(scratch, "cache"))
        os.environ.pop("MLFLOW_TRACKING_URI", None)
        with chdir(folder):
            write_everything()
        shutil.rmtree(folder / "own")
        make_portable(folder)
        shutil.copytree(folder, destination)
