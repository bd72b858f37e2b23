"""A user's script from release 131dca8. It uses every function, argument, command, flag and key that 569c124 lacked.

It runs in an empty folder, and must keep passing as it is. It leaves the flags that it used in `flags.json`. With the
argument `live` it uses that command alone, and must then be in a network namespace that has only loopback.
"""

import contextlib
import io
import json
import os
import runpy
import shutil
import sys
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import psutil
import yaml
from sklearn.base import clone
from sklearn.model_selection import GridSearchCV, LeaveOneGroupOut, cross_val_score

import mibench

HERE = Path(__file__).absolute().parent
OWN, RECORDING = str(HERE / "own"), str(HERE / "v1/recording.edf")
SIMULATED = ["dataset.subjects=1-3", "dataset.sessions=1", "dataset.trials=12", "dataset.n_chans=8"]
QUIET = ["jobs=1", "mlflow.enabled=false"]
CSP = ["model=csp_lda", "protocol=loso", *QUIET]
CLASSES = ["left_hand", "right_hand"]
PACE = {"step": 0.5, "threshold": 0.6, "dwell": 0.0, "idle": "left_hand"}
PACE_FLAGS = [word for name, value in PACE.items() for word in (f"--{name}", str(value))]
flags = {}


def command(name, *arguments, status=0):
    """`python -m mibench`, in this process so that the libraries are imported once."""
    flags.setdefault(name, set()).update(word for word in arguments if word.startswith("-"))
    sys.argv, printed = ["mibench", name, *arguments], io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        try:
            runpy.run_module("mibench", run_name="__main__")
        except SystemExit as stop:
            ended = stop.code or 0
    assert ended == status, (name, arguments, printed.getvalue())
    return printed.getvalue()


def use_help(name):
    assert all(f"usage: mibench {name}" in command(name, flag) for flag in ("--help", "-h"))


def raws():
    return {str(n): mne.io.read_raw_fif(f"eeg/sub-0{n}/sub-0{n}_ses-1_eeg.fif", preload=True) for n in (1, 2, 3)}


def people():
    found = {}
    for name, raw in raws().items():
        events, event_id = mne.events_from_annotations(raw)
        found[name] = mne.Epochs(raw, events, event_id, tmin=-2, tmax=4, baseline=None, preload=True)
    return found


def pooled():
    epochs = mne.concatenate_epochs(list(people().values()))
    return epochs, epochs.get_data(units="uV"), np.array(CLASSES)[epochs.events[:, 2] - 1], np.repeat([1, 2, 3], 12)


def use_simulate():
    assert "6 files" in command("simulate", "eeg", *SIMULATED, "dataset.sessions=[1,3]", "dataset.runs=1")
    assert Path("eeg/sub-03/sub-03_ses-3_eeg.fif").exists()
    use_help("simulate")


def use_signals_in_memory():
    epochs, X, y, subjects = pooled()
    ids = pd.DataFrame({"subject": subjects, "session": 1, "run": 1})
    epochs.metadata = ids.assign(side=y)
    described = ["dataset.sfreq=160", f"dataset.channel_names=[{','.join(epochs.ch_names)}]", "dataset.epoch_start=-2"]
    arrays = {"X": X, "y": y, "sfreq": 160, "ch_names": epochs.ch_names, "subject": subjects}
    for data, keys in (
        (people(), []),
        (list(people().values()), []),
        ({name: {"1": {"1": own}} for name, own in people().items()}, []),
        (epochs, ["dataset.events=side"]),
        (raws(), ["dataset.classes=[left_hand,right_hand]"]),
        ((X, y, subjects), described),
        ((X, y, ids), described),
        (arrays, ["dataset.epoch_start=-2"]),
    ):
        run = mibench.run(CSP, keys, data=data)
        assert (run.result["n_trials"], run.result["n_subjects"]) == (36, 3) and run.metrics["accuracy"] > 0.7
    assert "csp_lda" in run._repr_html_() and type(run.result["caveats"]) is list

    one = mibench.run("model=csp_lda", "protocol=kfold", "protocol.folds=3", QUIET, described, data=(X, y))
    assert one.result["n_subjects"] == 1
    sweep = mibench.sweep(CSP, "model.features.n_filters=2,4", data=people())
    assert len(sweep.runs) == 2 and json.loads((sweep.path / "sweep.json").read_text())["selected"]["accuracy"] > 0.7


