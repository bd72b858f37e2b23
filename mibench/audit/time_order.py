"""The two protocols that the control `time_order` compares: folds in time order, and folds drawn at random."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from mibench.data.blocks import in_time_order, share_samples
from mibench.data.trials import NO_BLOCK, Trials
from mibench.evaluation import stratification
from mibench.evaluation.protocols import Fold, Protocol, Sides

_FOLDS = 5


def _leave_every_class(trials: Trials, rows: np.ndarray, parts: list[np.ndarray]) -> bool:
    """Return whether every class is still in the training trials, whichever part is held out."""
    return all(set(trials.y[np.setdiff1d(rows, part)]) == set(trials.y[rows]) for part in parts)


def runs_to_hold_out(trials: Trials, rows: np.ndarray) -> list[np.ndarray]:
    """Divide one subject's runs into up to five consecutive parts, or none if a fold would then lack a class."""
    rows = in_time_order(trials, rows)
    runs = [rows[run] for run in trials.take(rows).groups("session", "run")]
    parts = [
        np.concatenate([runs[n] for n in part]) for part in np.array_split(range(len(runs)), min(_FOLDS, len(runs)))
    ]
    return parts if _leave_every_class(trials, rows, parts) else []


def _consecutive_trials(trials: Trials, rows: np.ndarray) -> list[np.ndarray]:
    """Divide one subject's trials into up to five consecutive parts. Blocks stay whole, unless a fold lacks a class."""
    rows = in_time_order(trials, rows)
    places, block = np.arange(len(rows)), trials.block[rows]
    starts = np.append(True, (block[1:] != block[:-1]) | (block[1:] == NO_BLOCK))
    part_of_row = np.maximum.accumulate(places * starts) * _FOLDS // len(rows)
    parts = [rows[part_of_row == number] for number in np.unique(part_of_row)]
    return parts if _leave_every_class(trials, rows, parts) else np.array_split(rows, min(_FOLDS, len(rows)))


def _training_rows(trials: Trials, rows: np.ndarray, held: np.ndarray) -> np.ndarray:
    """Return the rows that are not held out and do not overlap a trial that is."""
    rest = np.setdiff1d(rows, held)
    return rest[[not share_samples(trials, held, row).any() for row in rest]] if len(rest) else rest


@dataclass(kw_only=True)
class InOrder(Protocol):
    """Holds out whole runs, or else consecutive trials, of each subject."""

    per_subject: bool

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        subjects = trials.groups("subject")
        parts = [runs_to_hold_out(trials, rows) or _consecutive_trials(trials, rows) for rows in subjects]
        if self.per_subject:
            for rows, own in zip(subjects, parts, strict=True):
                yield from ((_training_rows(trials, rows, held), np.sort(held)) for held in own)
            return
        for held in zip_longest(*parts, fillvalue=np.arange(0)):
            rests = [_training_rows(trials, rows, own) for rows, own in zip(subjects, held, strict=True)]
            yield np.sort(np.concatenate(rests)), np.sort(np.concatenate(held))


@dataclass(kw_only=True)
class AtRandom(Protocol):
    """Stratified folds that ignore blocks and overlaps, as most toolboxes make them."""

    per_subject: bool

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        return super().split(trials.as_independent(), seed)

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        for rows in trials.groups("subject") if self.per_subject else [np.arange(len(trials))]:
            yield from stratification.stratified_folds(trials, rows, _FOLDS, rng)
