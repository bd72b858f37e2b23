"""Protocols: which trials train, validate and test in each fold."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from mibench.core import shell
from mibench.core.errors import InputError, counted, listing
from mibench.core.ranges import Fraction, Several
from mibench.data.dataset import IdSelection, natural_key, parse_ids
from mibench.data.trials import Trials
from mibench.evaluation import stratification


@dataclass(frozen=True)
class Fold:
    """The row numbers of one split's sides. No row is on two, and one that bridges two sides may be on none."""

    train: np.ndarray
    valid: np.ndarray
    test: np.ndarray
    own: np.ndarray | None = None  # the test subject's, to calibrate on once the model is fitted

    @property
    def sides(self) -> list[np.ndarray]:
        return [self.train, self.valid, self.test, *([] if self.own is None else [self.own])]

    @property
    def training_side(self) -> np.ndarray:
        """All the rows that a model may learn from."""
        return np.concatenate([self.train, self.valid, *([] if self.own is None else [self.own])])


@dataclass(kw_only=True)
class Protocol:
    """Deals trials into folds. A subclass chooses the test rows; the validation rows are then taken from the rest."""

    validation: Fraction = 0.15
    split_windows: bool = False
    _whole_units: ClassVar[tuple[str, ...]] = ()

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        """Yield each fold's training side and test rows."""
        raise NotImplementedError

    def describe(self, n_folds: int, n_subjects: int) -> str:
        """How the sentence "It was evaluated by ..." of a methods paragraph goes on."""
        raise NotImplementedError

    @property
    def _rows(self) -> str:
        return "windows" if self.split_windows else "trials"

    def whole_units(self) -> tuple[str, ...]:
        """The columns to hold validation out by, best first. Validation is grouped as the test is."""
        return self._whole_units

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        if self.split_windows and self.whole_units():
            raise InputError(
                "protocol.split_windows=true has no effect on a protocol that holds out whole subjects or sessions. "
                "Use it with protocol=kfold, holdout or within_subject."
            )
        if not self.split_windows:
            # If keeping ties leaves a fold without a class, they are broken, and the judge marks the score.
            with suppress(InputError):
                return self._folds(trials, seed)
        return self._folds(trials.as_independent(), seed)

    def _folds(self, trials: Trials, seed: int) -> list[Fold]:
        folds: list[Fold] = []
        for rest, test in self.sides(trials, np.random.default_rng([seed, 0])):
            folds.append(Fold(*self._validate(trials, rest, np.random.default_rng([seed, len(folds) + 1])), test))
            _check_fold(trials, folds[-1], len(folds))
        return folds

    def training_rows(self, trials: Trials) -> np.ndarray:
        """The rows that `train` may learn from: all but those that the settings name as held out."""
        return np.arange(len(trials))

    def without_test(self, trials: Trials, seed: int) -> Fold:
        """One training side, for a model that is to be used and not scored."""
        train, valid = self._validate(trials, self.training_rows(trials), np.random.default_rng(seed))
        if not len(valid):
            raise InputError("Training needs at least two trials of some class. Add recordings.")
        if unseen := [name for label, name in enumerate(trials.classes) if label not in trials.y[train]]:
            raise InputError(
                f"The protocol's keys leave no trial of class {listing(unseen)} to train on. Hold out less."
            )
        return Fold(train, valid, np.arange(0))

    def _validate(self, trials: Trials, rest: np.ndarray, rng: np.random.Generator) -> stratification.Sides:
        """A training side, split into training and validation rows."""
        side = trials.take(rest)
        for column in self.whole_units():
            if len(set(getattr(side, column))) > 1:
                held = _sample_units(getattr(side, column), self.validation, rng)
                if set(np.delete(side.y, held)) == set(side.y):
                    return _against_rest(rest, held)
        return stratification.stratified_sample(trials, rest, self.validation, rng)


def _distinct(ids: np.ndarray) -> list[str]:
    return sorted(set(ids.tolist()), key=natural_key)


