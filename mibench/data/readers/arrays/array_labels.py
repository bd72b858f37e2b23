"""Finding the class labels or events that belong to an array of signals."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from mibench.core.errors import InputError
from mibench.data.readers.arrays.variables import (
    LABEL_WORDS,
    Variables,
    as_strings,
    describe_variables,
    find_variable,
)
from mibench.data.readers.common.event_fields import MOST_CLASSES, add_columns, is_named, text_of
from mibench.data.readers.common.ids import ID_WORDS
from mibench.data.readers.contents import Contents, Mark
from mibench.data.readers.events.triggers import add_trigger_events

# The second pattern comes last, because an event's `position` may also be where its target was.
_ONSET_WORDS = ("onsets?|latenc(y|ies)|(event|cue|marker)_?(times|samples|onsets?|pos)", "pos(itions?)?")


@dataclass(frozen=True)
class Labels:
    """The variable that holds the labels of an array of signals, or the variables that could hold them."""

    name: str | None  # the variable that the user named, or one with a conventional name
    vector: np.ndarray | None  # that variable's values, or else the first candidate's
    candidates: Variables
    onsets: np.ndarray | None  # the time of each label, if the signals are continuous
    shape: tuple[int, ...]  # that of the signals
    source: str

    @classmethod
    def find(
        cls, variables: Variables, signal_name: str, signals: np.ndarray, wanted: str | None, n_names: int, source: str
    ) -> Self:
        """Find the labels among the variables, and refuse them if they are ambiguous or do not match the signals.

        A vector as long as the `n_names` channel names is assumed to describe the channels, so it is not a candidate.
        """
        found = cls._among(variables, signal_name, signals.shape, wanted, n_names, source)
        if signals.ndim == 3 and not found.name and len(set(map(len, found.candidates.values()))) > 1:
            raise InputError(f"{source} does not say which are its labels. Set dataset.events.{found.suggestion}")
        if signals.ndim == 3 and found.vector is not None and len(found.vector) not in signals.shape:
            raise InputError(
                f"{source} has {len(found.vector)} labels in {found.name} for signals of shape {signals.shape}. Give "
                f"one label per trial, or name the right variable with dataset.events.{found.suggestion}"
            )
        return found

    @classmethod
    def beside(
        cls, variables: Variables, signal_name: str, contents: Contents, wanted: str | None, source: str
    ) -> Self:
        """Find the labels that a user has saved with a struct of a known layout. Others are passed over."""
        shape = contents.signals.shape
        onsets = _find_onsets(variables, signal_name) if len(shape) == 2 else None
        lengths = _label_counts(shape, onsets)
        others = ((name, value) for name, value in variables.items() if name != signal_name)
        fitting = {name: value for name, value in others if len(_label_vector(value)) in lengths}
        return cls._among(fitting, signal_name, shape, wanted, 0, source)

    @classmethod
    def _among(
        cls,
        variables: Variables,
        signal_name: str,
        shape: tuple[int, ...],
        wanted: str | None,
        n_names: int,
        source: str,
    ) -> Self:
        variables = {name: value for name, value in variables.items() if name != signal_name}
        onsets = _find_onsets(variables, signal_name) if len(shape) == 2 else None
        lengths = shape if len(shape) == 3 else _label_counts(tuple(sorted(shape)), onsets)
        possible = _possible_labels(variables, lengths)
        candidates = {name: values for name, values in possible.items() if len(values) != n_names}
        name = _wanted_variable(variables, wanted) or find_variable(variables, LABEL_WORDS, signal_name)
        vector = _label_vector(variables[name]) if name else next(iter(candidates.values()), None)
        return cls(name, vector, candidates, onsets, shape, source)

    @property
    def n_trials(self) -> int | None:
        """The length of the axis of trials, if the labels show it.

        Numbers that never repeat may count the channels, and a table of a few rows may be anything. These are believed
        only if they fit the first axis, where the trials usually are.
        """
        if len(self.shape) != 3 or self.vector is None:
            return None
        names = as_strings(self.vector)
        is_count = len(set(names)) == len(names) > 2 and all(map(str.isdecimal, names))
        is_weak = is_count or (self.vector.ndim == 2 and len(self.vector) < 4)
        return None if is_weak and len(self.vector) != self.shape[0] else len(self.vector)

    @property
    def suggestion(self) -> str:
        """A sentence for error messages that lists the candidates, or "" if there are none or one is already chosen."""
        is_undecided = self.candidates and self.name not in self.candidates
        return f" These could be the labels: {describe_variables(self.candidates)}." if is_undecided else ""

    def add_to(self, contents: Contents, sample_times: np.ndarray | None = None) -> None:
        """Add the labels to `contents` as events, and the candidates as further sources.

        Labels with a conventional name go before the events that `contents` has from its layout.
        """
        signals, own, contents.events = contents.signals, contents.events, {}
        lengths = _label_counts(signals.shape, self.onsets)
        for name, values in self.candidates.items():
            if name != self.name and len(values) in lengths:
                self._add(contents, name, values, sample_times)
        others, contents.events = contents.events, {}
        if self.name and self.vector is not None:
            contents.optional_events |= others
            contents.candidate_events |= own
            self._add(contents, self.name, self.vector, sample_times)
        else:
            contents.events = own
            contents.candidate_events |= others

    def _add(self, contents: Contents, name: str, labels: np.ndarray, sample_times: np.ndarray | None) -> None:
        """Add an event source from a label per epoch, per sample or per onset, or from a table of events."""
        signals = contents.signals
        is_table = labels.ndim == 2 and labels.shape[1] <= MOST_CLASSES and labels.dtype.kind in "iuf"
        if signals.ndim == 3 and labels.shape == (len(signals),):
            contents.events[name] = [Mark(np.nan, text_of(label)) for label in labels]
        elif signals.ndim == 3 and is_table and len(labels) == len(signals):
            add_columns(contents, name, [np.nan] * len(labels), dict(enumerate(labels.T, 1)))
        elif signals.ndim == 2 and self.onsets is not None and labels.shape == (self.onsets.size,):
            is_matlab = self.source.lower().endswith(".mat")
            marks = _marks_at_onsets(labels, self.onsets.ravel(), contents, sample_times, is_matlab=is_matlab)
            contents.events[name] = marks
        elif signals.ndim == 2 and labels.shape == signals.shape[1:]:
            add_trigger_events(contents, name, labels)
        elif signals.ndim == 2 and is_table and labels.shape[1] in (2, 3):  # Its first column has the samples.
            add_columns(contents, name, (labels[:, 0] / contents.sfreq).tolist(), dict(enumerate(labels.T[1:], 2)))
        else:
            each = f"each of {len(signals)} trials" if signals.ndim == 3 else f"each of {signals.shape[1]} samples"
            raise InputError(
                f"{self.source}: {name} has the shape {labels.shape}, which is not a label for {each}. "
                f"Name the labels with dataset.events, or the order of the axes with dataset.axes.{self.suggestion}"
            )


def _label_counts(shape: tuple[int, ...], onsets: np.ndarray | None) -> tuple[int, ...]:
    """Return how many labels signals of this shape can have: one per epoch, or one per sample or per onset."""
    return (shape[0],) if len(shape) == 3 else (shape[1], *([] if onsets is None else [onsets.size]))


def _wanted_variable(variables: Variables, wanted: str | None) -> str | None:
    """Return the variable that `dataset.events` names, or of which it names a column such as `y.2`."""
    texts = [] if wanted is None else [wanted, re.sub(r"\.\d+$", "", wanted)]
    exact = (name for text in texts for name in variables if name.casefold() == text.casefold())
    return next(exact, None) or next((name for text in texts for name in variables if is_named(name, text)), None)


def _find_onsets(variables: Variables, signal_name: str) -> np.ndarray | None:
    numeric = {name: value for name, value in variables.items() if value.dtype.kind in "iuf" and value.size}
    return numeric.get(next(filter(None, (find_variable(numeric, words, signal_name) for words in _ONSET_WORDS)), ""))


def _label_vector(labels: np.ndarray) -> np.ndarray:
    """Return the labels without axes of length 1, and with one-hot labels converted to class indices."""
    labels = np.atleast_1d(np.squeeze(labels))
    if labels.ndim == 2 and labels.dtype.kind in "biuf":
        for axis in (1, 0):
            if np.isin(labels, (0, 1)).all() and (labels.sum(axis=axis) == 1).all():
                return labels.argmax(axis=axis)
    return labels


def _marks_at_onsets(
    labels: np.ndarray, onsets: np.ndarray, contents: Contents, sample_times: np.ndarray | None, *, is_matlab: bool
) -> list[Mark]:
    """Return an event for each label, at its onset.

    The onsets are taken as seconds if they lie within the samples' own times, or if none exceeds the recording's length
    in seconds. Otherwise they are sample indices, which MATLAB counts from 1.
    """
    n_samples, rate = contents.signals.shape[-1], contents.sfreq
    are_seconds = np.nanmax(onsets) <= n_samples / rate
    seconds = onsets if are_seconds else (onsets - is_matlab) / rate
    if sample_times is not None and sample_times[0] <= np.nanmin(onsets) <= np.nanmax(onsets) <= sample_times[-1]:
        are_seconds, seconds = True, np.interp(onsets, sample_times, np.arange(n_samples)) / rate
    if (note := f"its events' onsets are taken as {'seconds' if are_seconds else 'samples'}.") not in contents.notes:
        contents.notes.append(note)
    marks = map(Mark, seconds.astype(float).tolist(), map(text_of, labels))
    return [mark for mark in marks if mark.name and np.isfinite(mark.onset)]


def _possible_labels(variables: Variables, lengths: tuple[int, ...]) -> Variables:
    """Return the vectors that have a few repeated values and one of these lengths.

    Subject, session and run ids are left out.
    """
    found = {}
    for name, value in variables.items():
        if re.fullmatch(rf"(.*\.)?({'|'.join(ID_WORDS.values())})", name, re.IGNORECASE):
            continue
        if value.size <= MOST_CLASSES * max(lengths) and (labels := _label_vector(value)).shape in zip(lengths):
            distinct = np.unique(labels)
            is_whole = labels.dtype.kind != "f" or not (distinct[np.isfinite(distinct)] % 1).any()
            if is_whole and 1 < len(distinct) <= min(MOST_CLASSES, len(labels) / 2):
                found[name] = labels
    return found
