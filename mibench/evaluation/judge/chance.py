"""Finds the chance level: the accuracy that a model could reach from a trial's subject, session, run or time alone."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from mibench.data.blocks import in_time_order
from mibench.data.trials import NO_BLOCK, Trials
from mibench.evaluation.metrics import METRICS
from mibench.evaluation.protocols import Fold

# The significance level is strict because up to eight groupings are tested, each as a whole and parent by parent.
_SIGNIFICANCE_LEVEL = 0.001
_MIN_ACCURACY_INCREASE = 0.02  # A grouping counts only if it raises the accuracy of guessing by this much.
_MIN_TRIALS_PER_PERIOD = 6
_GUESSED_METRICS = ("accuracy", "balanced_accuracy", "kappa", "auc")
# A gain is the share of the distance from chance to a perfect score that guessing from a grouping covers.
_STRONG_GAIN, _NEAR_PERFECT_GAIN, _MIN_SHARED_ORDER_GAIN = 0.6, 0.9, 0.2


@dataclass(frozen=True)
class _Grouping:
    """A division of the trials into groups, such as sessions, each of which lies within a parent, such as a subject.

    The class proportions of each group are compared with those of its parent.
    """

    kind: str  # One of "dataset", "subject", "session", "run" and "time".
    name: str  # The words that complete "The class follows ...".
    group: np.ndarray  # The group of each trial, or -1 for a trial that is in none.
    parent: np.ndarray  # The parent of each trial.
    invalid_from_gain: float  # From this gain on, the score is invalid.
    is_shared_order: bool = False  # Whether a group joins the same period of different subjects or runs.


@dataclass(frozen=True)
class Confound:
    """A grouping of the trials that predicts their class."""

    kind: str
    name: str
    accuracy: float  # The accuracy of predicting each group's most frequent class.
    subjects: list[str]
    is_learnable: bool  # Whether the folds train on the groups of their test trials, so that a model can use it.
    invalidates: bool  # Whether it makes the score invalid.
    # The metrics of the guess that sets the chance level. It uses all the groupings that a model can learn.
    guess_scores: dict[str, float] = field(default_factory=dict)


def _combination_ids(*columns: np.ndarray) -> np.ndarray:
    """Number the distinct combinations of the columns' values from 0, and return each row's number."""
    codes = np.stack([np.unique(column, return_inverse=True)[1] for column in columns], axis=1)
    return np.unique(codes, axis=0, return_inverse=True)[1].ravel()


def _periods(trials: Trials, parent: np.ndarray, count: int) -> np.ndarray:
    """Divide each parent's trials into `count` consecutive periods of equal size, and return each trial's period.

    The period is -1 if the trial's place in time is unknown, or if its parent has too few trials.
    """
    period = np.full(len(trials), -1)
    ordered = in_time_order(trials, np.flatnonzero(trials.in_order))
    ordered = ordered[np.argsort(parent[ordered], kind="stable")]
    for rows in np.split(ordered, np.flatnonzero(np.diff(parent[ordered])) + 1):
        if len(rows) >= _MIN_TRIALS_PER_PERIOD * count:
            period[rows] = np.arange(len(rows)) * count // len(rows)
    return period


def _groupings(trials: Trials) -> Iterator[_Grouping]:
    """Yield the groupings to test: by a pool's member, by subject, session and run, and by divisions of time."""
    single_parent, subject = np.zeros(len(trials), dtype=int), _combination_ids(trials.subject)
    session = _combination_ids(subject, trials.session)
    run = _combination_ids(session, trials.run)
    member = _combination_ids(trials.member) if trials.members else single_parent
    if member.any():
        yield _Grouping("dataset", "the dataset", member, single_parent, _STRONG_GAIN)
    # This grouping never makes a score invalid, because a subject's class proportions also hold for their new trials.
    yield _Grouping("subject", "the subject", subject, member, np.inf)
    for kind, group, parent in (("session", session, subject), ("run", run, session)):
        # A file into which the trials of one class were sorted afterwards is not a real session or run.
        has_one_class = (
            np.bincount(group[np.unique(_combination_ids(group, trials.y), return_index=True)[1]])[group] == 1
        )
        yield _Grouping(
            kind, f"the {kind}", np.where(has_one_class & ~trials.in_order, -1, group), parent, _STRONG_GAIN
        )
    n_classes = len(trials.classes)
    for parent, n_periods, invalid_from_gain in (
        (subject, n_classes, _NEAR_PERFECT_GAIN),
        (run, n_classes, _STRONG_GAIN),
        (run, 2 * n_classes, _STRONG_GAIN),
    ):
        period = _periods(trials, parent, n_periods)
        name = "the time within a run" if parent is run else "the order of a subject's trials"
        yield _Grouping(
            "time", name, np.where(period < 0, -1, _combination_ids(parent, period)), parent, invalid_from_gain
        )
    for parent, name in ((subject, "the same order in each subject"), (run, "the same order in each run")):
        if parent.any():
            yield _Grouping(
                "time",
                name,
                _periods(trials, parent, n_classes),
                single_parent,
                _NEAR_PERFECT_GAIN,
                is_shared_order=True,
            )


def _contingency_table(group: np.ndarray, y: np.ndarray, n_classes: int) -> np.ndarray:
    """Return the contingency table of counts, as (groups, classes)."""
    return np.bincount(group * n_classes + y, minlength=(group.max() + 1) * n_classes).reshape(-1, n_classes)


