"""Finds the trials and recordings that are copies of others, from their signatures. See `signatures`.

The cost is linear in the number of recordings: sorting the signatures brings similar ones together, and each recording
is then compared only with the few others that it came closest to.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mibench.data.overlaps import evenly_spaced

_FEWEST_TRIALS = 4  # Fewer matching trials than this prove nothing.
_FEWEST_IN_A_GROUP = 2 * _FEWEST_TRIALS
_COMPARED_TRIALS, _SORTED_TRIALS = 32, 8
_SORTINGS, _CANDIDATES = 24, 3
_EVIDENCE_BY_CHANCE, _ENOUGH_EVIDENCE = 5.0, 40.0


@dataclass(frozen=True)
class Signatures:
    """The signatures of some trials as (trials, windows, bytes), and the number of each trial's recording."""

    bits: np.ndarray
    recording: np.ndarray

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """Join the signatures of different recordings, which are numbered anew."""
        firsts = np.cumsum([0, *(part.recording.max(initial=-1) + 1 for part in parts)])
        numbers = [part.recording + first for part, first in zip(parts, firsts, strict=False)]
        return cls(np.concatenate([part.bits for part in parts]), np.concatenate(numbers))

    def take(self, rows: np.ndarray) -> Self:
        return type(self)(self.bits[rows], self.recording[rows])

    def shortened(self) -> Self:
        """Return only the first and the last window of each trial. One side of a comparison needs no more."""
        return type(self)(self.bits[:, _ends(self.bits)], self.recording)

    def groups(self) -> list[np.ndarray]:
        """Return the rows of each recording. Those of recordings with very few trials come first, as one group."""
        group = np.where(self.is_in_small_recording, -1, self.recording)
        order = np.argsort(group, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(order) else []

    @property
    def is_in_small_recording(self) -> np.ndarray:
        return np.bincount(self.recording)[self.recording] < _FEWEST_IN_A_GROUP


def _ends(bits: np.ndarray) -> list[int]:
    return sorted({0, bits.shape[1] - 1})


def _words(bits: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(bits).view(np.uint64)


def _distances(one: np.ndarray, other: np.ndarray) -> Iterator[np.ndarray]:
    """Yield the Hamming distances between two sets of trials in several ways, each as (one, other, time shifts)."""
    ones, others = _words(one[:, _ends(one)]), _words(other[:, _ends(other)])
    by_band = np.bitwise_count(ones[:, None] ^ others).sum(axis=2, dtype=np.float32)
    yield by_band.sum(axis=-1, keepdims=True)
    for first in range(by_band.shape[-1] - 1):  # A narrow filter leaves only some of the frequencies.
        yield by_band[..., first : first + 2].sum(axis=-1, keepdims=True)
    if max(one.shape[1], other.shape[1]) > 2:
        ones, others = (ones, _words(other)) if other.shape[1] > 2 else (_words(one), others)
        shifted = np.bitwise_count(ones[:, None, :, None] ^ others[:, None]).sum(axis=-1, dtype=np.float32)
        yield shifted.reshape(len(one), len(other), -1)


def _evidence(distances: np.ndarray) -> np.ndarray:
    """Return for each row minus the logarithm of the probability that its smallest distance is so small by chance."""
    from scipy.special import log_ndtr

    nearest_first = np.sort(distances, axis=1)
    best, others = nearest_first[:, 0], nearest_first[:, 1:]
    # An evoked response or a test tone makes a trial resemble all those of its class. A copy must therefore be much
    # closer than the nearest eighth of the other trials, which lie 1.15 standard deviations from the mean.
    z = (others[:, others.shape[1] // 8] - best) / max(float(others.std()), 1.0) + 1.15
    return -log_ndtr(-z) - np.log(distances.shape[1])


def _is_enough(evidence: np.ndarray) -> bool:
    """Return whether these trials prove a copy. Unrelated recordings of real EEG reach less than half of the limit."""
    capped = (evidence - _EVIDENCE_BY_CHANCE).clip(0, _ENOUGH_EVIDENCE / _FEWEST_TRIALS)
    return bool(capped.sum() >= _ENOUGH_EVIDENCE)


def _matches(one: np.ndarray, other: np.ndarray | None = None) -> np.ndarray:
    """Return some pairs of a trial of `one` and its copy in `other`, or in `one` itself. A few by chance give none.

    Only a sample of `one` is tried.
    """
    rows, compared = evenly_spaced(len(one), _COMPARED_TRIALS), one if other is None else other
    for distances in _distances(one[rows], compared) if min(len(one), len(compared)) >= _FEWEST_TRIALS else ():
        if other is None:
            distances[np.arange(len(rows)), rows] = distances.mean()
        if _is_enough(evidence := _evidence(distances.reshape(len(rows), -1))):
            pairs = np.column_stack([rows, distances.min(axis=2).argmin(axis=1)])
            # No trial may count twice, as one would that is the nearest to several, or to its own nearest.
            once = np.unique(pairs.max(axis=1) if other is None else pairs[:, 1], return_index=True)[1]
            if _is_enough(evidence[once]):
                return pairs[once][evidence[once] > _EVIDENCE_BY_CHANCE]
    return np.empty((0, 2), dtype=int)


def _candidates(groups: Sequence[np.ndarray], sides: np.ndarray) -> list[tuple[int, int]]:
    """Return the pairs of groups that are worth comparing, the most similar first. Each group is in a few.

    `groups` are arrays of signatures. Only groups whose `sides` differ are paired.
    """
    windows = []
    for bits in groups:
        inner = bits[evenly_spaced(len(bits), _SORTED_TRIALS), 1:-1]
        windows.append(np.concatenate([part.reshape(-1, bits.shape[2]) for part in (bits[:, _ends(bits)], inner)]))
    owner, table = np.repeat(np.arange(len(groups)), list(map(len, windows))), np.concatenate(windows)
    rng, words, pairs, weights = np.random.default_rng(0), _words(table), [], []
    for first in np.linspace(0, table.shape[1] - 8, _SORTINGS).astype(int):
        order = np.argsort(_words(table[:, first + rng.permutation(8)])[:, 0])
        is_across = sides[owner[order[1:]]] != sides[owner[order[:-1]]]
        one, other = order[1:][is_across], order[:-1][is_across]
        differing = np.bitwise_count(words[one] ^ words[other]).astype(np.float32)
        correlation = np.maximum(1 - differing.mean(axis=1) / 32, 0)
        is_close = correlation > 0.2
        pairs.append(np.sort([owner[one[is_close]], owner[other[is_close]]], axis=0).T @ [len(groups), 1])
        weights.append(correlation[is_close] ** 6)  # One close pair must outweigh many distant ones.
    distinct, which = np.unique(np.concatenate(pairs), return_inverse=True)
    similarity = np.bincount(which, np.concatenate(weights))
    chosen, n_chosen = [], [0] * len(groups)
    for pair in distinct[np.argsort(-similarity, kind="stable")].tolist():
        one_group, other_group = divmod(pair, len(groups))
        if min(n_chosen[one_group], n_chosen[other_group]) < _CANDIDATES:
            chosen.append((one_group, other_group))
            n_chosen[one_group] += 1
            n_chosen[other_group] += 1
    return chosen


def _same_groups(
    groups: Sequence[np.ndarray], sides: np.ndarray, *, is_first_pooled: bool
) -> Iterator[tuple[int, int, np.ndarray]]:
    """Yield the numbers of each two groups that hold the same trials, and some pairs of their rows that match.

    If the first group pools small recordings, each may be part of another group, and too small to be recognised alone.
    So it is also compared with its nearest groups together.
    """
    candidates = _candidates(groups, sides) if len(set(sides.tolist())) > 1 else []
    for one, other in sorted(candidates):
        is_smaller = len(groups[one]) <= len(groups[other])
        pairs = _matches(groups[one], groups[other]) if is_smaller else _matches(groups[other], groups[one])[:, ::-1]
        if len(pairs):
            yield one, other, pairs
            is_first_pooled &= one != 0
    if is_first_pooled and (partners := [other for one, other in candidates if one == 0][:_COMPARED_TRIALS]):
        pairs = _matches(groups[0], np.concatenate([groups[other] for other in partners]))
        firsts = np.cumsum([0, *(len(groups[other]) for other in partners)])
        for other, first, last in zip(partners, firsts, firsts[1:], strict=False):
            if len(own := pairs[(pairs[:, 1] >= first) & (pairs[:, 1] < last)]):
                yield 0, other, own - [0, first]


def copies_across_recordings(signatures: Signatures) -> list[np.ndarray]:
    """Return, for each two recordings that hold the same trials, some pairs of rows that are the same trial."""
    rows = signatures.groups()
    groups = [signatures.bits[own] for own in rows]
    found = _same_groups(groups, np.arange(len(rows)), is_first_pooled=any(signatures.is_in_small_recording))
    same = [np.column_stack([rows[one][pairs[:, 0]], rows[other][pairs[:, 1]]]) for one, other, pairs in found]
    # The pooled small recordings count as the copies, and otherwise the later recording does.
    is_small = signatures.is_in_small_recording
    return [pairs[:, ::-1] if is_small[pairs[0, 0]] else pairs for pairs in same]


def copies_within_recordings(signatures: Signatures) -> np.ndarray:
    """Return some pairs of rows that are the same trial, within one recording or among files of single trials."""
    pairs = (rows[_matches(signatures.bits[rows])] for rows in signatures.groups())
    return np.concatenate([np.empty((0, 2), dtype=int), *pairs])


def _groups_in_both(new: Signatures, known: Signatures) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield the rows of a group of `new`, those of its copy in `known`, and some pairs of places in them that match."""
    new_rows, known_rows = new.groups(), known.groups()
    groups = [*(new.bits[rows] for rows in new_rows), *(known.bits[rows] for rows in known_rows)]
    sides = np.arange(len(groups)) < len(new_rows)
    for one, other, pairs in _same_groups(groups, sides, is_first_pooled=any(new.is_in_small_recording)):
        yield new_rows[one], known_rows[other - len(new_rows)], pairs


def copies_between(one: Signatures, other: Signatures) -> np.ndarray:
    """Return some pairs of a row of `one` and a row of `other` that are the same trial."""
    found = (
        np.column_stack([own[pairs[:, 0]], others[pairs[:, 1]]]) for own, others, pairs in _groups_in_both(one, other)
    )
    return np.concatenate([np.empty((0, 2), dtype=int), *found])


def is_copy_of(new: Signatures, known: Signatures) -> np.ndarray:
    """Return for each trial of `new` whether its recording is, in whole or in part, one of those of `known`."""
    is_copy = np.zeros(len(new.bits), dtype=bool)
    for rows, _, _ in _groups_in_both(new, known):
        is_copy[rows] = True
    return is_copy
