"""`Trials`, the container of epoched EEG that preprocessing steps, decoders and protocols all use."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from mibench.core.errors import InputError
from mibench.core.hashing import digest

UNLABELLED = NO_BLOCK = NO_REST = -1
CUE_COLUMNS = ("y", "subject", "session", "run", "trial", "onset")
COLUMNS = (*CUE_COLUMNS, "track", "position", "in_order", "block")
_PER_ROW = (*COLUMNS, "start", "_rows", "_offsets", "_rest_rows")
_CHUNK_VALUES = 2_000_000


@dataclass(frozen=True)
class Dropped:
    """A cue whose trial was dropped, and the reason."""

    subject: str
    session: str
    run: str
    trial: int
    file: str
    reason: str


class _Store:
    """The signal array that several views share, with its hash and the values cached by `Trials.derive`."""

    def __init__(self, array: np.ndarray, known_digest: str | None = None) -> None:
        self.array = array
        self.known_digest = known_digest
        self.derived: dict[str, tuple[np.ndarray, np.ndarray]] = {}


class Trials:
    """Epoched float32 signals of shape (trials, channels, samples), with each trial's label and metadata.

    `y` indexes `classes`, and is -1 where the label is hidden. `subject`, `session` and `run` are strings. `trial` is
    the trial's number within its run, and `onset` is the time of its cue in the recording. The first sample lies `tmin`
    seconds after the cue, or a further `start` samples later if the row is a window.

    Subsets and windows are views. They copy no signals, so folds and worker processes share one array.

    `track` numbers the continuous segment of signal that a trial was cut from, and `position` is the time of the cue in
    that segment. Tracks are numbered in time order, except where `in_order` is false, which means that the order is
    unknown. Consecutive trials of one class that must stay on one side of a split have the same `block` number.

    A trial may also have a rest period, which is the signal before its cue. See `rest`.
    """

    unit = "uV"
    is_cued = True  # This is false for rest periods, and for windows whose time since the cue is hidden from the model.
    _rest: Trials | None = None
    notes: Sequence[str] = ()  # The assumptions that were made while the recordings were read.
    dropped: Sequence[Dropped] = ()
    members: Sequence[str] = ()  # The names of a pool's members, in order. Its subjects' ids are MEMBER:ID.
    # For each subject of a pool who is the same person as another, that other subject.
    person_of: Mapping[str, str] = MappingProxyType({})

    def __init__(
        self,
        X: np.ndarray,
        y: Any,
        *,
        sfreq: float,
        ch_names: Sequence[str],
        classes: Sequence[str],
        subject: Any = "1",
        session: Any = "1",
        run: Any = "1",
        trial: Any = None,
        onset: Any = np.nan,
        track: Any = None,
        position: Any = 0.0,
        in_order: Any = True,
        block: Any = NO_BLOCK,
        tmin: float = 0.0,
        known_digest: str | None = None,
    ) -> None:
        if X.ndim != 3 or X.shape[1] != len(ch_names):
            raise InputError(f"X must be (trials, {len(ch_names)} channels, samples), not {X.shape}.")
        count = len(X)

        def column(values: Any, dtype: type) -> np.ndarray:
            return np.full(count, np.asarray(values, dtype=dtype))

        self.y = column(y, np.int64)
        self.subject, self.session, self.run = (column(ids, str) for ids in (subject, session, run))
        self.trial = column(np.arange(1, count + 1) if trial is None else trial, np.int64)
        self.onset, self.position = column(onset, np.float64), column(position, np.float64)
        self.track = column(np.arange(count) if track is None else track, np.int64)
        self.in_order, self.block = column(in_order, bool), column(block, np.int64)
        self.start = np.zeros(count, dtype=np.int64)
        self.sfreq, self.tmin = float(sfreq), float(tmin)
        self.ch_names, self.classes = tuple(ch_names), tuple(classes)
        self.n_times: int = X.shape[2]
        self._store = _Store(np.asarray(X, dtype=np.float32), known_digest)
        self._rows = np.arange(count)
        self._offsets, self._rest_rows = np.zeros(count, dtype=np.int64), np.full(count, NO_REST)

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def n_chans(self) -> int:
        return len(self.ch_names)

    @property
    def tmax(self) -> float:
        return self.tmin + self.n_times / self.sfreq

    @property
    def member(self) -> np.ndarray:
        """The name of each row's member of the pool. It is empty if the dataset is not a pool."""
        return self._by_subject(lambda subject: subject.partition(":")[0] if self.members else "")

    @property
    def person(self) -> np.ndarray:
        """Like `subject`, but with one id for a person who is in several members of a pool."""
        return self._by_subject(lambda one: self.person_of.get(one, one)) if self.person_of else self.subject

    def _by_subject(self, function: Callable[[str], str]) -> np.ndarray:
        subjects, index = np.unique(self.subject, return_inverse=True)
        return np.array(list(map(function, subjects.tolist())), dtype=str)[index]

    @property
    def has_all_classes(self) -> bool:
        return set(range(len(self.classes))) <= set(self.y.tolist())

    @property
    def X(self) -> np.ndarray:
        """A copy of all the signals. `read` and `chunks` need less memory."""
        return self.read(slice(None))

    def read(self, index: np.ndarray | slice) -> np.ndarray:
        """Return a copy of the signals of the rows at `index`."""
        array, rows = self._store.array, self._rows[index]
        if self.n_times == array.shape[2]:
            return array[rows]
        windows = np.lib.stride_tricks.sliding_window_view(array, self.n_times, axis=2)
        return np.ascontiguousarray(windows[rows, :, self._offsets[index]])

    def in_place(self) -> list[np.ndarray]:
        """Return each trial's (channels, samples) array without copying. They are shared, so do not modify them."""
        array, places = self._store.array, zip(self._rows.tolist(), self._offsets.tolist(), strict=True)
        return [array[row, :, offset : offset + self.n_times] for row, offset in places]

    def chunks(self) -> Iterator[np.ndarray]:
        """Yield copies of the signals in order, a few megabytes at a time."""
        step = max(1, _CHUNK_VALUES // (self.n_chans * self.n_times))
        for first in range(0, len(self), step):
            yield self.read(slice(first, first + step))

    def apply(self, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Apply `function` to the signals chunk by chunk. It must treat each trial independently of the others."""
        result, done = np.empty(0), 0
        for chunk in self.chunks():
            part = function(chunk)
            if done == 0:
                result = np.empty((len(self), *part.shape[1:]), dtype=part.dtype)
            result[done : done + len(part)] = part
            done += len(part)
        return result

    def derive(self, name: str, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Return `apply(function)`, cached under `name` so that overlapping folds compute each trial only once.

        `name` must include every setting of `function`, and `function` must not have been fitted to any data.
        """
        values, rows = self._derived(name, function)
        return values if rows is None else values[rows]

    def derive_in_parts(
        self, name: str, function: Callable[[np.ndarray], np.ndarray], size: int
    ) -> Iterator[np.ndarray]:
        """Yield the result of `derive` for `size` trials at a time, so that each part fits in the CPU cache."""
        values, rows = self._derived(name, function)
        for first in range(0, len(self), size):
            yield values[first : first + size] if rows is None else values[rows[first : first + size]]

    def _derived(self, name: str, function: Callable[[np.ndarray], np.ndarray]) -> tuple[np.ndarray, np.ndarray | None]:
        """Return the cached values and these trials' rows in them. Windows are not cached, and their rows are None."""
        store = self._store
        if self.n_times != store.array.shape[2]:
            return self.apply(function), None
        values, known = store.derived.get(name, (np.empty(0), np.zeros(len(store.array), dtype=bool)))
        missing = np.flatnonzero(~known[self._rows])
        if len(missing):
            fresh = self.take(missing).apply(function)
            if not known.any():
                values = np.empty((len(known), *fresh.shape[1:]), dtype=fresh.dtype)
            values[self._rows[missing]] = fresh
            known[self._rows[missing]] = True
            store.derived[name] = values, known
        return values, self._rows

    def take(self, index: np.ndarray) -> Trials:
        """Return a view of the rows at `index`."""
        view = copy.copy(self)
        for name in _PER_ROW:
            setattr(view, name, getattr(self, name)[index])
        return view

    def with_labels(self, y: Any) -> Trials:
        view = copy.copy(self)
        view.y = np.full(len(self), y, dtype=np.int64)
        return view

    def unlabelled(self) -> Trials:
        """Return a view without labels. Blocks are removed too, as they reveal which trials have the same label."""
        view = self.with_labels(UNLABELLED)
        view.block = np.full(len(self), NO_BLOCK)
        return view

    def as_independent(self) -> Trials:
        """Return a view in which no two trials share a track or a block, as a naive split assumes."""
        view = copy.copy(self)
        view.track, view.block = np.arange(len(self)), np.full(len(self), NO_BLOCK)
        return view

    def with_signals(
        self,
        X: np.ndarray,
        *,
        ch_names: Sequence[str] | None = None,
        sfreq: float | None = None,
        tmin: float | None = None,
    ) -> Trials:
        """Return the same trials with new signals, or with features of shape (trials, channels, features).

        The result has no rest periods.
        """
        view = copy.copy(self)
        view.ch_names = self.ch_names if ch_names is None else tuple(ch_names)
        if X.ndim != 3 or X.shape[:2] != (len(self), view.n_chans):
            raise ValueError(f"expected ({len(self)}, {view.n_chans}, samples), got {X.shape}")
        view.sfreq = self.sfreq if sfreq is None else sfreq
        view.tmin = self.tmin if tmin is None else tmin
        view.n_times = X.shape[2]
        view._store = _Store(np.asarray(X, dtype=np.float32))
        view._rows, view._offsets = np.arange(len(X)), np.zeros(len(X), dtype=np.int64)
        view._rest, view._rest_rows = None, np.full(len(X), NO_REST)
        return view

    def uncued(self) -> Trials:
        """Return a view that is marked as not time-locked to a cue."""
        view = copy.copy(self)
        view.is_cued = False
        return view

    def with_rest(self, rest: Trials, rows: np.ndarray) -> Trials:
        """Return a view with rest periods. `rows` gives each row's index in `rest`, or -1 if it has none."""
        view = copy.copy(self)
        view._rest, view._rest_rows = rest.uncued(), rows
        return view

    def rest(self) -> Trials | None:
        """Return the rest periods of these trials, each once, or None if there are none.

        Only their signals are meaningful. Do not use their labels or other columns.
        """
        if self._rest is None:
            return None
        return self._rest.take(np.setdiff1d(self._rest_rows, NO_REST)) or None

    def rest_rows(self) -> np.ndarray:
        """Return each row's index in `rest()`, or -1 if it has no rest period."""
        places = np.searchsorted(np.setdiff1d(self._rest_rows, NO_REST), self._rest_rows)
        return np.where(self._rest_rows == NO_REST, NO_REST, places)

    def map_with_rest(self, change: Callable[[Trials], Trials]) -> Trials:
        """Apply `change` to both the trials and their rest periods. It must keep the rows and their order."""
        rest = self.rest()
        return change(self).with_rest(change(rest), self.rest_rows()) if rest else change(self)

    def windows(self, length: int, stride: int) -> Trials:
        """Return a view of all windows of `length` samples, `stride` apart. A trial's windows are consecutive rows."""
        starts = np.arange(0, self.n_times - length + 1, stride)
        view = self.take(np.repeat(np.arange(len(self)), len(starts)))
        shift = np.tile(starts, len(self))
        view.start, view._offsets, view.n_times = view.start + shift, view._offsets + shift, length
        return view

    def join(self, other: Trials) -> Trials:
        """Return these trials followed by `other`. The result is a view if both are views of the same signals."""
        view = copy.copy(self)
        for name in _PER_ROW:
            setattr(view, name, np.concatenate([getattr(self, name), getattr(other, name)]))
        is_view = other._store is self._store and other._rest is self._rest
        return view if is_view else view.with_signals(np.concatenate([self.X, other.X]))

    def groups(self, *columns: str) -> list[np.ndarray]:
        """Return the row indices for each distinct combination of the columns, in order of first appearance."""
        rows: dict[tuple[object, ...], list[int]] = {}
        for row, key in enumerate(zip(*(getattr(self, name).tolist() for name in columns), strict=True)):
            rows.setdefault(key, []).append(row)
        return [np.array(members) for members in rows.values()]

    def trial_groups(self, *also: str) -> list[np.ndarray]:
        """Return the row indices of each trial of one subject, divided further by the columns in `also`.

        The track is part of the grouping, because two files may have the same session and run.
        """
        return self.groups("session", "run", "track", "trial", *also)

    def independent_groups(self) -> list[np.ndarray]:
        """Return the row indices of each trial that is in no block, and then those of each block.

        A trial may have several rows, such as its windows.
        """
        lone, others = np.flatnonzero(self.block == NO_BLOCK), np.flatnonzero(self.block != NO_BLOCK)
        trials = [lone[rows] for rows in self.take(lone).groups("subject", "session", "run", "trial")]
        return trials + [others[rows] for rows in self.take(others).groups("block")]

    @property
    def is_hashed(self) -> bool:
        """Whether the hash of the signals is already known, so that `digest` does not have to read them."""
        return bool(self._store.known_digest)

    def digest(self) -> str:
        """Return a hash of the signals, labels, metadata and rest periods."""
        store = self._store
        store.known_digest = store.known_digest or digest(store.array)
        return digest(
            [store.known_digest, self.sfreq, self.tmin, self.n_times, self.ch_names, self.classes],
            *(getattr(self, name) for name in (*COLUMNS, "start", "_rows", "_offsets")),
            *([rest.digest(), self.rest_rows()] if (rest := self.rest()) else []),
            *([list(self.members), dict(self.person_of)] if self.members else []),
        )
