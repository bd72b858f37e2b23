import numpy as np
import pytest
from scipy.signal import welch

from tests.support import load

BASE = ["dataset.subjects=1-4", "dataset.sessions=1", "preprocessing.baseline=null"]


@pytest.fixture(autouse=True)
def simulate_once():
    """Here every recording is simulated anew, in place of the copies that `conftest.py` gives to other tests."""


def power(trials, channel, label, low, high):
    freqs, density = welch(trials.X[trials.y == label, trials.ch_names.index(channel), 100:], trials.sfreq, nperseg=160)
    return density[:, (freqs >= low) & (freqs <= high)].mean()


@pytest.mark.parametrize("band", [(9, 13), (18, 25)])
def test_rhythms_weaken_over_the_opposite_motor_cortex(band):
    _, trials = load(*BASE)
    assert power(trials, "C4", 0, *band) < 0.7 * power(trials, "C4", 1, *band)
    assert power(trials, "C3", 1, *band) < 0.7 * power(trials, "C3", 0, *band)
    _, without = load(*BASE, "dataset.effect=0")
    assert power(without, "C4", 0, *band) == pytest.approx(power(without, "C4", 1, *band), rel=0.15)


def test_background_falls_with_frequency_and_spreads_to_neighbours():
    _, trials = load(*BASE)
    slope = np.log(power(trials, "Fz", 0, 32, 36) / power(trials, "Fz", 0, 3, 5)) / np.log(34 / 4)
    assert -1.6 < slope < -0.7
    correlation = np.corrcoef(np.concatenate(trials.X, axis=1))[trials.ch_names.index("F3")]
    assert correlation[trials.ch_names.index("Fz")] > 0.3 + correlation[trials.ch_names.index("O2")]


@pytest.mark.parametrize(("gaze", "low", "high"), [(0, -8, 8), (1, 60, 200)])
def test_gaze_shifts_the_potential_between_the_eyes(gaze, low, high):
    _, trials = load(*BASE, f"dataset.gaze={gaze}")
    across = (trials.X[:, trials.ch_names.index("F8")] - trials.X[:, trials.ch_names.index("F7")]).mean(axis=1)
    assert low < across[trials.y == 1].mean() - across[trials.y == 0].mean() < high


def test_a_subject_depends_on_the_seed_and_not_on_the_other_subjects():
    _, four = load(*BASE)
    np.testing.assert_array_equal(load(*BASE, "dataset.subjects=3")[1].X, four.X[four.subject == "3"])
    assert not np.array_equal(load(*BASE, "dataset.seed=1")[1].X, four.X)
