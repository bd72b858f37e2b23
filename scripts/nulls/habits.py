"""What people do to their files before and after an experiment. The labels have nothing to do with the signal.

A habit is given a `Lab`, uses mibench as a researcher with that habit would, and returns what mibench said.
"""

from collections.abc import Callable
from pathlib import Path

import mne
import numpy as np
from designs import DESIGNS, Rng
from lab import CLASSES, SITES, Lab, Outcome, Person, cut

Raw = mne.io.BaseRaw
Epochs = dict[str, object]  # The arrays of a .npz file.
CHANGES: list[Callable[[Raw], Raw]] = [
    lambda raw: raw.filter(1, 40),
    lambda raw: raw.filter(8, 30),
    lambda raw: raw.filter(7, 35, method="iir", phase="forward"),
    lambda raw: raw.set_eeg_reference(),
    lambda raw: raw.set_eeg_reference(["Pz"]).filter(0.5, None),
    lambda raw: raw.resample(100),
    lambda raw: raw.crop(20, None).filter(2, 45),
    lambda raw: raw.apply_function(lambda signals: _without_component(signals[None])[0], channel_wise=False),
]


def _without_component(epochs: np.ndarray) -> np.ndarray:
    """Project out the largest principal component, as people do to remove the eyes."""
    largest = np.linalg.eigh(np.einsum("nct,ndt->cd", epochs, epochs))[1][:, -1:]
    return epochs - largest @ (largest.T @ epochs)


def _labelled(persons: list[Person], rng: Rng, share: float = 0.5) -> dict[str, list[Raw]]:
    """Give each recording cues in a random order. `share` of them are of the second class."""

    def label(raw: Raw) -> Raw:
        onsets = np.arange(2, raw.times[-1] - 5, 5.5)
        y = (rng.permutation(len(onsets)) < share * len(onsets)).astype(int)
        return raw.copy().set_annotations(mne.Annotations(onsets, 0, CLASSES[y]))

    return {str(subject): list(map(label, raws)) for subject, raws in enumerate(persons, 1)}


def _changed(recordings: dict[str, list[Raw]], rng: Rng) -> dict[str, list[Raw]]:
    change = CHANGES[rng.integers(len(CHANGES))]
    return {subject: [change(raw.copy()) for raw in raws] for subject, raws in recordings.items()}


def _epochs(raws: list[Raw], start: float = 0.0) -> Epochs:
    """One person's trials of all runs."""
    X = [cut(raw, raw.annotations.onset - raw.first_time + start, 3.0) for raw in raws]
    y = np.concatenate([list(raw.annotations.description) for raw in raws])
    return {"X": np.concatenate(X), "y": y, "sfreq": raws[0].info["sfreq"], "ch_names": raws[0].ch_names}


def _shuffled(epochs: Epochs, rng: Rng) -> Epochs:
    order = rng.permutation(len(epochs["y"]))
    return epochs | {"X": epochs["X"][order].astype(np.float32), "y": epochs["y"][order]}


def _save(recordings: dict[str, list[Raw]] | dict[str, Epochs], folder: Path, ending: str = "") -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for subject, own in recordings.items():
        if isinstance(own, dict):
            np.savez(folder / f"sub-{subject}{ending}.npz", **own)
        else:
            for run, raw in enumerate(own, 1):
                raw.save(folder / f"sub-{subject}_run-{run}{ending}_raw.fif")
    return folder


def _in_files_or_memory(lab: Lab, recordings: dict) -> object:
    return _save(recordings, lab.folder / "data") if lab.rng.random() < 0.5 else recordings


def copy_beside_each_recording(lab: Lab) -> Outcome:
    recordings = _labelled(lab.people, lab.rng)
    copies = _changed(recordings, lab.rng)
    if lab.rng.random() < 0.4:
        return lab.run({subject: raws + copies[subject] for subject, raws in recordings.items()}, has_copies=True)
    _save(copies, lab.folder / "data", "_clean")
    return lab.run(_save(recordings, lab.folder / "data"), has_copies=True)


def raw_beside_preprocessed(lab: Lab) -> Outcome:
    """The preprocessed epochs are shuffled, and may have fewer channels and start later."""
    recordings, start = _labelled(lab.people, lab.rng), lab.rng.choice([0, 0, 0.5])
    channels = SITES if lab.rng.random() < 0.5 else ["F3", "F4", "C3", "C4", "P3"]
    copies = _changed(recordings, lab.rng)
    cleaned = {name: _epochs([raw.pick(channels) for raw in raws], start) for name, raws in copies.items()}
    _save({name: _shuffled(epochs, lab.rng) for name, epochs in cleaned.items()}, lab.folder / "data/preprocessed")
    _save({name: _epochs(raws) for name, raws in recordings.items()}, lab.folder / "data/raw")
    return lab.run(lab.folder / "data", has_copies=True)


