"""Evaluation protocols, which divide the trials into the training, validation and test sets of each fold."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np

from mibench.core import shell
from mibench.core.errors import InputError, counted, listing, suggest
from mibench.core.ranges import Fraction, Several
from mibench.data.dataset import IdSelection, natural_key, parse_ids
from mibench.data.members import MEMBERS_EXAMPLE
from mibench.data.trials import Trials
from mibench.evaluation import stratification

Sides = Iterator[stratification.RestAndHeldOut]  # The training side and the test rows of each fold.


@dataclass(frozen=True)
class Fold:
    """The row numbers of one fold's training, validation and test sets, which are called its sides.

    No row is on two sides. A trial that overlaps trials on two sides may be on none.
    """

    train: np.ndarray
    valid: np.ndarray
    test: np.ndarray
    calibration: np.ndarray | None = None  # The test subject's own trials, on which the fitted model is calibrated.
    # The rows that `protocol.max_subjects` and `protocol.max_trials` have taken from the training side, by that key.
    left_out: dict[str, np.ndarray] = field(default_factory=dict, kw_only=True)

    @property
    def sides(self) -> list[np.ndarray]:
        return [self.train, self.valid, self.test, *([] if self.calibration is None else [self.calibration])]

    @property
    def training_side(self) -> np.ndarray:
        """All the rows that a model may learn from: the training, validation and calibration trials."""
        return np.concatenate([self.train, self.valid, *([] if self.calibration is None else [self.calibration])])


@dataclass(kw_only=True)
class Protocol:
    """The base class of protocols. A subclass chooses the test rows, and validation rows are drawn from the rest."""

    validation: Fraction = 0.15
    split_windows: bool = False
    _whole_units: ClassVar[tuple[str, ...]] = ()

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        """Yield each fold's training side (before validation rows are taken from it) and its test rows.

        Users' own protocols override this method, so its name must not change.
        """
        raise NotImplementedError

    def describe(self, n_folds: int, n_subjects: int) -> str:
        """Return the words that complete "It was evaluated by ..." in the methods paragraph."""
        raise NotImplementedError

    @property
    def _row_noun(self) -> str:
        return "windows" if self.split_windows else "trials"

    def whole_units(self) -> tuple[str, ...]:
        """Return the columns, such as "subject", by which validation trials are held out, in order of preference.

        The validation set is grouped in the same way as the test set. With no column, it is a stratified sample.
        """
        return self._whole_units

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        """Return the folds. Trials that share samples or a block stay on one side wherever that is possible."""
        if self.split_windows and self.whole_units():
            raise InputError(
                "protocol.split_windows=true has no effect on a protocol that holds out whole subjects or sessions. "
                "Use it with protocol=kfold, holdout or within_subject."
            )
        if not self.split_windows:
            # Keeping dependent trials together can leave a fold without a class. They are then split as if they were
            # independent, and the judge gives the score a caveat.
            with suppress(InputError):
                return self._folds(trials, seed)
        return self._folds(trials.as_independent(), seed)

    def _folds(self, trials: Trials, seed: int) -> list[Fold]:
        folds: list[Fold] = []
        for rest, test in self.sides(trials, np.random.default_rng([seed, 0])):
            train, valid = self.hold_out_validation(trials, rest, np.random.default_rng([seed, len(folds) + 1]))
            folds.append(Fold(train, valid, test))
            _check_fold(trials, folds[-1], len(folds))
        return folds

    def training_rows(self, trials: Trials) -> np.ndarray:
        """Return the rows that `mibench train` may learn from: all except those that the settings name as held out."""
        return np.arange(len(trials))

    def without_test(self, trials: Trials, seed: int) -> Fold:
        """Return a fold with no test rows, for a model that is to be used and not scored."""
        train, valid = self.hold_out_validation(trials, self.training_rows(trials), np.random.default_rng(seed))
        if not len(valid):
            raise InputError("Training needs at least two trials of some class. Add recordings.")
        if missing := [name for label, name in enumerate(trials.classes) if label not in trials.y[train]]:
            raise InputError(
                f"The protocol's settings leave no trial of class {listing(missing)} to train on. Hold out less."
            )
        return Fold(train, valid, np.arange(0))

    def hold_out_validation(
        self, trials: Trials, rest: np.ndarray, rng: np.random.Generator
    ) -> stratification.RestAndHeldOut:
        """Split the rows of a training side into training rows and validation rows."""
        side = trials.take(rest)
        for column in self.whole_units():
            ids = side.person if column == "subject" else getattr(side, column)
            if len(set(ids)) > 1:
                held = (_rows_of_smallest_ids if column == "member" else _rows_of_random_ids)(ids, self.validation, rng)
                if set(np.delete(side.y, held)) == set(side.y):
                    return _rest_and_held_out(rest, held)
        return stratification.stratified_sample(trials, rest, self.validation, rng)


def _distinct(ids: np.ndarray) -> list[str]:
    return sorted(set(ids.tolist()), key=natural_key)


def _rows_of_random_ids(ids: np.ndarray, fraction: float, rng: np.random.Generator) -> np.ndarray:
    """Return the rows of a random `fraction` of the distinct ids, such as subjects or sessions."""
    units = rng.permutation(_distinct(ids))
    return np.flatnonzero(np.isin(ids, units[: stratification.share_of(len(units), fraction)]))


def _rows_of_smallest_ids(ids: np.ndarray, fraction: float, rng: np.random.Generator) -> np.ndarray:
    """Like `_rows_of_random_ids`, but take those with the fewest rows. One dataset may hold most of the trials."""
    units = sorted(rng.permutation(_distinct(ids)), key=lambda unit: np.count_nonzero(ids == unit))
    return np.flatnonzero(np.isin(ids, units[: stratification.share_of(len(units), fraction)]))


def _of_other_people(trials: Trials, test: np.ndarray) -> np.ndarray:
    """Return the rows of everybody else. In a pool, a test subject may be in another member under another id."""
    person = trials.person
    return np.flatnonzero(~np.isin(person, person[test]))


def _rest_and_held_out(rows: np.ndarray, held: np.ndarray) -> stratification.RestAndHeldOut:
    """Return `rows` without the positions `held`, and `rows` at those positions."""
    return np.delete(rows, held), rows[held]


def _advice_to_leave_out(trials: Trials, rows: np.ndarray) -> str:
    """Return advice on how to leave out the subject of these rows, and any other subject with as few trials."""
    subjects, counts = np.unique(trials.subject, return_counts=True)
    is_this_subject = subjects == trials.subject[rows[0]]
    others = _distinct(subjects[counts > counts[is_this_subject]]) or _distinct(subjects[~is_this_subject])
    return "leave that subject out with " + shell.word(f"dataset.subjects=[{','.join(others)}]")


def _stratified_folds(trials: Trials, rows: np.ndarray, folds: int, rng: np.random.Generator, source: str) -> Sides:
    if folds > len(rows):
        alternative = f", or {_advice_to_leave_out(trials, rows)}" if len(rows) < len(trials) else ""
        available = f"{counted(len(rows), 'trial')} of {source}"
        raise InputError(f"protocol.folds={folds} is more than the {available}. Lower it{alternative}.")
    return stratification.stratified_folds(trials, rows, folds, rng)


def _at_least_two_subjects(trials: Trials) -> list[str]:
    """Return the people, or raise `InputError` if there is only one."""
    subjects = _distinct(trials.person)
    if len(subjects) < 2 and trials.person_of:
        raise InputError(
            "This protocol holds out whole subjects, and those of the pool are all one person. "
            "Use protocol=cross_dataset or protocol=within_subject."
        )
    if len(subjects) < 2:
        raise InputError(
            "This protocol holds out whole subjects, and the data has one. Use protocol=within_subject. "
            "If your own files are of several people, set dataset.pattern to read the subject from each path. "
            "In Python, data= takes a dict by subject."
        )
    return subjects


def _check_fold(trials: Trials, fold: Fold, number: int) -> None:
    """Raise `InputError` if the fold tests on a training trial, or lacks a class to train on, validation or a test."""
    if shared := len(np.intersect1d(fold.training_side, fold.test)):
        raise InputError(
            f"Fold {number} of the protocol has {counted(shared, 'trial')} both in its training side and in its test "
            "set, so its score would mean nothing. Keep each trial on one side."
        )
    missing = [name for label, name in enumerate(trials.classes) if label not in trials.y[fold.train]]
    if missing or not len(fold.valid) or not len(fold.test):
        problem = (
            f"no training trial of class {listing(missing)}" if missing else "too few trials to validate and test on"
        )
        raise InputError(
            f"Fold {number} (testing subject {listing(_distinct(trials.subject[fold.test]))}) has {problem}. "
            "Leave that subject out with dataset.subjects, or use a protocol that pools more trials."
        )


@dataclass(kw_only=True)
class SubjectIndependent(Protocol):
    """K-fold cross-validation over whole subjects."""

    folds: Several = 5
    _whole_units = ("subject",)

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"{counted(n_folds, 'fold')} of whole subjects, so that no test subject was trained on"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        subjects = rng.permutation(_at_least_two_subjects(trials))
        if self.folds > len(subjects):
            raise InputError(
                f"protocol.folds={self.folds} is more than the {len(subjects)} subjects. "
                f"Set protocol.folds={len(subjects)} or less, or use protocol=loso."
            )
        for held in np.array_split(subjects, self.folds):
            yield _rest_and_held_out(np.arange(len(trials)), np.flatnonzero(np.isin(trials.person, held)))


@dataclass(kw_only=True)
class LeaveOneSubjectOut(Protocol):
    """Tests on each subject in turn, with a model that is trained on the other subjects."""

    _whole_units = ("subject",)

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"leaving out one subject at a time ({counted(n_folds, 'fold')})"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        _at_least_two_subjects(trials)
        for subject in _distinct(trials.subject):
            test = np.flatnonzero(trials.subject == subject)
            yield _of_other_people(trials, test), test


@dataclass(kw_only=True)
class KFold(Protocol):
    """Stratified k-fold cross-validation over the pooled trials of all subjects."""

    folds: Several = 10

    def describe(self, n_folds: int, n_subjects: int) -> str:
        pooled = f"{counted(n_folds, 'fold')} of pooled {self._row_noun}"
        return f"{pooled}, stratified by class, so that test subjects were also trained on"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        return _stratified_folds(trials, np.arange(len(trials)), self.folds, rng, "the dataset")


@dataclass(kw_only=True)
class Holdout(Protocol):
    """A single split, which holds out a fraction of the trials, a fraction of the subjects, or named subjects."""

    test_fraction: Fraction | None = 0.2
    unit: Literal["trial", "subject"] = "trial"
    test_subjects: IdSelection = None

    def whole_units(self) -> tuple[str, ...]:
        return ("subject",) if self.unit == "subject" or self.test_subjects is not None else ()

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return (
            "one split of whole subjects" if self.whole_units() else f"one stratified split of pooled {self._row_noun}"
        )

    def training_rows(self, trials: Trials) -> np.ndarray:
        rows = _of_other_people(trials, self._named_rows(trials))
        if trials.person_of and not len(rows):
            raise InputError(
                "protocol.test_subjects names every person of the pool, under one id or another. To test on one "
                "member after training on the same people in another, use protocol=cross_dataset."
            )
        return rows

    def _named_rows(self, trials: Trials) -> np.ndarray:
        return np.flatnonzero(np.isin(trials.subject, _named_ids(self.test_subjects, "test_subjects", trials.subject)))

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        rows = np.arange(len(trials))
        if self.test_subjects is not None:
            yield self.training_rows(trials), self._named_rows(trials)
        elif self.test_fraction is None:
            raise InputError("protocol=holdout needs protocol.test_fraction or protocol.test_subjects. Set one.")
        elif self.unit == "subject":
            _at_least_two_subjects(trials)
            yield _rest_and_held_out(rows, _rows_of_random_ids(trials.person, self.test_fraction, rng))
        else:
            yield stratification.stratified_sample(trials, rows, self.test_fraction, rng)


@dataclass(kw_only=True)
class WithinSubject(Protocol):
    """Stratified k-fold cross-validation of each subject's trials, or one split of them if `test_fraction` is set."""

    folds: Several = 5
    test_fraction: Fraction | None = None

    def describe(self, n_folds: int, n_subjects: int) -> str:
        folds = self.folds if n_folds == self.folds * n_subjects else f"{n_folds / n_subjects:.2g} (on average)"
        split = "one split" if self.test_fraction else f"{folds} stratified folds"
        return f"{split} of each subject's {self._row_noun}, with a model per subject"

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        for subject in _distinct(trials.subject):
            rows = np.flatnonzero(trials.subject == subject)
            if self.test_fraction:
                yield stratification.stratified_sample(trials, rows, self.test_fraction, rng)
            else:
                yield from _stratified_folds(trials, rows, self.folds, rng, f"subject {subject}")


