"""Detection of a recording that is present twice, which would put the same trials on both sides of a split.

A copy may have another format, unit, channel order or start, so comparing bytes is not enough. Recordings are compared
by signatures instead. A signature is a hash of several consecutive intervals between the peaks of the signals' rate of
change, which none of those differences affects. That needs no cues, and no channel names. Copies that were filtered,
resampled or re-referenced are found once the trials are cut. See `data/copies.py`.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from mibench.core.errors import InputError, counted
from mibench.core.hashing import digest
from mibench.data.paths.patterns import excluded_by, shell_override
from mibench.data.recording import Recording

_PEAK_RADIUS_SAMPLES = 12
_INTERVALS_PER_SIGNATURE = 8
_MAX_STORED_SIGNATURES = 1000  # This limit is per recording.
_FEWEST_MATCHES = 6
_LEAST_SHARE = 0.3


class DuplicateError(InputError):
    """Raised for a recording that is there twice. `files` are the names of the earlier and the later one."""

    files: tuple[str, str]


class DuplicateFinder:
    """Remembers the recordings that it is given, and refuses one that duplicates an earlier one."""

    def __init__(self, exclude_override: Callable[[Sequence[str]], str]) -> None:
        """`exclude_override` returns the override that excludes some files, for use in the error message."""
        self._exclude_override = exclude_override
        self._owners: dict[int, int] = {}
        # Each entry has a recording's name, its number of signatures, and the step at which they were stored.
        self._recordings: list[tuple[str, int, int]] = []
        self._exact: dict[str, str] = {}

    def add(self, recording: Recording) -> None:
        """Remember the recording. Raise `DuplicateError` if it duplicates all or part of one that was added before."""
        name = recording.source
        parts = recording.signals if recording.is_epoched else [recording.signals]
        digests = [digest(part) for part in parts if np.fmax.reduce(part, axis=None) > np.fmin.reduce(part, axis=None)]
        for key in digests:
            if key in self._exact:
                raise self._error(self._exact[key], name)
        # Files of one trial may be overlapping crops. `OverlapFinder` finds those later, and splits keep them together.
        signatures = [] if recording.is_one_trial else _signatures(recording.signals)
        matches = Counter(self._owners[one] for one in signatures if one in self._owners)
        for owner, count in matches.items():
            other, total, step = self._recordings[owner]
            if count >= _FEWEST_MATCHES and count * step >= _LEAST_SHARE * min(total, len(signatures)):
                raise self._error(other, name)
        step = 1 + len(signatures) // _MAX_STORED_SIGNATURES
        self._exact |= dict.fromkeys(digests, name)
        self._owners |= dict.fromkeys(signatures[::step], len(self._recordings))
        self._recordings.append((name, len(signatures), step))

    def _error(self, first: str, second: str) -> DuplicateError:
        error = DuplicateError(*copies_error([(first, second)], self._exclude_override).args)
        error.files = first, second
        return error


def copies_error(
    copies: Sequence[Sequence[str]], exclude_override: Callable[[Sequence[str]], str], files: Sequence[str] = ()
) -> InputError:
    """Return the error for pairs of files that hold the same recording. `files` are all the files of the dataset."""
    (first, second), later = copies[0], list(dict.fromkeys(second for _, second in copies))
    if first == second:
        return InputError(f"{first} holds the same recording twice, as two subjects, sessions or runs. Remove one.")
    suffix = PurePath(first).suffix
    are_two_formats = suffix != PurePath(second).suffix
    by_pattern = f", or choose one format with {shell_override('pattern', f'*{suffix}')}" if are_two_formats else ""
    further = f" So do {counted(len(copies) - 1, 'more pair')} of files." if len(copies) > 1 else ""
    return InputError(
        f"{first} and {second} hold the same recording twice, in whole or in part, though one may be filtered or "
        f"converted.{further} It could be both trained and tested on. Leave the duplicate{'s' * (len(later) > 1)} out "
        f"with {exclude_override(_pattern_of_copies(copies, files) or later)}{by_pattern}."
    )


def _pattern_of_copies(copies: Sequence[Sequence[str]], files: Sequence[str]) -> list[str]:
    """Return one pattern that leaves out a file of each pair, if a folder or a word in their names sets them apart.

    It also leaves out further copies with that word that were not recognised, but never more than half of the files.
    """
    files = list(dict.fromkeys(files))
    parts = (part for name in copies[0] for part in PurePath(name).parent.parts)
    words = (f"*{word}*" for name in copies[0] for word in re.findall(r"[^\W\d_]{3,}", PurePath(name).stem))
    # The originals are better kept, and a name with "raw" is most likely theirs.
    for pattern in sorted([*parts, *words], key=lambda one: "raw" in one.lower()) if len(copies) > 1 else ():
        excluded = set(excluded_by(pattern, files))
        if 2 * len(excluded) <= len(files) and all(len(excluded.intersection(pair)) == 1 for pair in copies):
            return [pattern]
    return []


def without_repeated_epochs(recording: Recording) -> Recording:
    """Return the recording without exact repeats of an epoch. Epochs are sometimes oversampled before saving."""
    first_rows: dict[str, int] = {}
    for row, epoch in enumerate(recording.signals):
        first_rows.setdefault(digest(epoch), row)
    rows = list(first_rows.values())
    if len(rows) == len(recording.signals):
        return recording
    note = f"epochs that repeat an earlier one would leak, and are left out ({len(recording.signals) - len(rows)})."
    events = tuple(recording.events[row] for row in rows)
    signals, eog = recording.signals[rows], {name: epochs[rows] for name, epochs in recording.spare_eog.items()}
    return replace(recording, signals=signals, spare_eog=eog, events=events).with_note(note)


def _signatures(signals: np.ndarray) -> list[int]:
    from scipy.ndimage import maximum_filter1d

    change = np.zeros(signals[..., 0, 1:].shape)
    for row in range(signals.shape[-2]):
        change += np.abs(np.diff(signals[..., row, :]))
    change = np.nan_to_num(change.ravel())
    peaks = np.flatnonzero((change == maximum_filter1d(change, 2 * _PEAK_RADIUS_SAMPLES + 1)) & (change > 0))
    if len(peaks) <= _INTERVALS_PER_SIGNATURE:
        return []
    spacings = np.lib.stride_tricks.sliding_window_view(np.diff(peaks), _INTERVALS_PER_SIGNATURE)
    # Line noise and test tones repeat the same few intervals in every recording, so such signatures are skipped.
    is_varied = (np.diff(np.sort(spacings, axis=1), axis=1) > 1).sum(axis=1) >= 4
    return list(dict.fromkeys(hash(tuple(row)) for row in spacings[is_varied].tolist()))