def use_estimator():
    epochs, X, y, subjects = pooled()
    classifier = mibench.estimator("model=tangent_lr")
    assert cross_val_score(classifier, epochs, y, groups=subjects, cv=LeaveOneGroupOut()).mean() > 0.7
    assert classifier.fit(epochs) is classifier and list(classifier.classes_) == CLASSES
    assert classifier.score(epochs, y) == (classifier.predict(X=epochs) == y).mean()

    keys = ["dataset.epoch_start=-2", "dataset.channels=[C3,C4]", "protocol.validation=0.3", "preprocessing=rhythm"]
    mine = mibench.estimator("model=own_estimator", keys, sfreq=160, ch_names=epochs.ch_names, config_dir=OWN)
    assert clone(mine).fit(X=X, y=y, groups=subjects).predict_proba(X=X).shape == (36, 2)
    assert mine.get_params().keys() >= {"overrides", "sfreq", "ch_names", "config_dir"}
    settings = [["model=csp_lda", *keys], ["experiment=bci", *keys]]
    search = GridSearchCV(mine, {"overrides": settings}, cv=2, error_score="raise").fit(X, y)
    assert search.best_params_["overrides"] in settings


def use_keys():
    def resolved(*overrides):
        return yaml.safe_load(command("run", *overrides, "--cfg", "job"))

    for name in ("bciiv2a", "bciiv2b", "eegmmi", "moabb"):
        dataset = resolved(f"dataset={name}", "dataset.sessions=1", "dataset.runs=[4]")["dataset"]
        assert (dataset["sessions"], dataset["runs"]) == (1, [4])
    assert resolved("dataset=recordings", "dataset.task=imagery")["dataset"]["task"] == "imagery"

    files = ["dataset=recordings", "dataset.root=eeg", "dataset.classes=[left_hand,right_hand]", "dataset.sessions=3"]
    files += ["dataset.runs=1", "dataset.exclude=[sub-02]", "dataset.drop_artifacts=false"]
    run = mibench.run(CSP, files, "dataset.sorted_by_class=true", "output_dir=files")
    assert set(zip(run.predictions.subject.map(int), run.predictions.session, strict=True)) == {(1, "3"), (3, "3")}
    Path("files/predictions.csv").write_text("")
    again = mibench.run(CSP, files, "dataset.sorted_by_class=true", "output_dir=files", "fresh=true")
    assert len(again.predictions) == 24

    frames = ["bands=[[8,13],[13,30]]", "frame=0.25", "decay=1", "mirror=false"]
    framed = ["model=framed_ridge", *(f"model.features.{key}" for key in frames), "preprocessing.align=running"]
    protocol = ["protocol=calibration", "protocol.trials=6", "protocol.validation=0.3", "protocol.split_windows=false"]
    run = mibench.run(SIMULATED, QUIET, framed, protocol)
    assert len(run.predictions) == 18 and "alone" in run.result and (run.path / "alone.csv").exists()
    tang = mibench.train(SIMULATED, QUIET, "model=tang_cnn", "model.init=lecun", "trainer.max_epochs=1")
    assert yaml.safe_load((tang.path / "config.yaml").read_text())["model"]["init"] == "lecun"


