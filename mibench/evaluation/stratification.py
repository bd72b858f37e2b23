"""Draws stratified samples and folds of trials, keeping together those that share samples or a block.

Where no trials are tied, each is a unit of its own, and these are the usual stratified splits.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mibench.data.blocks import in_time_order, share_samples, tied_to_previous
from mibench.data.trials import NO_BLOCK, Trials

Sides = tuple[np.ndarray, np.ndarray]  # the rest, and those held out
_LARGEST_UNIT = 0.55  # of the trials: a larger chain of overlapping ones is cut


def share_of(count: int, fraction: float) -> int:
    """A fraction of `count` that leaves at least one on each side, where there are two."""
    return min(count - 1, max(1, round(count * fraction)))


@dataclass(frozen=True)
class _Units:
    rows: np.ndarray  # in rising order
    unit: np.ndarray  # of each row, from 0
    counts: np.ndarray  # (units, classes)

    @classmethod
    def of(cls, trials: Trials, rows: np.ndarray, starts: np.ndarray) -> "_Units":
        """From rows in time order, of which `starts` marks the first of each unit."""
        order, unit = np.argsort(rows), np.cumsum(starts) - 1
        counts = np.zeros((int(starts.sum()), len(trials.classes)), dtype=int)
        np.add.at(counts, (unit, trials.y[rows]), 1)
        return cls(rows[order], unit[order], counts)

    @property
    def strata(self) -> np.ndarray:
        """Per unit, a number for the set of its classes. Those of single classes rise with the class."""
        return np.unique((self.counts > 0)[:, ::-1], axis=0, return_inverse=True)[1].ravel()

    @property
    def fewest(self) -> int:
        """The number of units of the class that is in the fewest."""
        holding = (self.counts > 0).sum(axis=0)
        return int(holding[holding > 0].min())

    def sides(self, held: np.ndarray) -> Sides:
        is_held = np.isin(self.unit, held)
        return self.rows[~is_held], self.rows[is_held]


def _cut_chains(trials: Trials, rows: np.ndarray, tied: np.ndarray, length: float) -> _Units:
    """Cut chains of overlapping trials into pieces of about `length`. The trials that bridge a cut take no part."""
    kept, starts, size, is_cut = list[np.ndarray](), [], 0, False
    for row, is_tied in zip(rows, tied, strict=True):
        if is_tied and size >= length:
            is_cut |= trials.block[row] == NO_BLOCK or trials.block[row] != trials.block[kept[-1]]
        if not (is_cut and share_samples(trials, kept[-1], row)):
            kept.append(row)
            starts.append(is_cut or not is_tied)
            size, is_cut = 1 if starts[-1] else size + 1, False
    return _Units.of(trials, np.array(kept), np.array(starts))


def _units(trials: Trials, rows: np.ndarray, fraction: float) -> tuple[_Units, bool]:
    """The units to deal, and whether they are larger than single trials.

    If no way of keeping ties leaves each class on two sides, they are single trials. The judge then marks the folds.
    """
    ordered = in_time_order(trials, rows)
    tied = tied_to_previous(trials, ordered)
    if tied.any():
        whole = _Units.of(trials, ordered, ~tied)
        if whole.fewest > 1 and whole.counts.sum(axis=1).max() <= _LARGEST_UNIT * len(rows):
            return whole, True
        # Each cut costs trials, so a piece is made a little shorter than its share.
        for units in (_cut_chains(trials, ordered, tied, min(fraction, 1 - fraction) * len(rows) - 1), whole):
            if units.fewest > 1:
                return units, True
    return _Units.of(trials, rows, np.ones(len(rows), dtype=bool)), False


def stratified_sample(trials: Trials, rows: np.ndarray, fraction: float, rng: np.random.Generator) -> Sides:
    """Hold out about `fraction` of each class."""
    if not len(rows):
        return rows, rows
    units, are_tied = _units(trials, rows, fraction)
    strata = units.strata
    per_stratum = [rng.permutation(np.flatnonzero(strata == one)) for one in np.unique(strata)]
    held = np.concatenate([members[: share_of(len(members), fraction)] for members in per_stratum])
    # If each unit has its own mix of classes, one has to go; every class is also in another.
    rest, sample = units.sides(rng.choice(len(strata), 1) if are_tied and not len(held) else held)
    if are_tied and set(trials.y[rest]) != set(trials.y[rows]):
        return stratified_sample(trials.as_independent(), rows, fraction, rng)
    return rest, sample


def stratified_folds(trials: Trials, rows: np.ndarray, folds: int, rng: np.random.Generator) -> Iterator[Sides]:
    """`folds` folds, or fewer if some class has fewer blocks than that."""
    units, are_tied = _units(trials, rows, 1 / folds)
    folds = min(folds, units.fewest) if are_tied else folds
    shuffled = rng.permutation(len(units.counts))
    dealt = shuffled[np.argsort(units.strata[shuffled], kind="stable")]
    for fold in range(folds):
        yield units.sides(dealt[fold::folds])
