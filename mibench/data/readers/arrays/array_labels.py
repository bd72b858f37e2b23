"""Finding the class labels or events that belong to an array of signals."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.arrays.variables import ID_WORDS, Variables, as_strings, describe_variables
from mibench.data.readers.contents import Contents, Mark, event_name
from mibench.data.readers.events.triggers import add_trigger_events

ONSET_WORDS = "onsets?|pos(itions?)?|latenc(y|ies)|(event|cue|marker)_?(times|samples|onsets?|pos)"
_MAX_CLASSES = 16


@dataclass(frozen=True)
class Labels:
    """The variable that holds the labels of an array of signals, or the variables that could hold them."""

    name: str | None  # the variable that the user named, or one with a conventional name
    # These are that variable's values, or else the first candidate's. Their number identifies the trial axis.
    vector: np.ndarray | None
    candidates: Variables
    source: str

    @classmethod
    def find(
        cls, variables: Variables, signals: np.ndarray, name: str | None, n_channel_names: int, source: str
    ) -> Self:
        """Find the labels among the variables, and refuse them if they are ambiguous or do not match the signals.

        A vector of length `n_channel_names` is assumed to describe the channels, so it is not a candidate.
        """
        candidates = {
            key: values
            for key, values in _possible_labels(variables, signals).items()
            if len(values) != n_channel_names
        }
        vector = _label_vector(variables[name]) if name else next(iter(candidates.values()), None)
        found = cls(name, vector, candidates, source)
        if signals.ndim == 3 and not name and len(set(map(len, candidates.values()))) > 1:
            raise InputError(f"{source} does not say which are its labels. Set dataset.events.{found.suggestion}")
        if signals.ndim == 3 and vector is not None and len(vector) not in signals.shape:
            raise InputError(
                f"{source} has {len(vector)} labels in {name} for signals of shape {signals.shape}. Give one label per "
                f"trial, or name the right variable with dataset.events.{found.suggestion}"
            )
        return found

    @property
    def suggestion(self) -> str:
        """A sentence for error messages that lists the candidates, or "" if there are none or one is already chosen."""
        is_undecided = self.candidates and self.name not in self.candidates
        return f" These could be the labels: {describe_variables(self.candidates)}." if is_undecided else ""

    def add_to(self, contents: Contents, onsets: np.ndarray | None) -> None:
        """Add the labels to `contents` as events. If no variable is chosen, each is added to `candidate_events`."""
        signals = contents.signals
        if not self.name or self.vector is None:
            for name, values in self.candidates.items():
                if len(values) == (len(signals) if signals.ndim == 3 else signals.shape[1]):
                    self._add(contents, name, values)
            contents.events, contents.candidate_events = {}, contents.events
        elif signals.ndim == 2 and onsets is not None and self.vector.shape == (onsets.size,):
            is_matlab = self.source.lower().endswith(".mat")
            contents.events[self.name] = _marks_at_onsets(self.vector, onsets.ravel(), contents, is_matlab=is_matlab)
        else:
            self._add(contents, self.name, self.vector)

    def _add(self, contents: Contents, name: str, labels: np.ndarray) -> None:
        """Add an event source from a label per epoch, a label per sample or a table of events."""
        signals, rate = contents.signals, contents.sfreq
        # A row of an event table holds a sample index, optionally one more value, and a code.
        is_event_table = labels.ndim == 2 and labels.shape[1] in (2, 3) and labels.dtype.kind in "iuf"
        if signals.ndim == 3 and len(labels) == len(signals) and (labels.ndim == 1 or is_event_table):
            names = as_strings(labels[:, -1] if is_event_table else labels)
            contents.events[name] = [Mark(np.nan, "" if text == "nan" else text) for text in names]
        elif signals.ndim == 2 and labels.shape == signals.shape[1:]:
            add_trigger_events(contents, name, labels)
        elif signals.ndim == 2 and is_event_table:
            contents.events[name] = [Mark(float(row[0]) / rate, event_name(row[-1])) for row in labels]
        else:
            each = f"each of {len(signals)} trials" if signals.ndim == 3 else f"each of {signals.shape[1]} samples"
            raise InputError(
                f"{self.source}: {name} has the shape {labels.shape}, which is not a label for {each}. "
                f"Name the labels with dataset.events, or the order of the axes with dataset.axes.{self.suggestion}"
            )


def _label_vector(labels: np.ndarray) -> np.ndarray:
    """Return the labels without axes of length 1, and with one-hot labels converted to class indices."""
    labels = np.atleast_1d(np.squeeze(labels))
    if labels.ndim == 2 and labels.dtype.kind in "biuf":
        for axis in (1, 0):
            if np.isin(labels, (0, 1)).all() and (labels.sum(axis=axis) == 1).all():
                return labels.argmax(axis=axis)
    return labels


def _marks_at_onsets(labels: np.ndarray, onsets: np.ndarray, contents: Contents, *, is_matlab: bool) -> list[Mark]:
    """Return an event for each label, at its onset.

    The onsets are taken as seconds if none exceeds the recording's length in seconds, and otherwise as sample indices,
    which MATLAB counts from 1.
    """
    are_seconds = onsets.max() <= contents.signals.shape[-1] / contents.sfreq
    seconds = onsets if are_seconds else (onsets - is_matlab) / contents.sfreq
    contents.notes.append(f"its events' onsets are taken as {'seconds' if are_seconds else 'samples'}.")
    return list(map(Mark, seconds.astype(float).tolist(), as_strings(labels)))


def _possible_labels(variables: Variables, signals: np.ndarray) -> Variables:
    """Return the vectors that have a few repeated values and are as long as an axis of the signals.

    Subject, session and run ids are left out.
    """
    lengths = signals.shape if signals.ndim == 3 else (max(signals.shape),)
    found = {}
    for name, value in variables.items():
        if value is signals or re.fullmatch(rf"(.*\.)?({'|'.join(ID_WORDS.values())})", name, re.IGNORECASE):
            continue
        if value.size <= _MAX_CLASSES * max(lengths) and (labels := _label_vector(value)).shape in zip(lengths):
            distinct = np.unique(labels)
            is_whole = labels.dtype.kind != "f" or not (distinct[np.isfinite(distinct)] % 1).any()
            if is_whole and 1 < len(distinct) <= min(_MAX_CLASSES, len(labels) / 2):
                found[name] = labels
    return found
