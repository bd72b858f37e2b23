"""Catches a recording that is present twice, which would put the same trials on both sides of a split.

A copy may have another format, unit, channel order or start, so bytes will not do. What survives all of
these is the spacing of the moments at which the signals change fastest.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.data.paths.patterns import typed
from mibench.data.recording import Recording

_PEAK_REACH = 12  # samples
_SPACINGS = 8  # in one signature
_MOST_KEPT = 1000  # signatures per recording
_FEWEST_MATCHES = 6
_LEAST_SHARE = 0.3


class DuplicateFinder:
    def __init__(self, leaving_out: Callable[[Sequence[str]], str]) -> None:
        """`leaving_out` words the override that leaves files out."""
        self._leaving_out = leaving_out
        self._owners: dict[int, int] = {}
        self._recordings: list[tuple[str, int, int]] = []  # name, signatures, every how many were kept
        self._exact: dict[str, str] = {}

    def add(self, recording: Recording) -> None:
        """Raise InputError if this repeats one added before."""
        name = recording.source
        parts = recording.signals if recording.is_epoched else [recording.signals]
        digests = [digest(part) for part in parts if np.fmax.reduce(part, axis=None) > np.fmin.reduce(part, axis=None)]
        for key in digests:
            if key in self._exact:
                raise self._error(self._exact[key], name)
        # Files of one trial may be overlapping crops, which are found later and kept together.
        signatures = [] if recording.is_one_trial else _signatures(recording.signals)
        matches = Counter(self._owners[one] for one in signatures if one in self._owners)
        for owner, count in matches.items():
            other, total, step = self._recordings[owner]
            if count >= _FEWEST_MATCHES and count * step >= _LEAST_SHARE * min(total, len(signatures)):
                raise self._error(other, name)
        step = 1 + len(signatures) // _MOST_KEPT
        self._exact |= dict.fromkeys(digests, name)
        self._owners |= dict.fromkeys(signatures[::step], len(self._recordings))
        self._recordings.append((name, len(signatures), step))

    def _error(self, first: str, second: str) -> InputError:
        suffix = PurePath(first).suffix
        are_two_formats = suffix != PurePath(second).suffix
        by_pattern = f", or choose one format with {typed('pattern', f'*{suffix}')}" if are_two_formats else ""
        return InputError(
            f"{first} and {second} hold the same recording twice, in whole or in part. It could be both trained and "
            f"tested on. Leave the duplicate out with {self._leaving_out([second])}{by_pattern}."
        )


def without_repeated_epochs(recording: Recording) -> Recording:
    """The recording with each epoch once. Ready epochs are sometimes oversampled before they are saved."""
    first_rows: dict[str, int] = {}
    for row, epoch in enumerate(recording.signals):
        first_rows.setdefault(digest(epoch), row)
    rows = list(first_rows.values())
    if len(rows) == len(recording.signals):
        return recording
    note = f"epochs that repeat an earlier one would leak, and are left out ({len(recording.signals) - len(rows)})."
    events = tuple(recording.events[row] for row in rows)
    signals, eog = recording.signals[rows], {name: epochs[rows] for name, epochs in recording.spare_eog.items()}
    return replace(recording, signals=signals, spare_eog=eog, events=events).noting(note)


def _signatures(signals: np.ndarray) -> list[int]:
    from scipy.ndimage import maximum_filter1d

    change = np.zeros(signals[..., 0, 1:].shape)
    for row in range(signals.shape[-2]):
        change += np.abs(np.diff(signals[..., row, :]))
    change = np.nan_to_num(change.ravel())
    peaks = np.flatnonzero((change == maximum_filter1d(change, 2 * _PEAK_REACH + 1)) & (change > 0))
    if len(peaks) <= _SPACINGS:
        return []
    spacings = np.lib.stride_tricks.sliding_window_view(np.diff(peaks), _SPACINGS)
    # Mains hum and test tones repeat a few spacings, and do so in every recording.
    is_varied = (np.diff(np.sort(spacings, axis=1), axis=1) > 1).sum(axis=1) >= 4
    return list(dict.fromkeys(hash(tuple(row)) for row in spacings[is_varied].tolist()))
