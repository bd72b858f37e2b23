"""The order in which trials were recorded, and the detection of blocks of one class in that order.

Trials that are close in time share slow drifts of the electrodes and of the subject's state. This is harmless if the
classes come in random order. If neighbouring trials tend to have the same class, the drift reveals the class.
"""

import copy
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mibench.data.dataset import natural_key
from mibench.data.trials import NO_BLOCK, Trials

# These are one-sided z thresholds of a runs test. Trials are joined into blocks only at p = 0.002, so that a random
# order seldom changes the folds. Blocks are joined at p = 0.05, because a few blocks cannot give stronger evidence.
_Z_TO_JOIN_TRIALS, _Z_TO_JOIN_BLOCKS = 2.88, 1.645
_MIN_SINGLE_CLASS_TRIALS = 5
_SHUFFLES, _DRIFT_ALPHA = 200, 0.02


def share_samples(trials: Trials, earlier: np.ndarray, later: np.ndarray) -> np.ndarray:
    """Return whether each row of `earlier` overlaps the matching row of `later`.

    The slight overlap that jitter causes between back-to-back trials does not count.
    """
    min_spacing = (trials.n_times - max(1.5, 0.01 * trials.n_times)) / trials.sfreq
    is_near = np.abs(trials.position[later] - trials.position[earlier]) < min_spacing
    return is_near & (trials.track[earlier] == trials.track[later])


def in_time_order(trials: Trials, rows: np.ndarray) -> np.ndarray:
    return rows[np.lexsort((trials.position[rows], trials.track[rows]))]


def in_arrival_order(trials: Trials, rows: np.ndarray) -> np.ndarray:
    """Return `rows` in the order in which an online decoder would receive them, which is time order if it is known.

    The tracks of a session that was sorted by class are shuffled, because a trial's position would reveal its class.
    """
    ordered = in_time_order(trials, rows)
    for session in trials.take(ordered).groups("subject", "session"):
        own = ordered[session]
        if not trials.in_order[own].all():
            tracks, track = np.unique(trials.track[own], return_inverse=True)
            ordered[session] = own[np.argsort(np.random.default_rng(0).permutation(len(tracks))[track], kind="stable")]
    return ordered


def tied_to_previous(trials: Trials, rows: np.ndarray) -> np.ndarray:
    """Return whether each row shares samples or a block with the row before it. `rows` must be in time order."""
    same_block = (trials.block[rows[1:]] == trials.block[rows[:-1]]) & (trials.block[rows[1:]] != NO_BLOCK)
    return np.append(False, same_block | share_samples(trials, rows[:-1], rows[1:]))[: len(rows)]


def has_ties(trials: Trials) -> bool:
    """Return whether any two consecutive trials share samples or a block."""
    return bool(tied_to_previous(trials, in_time_order(trials, np.arange(len(trials)))).any())


def repeat_moments(y: np.ndarray) -> tuple[float, float]:
    """Return the mean and variance, over all permutations of `y`, of the number of labels equal to the previous one."""
    n, counts = len(y), np.bincount(y).astype(float)
    if n < 3:
        return float((y[1:] == y[:-1]).sum()), 0.0
    pairs, triples = (counts * (counts - 1)).sum(), (counts * (counts - 1) * (counts - 2)).sum()
    return pairs / n, max(0.0, (pairs * (n - 3) + pairs**2 / n - 2 * triples) / (n * (n - 1)))


def _clustered(subjects: Sequence[Sequence[np.ndarray]], threshold: float) -> np.ndarray:
    """Return for each subject whether its labels repeat more often than in a random order, by a runs test.

    Each subject is tested alone, and those that are not significant alone are then tested together.
    """
    excess, variance = np.zeros((2, len(subjects)))
    for number, sequences in enumerate(subjects):
        for y in sequences:
            mean, repeat_variance = repeat_moments(y)
            excess[number] += (y[1:] == y[:-1]).sum() - mean
            variance[number] += repeat_variance
    # The normal tail falls as exp(-z²/2), so adding 2 log(subjects) to z² corrects for testing every subject.
    alone = excess > np.sqrt((threshold**2 + 2 * np.log(len(subjects))) * variance) + 1e-9
    together = excess[~alone].sum() > threshold * np.sqrt(variance[~alone].sum()) + 1e-9
    return alone | together


