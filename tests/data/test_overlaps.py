import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter, sosfiltfilt

from mibench.data.overlaps import OverlapFinder
from tests.evaluation.judge.recordings import SFREQ, cut, drifting

BAND = butter(4, [8, 30], "band", fs=SFREQ, output="sos")
AFTER_CUTTING = {
    "as they are": lambda X, rng: X,
    "each standardised": lambda X, rng: (X - X.mean(axis=2, keepdims=True)) / X.std(axis=2, keepdims=True),
    "each filtered": lambda X, rng: sosfiltfilt(BAND, X),
    "half precision": lambda X, rng: X.astype(np.float16),
    "with noise": lambda X, rng: X + rng.normal(0, 3, X.shape),
}


def places(*files):
    finder = OverlapFinder()
    for X, y in files:
        finder.add(X, y)
    return finder.segments_and_offsets()


def crops(stride, seed, signals=None):
    """Cut four epochs of 2 s from each of 12 trials. Return their signals, trials and start samples, shuffled."""
    trial, step = np.divmod(np.random.default_rng(seed).permutation(48), 4)
    starts = 10 * SFREQ * trial + stride * step
    return cut(drifting(125, seed) if signals is None else signals, starts / SFREQ, 2), trial, starts


def assert_recovered(found, trial, starts):
    track, start = found
    assert np.array_equal(track[:, None] == track, trial[:, None] == trial)
    assert np.array_equal(start, starts - starts[track])


@settings(max_examples=20)
@given(st.integers(1, 150), st.sampled_from(list(AFTER_CUTTING)), st.integers(0, 99))
def test_shuffled_crops_are_put_back_in_their_places(stride, change, seed):
    X, trial, starts = crops(stride, seed)
    assert_recovered(places((AFTER_CUTTING[change](X, np.random.default_rng(seed)), trial % 2)), trial, starts)


def test_crops_are_found_across_files_and_under_hum():
    hum = 2000 * np.sin(2 * np.pi * 50 * np.arange(125 * SFREQ) / SFREQ)
    X, trial, starts = crops(40, 0, drifting(125, 0) + hum)
    assert_recovered(places((X[:30], trial[:30] % 2), (X[30:], trial[30:] % 2)), trial, starts)


def test_many_crops_are_placed_by_their_hashes_alone(monkeypatch):
    monkeypatch.delattr("mibench.data.overlaps._inexact_copies")
    trial, step = np.divmod(np.random.default_rng(0).permutation(600), 20)
    starts = 6 * SFREQ * trial + 16 * step
    assert_recovered(places((cut(drifting(185, 0), starts / SFREQ, 1), trial % 2)), trial, starts)


def test_noisy_copies_and_windows_that_only_touch_are_found():
    X, trial, starts = crops(0, 0)
    assert_recovered(places((X + np.random.default_rng(0).normal(0, 3, X.shape), trial % 2)), trial, starts)
    X, trial, starts = crops(2 * SFREQ, 0, sosfiltfilt(BAND, drifting(125, 0)))
    track, start = places((X, trial % 2))
    assert len(set(track)) <= 14  # Two windows that touch may be missed, but no others may be joined.
    assert np.array_equal(start, starts - starts[track])


@pytest.mark.parametrize("shared", ["nothing", "hum", "step", "pattern", "padding"])
@pytest.mark.parametrize("n_chans", [1, 3, 6])
def test_a_waveform_that_separate_trials_share_is_not_taken_for_an_overlap(shared, n_chans):
    rng, time, y = np.random.default_rng(n_chans), np.arange(2 * SFREQ) / SFREQ, np.arange(60) % 2
    X = cut(drifting(250, n_chans), 4 * np.arange(60), 2)[:, :n_chans]
    X += {
        "hum": 3000 * np.sin(2 * np.pi * 50 * time),
        "step": 500 * y[:, None, None] * (time > 1),
        "pattern": rng.normal(0, 50, (2, *X.shape[1:]))[y],
        "padding": -X * (time > 0.6),
    }.get(shared, 0)
    assert places((X, y))[0].tolist() == list(range(60))
