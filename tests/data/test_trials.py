import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.support import noise_trials


@given(st.integers(1, 16), st.integers(1, 9), st.lists(st.integers(0, 95), min_size=1, max_size=6))
def test_windows_of_a_subset_are_slices_of_their_trials(length, stride, rows):
    trials = noise_trials()
    windows = trials.take(np.array(rows)).windows(length, stride)
    places = [(row, start) for row in rows for start in range(0, 16 - length + 1, stride)]
    np.testing.assert_array_equal(windows.X, [trials.X[row, :, start : start + length] for row, start in places])
    assert windows.y.tolist() == [trials.y[row] for row, _ in places]


def test_derive_computes_each_trial_once_and_only_when_asked():
    trials, seen = noise_trials(), []

    def means(signals):
        seen.append(len(signals))
        return signals.mean(axis=2)

    trials.take(np.arange(10)).derive("means", means)
    values = trials.take(np.arange(5, 20)).derive("means", means)
    assert seen == [10, 10]
    np.testing.assert_allclose(values, trials.X[5:20].mean(axis=2))


def test_digest_follows_content():
    trials = noise_trials()
    changed = [trials.take(np.arange(95)), trials.unlabelled(), trials.with_signals(trials.X * 2), trials.windows(8, 8)]
    assert len({view.digest() for view in [trials, noise_trials(), *changed]}) == 5
