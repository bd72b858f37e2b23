"""Tests of how blocks are found and kept together, from labels and times alone."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mibench.core.errors import InputError
from mibench.data.blocks import repeat_moments, with_blocks
from mibench.data.trials import Trials
from mibench.evaluation import protocols
from mibench.evaluation.judge.chance import guess_from_grouping
from mibench.evaluation.judge.splits import bridging_rows, split_caveats


def continuous_trials(y, onset, *, subject=1, session=1, run=1, seconds=1.0):
    """Return trials of continuous recordings, with one track for each run and with their blocks found."""
    ids = {"subject": subject, "session": session, "run": run}
    trial_format = {"sfreq": 20, "ch_names": ["C3"], "classes": list("abcd"[: max(y) + 1])}
    trials = Trials(np.zeros((len(y), 1, round(20 * seconds))), y, onset=onset, position=onset, **ids, **trial_format)
    for rows in trials.groups("subject", "session", "run"):
        trials.track[rows] = rows[0]
    return with_blocks(trials, np.zeros(len(y), dtype=bool))


@pytest.mark.parametrize("y", [(0, 0, 1), (0, 0, 0, 1, 1, 1), (0, 0, 0, 1, 1, 2, 2), (0, 1, 2, 3), (1, 1, 1, 1)])
def test_the_moments_of_repeats_are_those_over_all_orders(y):
    orders = np.array(list(itertools.permutations(y)))
    repeats = (orders[:, 1:] == orders[:, :-1]).sum(axis=1)
    assert repeat_moments(np.array(y)) == pytest.approx((repeats.mean(), repeats.var()))


def test_blocks_and_confounds_are_seldom_found_in_random_orders():
    rng, alarms = np.random.default_rng(0), 0
    for _ in range(200):
        n_subjects, n_runs, length, n_classes = rng.integers([1, 1, 15, 2], [6, 4, 50, 5])
        subject, run, number = np.unravel_index(np.arange(n_subjects * n_runs * length), (n_subjects, n_runs, length))
        trials = continuous_trials(rng.integers(n_classes, size=len(run)), 5.0 * number, subject=subject, run=run)
        folds = [protocols.Fold(np.arange(0, len(run), 2), np.arange(0), np.arange(1, len(run), 2))]
        alarms += bool((trials.block > 0).any() or guess_from_grouping(trials, folds)[1])
    assert alarms <= 6


def test_a_pause_ends_a_block_unless_the_blocks_are_themselves_in_blocks():
    onset = 10.0 * np.repeat(np.arange(16), 4) + np.tile(np.arange(4), 16)
    mixed = np.repeat([0, 1, 1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 1], 4)
    assert continuous_trials(mixed, onset).block.tolist() == np.repeat(np.arange(1, 17), 4).tolist()
    assert continuous_trials(np.arange(64) // 16 % 2, onset).block.tolist() == np.repeat([1, 2, 3, 4], 16).tolist()


def test_whether_trials_overlap_depends_on_the_span_that_is_cut():
    y, onset = np.random.default_rng(0).permutation(40) % 2, 2.0 * np.arange(40)
    for seconds, expected in [(2, []), (2.05, []), (3, ["kept_together"])]:
        trials = continuous_trials(y, onset, seconds=seconds)
        assert [one.code for one in split_caveats(trials, protocols.KFold(folds=4).split(trials, 0))] == expected


@st.composite
def tied_designs(draw):
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    n_subjects, n_runs, size, pause = draw(
        st.tuples(*(st.integers(*ends) for ends in [(1, 2), (1, 3), (1, 6), (0, 5)]))
    )
    subject, run, block, number = (index.ravel() for index in np.indices((n_subjects, n_runs, 30, size)))
    labels = rng.permuted(np.tile(np.arange(30) % 2, (n_subjects, n_runs, 1)), axis=2)
    onset = (size + pause) * block + number * 1.0
    return continuous_trials(
        labels[subject, run, block], onset, subject=subject, run=run, seconds=draw(st.sampled_from([1, 2.5]))
    )


@given(tied_designs(), st.integers(0, 99))
def test_dependent_trials_stay_on_one_side_of_every_split(trials, seed):
    same_run = (trials.subject[:, None] == trials.subject) & (trials.run[:, None] == trials.run)
    tied = same_run & (np.abs(trials.onset[:, None] - trials.onset) < trials.tmax)
    tied |= (trials.block[:, None] == trials.block) & (trials.block > 0)
    for protocol in (protocols.KFold(folds=3), protocols.Holdout(), protocols.WithinSubject(folds=4)):
        folds = protocol.split(trials, seed)
        for fold in folds:
            for one, other in itertools.combinations((fold.train, fold.valid, fold.test), 2):
                assert not tied[np.ix_(one, other)].any()
        assert {caveat.code for caveat in split_caveats(trials, folds)} <= {"kept_together"}
        if len(folds) > 1:
            tested, left_out = np.concatenate([fold.test for fold in folds]), bridging_rows(trials, folds)
            assert sorted([*tested, *left_out]) == list(range(len(trials)))
            assert len(left_out) <= 0.25 * len(trials)


def test_two_blocks_per_class_give_two_folds_and_a_caution_on_validation():
    trials = continuous_trials(np.arange(40) // 10 % 2, np.arange(40.0))
    folds = protocols.WithinSubject().split(trials, 0)
    assert len(folds) == 2
    assert [(one.code, one.severity) for one in split_caveats(trials, folds)] == [
        ("kept_together", "caution"),
        ("validation_split", "caution"),
    ]


def test_the_folds_of_any_protocol_are_judged_as_they_are():
    y = np.random.default_rng(0).permutation(40) % 2
    interleaved = [protocols.Fold(np.arange(0, 40, 2), np.arange(0), np.arange(1, 40, 2))]
    for trials, code in [
        (continuous_trials(np.arange(40) % 2, np.arange(40.0), seconds=2), "shared_samples"),
        (continuous_trials(np.repeat(y[:10], 4), np.arange(40.0)), "block_split"),
    ]:
        assert [(one.code, one.severity) for one in split_caveats(trials, interleaved)] == [(code, "invalid")]


@given(st.integers(0, 9999))
def test_ties_never_stop_a_run_that_could_be_split_without_them(seed):
    rng = np.random.default_rng(seed)
    y = np.unique(np.repeat(rng.integers(3, size=8), rng.integers(1, 5, 8)), return_inverse=True)[1]
    trials = continuous_trials(y, np.cumsum(rng.choice([0.3, 1, 5], len(y))), run=np.sort(rng.integers(3, size=len(y))))
    for protocol in (protocols.KFold(folds=3), protocols.Holdout()):
        try:
            protocol.split(trials.as_independent(), 0)
        except InputError:
            continue
        assert all(set(y[fold.train]) == set(y) for fold in protocol.split(trials, 0))


def imbalanced_groups(**columns):
    """Return four groups of 40 trials, in which the first class alternately makes up 80% and 20%."""
    rng, group = np.random.default_rng(0), np.arange(160) // 40
    y = np.concatenate([(rng.permutation(40) < 8) ^ (number % 2) for number in range(4)]).astype(int)
    return continuous_trials(y, 5.0 * np.arange(160), **{name: ids_of(group) for name, ids_of in columns.items()})


@pytest.mark.parametrize(
    ("columns", "protocol", "chance", "found"),
    [
        ({"subject": abs}, protocols.KFold(), 0.8, ("subject", True, False)),
        ({"subject": abs}, protocols.LeaveOneSubjectOut(), 0.5, ("subject", False, False)),
        ({"session": abs}, protocols.WithinSubject(), 0.8, ("session", True, True)),
        ({"session": abs}, protocols.CrossSession(), 0.5, ("session", False, False)),
        ({"run": abs}, protocols.KFold(), 0.8, ("run", True, True)),
    ],
)
def test_chance_is_what_the_grouping_gives_under_the_protocol(columns, protocol, chance, found):
    trials = imbalanced_groups(**columns)
    guessed, (confound,) = guess_from_grouping(trials, protocol.split(trials, 0))
    assert (guessed, (confound.kind, confound.is_learnable, confound.invalidates)) == (chance, found)


def test_class_proportions_that_change_within_a_run_raise_chance():
    y = np.array([0, 0, 1] * 20 + [1, 1, 0] * 20)
    trials = continuous_trials(y, 5.0 * np.arange(120))
    chance, confounds = guess_from_grouping(trials, protocols.KFold().split(trials, 0))
    assert (chance, [one.kind for one in confounds]) == (pytest.approx(2 / 3), ["time"])