def _sample_units(ids: np.ndarray, fraction: float, rng: np.random.Generator) -> np.ndarray:
    units = rng.permutation(_distinct(ids))
    return np.flatnonzero(np.isin(ids, units[: stratification.share_of(len(units), fraction)]))


def _against_rest(rows: np.ndarray, held: np.ndarray) -> stratification.Sides:
    return np.delete(rows, held), rows[held]


def _without(trials: Trials, rows: np.ndarray) -> str:
    """How to leave out the subject of these rows, and any other with as few trials."""
    subjects, counts = np.unique(trials.subject, return_counts=True)
    own = subjects == trials.subject[rows[0]]
    others = _distinct(subjects[~own & (counts > counts[own])]) or _distinct(subjects[~own])
    return "leave that subject out with " + shell.word(f"dataset.subjects=[{','.join(others)}]")


def _stratified_folds(
    trials: Trials, rows: np.ndarray, folds: int, rng: np.random.Generator, whose: str
) -> Iterator[stratification.Sides]:
    if folds > len(rows):
        other_way = f", or {_without(trials, rows)}" if len(rows) < len(trials) else ""
        trials_of = f"{counted(len(rows), 'trial')} of {whose}"
        raise InputError(f"protocol.folds={folds} is more than the {trials_of}. Lower it{other_way}.")
    return stratification.stratified_folds(trials, rows, folds, rng)


def _several_subjects(trials: Trials) -> list[str]:
    subjects = _distinct(trials.subject)
    if len(subjects) < 2:
        raise InputError(
            "This protocol holds out whole subjects, and the data has one. Use protocol=within_subject. "
            "If your own files are of several people, dataset.pattern says whose each is. "
            "In Python, data= takes a dict by subject."
        )
    return subjects


def _check_fold(trials: Trials, fold: Fold, number: int) -> None:
    unseen = [name for label, name in enumerate(trials.classes) if label not in trials.y[fold.train]]
    if unseen or not len(fold.valid) or not len(fold.test):
        lack = f"no training trial of class {listing(unseen)}" if unseen else "too few trials to validate and test on"
        raise InputError(
            f"Fold {number} (testing subject {listing(_distinct(trials.subject[fold.test]))}) has {lack}. "
            "Leave that subject out with dataset.subjects, or use a protocol that pools more trials."
        )


@dataclass(kw_only=True)
class SubjectIndependent(Protocol):
    folds: Several = 5
    _whole_units = ("subject",)

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"{counted(n_folds, 'fold')} of whole subjects, so that no test subject was trained on"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        subjects = rng.permutation(_several_subjects(trials))
        if self.folds > len(subjects):
            raise InputError(
                f"protocol.folds={self.folds} is more than the {len(subjects)} subjects. "
                f"Set protocol.folds={len(subjects)} or less, or use protocol=loso."
            )
        for held in np.array_split(subjects, self.folds):
            yield _against_rest(np.arange(len(trials)), np.flatnonzero(np.isin(trials.subject, held)))


@dataclass(kw_only=True)
class LeaveOneSubjectOut(Protocol):
    _whole_units = ("subject",)

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"leaving out one subject at a time ({counted(n_folds, 'fold')})"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        for subject in _several_subjects(trials):
            yield _against_rest(np.arange(len(trials)), np.flatnonzero(trials.subject == subject))


@dataclass(kw_only=True)
class KFold(Protocol):
    folds: Several = 10

    def describe(self, n_folds: int, n_subjects: int) -> str:
        pooled = f"{counted(n_folds, 'fold')} of pooled {self._rows}"
        return f"{pooled}, stratified by class, so that test subjects were also trained on"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        return _stratified_folds(trials, np.arange(len(trials)), self.folds, rng, "the dataset")