def _recordings_in_order(trials: Trials) -> list[np.ndarray]:
    """Return the rows of each recording, in the natural order of subject, session and run."""

    def name(rows: np.ndarray) -> list[object]:
        return [natural_key(ids[rows[0]]) for ids in (trials.subject, trials.session, trials.run)]

    return sorted(trials.groups("subject", "session", "run"), key=name)


def _numbered_in_order(trials: Trials) -> tuple[np.ndarray, np.ndarray]:
    """Return two ranks in time for each trial: that of its track, and that of the recording where the track starts."""
    recordings = _recordings_in_order(trials)
    stored = np.concatenate([rows[np.argsort(trials.onset[rows], kind="stable")] for rows in recordings])
    _, first, inverse = np.unique(trials.track[stored], return_index=True, return_inverse=True)
    track, recording = np.empty((2, len(trials)), dtype=np.int64)
    track[stored] = first[inverse]
    recording[stored] = np.repeat(np.arange(len(recordings)), list(map(len, recordings)))[first[inverse]]
    return track, recording


def _drifts(trials: Trials, sequences: Sequence[np.ndarray]) -> bool:
    """Return whether trials that are stored close together are more alike than others in their sequence.

    This is a permutation test on the log-variances of up to 8 channels. A positive result suggests that the trials are
    stored in the order in which they were recorded.
    """
    rng, dissimilarity = np.random.default_rng(0), np.zeros(_SHUFFLES)
    channels = np.unique(np.linspace(0, trials.n_chans - 1, 8).round().astype(int))

    def log_variances(signals: np.ndarray) -> np.ndarray:
        steps = np.diff(signals[:, channels])
        between = (steps[:, :, None] - steps[:, None]).var(axis=-1).reshape(len(signals), -1)
        return np.log(np.hstack([signals[:, channels].var(axis=-1), steps.var(axis=-1), between]) + 1e-12)

    for rows in sequences:
        features = trials.take(rows[:500]).apply(log_variances)
        features = (features - features.mean(axis=0)) / np.maximum(features.std(axis=0), 1e-6)
        similarity, stored_order = features @ features.T, np.arange(len(features))
        orders = np.vstack([stored_order, rng.permuted(np.tile(stored_order, (_SHUFFLES - 1, 1)), axis=1)])
        dissimilarity -= sum(similarity[orders[:, lag:], orders[:, :-lag]].sum(axis=1) for lag in (1, 2, 3))
    return bool((dissimilarity <= dissimilarity[0] + 1e-6).mean() <= _DRIFT_ALPHA)


def _sorted_epochs(trials: Trials, recording: np.ndarray, is_epoch: np.ndarray) -> np.ndarray:
    """Return for each trial whether it is in an epoched file that was sorted by class after recording.

    Such a file holds one class after another, and its signals show no drift along the stored order.
    """
    found, streaks = np.zeros(len(trials), dtype=bool), list[np.ndarray]()
    ordered = in_time_order(trials, np.flatnonzero(np.isin(recording, recording[is_epoch])))
    ordered = ordered[np.argsort(recording[ordered], kind="stable")]
    for rows in np.split(ordered, np.unique(recording[ordered], return_index=True)[1])[1:]:
        parts = np.split(rows, np.flatnonzero(np.diff(trials.y[rows])) + 1)
        is_sorted = 1 < len(parts) == len(set(trials.y[rows])) and min(map(len, parts)) >= _MIN_SINGLE_CLASS_TRIALS
        if is_sorted and len(set(trials.track[rows])) == len(rows):
            found[rows], streaks = True, streaks + parts
    return found & bool(streaks and not _drifts(trials, streaks))


def _after_pause(trials: Trials, rows: np.ndarray) -> np.ndarray:
    """Return whether each row starts a new track or follows an unusually long gap. `rows` must be in time order."""
    track, gaps = trials.track[rows], np.diff(trials.onset[rows])
    is_new = np.append(True, track[1:] != track[:-1])
    is_alone = is_new & np.append(is_new[1:], True)
    usual = np.median(gaps[gaps > 0]) if (gaps > 0).any() else np.inf
    waited = (gaps > 1.5 * usual) & (gaps > usual + 1) & ~share_samples(trials, rows[:-1], rows[1:])
    return np.append(True, waited | (is_new[1:] & ~(is_alone[1:] & is_alone[:-1])))


