"""Stratified samples and folds that keep dependent trials together.

Two trials are tied if they share samples or lie in one block of a class. A unit is a set of tied trials, which goes to
one side of a split as a whole. If no trials are tied, each trial is a unit, and these are the usual stratified splits.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mibench.data.blocks import in_time_order, share_samples, tied_to_previous
from mibench.data.trials import NO_BLOCK, Trials

RestAndHeldOut = tuple[np.ndarray, np.ndarray]  # The remaining rows, and the held-out rows.
_MAX_UNIT_SHARE = 0.55  # A chain of overlapping trials is cut if it holds more than this share of the trials.


def share_of(count: int, fraction: float) -> int:
    """Return `fraction` of `count`, rounded so that neither side is empty if `count` is at least 2."""
    return min(count - 1, max(1, round(count * fraction)))


@dataclass(frozen=True)
class _Units:
    """The assignment of rows to units."""

    rows: np.ndarray  # In ascending order.
    unit: np.ndarray  # The unit of each row, numbered from 0.
    counts: np.ndarray  # The number of trials, as (units, classes).

    @classmethod
    def of(cls, trials: Trials, rows: np.ndarray, starts: np.ndarray) -> "_Units":
        """Build the units from rows in time order. `starts` is true at the first row of each unit."""
        order, unit = np.argsort(rows), np.cumsum(starts) - 1
        counts = np.zeros((int(starts.sum()), len(trials.classes)), dtype=int)
        np.add.at(counts, (unit, trials.y[rows]), 1)
        return cls(rows[order], unit[order], counts)

    @property
    def strata(self) -> np.ndarray:
        """The stratum of each unit. Units that contain the same set of classes have the same stratum.

        The strata of single-class units are numbered in the order of the classes.
        """
        return np.unique((self.counts > 0)[:, ::-1], axis=0, return_inverse=True)[1].ravel()

    @property
    def min_units_per_class(self) -> int:
        """The smallest number of units that contain any one class. Classes with no trial are ignored."""
        units_per_class = (self.counts > 0).sum(axis=0)
        return int(units_per_class[units_per_class > 0].min())

    def hold_out(self, held: np.ndarray) -> RestAndHeldOut:
        """Return the rows outside the units `held`, and the rows inside them."""
        is_held = np.isin(self.unit, held)
        return self.rows[~is_held], self.rows[is_held]


def _cut_chains(trials: Trials, rows: np.ndarray, tied: np.ndarray, length: float) -> _Units:
    """Cut chains of overlapping trials into units of about `length` trials.

    A block is never cut. The trials after a cut that overlap the last trial before it are left out.
    """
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
    """Return the units to split, and whether they keep tied trials together.

    Each class must be in at least two units, so that it can be on both sides. If that is impossible with tied trials
    together, each trial is a unit, and the judge gives the folds a caveat.
    """
    ordered = in_time_order(trials, rows)
    tied = tied_to_previous(trials, ordered)
    if tied.any():
        whole = _Units.of(trials, ordered, ~tied)
        if whole.min_units_per_class > 1 and whole.counts.sum(axis=1).max() <= _MAX_UNIT_SHARE * len(rows):
            return whole, True
        # Each cut leaves out trials, so a piece is made a little shorter than its share.
        for units in (_cut_chains(trials, ordered, tied, min(fraction, 1 - fraction) * len(rows) - 1), whole):
            if units.min_units_per_class > 1:
                return units, True
    return _Units.of(trials, rows, np.ones(len(rows), dtype=bool)), False


def stratified_sample(trials: Trials, rows: np.ndarray, fraction: float, rng: np.random.Generator) -> RestAndHeldOut:
    """Hold out about `fraction` of each class. Return the remaining rows and the held-out rows."""
    if not len(rows):
        return rows, rows
    units, are_tied = _units(trials, rows, fraction)
    strata = units.strata
    per_stratum = [rng.permutation(np.flatnonzero(strata == one)) for one in np.unique(strata)]
    held = np.concatenate([members[: share_of(len(members), fraction)] for members in per_stratum])
    # If every stratum has a single unit, nothing is held out yet, so one unit is drawn at random. Its classes remain in
    # the rest, because every class is in at least two units.
    rest, sample = units.hold_out(rng.choice(len(strata), 1) if are_tied and not len(held) else held)
    if are_tied and set(trials.y[rest]) != set(trials.y[rows]):
        return stratified_sample(trials.as_independent(), rows, fraction, rng)
    return rest, sample


def stratified_folds(
    trials: Trials, rows: np.ndarray, folds: int, rng: np.random.Generator
) -> Iterator[RestAndHeldOut]:
    """Yield the remaining and the held-out rows of each fold.

    There are fewer than `folds` folds if trials are tied and some class is in fewer units than that.
    """
    units, are_tied = _units(trials, rows, 1 / folds)
    folds = min(folds, units.min_units_per_class) if are_tied else folds
    shuffled = rng.permutation(len(units.counts))
    by_stratum = shuffled[np.argsort(units.strata[shuffled], kind="stable")]
    for fold in range(folds):
        yield units.hold_out(by_stratum[fold::folds])
