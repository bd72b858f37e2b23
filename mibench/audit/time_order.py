"""The two splits of the control `time_order`: trials held out as they lie in time, and trials drawn at random."""

from dataclasses import dataclass

import numpy as np

from mibench.data.blocks import in_time_order, share_samples, tied_to_previous
from mibench.data.trials import NO_BLOCK, Trials
from mibench.evaluation import dealing
from mibench.evaluation.protocols import Fold, Protocol, Sides

_FOLDS = 5


def has_ties(trials: Trials) -> bool:
    return bool(tied_to_previous(trials, in_time_order(trials, np.arange(len(trials)))).any())


def _leave_every_class(trials: Trials, rows: np.ndarray, parts: list[np.ndarray]) -> bool:
    return all(set(trials.y[np.setdiff1d(rows, part)]) == set(trials.y[rows]) for part in parts)


def runs_to_hold_out(trials: Trials, rows: np.ndarray) -> list[np.ndarray]:
    """One subject's runs in up to five consecutive parts. None unless the rest of each has every class."""
    rows = in_time_order(trials, rows)
    runs = [rows[run] for run in trials.take(rows).groups("session", "run")]
    parts = [
        np.concatenate([runs[n] for n in part]) for part in np.array_split(range(len(runs)), min(_FOLDS, len(runs)))
    ]
    return parts if _leave_every_class(trials, rows, parts) else []


def _stretches(trials: Trials, rows: np.ndarray) -> list[np.ndarray]:
    """Up to five stretches of one subject's trials. A block goes where its first trial does, if it can."""
    rows = in_time_order(trials, rows)
    places, block = np.arange(len(rows)), trials.block[rows]
    starts = np.append(True, (block[1:] != block[:-1]) | (block[1:] == NO_BLOCK))
    stretch = np.maximum.accumulate(places * starts) * _FOLDS // len(rows)
    parts = [rows[stretch == number] for number in np.unique(stretch)]
    return parts if _leave_every_class(trials, rows, parts) else np.array_split(rows, min(_FOLDS, len(rows)))


def _apart_from(trials: Trials, rows: np.ndarray, held: np.ndarray) -> np.ndarray:
    """Those of the rows that are not held out, and share no samples with one that is."""
    rest = np.setdiff1d(rows, held)
    return rest[[not share_samples(trials, held, row).any() for row in rest]] if len(rest) else rest


@dataclass(kw_only=True)
class InOrder(Protocol):
    """Holds out whole runs, or else contiguous stretches, of each subject."""

    per_subject: bool

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        subjects = [
            [
                (_apart_from(trials, rows, held), np.sort(held))
                for held in runs_to_hold_out(trials, rows) or _stretches(trials, rows)
            ]
            for rows in trials.groups("subject")
        ]
        if self.per_subject:
            yield from (sides for own in subjects for sides in own)
            return
        everyone = np.arange(len(trials))
        for number in range(max(map(len, subjects))):
            parts = [
                (rows, own[number])
                for rows, own in zip(trials.groups("subject"), subjects, strict=True)
                if number < len(own)
            ]
            barred = np.concatenate([np.setdiff1d(rows, rest) for rows, (rest, _) in parts])
            yield np.setdiff1d(everyone, barred), np.concatenate([held for _, (_, held) in parts])


@dataclass(kw_only=True)
class AtRandom(Protocol):
    """Stratified folds that take no notice of blocks and overlaps, as most toolboxes make them."""

    per_subject: bool

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        return super().split(trials.as_independent(), seed)

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        for rows in trials.groups("subject") if self.per_subject else [np.arange(len(trials))]:
            yield from dealing.stratified_folds(trials, rows, _FOLDS, rng)
