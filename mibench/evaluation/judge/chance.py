"""What a model could score by recognising the subject, the session, the run or the time, and not the class."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mibench.data.blocks import in_time_order
from mibench.data.trials import NO_BLOCK, Trials
from mibench.evaluation.protocols import Fold

_LEVEL = 0.001  # for each of up to eight groupings, as a whole and part by part
_LEAST_EXCESS = 0.02
_FEWEST_IN_A_STRETCH = 6
# Shares of the way from chance to a perfect score.
_STRONG, _COMPLETE, _LEAST_SHARED = 0.6, 0.9, 0.2


@dataclass(frozen=True)
class _Grouping:
    """Cells of trials, each within a parent. Its classes are held against those of the parent."""

    kind: str  # "subject", "session", "run" or "time"
    name: str  # as in "the class follows ..."
    cell: np.ndarray
    parent: np.ndarray
    spoils_at: float  # the gain from which a score no longer speaks of new trials
    is_shared: bool = False  # whether a cell joins trials that have only their place in an order in common


@dataclass(frozen=True)
class Confound:
    kind: str
    name: str
    accuracy: float  # of naming each cell's commonest class
    subjects: list[str]
    is_usable: bool  # whether the folds let a model learn the cells of its test trials
    spoils: bool


def _ids(*columns: np.ndarray) -> np.ndarray:
    codes = np.stack([np.unique(column, return_inverse=True)[1] for column in columns], axis=1)
    return np.unique(codes, axis=0, return_inverse=True)[1].ravel()


def _stretches(trials: Trials, parent: np.ndarray, count: int) -> np.ndarray:
    """Which of `count` equal stretches of its parent each trial lies in; -1 where that is unknown or too short."""
    stretch = np.full(len(trials), -1)
    ordered = in_time_order(trials, np.flatnonzero(trials.in_order))
    ordered = ordered[np.argsort(parent[ordered], kind="stable")]
    for rows in np.split(ordered, np.flatnonzero(np.diff(parent[ordered])) + 1):
        if len(rows) >= _FEWEST_IN_A_STRETCH * count:
            stretch[rows] = np.arange(len(rows)) * count // len(rows)
    return stretch


def _groupings(trials: Trials) -> Iterator[_Grouping]:
    everyone, subject = np.zeros(len(trials), dtype=int), _ids(trials.subject)
    session = _ids(subject, trials.session)
    run = _ids(session, trials.run)
    yield _Grouping("subject", "the subject", subject, everyone, np.inf)  # a person's own odds hold for new trials
    for kind, cell, parent in (("session", session, subject), ("run", run, session)):
        # A file into which one class was sorted is no recording.
        is_pure = np.bincount(cell[np.unique(_ids(cell, trials.y), return_index=True)[1]])[cell] == 1
        yield _Grouping(kind, f"the {kind}", np.where(is_pure & ~trials.in_order, -1, cell), parent, _STRONG)
    count = len(trials.classes)
    for parent, parts, spoils_at in ((subject, count, _COMPLETE), (run, count, _STRONG), (run, 2 * count, _STRONG)):
        stretch = _stretches(trials, parent, parts)
        name = "the time within a run" if parent is run else "the order of a subject's trials"
        yield _Grouping("time", name, np.where(stretch < 0, -1, _ids(parent, stretch)), parent, spoils_at)
    for parent, name in ((subject, "the same order in each subject"), (run, "the same order in each run")):
        if parent.any():
            yield _Grouping("time", name, _stretches(trials, parent, count), everyone, _COMPLETE, is_shared=True)


def _table(cell: np.ndarray, y: np.ndarray, n_classes: int) -> np.ndarray:
    return np.bincount(cell * n_classes + y, minlength=(cell.max() + 1) * n_classes).reshape(-1, n_classes)


def _uneven_parents(grouping: _Grouping, y: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The parents whose cells differ in their classes, by Pearson's test on `rows`: alone, or the rest together."""
    from scipy.special import chdtrc

    rows = rows[grouping.cell[rows] >= 0]
    parents, tests = np.unique(grouping.parent[rows]), []
    for parent in parents:
        own = rows[grouping.parent[rows] == parent]
        labels = np.unique(y[own], return_inverse=True)[1]
        table = _table(np.unique(grouping.cell[own], return_inverse=True)[1], labels, labels.max() + 1)
        expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / len(own)
        tests.append((((table - expected) ** 2 / expected).sum(), (len(table) - 1) * (table.shape[1] - 1)))
    statistic, freedom = np.reshape(tests, (-1, 2)).T
    alone = chdtrc(np.maximum(freedom, 1), statistic) * len(parents) <= _LEVEL
    together = chdtrc(max(freedom[~alone].sum(), 1), statistic[~alone].sum()) <= _LEVEL
    return parents[alone | together]


def _commonest(cell: np.ndarray, y: np.ndarray, n_classes: int) -> np.ndarray:
    return _table(cell + 1, y, n_classes).argmax(axis=1)[cell + 1]


def guess_from_grouping(trials: Trials, folds: Sequence[Fold]) -> tuple[float, list[Confound]]:
    """Chance under these folds, and the groupings that the class follows.

    Chance starts as the share of the commonest class. Where the classes differ between the cells of a grouping by more
    than luck, a test trial whose cell was also trained on is given that cell's commonest class.
    """
    tested, n_classes = np.concatenate([fold.test for fold in folds]), len(trials.classes)
    guess = np.full(len(trials), np.bincount(trials.y[tested]).argmax())
    best = np.full(len(trials), np.bincount(trials.y).argmax())  # the guess if every cell were known
    chance = floor = float((guess == trials.y)[tested].mean())
    units, confounds = np.array([rows[len(rows) // 2] for rows in trials.independent_groups()]), []
    for grouping in _groupings(trials):
        commonest, is_placed = _commonest(grouping.cell, trials.y, n_classes), grouping.cell >= 0
        is_uneven = is_placed & np.isin(grouping.parent, _uneven_parents(grouping, trials.y, units))
        if grouping.is_shared:
            gain = ((commonest == trials.y)[is_placed].sum() / len(trials) - floor) / max(1 - floor, 1e-9)
            # An order that all share is a design and no accident, however few its blocks.
            is_uneven = is_placed if gain >= _COMPLETE else is_uneven & (gain >= _LEAST_SHARED)
        is_known = np.zeros(len(trials), dtype=bool)
        for fold in folds if is_uneven.any() else ():
            trained = grouping.cell[fold.training_side]
            is_known[fold.test] = np.isin(grouping.cell[fold.test], trained)
        new_guess, new_best = np.where(is_uneven & is_known, commonest, guess), np.where(is_uneven, commonest, best)
        score, potential = float((new_guess == trials.y)[tested].mean()), float((new_best == trials.y).mean())
        is_usable = score >= chance + _LEAST_EXCESS
        if is_usable or potential >= (best == trials.y).mean() + _LEAST_EXCESS:
            spoils = is_usable and (score - floor) / (1 - floor) >= grouping.spoils_at
            subjects = list(dict.fromkeys(trials.subject[is_uneven].tolist()))
            confounds.append(Confound(grouping.kind, grouping.name, potential, subjects, is_usable, spoils))
            best = new_best
        if is_usable:
            guess, chance = new_guess, score
            floor = score if grouping.kind == "subject" else floor
    for fold in folds:  # a block that was trained on has a known class
        trained = trials.block[fold.training_side]
        known = fold.test[np.isin(trials.block[fold.test], trained[trained != NO_BLOCK])]
        guess[known] = trials.y[known]
    return float((guess == trials.y)[tested].mean()), confounds
