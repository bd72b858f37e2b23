"""Which trials `train` holds out, and how `predict` treats the files that a model was trained on."""

import json
import shutil
from pathlib import Path

import pytest

import mibench
from tests.evaluation.judge import recordings as lab
from tests.support import QUICK

CSP = [*QUICK, "model=csp_lda"]


def test_train_holds_out_what_the_protocol_names_and_predict_knows_its_training_files(cli):
    for subject in (1, 2, 3):
        lab.save_continuous(f"sub-{subject}", *lab.random_order(subject, count=12))
    held = ["protocol=holdout", "protocol.test_subjects=3", "protocol.test_fraction=0.5"]
    printed = cli("train", *lab.OWN, "model=tangent_lr", *held, "output_dir=model")[1]
    manifest = json.loads(Path("model/model.json").read_text())
    assert (manifest["n_trials"], manifest["n_subjects"], manifest["data"]["subjects"]) == (24, 2, ["1", "2"])
    assert "protocol.test_fraction=0.5 is ignored" in printed
    without = mibench.train(lab.OWN, "model=tangent_lr", "dataset.subjects=1-2", "protocol=loso")
    new = "data/sub-3_raw.fif"
    assert mibench.load_model("model").predict(new).equals(without.predict(new))

    shutil.copy("data/sub-1_raw.fif", "renamed_raw.fif")
    assert "trained on" not in (printed := cli("predict", "model", new)[1])
    assert "Accuracy on the 12 labelled cues" in printed
    assert "Accuracy" not in cli("predict", "model", "renamed_raw.fif")[1]
    printed = cli("predict", "model", "renamed_raw.fif", new)[1]
    assert "was trained on renamed_raw.fif" in printed
    assert "Accuracy on the 12 labelled cues of the other files" in printed
    assert without.predict("renamed_raw.fif", new).trained_on.tolist() == [True] * 12 + [False] * 12


@pytest.mark.parametrize(("key", "n_trials"), [("test_sessions=3", 40), ("train_sessions=2", 20), ("pooled=true", 60)])
def test_train_honours_named_sessions(key, n_trials):
    model = mibench.train(CSP, "dataset.subjects=1", "dataset.sessions=3", "protocol=cross_session", f"protocol.{key}")
    assert json.loads((model.path / "model.json").read_text())["n_trials"] == n_trials
