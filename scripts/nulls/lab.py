"""Real recordings, and the ways in which a lab saves them and gives them to mibench."""

import functools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mne
import numpy as np
from designs import Design, NullFile, Rng

import mibench

CLASSES = np.array(["left_hand", "right_hand", "rest"])
SITES = ["F7", "F3", "Fz", "F4", "F8", "C3", "Cz", "C4", "P3", "Pz", "P4"]
LONGEST_SECONDS = 200
# Those that split a recording are where a design does most harm, so they are drawn most.
PROTOCOLS = ["within_subject"] * 3 + ["kfold protocol.folds=5"] * 2 + ["holdout", "loso", "subject_independent"]
PROTOCOLS += ["cross_session", "cross_session protocol.unit=run"]
Person = list[mne.io.BaseRaw]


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


def cut(raw: mne.io.BaseRaw, onsets: np.ndarray, seconds: float) -> np.ndarray:
    signals, sfreq = raw.get_data() * 1e6, raw.info["sfreq"]
    return np.stack([signals[:, round(onset * sfreq) :][:, : round(seconds * sfreq)] for onset in onsets])


def save(file: NullFile, raw: mne.io.BaseRaw, stem: Path, is_filtered: bool, rng: Rng) -> None:
    labels = CLASSES[np.asarray(file.y, dtype=int)]
    if file.seconds is None:
        raw.copy().set_annotations(mne.Annotations(file.onsets, 0, labels)).save(f"{stem}_raw.fif")
        return
    X = cut(raw.copy().filter(8, 30) if is_filtered else raw, file.onsets, file.seconds)
    X += file.noise * X.std() * rng.standard_normal(X.shape)
    order = rng.permutation(len(X)) if file.is_shuffled else np.arange(len(X))
    np.savez(f"{stem}.npz", X=X[order], y=labels[order], sfreq=raw.info["sfreq"], ch_names=SITES)


@dataclass(frozen=True)
class Outcome:
    """What mibench said. It has no accuracy if mibench refused the data, or would not score it."""

    route: str
    accuracy: float = np.nan
    low: float = np.nan
    high: float = np.nan
    chance: float = np.nan
    caveats: str = ""
    invalid: bool = False

    @classmethod
    def of(cls, route: str, record: dict[str, Any] | None) -> "Outcome":
        """`record` is a run's result, or the score of a prediction or a calibration."""
        if not record:
            return cls(route)
        scores, caveats = record["metrics"], record.get("caveats", [])
        interval = (scores[name] for name in ("accuracy", "accuracy_low", "accuracy_high"))
        codes = " ".join(caveat["code"] for caveat in caveats)
        return cls(route, *interval, record["chance"], codes, any(one["severity"] == "invalid" for one in caveats))


@dataclass
class Lab:
    """One experiment's people, model and folder. `others` are further people, for a model that is trained elsewhere."""

    people: list[Person]
    others: list[Person]
    overrides: list[str]
    folder: Path
    rng: Rng

    def save_design(self, design: Design, persons: list[Person], name: str) -> tuple[Path, list[str]]:
        """Save the design's files of each person. Return their folder, and the overrides that they need."""
        (root := self.folder / name).mkdir()
        is_filtered, used = self.rng.random() < 0.5, set()
        for subject, raws in enumerate(persons, 1):
            for run, file in enumerate(design.files([raw.times[-1] for raw in raws], self.rng), 1):
                stem = root / f"sub-{subject}_ses-{file.session}_run-{run}"
                save(file, raws[file.source], stem, is_filtered, self.rng)
                used |= set(CLASSES[np.asarray(file.y, dtype=int)])
        return root, [f"dataset.classes=[{','.join(sorted(used))}]", *design.overrides]

    def _arguments(self, source: object, overrides: tuple[str, ...]) -> tuple[list[str], object]:
        """`source` is a folder, or what `data=` takes."""
        words = ["dataset=recordings", "dataset.classes=[left_hand,right_hand]", *self.overrides]
        words = [word for word in words if word.split("=")[0] not in {one.split("=")[0] for one in overrides}]
        if isinstance(source, Path):
            return [*words, *overrides, f"dataset.root={source}"], None
        return [*words, *overrides], source

    def run(self, source: object, *overrides: str, has_copies: bool = False) -> Outcome:
        """Run under a random protocol. Where mibench refuses that for the data, another is drawn."""
        words, data = self._arguments(source, overrides)
        route = "run" if data is None else "data="
        for attempt, protocol in enumerate(self.rng.permutation(PROTOCOLS)):
            try:
                output = f"output_dir={self.folder}/run{attempt}"
                return Outcome.of(route, mibench.run(words, f"protocol={protocol}".split(), output, data=data).result)
            except mibench.InputError as error:
                if has_copies and "same recording twice" in str(error):
                    return Outcome(route)
                refusal = error
        raise RuntimeError(f"No protocol took the experiment: {refusal}")

    def train(self, source: object, *overrides: str) -> mibench.Model:
        words, data = self._arguments(source, overrides)
        return mibench.train(words, f"output_dir={self.folder}/model", data=data)

    def predict(self, model: mibench.Model, folder: Path, *, sliding: bool = False) -> Outcome:
        table = model.predict(folder, sliding=sliding, step=0.5)
        return Outcome.of("predict --sliding" if sliding else "predict", table.attrs["score"])

    def calibrate(self, model: mibench.Model, folder: Path) -> Outcome:
        """Calibrate on the files of the first person."""
        calibrated = model.calibrate(folder, overrides="dataset.subjects=1", output_dir=self.folder / "calibrated")
        return Outcome.of("calibrate", calibrated.calibration["held_out"])
