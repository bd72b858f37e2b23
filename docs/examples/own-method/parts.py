"""The parts of the study outside its model: one for each slot. None imports anything of mibench."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import mne
import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.metrics import recall_score


def read_lab(path: Path) -> mne.io.RawArray:
    """Read the lab's format: microvolts as float32 in a `.lab` file, with its header in a `.json` file beside it."""
    header = json.loads(path.with_suffix(".json").read_bytes())
    microvolts = np.fromfile(path, dtype="<f4").reshape(len(header["channels"]), -1)
    raw = mne.io.RawArray(microvolts * 1e-6, mne.create_info(header["channels"], header["sfreq"], "eeg"))
    return raw.set_annotations(mne.Annotations(header["onsets"], 0, header["events"]))


def mark_loud_channels(raw: mne.io.BaseRaw, ratio: float) -> mne.io.BaseRaw:
    """Mark as bad each channel whose steps from sample to sample are `ratio` times as large as is usual."""
    eeg = raw.copy().pick("eeg")
    steps = np.diff(eeg.get_data()).std(axis=1)
    raw.info["bads"] = [name for name, step in zip(eeg.ch_names, steps, strict=True) if step > ratio * np.median(steps)]
    return raw


class Clip(TransformerMixin, BaseEstimator):
    """Limits each channel to the range that holds the share `kept` of its training samples."""

    def __init__(self, kept: float = 0.999) -> None:
        self.kept = kept

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> Self:
        self.limits_ = np.quantile(np.abs(X), self.kept, axis=(0, 2))[:, None]
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        return X.clip(-self.limits_, self.limits_)


class LaterSubjects:
    """Tests on the subjects in the order in which they were recruited, with a model of all the earlier ones."""

    def __init__(self, n_splits: int = 2) -> None:
        self.n_splits = n_splits

    def split(self, X: object, y: np.ndarray, groups: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        parts = np.array_split(list(dict.fromkeys(groups)), self.n_splits + 1)
        for number in range(1, len(parts)):
            yield np.isin(groups, np.concatenate(parts[:number])), np.isin(groups, parts[number])


def worst_recall(labels: np.ndarray, probabilities: np.ndarray) -> float:
    """Return the recall of the class that is recognised least often."""
    return recall_score(labels, probabilities.argmax(axis=1), average=None).min()