@dataclass(kw_only=True)
class CrossSession(Protocol):
    """Tests on held-out sessions or runs: the named ones, or each in turn.

    Each subject has a model of their own, unless `pooled` is set.
    """

    train_sessions: IdSelection = None
    test_sessions: IdSelection = None
    pooled: bool = False
    unit: Literal["session", "run"] = "session"  # Use "run" for data that was recorded in one session.
    _whole_units = ("session", "run")

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"holding out whole {self.unit}s, with one model {'for all subjects' if self.pooled else 'per subject'}"

    def training_rows(self, trials: Trials) -> np.ndarray:
        ids, (train, test) = getattr(trials, self.unit), self._named_sides(trials)
        return np.flatnonzero(np.isin(ids, train) if train else ~np.isin(ids, test))

    def _named_sides(self, trials: Trials) -> tuple[list[str], list[str]]:
        """Return the sessions (or runs) that the settings name for training, and those that they name for testing."""
        ids = getattr(trials, self.unit)
        train = _named_ids(self.train_sessions, "train_sessions", ids)
        test = _named_ids(self.test_sessions, "test_sessions", ids)
        if both := set(train) & set(test):
            raise InputError(f"{listing(both)} is in protocol.train_sessions and in test_sessions. Keep it in one.")
        return train, test

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        ids, (train, test) = getattr(trials, self.unit), self._named_sides(trials)
        for subject in [None] if self.pooled else _distinct(trials.subject):
            is_included = np.ones(len(trials), dtype=bool) if subject is None else trials.subject == subject
            sessions = _distinct(ids[is_included])
            others = [session for session in sessions if session not in train]
            for held in [test or others] if test or train else [[session] for session in sessions]:
                is_test = is_included & np.isin(ids, held)
                is_train = is_included & ~is_test & np.isin(ids, train or sessions)
                if not is_test.any() or not is_train.any():
                    raise InputError(
                        f"protocol=cross_session needs a {self.unit} to train on and one to test on, but subject "
                        f"{subject or 'all'} has only {listing(sessions)}. "
                        f"Try {'' if self.unit == 'run' else 'protocol.unit=run or '}protocol=within_subject, "
                        "or choose others with dataset.subjects."
                    )
                yield np.flatnonzero(is_train), np.flatnonzero(is_test)