def both_versions_in_one_array(lab: Lab) -> Outcome:
    joined = {}
    for subject, raws in _labelled(lab.people, lab.rng).items():
        joined[subject] = _shuffled(_epochs(raws + [raw.copy().filter(4, 35) for raw in raws]), lab.rng)
    return lab.run(_in_files_or_memory(lab, joined))


def _trained_and_converted(lab: Lab) -> tuple[object, Path]:
    """Train on some people, and save the same people in another form. Sometimes further people are saved with them."""
    recordings = _labelled(lab.people + lab.others * (lab.rng.random() < 0.3), lab.rng)
    trained = dict(list(recordings.items())[: len(lab.people)])
    if lab.rng.random() < 0.5:
        model = lab.train({subject: _epochs(raws) for subject, raws in trained.items()})
        return model, _save(recordings, lab.folder / "files")
    return lab.train(_in_files_or_memory(lab, trained)), _save(_changed(recordings, lab.rng), lab.folder / "files")


def predict_on_the_training_people(lab: Lab) -> Outcome:
    return lab.predict(*_trained_and_converted(lab))


def calibrate_on_a_training_person(lab: Lab) -> Outcome:
    return lab.calibrate(*_trained_and_converted(lab))


def _by_class(lab: Lab, step: Callable[[np.ndarray], np.ndarray]) -> Outcome:
    """Apply `step` to each class's epochs of each person, and shuffle them together."""
    processed = {}
    for subject, raws in _labelled(lab.people, lab.rng).items():
        epochs = _epochs(raws)
        for name in CLASSES[:2]:
            epochs["X"][epochs["y"] == name] = step(epochs["X"][epochs["y"] == name])
        processed[subject] = _shuffled(epochs, lab.rng)
    return lab.run(_in_files_or_memory(lab, processed))


def cleaned_by_class(lab: Lab) -> Outcome:
    return _by_class(lab, _without_component)


def scaled_by_class(lab: Lab) -> Outcome:
    axis = [(0, 2), (0, 2), 0, None][lab.rng.integers(4)]
    if lab.rng.random() < 0.3:
        return _by_class(lab, lambda X: (X - X.min(axis, keepdims=True)) / np.ptp(X, axis, keepdims=True))
    return _by_class(lab, lambda X: (X - X.mean(axis, keepdims=True)) / X.std(axis, keepdims=True))


def class_mean_subtracted(lab: Lab) -> Outcome:
    return _by_class(lab, lambda X: X - X.mean(axis=0))


def predict_on_skewed_files(lab: Lab) -> Outcome:
    sliding = lab.rng.random() < 0.4
    overrides = ["preprocessing.causal=true", "preprocessing.tmax=2"] * sliding
    model = lab.train(_labelled(lab.others, lab.rng, 0.8), *overrides)
    return lab.predict(model, _save(_labelled(lab.people, lab.rng, 0.8), lab.folder / "files"), sliding=sliding)


def one_person_with_most_trials(lab: Lab) -> Outcome:
    (first, raws), *others = _labelled(lab.people + lab.others, lab.rng).items()
    few = {subject: [own[0].crop(0, 70)] for subject, own in others}
    return lab.run(_in_files_or_memory(lab, {first: raws} | few))


def _trained_on_a_design(lab: Lab) -> tuple[object, Path]:
    """Train on other people, who were recorded in the same one of the designs."""
    design = DESIGNS[lab.rng.integers(len(DESIGNS))](lab.rng)
    folder, overrides = lab.save_design(design, lab.others, "others")
    return lab.train(folder, *overrides), lab.save_design(design, lab.people, "files")[0]


def predict_on_any_design(lab: Lab) -> Outcome:
    return lab.predict(*_trained_on_a_design(lab))


def calibrate_on_any_design(lab: Lab) -> Outcome:
    return lab.calibrate(*_trained_on_a_design(lab))


HABITS = [
    *(copy_beside_each_recording, raw_beside_preprocessed, both_versions_in_one_array),
    *(predict_on_the_training_people, calibrate_on_a_training_person),
    *(cleaned_by_class, scaled_by_class, class_mean_subtracted),
    *(predict_on_skewed_files, one_person_with_most_trials, predict_on_any_design, calibrate_on_any_design),
]
