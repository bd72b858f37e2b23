"""The labels that go with an array of signals."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.arrays.variables import SUBJECT_WORDS, Variables, describe, texts
from mibench.data.readers.contents import Contents, Mark, event_name
from mibench.data.readers.events.triggers import add_line

ONSET_WORDS = "onsets?|pos(itions?)?|latenc(y|ies)|(event|cue|marker)_?(times|samples|onsets?|pos)"
_MOST_CLASSES = 16


@dataclass(frozen=True)
class Labels:
    name: str | None  # that the user gave, or a usual one
    vector: np.ndarray | None  # that variable's, else a candidate's, whose length shows the axis of the trials
    candidates: Variables
    source: str

    @classmethod
    def among(cls, variables: Variables, signals: np.ndarray, name: str | None, n_names: int, source: str) -> Self:
        """`n_names` counts the channel names: a vector of that length is about the channels."""
        candidates = {key: one for key, one in _possible_labels(variables, signals).items() if len(one) != n_names}
        vector = _label_vector(variables[name]) if name else next(iter(candidates.values()), None)
        found = cls(name, vector, candidates, source)
        if signals.ndim == 3 and not name and len(set(map(len, candidates.values()))) > 1:
            raise InputError(f"{source} does not say which are its labels. Set dataset.events.{found.offer}")
        if signals.ndim == 3 and vector is not None and len(vector) not in signals.shape:
            raise InputError(
                f"{source} has {len(vector)} labels in {name} for signals of shape {signals.shape}. Give one label per "
                f"trial, or name the right variable with dataset.events.{found.offer}"
            )
        return found

    @property
    def offer(self) -> str:
        is_open = self.candidates and self.name not in self.candidates
        return f" These could be the labels: {describe(self.candidates)}." if is_open else ""

    def add_to(self, contents: Contents, onsets: np.ndarray | None) -> None:
        signals = contents.signals
        if not self.name or self.vector is None:
            for name, values in self.candidates.items():
                if len(values) == (len(signals) if signals.ndim == 3 else signals.shape[1]):
                    self._add(contents, name, values)
            contents.events, contents.rival_events = {}, contents.events
        elif signals.ndim == 2 and onsets is not None and self.vector.shape == (onsets.size,):
            is_matlab = self.source.lower().endswith(".mat")
            contents.events[self.name] = _placed(self.vector, onsets.ravel(), contents, is_matlab=is_matlab)
        else:
            self._add(contents, self.name, self.vector)

    def _add(self, contents: Contents, name: str, labels: np.ndarray) -> None:
        signals, rate = contents.signals, contents.sfreq
        # Its rows are a sample, perhaps one more value, and a code.
        is_event_table = labels.ndim == 2 and labels.shape[1] in (2, 3) and labels.dtype.kind in "iuf"
        if signals.ndim == 3 and len(labels) == len(signals) and (labels.ndim == 1 or is_event_table):
            names = texts(labels[:, -1] if is_event_table else labels)
            contents.events[name] = [Mark(np.nan, "" if text == "nan" else text) for text in names]
        elif signals.ndim == 2 and labels.shape == signals.shape[1:]:
            add_line(contents, name, labels)
        elif signals.ndim == 2 and is_event_table:
            contents.events[name] = [Mark(float(row[0]) / rate, event_name(row[-1])) for row in labels]
        else:
            each = f"each of {len(signals)} trials" if signals.ndim == 3 else f"each of {signals.shape[1]} samples"
            raise InputError(
                f"{self.source}: {name} has the shape {labels.shape}, which is not a label for {each}. "
                f"Name the labels with dataset.events, or the order of the axes with dataset.axes.{self.offer}"
            )


def _label_vector(labels: np.ndarray) -> np.ndarray:
    labels = np.atleast_1d(np.squeeze(labels))
    if labels.ndim == 2 and labels.dtype.kind in "biuf":
        for axis in (1, 0):
            if np.isin(labels, (0, 1)).all() and (labels.sum(axis=axis) == 1).all():  # one-hot
                return labels.argmax(axis=axis)
    return labels


def _placed(labels: np.ndarray, onsets: np.ndarray, contents: Contents, *, is_matlab: bool) -> list[Mark]:
    """Onsets that all lie within the recording's seconds are seconds. MATLAB counts samples from 1."""
    are_seconds = onsets.max() <= contents.signals.shape[-1] / contents.sfreq
    seconds = onsets if are_seconds else (onsets - is_matlab) / contents.sfreq
    contents.notes.append(f"its events' onsets are taken as {'seconds' if are_seconds else 'samples'}.")
    return list(map(Mark, seconds.astype(float).tolist(), texts(labels)))


def _possible_labels(variables: Variables, signals: np.ndarray) -> Variables:
    """The vectors of a few repeated values that are as long as an axis of the signals, less the ids of people."""
    lengths = signals.shape if signals.ndim == 3 else (max(signals.shape),)
    found = {}
    for name, value in variables.items():
        if value is signals or re.fullmatch(rf"(.*\.)?({SUBJECT_WORDS}|sessions?|runs?)", name, re.IGNORECASE):
            continue
        if value.size <= _MOST_CLASSES * max(lengths) and (labels := _label_vector(value)).shape in zip(lengths):
            distinct = np.unique(labels)
            is_whole = labels.dtype.kind != "f" or not (distinct[np.isfinite(distinct)] % 1).any()
            if is_whole and 1 < len(distinct) <= min(_MOST_CLASSES, len(labels) / 2):
                found[name] = labels
    return found