@dataclass(kw_only=True)
class Holdout(Protocol):
    test_fraction: Fraction | None = 0.2
    unit: Literal["trial", "subject"] = "trial"
    test_subjects: IdSelection = None

    def whole_units(self) -> tuple[str, ...]:
        return ("subject",) if self.unit == "subject" or self.test_subjects is not None else ()

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return "one split of whole subjects" if self.whole_units() else f"one stratified split of pooled {self._rows}"

    def training_rows(self, trials: Trials) -> np.ndarray:
        return np.flatnonzero(~np.isin(trials.subject, _named(self.test_subjects, "test_subjects", trials.subject)))

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        rows = np.arange(len(trials))
        if self.test_subjects is not None:
            yield _against_rest(rows, np.delete(rows, self.training_rows(trials)))
        elif self.test_fraction is None:
            raise InputError("protocol=holdout needs protocol.test_fraction or protocol.test_subjects. Set one.")
        elif self.unit == "subject":
            _several_subjects(trials)
            yield _against_rest(rows, _sample_units(trials.subject, self.test_fraction, rng))
        else:
            yield stratification.stratified_sample(trials, rows, self.test_fraction, rng)


@dataclass(kw_only=True)
class WithinSubject(Protocol):
    folds: Several = 5
    test_fraction: Fraction | None = None

    def describe(self, n_folds: int, n_subjects: int) -> str:
        folds = self.folds if n_folds == self.folds * n_subjects else f"{n_folds / n_subjects:.2g} (on average)"
        split = "one split" if self.test_fraction else f"{folds} stratified folds"
        return f"{split} of each subject's {self._rows}, with a model per subject"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        for subject in _distinct(trials.subject):
            rows = np.flatnonzero(trials.subject == subject)
            if self.test_fraction:
                yield stratification.stratified_sample(trials, rows, self.test_fraction, rng)
            else:
                yield from _stratified_folds(trials, rows, self.folds, rng, f"subject {subject}")


@dataclass(kw_only=True)
class CrossSession(Protocol):
    train_sessions: IdSelection = None
    test_sessions: IdSelection = None
    pooled: bool = False
    unit: Literal["session", "run"] = "session"  # runs, for data recorded in one session
    _whole_units = ("session", "run")

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"holding out whole {self.unit}s, with one model {'for all subjects' if self.pooled else 'per subject'}"

    def training_rows(self, trials: Trials) -> np.ndarray:
        ids, (train, test) = getattr(trials, self.unit), self._named_sides(trials)
        return np.flatnonzero(np.isin(ids, train) if train else ~np.isin(ids, test))

    def _named_sides(self, trials: Trials) -> tuple[list[str], list[str]]:
        ids = getattr(trials, self.unit)
        train = _named(self.train_sessions, "train_sessions", ids)
        test = _named(self.test_sessions, "test_sessions", ids)
        if both := set(train) & set(test):
            raise InputError(f"{listing(both)} is in protocol.train_sessions and in test_sessions. Keep it in one.")
        return train, test

    def sides(self, trials: Trials, rng: np.random.Generator) -> Iterator[stratification.Sides]:
        ids, (train, test) = getattr(trials, self.unit), self._named_sides(trials)
        for subject in [None] if self.pooled else _distinct(trials.subject):
            own = np.ones(len(trials), dtype=bool) if subject is None else trials.subject == subject
            sessions = _distinct(ids[own])
            others = [session for session in sessions if session not in train]
            for held in [test or others] if test or train else [[session] for session in sessions]:
                is_test = own & np.isin(ids, held)
                is_train = own & ~is_test & np.isin(ids, train or sessions)
                if not is_test.any() or not is_train.any():
                    raise InputError(
                        f"protocol=cross_session needs a {self.unit} to train on and one to test on, but subject "
                        f"{subject or 'all'} has only {listing(sessions)}. "
                        "Try protocol.unit=run or protocol=within_subject, or choose others with dataset.subjects."
                    )
                yield np.flatnonzero(is_train), np.flatnonzero(is_test)


def _named(selection: IdSelection, key: str, present: np.ndarray) -> list[str]:
    ids = parse_ids(selection, f"protocol.{key}") or []
    if unknown := [name for name in ids if name not in present]:
        raise InputError(f"protocol.{key} names {listing(unknown)}, but the data has {listing(_distinct(present))}.")
    return ids