@dataclass(kw_only=True)
class CrossDataset(Protocol):
    """Tests on the named members of a pool, or on each in turn, with a model that is trained on the other members."""

    test_datasets: IdSelection = None
    _whole_units = ("member", "subject", "session", "run")

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return f"leaving out one dataset at a time ({counted(n_folds, 'fold')})"

    def tested_members(self, members: Sequence[str]) -> list[str]:
        """Return the names of those of a pool's members that `test_datasets` names."""
        names = {str(number): name for number, name in enumerate(members, 1)} | {name: name for name in members}
        ids = parse_ids(self.test_datasets, "protocol.test_datasets") or []
        if unknown := [one for one in ids if one not in names]:
            numbered = listing(f"{number} ({name})" for number, name in enumerate(members, 1))
            raise InputError(
                f"protocol.test_datasets names {listing(unknown)}, but the pool's members are {numbered}."
                f"{suggest(unknown[0], members)}"
            )
        return [name for name in members if name in map(names.get, ids)]

    def training_rows(self, trials: Trials) -> np.ndarray:
        present = set(trials.member.tolist())
        if len(present) < 2:
            raise InputError(
                f"protocol=cross_dataset needs a pool of two or more datasets, as in dataset=pool {MEMBERS_EXAMPLE}."
            )
        tested = self.tested_members(trials.members)
        if absent := [name for name in tested if name not in present]:
            raise InputError(f"protocol.test_datasets names {listing(absent)}, which dataset.subjects leaves out.")
        if present <= set(tested):
            raise InputError(
                "protocol.test_datasets names every member, which leaves none to train on. Name fewer, or leave the "
                "key out to test on each member in turn."
            )
        return np.flatnonzero(~np.isin(trials.member, tested))

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        rows, training_rows = np.arange(len(trials)), self.training_rows(trials)
        for test in trials.groups("member") if self.test_datasets is None else [np.delete(rows, training_rows)]:
            yield _rest_and_held_out(rows, test)


def _named_ids(selection: IdSelection, key: str, present: np.ndarray) -> list[str]:
    """Return the ids that the setting `protocol.<key>` names. Raise `InputError` if the data lacks one of them."""
    ids = parse_ids(selection, f"protocol.{key}") or []
    if unknown := [name for name in ids if name not in present]:
        raise InputError(f"protocol.{key} names {listing(unknown)}, but the data has {listing(_distinct(present))}.")
    return ids
