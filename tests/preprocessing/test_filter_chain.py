"""How far the filter chain reads ahead, compared with SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

import mibench
from mibench.preprocessing.filter_chain import filter_reach
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from tests.support import QUICK


def butter(order, edges, kind, sfreq=160):
    return signal.butter(order, edges, kind, fs=sfreq, output="sos")


def notch(frequency):
    return signal.tf2sos(*signal.iirnotch(frequency, 30, fs=160))


@pytest.mark.parametrize(
    ("settings", "sfreq", "sections"),
    [
        ({"l_freq": 0.5}, 160, butter(4, 0.5, "highpass")),
        ({"l_freq": 0.1, "h_freq": 40}, 160, butter(4, [0.1, 40], "bandpass")),
        ({"l_freq": 8, "h_freq": 30, "reference": "average"}, 250, butter(4, [8, 30], "bandpass", 250)),
        ({"h_freq": 5, "order": 2}, 160, butter(2, 5, "lowpass")),
        ({"notch": 50}, 160, notch(50)),
        ({"notch": 20, "l_freq": 8, "h_freq": 30}, 160, np.vstack([notch(20), butter(4, [8, 30], "bandpass")])),
    ],
)
@pytest.mark.parametrize("share", [0.01, 0.05])
def test_the_reach_is_that_of_scipys_impulse_response(settings, sfreq, sections, share):
    impulse_response = signal.sosfilt(sections, signal.unit_impulse(200 * sfreq))
    # Filtering forwards and backwards has the autocorrelation of that as its response, and a step sums it up.
    before_step = np.cumsum(signal.correlate(impulse_response, impulse_response))[: len(impulse_response) - 1]
    n_samples = np.flatnonzero(np.abs(before_step[::-1]) > share).max(initial=-1) + 1
    preprocessing = PreprocessingConfig(**settings)
    assert n_samples > 0 or (settings, share) == ({"notch": 50}, 0.05)
    assert filter_reach(preprocessing, sfreq, share) == pytest.approx(n_samples / sfreq, abs=0.5 / sfreq)
    assert filter_reach(replace(preprocessing, causal=True), sfreq, share) == 0


def test_without_a_filter_there_is_no_reach():
    assert filter_reach(PreprocessingConfig(reference="average"), 160, 0.01) == 0


@pytest.mark.parametrize("key", ["l_freq", "h_freq", "notch"])
def test_a_members_filter_above_the_nyquist_frequency_is_refused_by_name(key):
    members = f"model.members=[csp_lda,'csp_lda preprocessing=raw preprocessing.{key}=90']"
    with pytest.raises(mibench.InputError, match=f"preprocessing.{key}=90 Hz is not below the Nyquist frequency"):
        mibench.run(*QUICK, "model=ensemble", members)
