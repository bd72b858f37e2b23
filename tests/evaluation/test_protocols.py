import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mibench.core.errors import InputError
from mibench.evaluation import protocols
from tests.support import noise_trials

datasets = st.builds(
    noise_trials, st.integers(5, 9), st.integers(3, 4), st.integers(12, 20), st.integers(2, 4), seed=st.integers(0, 99)
)
seeds = st.integers(0, 99)


def sides_of(fold, values):
    return [set(values[rows].tolist()) for rows in (fold.train, fold.valid, fold.test)]


def are_disjoint(sides):
    return all(sides) and sum(map(len, sides)) == len(set.union(*sides))


def is_partition(folds, trials):
    return sorted(np.concatenate([fold.test for fold in folds])) == list(range(len(trials)))


@given(datasets, seeds)
def test_subjects_stay_whole_in_test_and_validation(trials, seed):
    for protocol in (protocols.SubjectIndependent(), protocols.LeaveOneSubjectOut(), protocols.Holdout(unit="subject")):
        folds = protocol.split(trials, seed)
        assert all(are_disjoint(sides_of(fold, trials.subject)) for fold in folds)
        assert is_partition(folds, trials) or len(folds) == 1
    assert sides_of(protocols.Holdout(test_subjects="4-5").split(trials, seed)[0], trials.subject)[2] == {"4", "5"}


@given(datasets, seeds)
def test_pooled_folds_are_disjoint_and_stratified(trials, seed):
    folds, (holdout,) = protocols.KFold().split(trials, seed), protocols.Holdout().split(trials, seed)
    assert is_partition(folds, trials)
    for fold, share in [*((fold, 0.1) for fold in folds), (holdout, 0.2)]:
        assert are_disjoint(sides_of(fold, np.arange(len(trials))))
        assert np.abs(np.bincount(trials.y[fold.test]) - share * np.bincount(trials.y)).max() < 1


@given(datasets, seeds)
def test_within_subject_and_cross_session_see_one_subject(trials, seed):
    for protocol, unit in [
        (protocols.WithinSubject(), np.arange(len(trials))),
        (protocols.CrossSession(), trials.session),
    ]:
        folds = protocol.split(trials, seed)
        assert is_partition(folds, trials)
        for fold in folds:
            assert len(set.union(*sides_of(fold, trials.subject))) == 1
            assert are_disjoint(sides_of(fold, unit))


def test_named_sessions():
    trials = noise_trials(sessions=5)
    for fold in protocols.CrossSession(train_sessions="1-3", test_sessions=[5]).split(trials, 0):
        train, valid, test = sides_of(fold, trials.session)
        assert (train | valid, test) == ({"1", "2", "3"}, {"5"})


def test_a_fold_that_never_trains_on_a_class_is_refused():
    trials = noise_trials()
    with pytest.raises(InputError, match="no training trial of class b"):
        protocols.LeaveOneSubjectOut().split(trials.with_labels(trials.subject == "1"), 0)


@pytest.mark.parametrize("base", [protocols.Protocol, protocols.KFold])
def test_a_users_protocol_chooses_its_test_rows_by_overriding_sides(base):
    class LaterHalf(base):
        def sides(self, trials, rng) -> protocols.Sides:
            yield np.split(np.arange(len(trials)), 2)

    trials = noise_trials()
    (fold,) = LaterHalf().split(trials, 0)
    assert fold.test.tolist() == list(range(len(trials) // 2, len(trials)))
