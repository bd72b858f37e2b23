"""The inputs that `write_131dca8.py` gave to its models and estimators, and that the tests give to them again."""

import json
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from sklearn.base import clone

RECORDING = "recording.edf"  # a copy of `v1/recording.edf`: four cues of a person whom no model was trained on
PERSON = "person.edf"  # twelve other cues of that person, to calibrate on
CHANNELS, SFREQ, START = ["C3", "C4", "P7", "P8"], 128, -2
LIVE = ["--replay", RECORDING, "--seconds", "15", "--step", "0.5", "--threshold", "0.55", "--dwell", "0"]

# Each calibrated model, with the model that it was made from and the file that it was given.
CALIBRATED = {
    "csp_lda_calibrated": ("csp_lda", PERSON),
    "csp_lda_calibrated_twice": ("csp_lda_calibrated", RECORDING),
    "eegnet_calibrated": ("eegnet", PERSON),
    "convnet_elm_calibrated": ("convnet_elm", PERSON),
    "aligned_calibrated": ("aligned", PERSON),
    "best_calibrated": ("best", PERSON),
    "bci_calibrated": ("bci", PERSON),
    "bci_calibrated_without_cues": ("bci", "uncued.edf"),
    "bci_eegnet_calibrated": ("bci_eegnet", PERSON),
}


def plain(value):
    """Convert arrays and tuples to lists, as JSON stores them."""
    return json.loads(json.dumps(value, default=lambda array: array.tolist()))


def columns(table):
    return json.loads(table.to_json(orient="columns", double_precision=12))


def streamed(model, signals, sfreq):
    """The decisions of each chunk. The chunks are uneven, one has missing samples, and one follows a restart."""
    stream = model.stream(sfreq=sfreq, ch_names=CHANNELS, step=1.0, threshold=0.55, dwell=0)
    chunks, decisions = np.split(signals.copy(), [1, 300, 1100, 1900, 1950, 3300], axis=1), []
    chunks[4][:, 10:20] = np.nan
    for number, chunk in enumerate(chunks):
        if number == 6:
            stream.restart()
        decisions.append(stream.push(chunk))
    return decisions


def model_answers(model, folder, *, streams):
    raw = mne.io.read_raw_edf(folder / RECORDING, verbose="error")
    signals = raw.get_data(list(model.ch_names), units="uV")
    trials = np.stack([signals[:, start : start + model.n_times] for start in range(0, 3000, 300)])
    found = {
        "layout": [model.classes, model.ch_names, model.sfreq, model.n_times],
        "predict": columns(model.predict(folder / RECORDING).drop(columns=["file", "subject"])),
        "predict_proba": model.predict_proba(trials),
    }
    if streams:
        sliding = model.predict(folder / RECORDING, sliding=True, step=2.0, threshold=0.55, dwell=0)
        found["sliding"] = columns(sliding.drop(columns=["file", "subject"]))
        found["cues"] = sliding.attrs["cues"]
        found["stream"] = streamed(model, raw.get_data(CHANNELS, units="uV"), raw.info["sfreq"])
    return plain(found)


def people(folder, subjects):
    """Trials in microvolts, with their classes and subjects."""
    with np.load(Path(folder, "trials.npz")) as stored:
        rows = np.isin(stored["subject"], subjects)
        return stored["X"][rows] / 4, stored["y"][rows], stored["subject"][rows]


def as_epochs(X, y, subjects):
    names, codes = np.unique(y, return_inverse=True)
    events = np.column_stack([1000 * np.arange(1, len(y) + 1), np.zeros(len(y), int), codes + 1])
    info, event_id = mne.create_info(CHANNELS, SFREQ, "eeg"), {str(name): n for n, name in enumerate(names, 1)}
    metadata = pd.DataFrame({"subject": subjects})
    return mne.EpochsArray(X * 1e-6, info, events, START, event_id, metadata=metadata, verbose="error")


def fit(estimator, folder):
    """Fit on three subjects. An estimator that was given no rate takes Epochs."""
    X, y, subjects = people(folder, [1, 2, 3])
    return estimator.fit(X, y, groups=subjects) if estimator.sfreq else estimator.fit(as_epochs(X, y, subjects))


def damped_answers(estimator, folder):
    """Fit a Levenberg-Marquardt estimator again, with enough damping for every processor to give the same answers.

    At the default damping, rounding in the float32 solve moves a probability by up to 0.009 between instruction sets.
    At this one it moves by 3e-6.
    """
    damped = clone(estimator).set_params(overrides=(*estimator.overrides, "optimizer.damping=10"))
    return estimator_answers(fit(damped, folder), folder)


def estimator_answers(estimator, folder):
    """Predict a new subject, and a training subject, whose reference an aligning model has kept."""
    new, known = (as_epochs(*people(folder, [subject])) for subject in (4, 1))
    new = new.get_data(units="uV") if estimator.sfreq else new
    return plain(
        {
            "classes": estimator.classes_,
            "new": estimator.predict_proba(new),
            "known": estimator.predict_proba(known[:10]),
        }
    )
