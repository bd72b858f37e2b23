"""`protocol.max_subjects` and `protocol.max_trials`, which shrink the training side of any protocol's folds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mibench.config.part_sections import LIMIT_KEYS
from mibench.core.components import Component
from mibench.core.errors import InputError, counted, listing
from mibench.core.ranges import Count
from mibench.core.sections import parse_settings
from mibench.data.dataset import natural_key
from mibench.data.trials import Trials
from mibench.evaluation.protocols import Fold, Protocol

_SUBJECTS, _TRIALS = LIMIT_KEYS
_COUNTED = {_SUBJECTS: "subject", _TRIALS: "trial"}


def limit_keys_of(protocol: Component) -> list[str]:
    """Return the limits that a section sets. A user's class that has such an argument keeps it for itself."""
    return [key for key in LIMIT_KEYS if key in protocol.settings and not protocol.accepts(key)]


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most subjects, and then the most trials, that a fold may train and validate on together."""

    max_subjects: Count | None = None
    max_trials: Count | None = None

    @classmethod
    def of(cls, protocol: Component) -> Self:
        return parse_settings(cls, {key: protocol.settings[key] for key in limit_keys_of(protocol)}, "protocol")

    def apply(self, protocol: Protocol, trials: Trials, folds: Sequence[Fold], seed: int) -> list[Fold]:
        """Return the folds with smaller training sides. A fold that is within the limits stays as it is."""
        return [self._limited(protocol, trials, fold, [seed, number]) for number, fold in enumerate(folds, 1)]

    def _limited(self, protocol: Protocol, trials: Trials, fold: Fold, seed: list[int]) -> Fold:
        rows, left_out = np.sort(np.concatenate([fold.train, fold.valid])), dict[str, np.ndarray]()
        # Each draw has a generator of its own and takes the start of one order, so smaller shares lie in larger ones.
        for stream, (key, draw) in enumerate({_SUBJECTS: _first_subjects, _TRIALS: _first_trials}.items(), 1):
            if limit := getattr(self, key):
                is_kept = draw(trials.take(rows), limit, np.random.default_rng([*seed, stream]))
                left_out |= {} if is_kept.all() else {key: rows[~is_kept]}
                rows = rows[is_kept]
        if not left_out:
            return fold
        examples = trials.as_independent() if protocol.split_windows else trials
        train, valid = protocol.hold_out_validation(examples, rows, np.random.default_rng([*seed, 3]))
        missing = [name for label, name in enumerate(trials.classes) if label not in trials.y[train]]
        if missing or not len(valid):
            problem = f"no training trial of class {listing(missing)}" if missing else "no trial to validate on"
            in_blocks = " Blocks of one class are kept or left out whole." if (trials.block > 0).any() else ""
            settings = " with ".join(f"protocol.{key}={getattr(self, key)}" for key in left_out)
            raise InputError(f"{settings} leaves fold {seed[-1]} {problem}. Raise it.{in_blocks}")
        return replace(fold, train=train, valid=valid, left_out=left_out)

    def ignored(self, trials: Trials, folds: Sequence[Fold]) -> Iterator[str]:
        """Yield a sentence for each limit that has had no effect on any fold."""
        for key, noun in _COUNTED.items():
            if (limit := getattr(self, key)) and not any(key in fold.left_out for fold in folds):
                most = counted(max(_sizes(trials, fold)[noun] for fold in folds), noun)
                yield f"protocol.{key}={limit} is ignored: no fold has more than {most} to train and validate on."

    def notes(self, trials: Trials, folds: Sequence[Fold]) -> list[str]:
        """Return a note on how much the folds have kept, if a limit has had an effect."""
        keys = [key for key in LIMIT_KEYS if any(key in fold.left_out for fold in folds)]
        sizes = [_sizes(trials, fold) for fold in folds] if keys else []

        def amount(noun: str) -> str:
            fewest, most = min(one[noun] for one in sizes), max(one[noun] for one in sizes)
            return f"{fewest:,} to " * (fewest < most) + counted(most, noun)

        settings = " and ".join(f"protocol.{key}={getattr(self, key)}" for key in keys)
        return [f"With {settings}, a model learns from {amount('trial')} of {amount('subject')}."] if keys else []


def available_to_limits(protocol: Component, trials: Trials, folds: Sequence[Fold]) -> dict[str, int]:
    """Return, for each limit in the section, the most subjects or trials that it has had to draw from in any fold."""

    def size(fold: Fold, key: str) -> int:
        later = (fold.left_out[one] for one in LIMIT_KEYS[LIMIT_KEYS.index(key) :] if one in fold.left_out)
        return _sizes(trials, fold, *later)[_COUNTED[key]]

    return {key: max(size(fold, key) for fold in folds) for key in limit_keys_of(protocol)}


def _sizes(trials: Trials, fold: Fold, *further_rows: np.ndarray) -> dict[str, int]:
    side = trials.take(np.concatenate([fold.train, fold.valid, *further_rows]))
    return {"subject": len(set(side.person.tolist())), "trial": _n_trials(side)}


def _n_trials(trials: Trials) -> int:
    """Count the trials. The rows may be their windows."""
    return len(trials.trial_groups("subject"))


def _first_subjects(side: Trials, limit: int, rng: np.random.Generator) -> np.ndarray:
    """Return whether each row is of one of `limit` people who are drawn at random."""
    return np.isin(side.person, rng.permutation(sorted(set(side.person.tolist()), key=natural_key))[:limit])


def _first_trials(side: Trials, limit: int, rng: np.random.Generator) -> np.ndarray:
    """Return whether each row is among up to `limit` random trials, with the classes in proportion and blocks whole."""
    groups = side.independent_groups()
    groups = [groups[index] for index in rng.permutation(len(groups))]
    sizes = np.array([1 if len(rows) == 1 else _n_trials(side.take(rows)) for rows in groups])
    labels, places = side.y[[rows[0] for rows in groups]], np.zeros(len(groups))
    for label in np.unique(labels):
        # Each class is spread evenly over the order, so that any start of it has the classes in proportion.
        own = sizes[labels == label]
        places[labels == label] = (np.cumsum(own) - own / 2) / own.sum()
    order, is_kept = np.argsort(places, kind="stable"), np.zeros(len(side), dtype=bool)
    for index in order[np.cumsum(sizes[order]) <= limit]:
        is_kept[groups[index]] = True
    return is_kept