def use_streams():
    model = mibench.train("experiment=bci", "preprocessing.stream=1.5", QUIET, "output_dir=bci", data=people())
    signals = mne.io.read_raw_edf(RECORDING).get_data(list(model.ch_names), units="uV")
    stream = model.stream(sfreq=160, ch_names=model.ch_names, **PACE)
    decisions = [one for chunk in np.array_split(signals, 7, axis=1) for one in stream.push(chunk=chunk)]
    assert decisions[0].keys() >= {"time", "probabilities", "predicted", "idle", "command"}
    assert decisions[0]["time"] == 1.5 and {one["command"] for one in decisions} == {None, "right_hand"}
    stream.restart()
    assert stream.push(signals[:, :160]) == [] and model.stream().push(signals[:, :320])

    table = model.predict(RECORDING, sliding=True, **PACE)
    assert np.allclose(table.p_left_hand, [one["probabilities"]["left_hand"] for one in decisions], atol=1e-5)
    assert table.attrs["cues"]["n_cues"] == 4 and {"time", "command"} <= set(table)
    assert model.predict(RECORDING, sliding=True).idle.between(0, 1).all()
    assert "False activations" in command("predict", "bci", RECORDING, "--sliding", *PACE_FLAGS)


def use_calibration():
    model, own = mibench.load_model("bci"), "eeg/sub-01/sub-01_ses-3_eeg.fif"
    mine = model.calibrate(own, Path(RECORDING), overrides=["dataset.classes=[left_hand,right_hand]"], output_dir="a")
    assert isinstance(mine, mibench.Model) and mine.path == Path("a") and model.calibration is None
    assert mine.calibration["n_labelled"] == 16 and 0 <= mine.calibration["held_out"]["metrics"]["accuracy"] <= 1
    assert mine.calibrate(RECORDING).path.parent.name == "models"

    assert "held-out accuracy" in command("calibrate", "bci", own, "--output", "b")
    command("calibrate", "bci", RECORDING, "dataset.unit=uV", "--trust", "--config-dir", OWN, "-o", "c")
    command("calibrate", "bci", RECORDING, "-cd", OWN, "output_dir=d")
    assert [mibench.load_model(name).calibration["n_labelled"] for name in "bcd"] == [12, 4, 4]
    use_help("calibrate")


def use_completion():
    assert "install=bash" in command("--shell-completion")
    for shell in ("bash", "zsh", "fish"):
        assert all(command("-sc", f"{action}={shell}") for action in ("install", "uninstall"))
    os.environ["COMP_LINE"] = "mibench run experiment=bc"
    assert command("-sc", "query=bash").split() == ["experiment=bci"]


def use_live():
    assert [name for name, state in psutil.net_if_stats().items() if state.isup] == ["lo"], "LSL broadcasts"
    model = shutil.copytree(HERE / "131dca8/models/bci", "bci")
    replay = [model, "--replay", RECORDING, "--speed", "0", "--seconds", "4", *PACE_FLAGS, "--trust"]
    command("live", *replay, "dataset.unit=uV", "--config-dir", OWN, "--output", "a.jsonl")
    assert "Publishing" in command("live", *replay, "--outlet", "-cd", OWN, "-o", "b.jsonl")
    for name in ("a.jsonl", "b.jsonl"):
        assert [json.loads(line)["time"] for line in Path(name).read_text().splitlines()] == [2, 2.5, 3, 3.5, 4]
    keys = ["dataset.channel_names=[C3,C4,P7,P8]", "dataset.sfreq=160", "dataset.unit=uV"]
    assert "No LSL stream" in command("live", model, *keys, "--stream", "absent", "--network", "--wait", "1", status=2)
    use_help("live")


if __name__ == "__main__":
    mne.set_log_level("error")
    os.environ["MIBENCH_CACHE"] = str(Path("cache").absolute())
    parts = [use_simulate, use_signals_in_memory, use_estimator, use_keys, use_streams, use_calibration, use_completion]
    for part in [use_live] if sys.argv[1:] == ["live"] else parts:
        part()
    Path("flags.json").write_text(json.dumps({name: sorted(used) for name, used in flags.items()}))
