"""`protocol.max_subjects` and `protocol.max_trials`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mibench.config.composing import compose
from mibench.core.components import Component
from mibench.core.errors import InputError
from mibench.evaluation.judge.splits import bridging_rows
from mibench.evaluation.limits import Limits, available_to_limits
from mibench.evaluation.protocols import Protocol
from mibench.evaluation.splitter import build_protocol, folds_of
from mibench.evaluation.stored import StoredRun
from mibench.reporting.methods import run_methods
from tests.support import QUICK, noise_trials


class LastSubject(Protocol):
    def sides(self, trials, rng):
        yield np.flatnonzero(trials.subject != "6"), np.flatnonzero(trials.subject == "6")


@dataclass(kw_only=True)
class WithItsOwnLimit(LastSubject):
    max_trials: int = 0


PROTOCOLS = [
    *(Component(f"mibench.evaluation.protocols.{name}") for name in ("SubjectIndependent", "KFold", "Holdout")),
    Component("mibench.evaluation.calibration.Calibration", {"trials": 4}),
    Component("sklearn.model_selection.GroupKFold", {"groups": "subject", "n_splits": 3}),
    Component(f"{__name__}.LastSubject"),
]
TRIALS = noise_trials(subjects=6, sessions=1, per_session=24, n_classes=3)
TRIALS = TRIALS.with_labels(TRIALS.y.clip(0, 1))  # The second class has two thirds of the trials.
TRIALS.classes = TRIALS.classes[:2]


def learned(fold):
    return np.sort(np.concatenate([fold.train, fold.valid]))


@settings(max_examples=20)
@given(st.sampled_from(PROTOCOLS), st.integers(0, 99), st.integers(9, 40), st.integers(1, 40), st.integers(1, 2))
def test_limits_keep_the_test_trials_and_give_nested_shares_with_the_same_balance(protocol, seed, n, more, n_subjects):
    whole = build_protocol(protocol).split(TRIALS, seed)
    unset = folds_of(protocol.with_settings(max_trials=None, max_subjects=6), TRIALS, seed)
    assert [[rows.tolist() for rows in fold.sides] for fold in unset] == [
        [rows.tolist() for rows in fold.sides] for fold in whole
    ]
    for key, limits in {"max_trials": (n, n + more), "max_subjects": (n_subjects, n_subjects + 1)}.items():
        smaller, larger = (folds_of(protocol.with_settings(**{key: limit}), TRIALS, seed) for limit in limits)
        for small, large, fold in zip(smaller, larger, whole, strict=True):
            assert set(learned(small)) < set(learned(large)) <= set(learned(fold))
            assert [rows.tolist() for rows in small.sides[2:]] == [rows.tolist() for rows in fold.sides[2:]]
            if key == "max_trials":
                assert len(learned(small)) == n
                assert abs(TRIALS.y[learned(small)].sum() - n * TRIALS.y[learned(fold)].mean()) <= 1
            else:
                subjects = set(TRIALS.subject[learned(small)])
                assert len(subjects) == n_subjects
                assert len(learned(small)) == np.isin(TRIALS.subject[learned(fold)], list(subjects)).sum()


def test_seeds_draw_different_subjects():
    limited = PROTOCOLS[-1].with_settings(max_subjects=1)
    assert len({TRIALS.subject[folds_of(limited, TRIALS, seed)[0].train[0]] for seed in range(30)}) == 5


def test_blocks_stay_whole_and_what_is_left_out_is_not_taken_for_an_overlap():
    trials = noise_trials(subjects=6, sessions=1, per_session=24)
    trials.y, trials.block = np.arange(144) // 4 % 2, np.arange(144) // 4 + 1
    trials.track, trials.position = np.arange(144) // 24, np.arange(144) % 24 * 0.05  # Neighbours share samples.
    (fold,) = folds_of(PROTOCOLS[-1].with_settings(max_trials=30), trials, 0)
    assert np.unique(trials.block[learned(fold)], return_counts=True)[1].tolist() == [4] * 7
    assert len(bridging_rows(trials, [fold])) == 0
    with pytest.raises(InputError, match=r"max_trials=5 leaves fold 1 no training trial .* Blocks"):
        folds_of(PROTOCOLS[-1].with_settings(max_trials=5), trials, 0)


def test_a_users_protocol_with_such_an_argument_keeps_it():
    own = Component(f"{__name__}.WithItsOwnLimit", {"max_trials": 10})
    assert (build_protocol(own).max_trials, len(learned(folds_of(own, TRIALS, 0)[0]))) == (10, 120)


@pytest.mark.parametrize(
    ("subjects", "trials", "available"), [(None, None, (5, 120)), (3, None, (5, 72)), (9, 6, (5, 120)), (3, 9, (5, 72))]
)
def test_a_limit_knows_how_many_it_had_to_draw_from(subjects, trials, available):
    protocol = PROTOCOLS[-1].with_settings(max_subjects=subjects, max_trials=trials)
    found = available_to_limits(protocol, TRIALS, folds_of(protocol, TRIALS, 0))
    assert (found["max_subjects"], found["max_trials"]) == available


@pytest.mark.parametrize("value", [0, 0.5, "all", True])
def test_a_limit_is_a_count(value):
    with pytest.raises(InputError, match=r"protocol\.max_trials=.* must be a whole number"):
        Limits.of(PROTOCOLS[0].with_settings(max_trials=value))


def test_a_stored_configuration_of_the_first_release_takes_a_limit_without_a_plus():
    stored = next((Path(__file__).parents[1] / "released/v1").rglob("config.yaml"))
    assert Limits.of(compose(["protocol.max_subjects=2"], config_file=stored).protocol).max_subjects == 2


def test_a_run_and_a_training_say_what_each_limit_did(cli):
    limits = [*QUICK, "model=csp_lda", "protocol=within_subject", "protocol.max_trials=12", "protocol.max_subjects=2"]
    status, output = cli("run", *limits, "protocol.test_fraction=0.2", "output_dir=run")
    assert status == 0
    assert "protocol.max_subjects=2 is ignored: no fold has more than 1 subject" in output
    assert "With protocol.max_trials=12, a model learns from 12 trials of 1 subject." in output
    assert "a random sample of at most 2 subjects and 12 trials" in run_methods(StoredRun.open(Path("run")))
    assert "Trained on 12 trials of 2 subjects" in cli("train", *limits)[1]