def _uneven_parents(grouping: _Grouping, y: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return the parents whose groups differ in their class proportions, by Pearson's chi-squared test on `rows`.

    Each parent is tested separately, with Bonferroni's correction. Those that are not significant are then tested
    together, and are all returned if that test is significant.
    """
    from scipy.special import chdtrc

    rows = rows[grouping.group[rows] >= 0]
    rows = rows[np.argsort(grouping.parent[rows], kind="stable")]
    (parents, firsts), tests = np.unique(grouping.parent[rows], return_index=True), []
    for parent_rows in np.split(rows, firsts)[1:]:
        labels = np.unique(y[parent_rows], return_inverse=True)[1]
        table = _contingency_table(
            np.unique(grouping.group[parent_rows], return_inverse=True)[1], labels, labels.max() + 1
        )
        expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / len(parent_rows)
        tests.append((((table - expected) ** 2 / expected).sum(), (len(table) - 1) * (table.shape[1] - 1)))
    statistic, degrees_of_freedom = np.reshape(tests, (-1, 2)).T
    is_significant = chdtrc(np.maximum(degrees_of_freedom, 1), statistic) * len(parents) <= _SIGNIFICANCE_LEVEL
    rest_is_significant = (
        chdtrc(max(degrees_of_freedom[~is_significant].sum(), 1), statistic[~is_significant].sum())
        <= _SIGNIFICANCE_LEVEL
    )
    return parents[is_significant | rest_is_significant]


def _class_shares(group: np.ndarray, y: np.ndarray, n_classes: int) -> np.ndarray:
    """Return, for each trial, the share of each class in its group."""
    counts = _contingency_table(group + 1, y, n_classes)[group + 1]
    return counts / counts.sum(axis=1, keepdims=True)


def guess_from_grouping(
    trials: Trials, folds: Sequence[Fold], learned_kinds: Collection[str] = ()
) -> tuple[float, list[Confound]]:
    """Return the chance level under these folds, and the groupings that predict the class.

    The chance level is the accuracy of a guess that uses no signal. The guess starts as the most frequent class. If the
    class proportions differ significantly between the groups of a grouping, a test trial whose group was also trained
    on is given the most frequent class of that group. The groups of `learned_kinds` all count as trained on.
    """
    tested, n_classes = np.concatenate([fold.test for fold in folds]), len(trials.classes)
    shares = np.tile(np.bincount(trials.y[tested], minlength=n_classes) / len(tested), (len(trials), 1))
    ideal_guess = np.full(len(trials), np.bincount(trials.y).argmax())  # The guess if every group were trained on.
    chance = baseline = float((shares.argmax(axis=1) == trials.y)[tested].mean())
    # One trial represents each block, because the chi-squared test needs independent observations.
    independent_rows, confounds = np.array([rows[len(rows) // 2] for rows in trials.independent_groups()]), []
    for grouping in _groupings(trials):
        group_shares, is_in_group = _class_shares(grouping.group, trials.y, n_classes), grouping.group >= 0
        majority_class = group_shares.argmax(axis=1)
        is_uneven = is_in_group & np.isin(grouping.parent, _uneven_parents(grouping, trials.y, independent_rows))
        if grouping.is_shared_order:
            gain = ((majority_class == trials.y)[is_in_group].sum() / len(trials) - baseline) / max(1 - baseline, 1e-9)
            # An order that all subjects or runs share was designed, so it needs no test, however few blocks it has.
            is_uneven = is_in_group if gain >= _NEAR_PERFECT_GAIN else is_uneven & (gain >= _MIN_SHARED_ORDER_GAIN)
        is_group_trained_on = np.zeros(len(trials), dtype=bool)
        for fold in folds if is_uneven.any() else ():
            trained = grouping.group[fold.training_side]
            is_group_trained_on[fold.test] = np.isin(grouping.group[fold.test], trained)
        is_group_trained_on |= grouping.kind in learned_kinds
        new_shares = np.where((is_uneven & is_group_trained_on)[:, None], group_shares, shares)
        new_ideal_guess = np.where(is_uneven, majority_class, ideal_guess)
        score = float((new_shares.argmax(axis=1) == trials.y)[tested].mean())
        ideal_score = float((new_ideal_guess == trials.y).mean())
        is_learnable = score >= chance + _MIN_ACCURACY_INCREASE
        if is_learnable or ideal_score >= (ideal_guess == trials.y).mean() + _MIN_ACCURACY_INCREASE:
            invalidates = is_learnable and (score - baseline) / (1 - baseline) >= grouping.invalid_from_gain
            if grouping.kind == "dataset":  # To a model of one member, its class proportions are the subjects' own.
                invalidates = invalidates and any(np.ptp(grouping.group[fold.train]) for fold in folds)
            subjects = list(dict.fromkeys(trials.subject[is_uneven].tolist()))
            confounds.append(Confound(grouping.kind, grouping.name, ideal_score, subjects, is_learnable, invalidates))
            ideal_guess = new_ideal_guess
        if is_learnable:
            shares, chance = new_shares, score
            baseline = score if grouping.kind in ("dataset", "subject") else baseline
    for fold in folds:  # If part of a block was trained on, the class of its test trials is known.
        trained = trials.block[fold.training_side]
        known = fold.test[np.isin(trials.block[fold.test], trained[trained != NO_BLOCK])]
        shares[known] = np.eye(n_classes)[trials.y[known]]
    scores = {name: METRICS[name](trials.y[tested], shares[tested]) or 0.0 for name in _GUESSED_METRICS}
    return scores["accuracy"], [replace(confound, guess_scores=scores) for confound in confounds]