class _Sequence:
    """One subject's trials in time order, divided into units. A unit is a single trial or a block.

    `starts` marks the first trial of each unit. At first, only trials of one class that overlap or that fill a whole
    recording form a block. The `join_` methods merge further units.
    """

    def __init__(self, trials: Trials, rows: np.ndarray, recording: np.ndarray, is_epoch: np.ndarray) -> None:
        self.y, self._recording, self._in_order = trials.y[rows], recording[rows], trials.in_order[rows]
        self._new_class = np.append(True, self.y[1:] != self.y[:-1])
        self.starts = self._new_class | ~np.append(False, share_samples(trials, rows[:-1], rows[1:]))
        new_recording = np.append(True, np.diff(self._recording) != 0)
        same_track = np.append(False, np.diff(trials.track[rows]) == 0)
        # If the order of epochs is unknown, only shared samples can show that they belong together.
        self._is_unordered = is_epoch[rows] & ~self._in_order & ~same_track
        self._breaks = self._new_class | self._is_unordered | _after_pause(trials, rows)
        # Files of one trial each form one sequence, as if they were the epochs of one file.
        is_lone = new_recording & np.append(new_recording[1:], True)
        self._breaks |= new_recording & ~(is_lone & np.roll(is_lone, 1))
        self._is_single_class = np.zeros(len(rows), dtype=bool)
        for first, last in pairwise([*np.flatnonzero(new_recording), len(rows)]):
            self._is_single_class[first:last] = not self._new_class[first + 1 : last].any()
            if self._is_single_class[first] and self.starts[first:last].sum() >= _MIN_SINGLE_CLASS_TRIALS:
                self.starts[first + 1 : last] &= self._is_unordered[first + 1 : last]
        # The runs test can count only the trials whose neighbours in time are known.
        self._is_counted = self._in_order | same_track | np.append(same_track[1:], False)

    def within_recordings(self) -> list[np.ndarray]:
        """Return the units' labels, as one sequence per recording.

        A recording of a single class gives no evidence by itself, so all such recordings form one sequence.
        """
        stratum, counted = np.where(self._is_single_class, -1, self._recording), self.starts & self._is_counted
        return [self.y[counted & (stratum == one)] for one in np.unique(stratum[counted])]

    def across_recordings(self) -> list[np.ndarray]:
        """Return the units' labels as a single sequence, or no sequence if there are no blocks."""
        return [] if self.starts.all() else [self.y[self.starts & self._in_order]]

    def join_until_pauses(self) -> None:
        """Merge consecutive units of one class, but not across a pause or the end of a recording."""
        self.starts &= self._breaks

    def join_across_pauses(self) -> None:
        """Merge all consecutive units of one class whose order in time is known."""
        self.starts &= self._new_class | ~self._in_order

    @property
    def has_one_streak_per_class(self) -> bool:
        return self._new_class.sum() == len(set(self.y))


def with_blocks(trials: Trials, is_epoch: np.ndarray) -> Trials:
    """Return the trials with their tracks numbered in time order, and with `block` filled in.

    `track`, `position` and `in_order` must already be set. `is_epoch` marks the trials that come from epoched files,
    which may have been sorted by class.
    """
    trials = copy.copy(trials)
    trials.track, recording = _numbered_in_order(trials)
    trials.in_order = trials.in_order & ~_sorted_epochs(trials, recording, is_epoch & trials.in_order)
    ordered = in_time_order(trials, np.arange(len(trials)))
    _, first, inverse = np.unique(recording[ordered], return_index=True, return_inverse=True)
    owner = trials.subject[ordered][first[inverse]]
    parts = np.split(ordered, np.flatnonzero(owner[1:] != owner[:-1]) + 1)
    sequences = [_Sequence(trials, rows, recording, is_epoch) for rows in parts]

    for sequence in np.array(sequences)[_clustered([one.within_recordings() for one in sequences], _Z_TO_JOIN_TRIALS)]:
        sequence.join_until_pauses()
    blocked = _clustered([one.across_recordings() for one in sequences], _Z_TO_JOIN_BLOCKS)
    for sequence, is_clustered in zip(sequences, blocked, strict=True):
        if not sequence.starts.all() and (is_clustered or sequence.has_one_streak_per_class):
            sequence.join_across_pauses()

    unit = np.cumsum(np.concatenate([sequence.starts for sequence in sequences]))
    is_shared = np.bincount(unit)[unit] > 1
    trials.block = np.full(len(trials), NO_BLOCK)
    trials.block[ordered[is_shared]] = np.unique(unit[is_shared], return_inverse=True)[1] + 1
    return trials
