"""The filter chain that the `preprocessing` section describes: resampling, reference, notch and Butterworth filter.

Recordings and live streams go through this one chain, and the judge measures on it how far the filters read ahead.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mibench.preprocessing import filters
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_LONGEST_RESPONSE_SECONDS = 120


class FilterChain:
    """Filters (..., channels, samples) that were recorded at `sfreq`, and returns them at `target_sfreq`.

    A chain that `is_causal` keeps its state between calls, so it can be given the chunks of a stream one after another.
    Each recording therefore needs a chain of its own.
    """

    def __init__(self, preprocessing: PreprocessingConfig, sfreq: float, target_sfreq: float) -> None:
        self._stages: list[Callable[[np.ndarray], np.ndarray]] = []
        ratio = filters.rate_ratio(sfreq, target_sfreq)
        self.is_causal = preprocessing.is_live or (ratio == 1 and not preprocessing.looks_ahead)
        if preprocessing.is_live:
            # A stream arrives in double precision, and the trials that its model trains on must be rounded alike.
            self._stages.append(partial(np.asarray, dtype=float))
        if ratio != 1:
            resample_at_once = partial(filters.resample, sfreq=sfreq, target=target_sfreq)
            self._stages.append(filters.CausalResampler(ratio) if self.is_causal else resample_at_once)
        if preprocessing.reference == "average":
            self._stages.append(_average_reference)
        sections = [filters.notch_sections(target_sfreq, preprocessing.notch)] if preprocessing.notch else []
        if preprocessing.l_freq or preprocessing.h_freq:
            band = preprocessing.l_freq, preprocessing.h_freq
            sections.append(filters.butterworth_sections(target_sfreq, *band, preprocessing.order))
        for sos in sections:
            self._stages.append(filters.CausalFilter(sos) if preprocessing.causal else partial(filters.zero_phase, sos))

    def __call__(self, signals: np.ndarray) -> np.ndarray:
        for stage in self._stages:
            signals = stage(signals)
        return signals


def _average_reference(signals: np.ndarray) -> np.ndarray:
    return signals - signals.mean(axis=-2, keepdims=True)


def check_filters(preprocessing: PreprocessingConfig, sfreq: float) -> None:
    """Raise `InputError` if a filter's frequency is not below the Nyquist frequency."""
    for key in ("l_freq", "h_freq", "notch"):
        filters.check_below_nyquist(f"preprocessing.{key}", getattr(preprocessing, key), sfreq)


def filter_reach(preprocessing: PreprocessingConfig, sfreq: float, share: float) -> float:
    """Return how many seconds before a step in the signal the filters' output already exceeds `share` of that step.

    `sfreq` is the rate at which the filters run. Resampling is not counted: see `resampling_reach`.
    """
    if not preprocessing.looks_ahead:
        return 0.0
    check_filters(preprocessing, sfreq)  # The judge sees the filters of an ensemble's members before they are used.
    chain = FilterChain(replace(preprocessing, reference=None), sfreq, sfreq)
    n_before = round(_LONGEST_RESPONSE_SECONDS * sfreq)
    before_step = chain(np.repeat([[0.0, 1.0]], n_before, axis=1))[0, :n_before]
    return float(n_before - np.flatnonzero(np.abs(before_step) > share).min(initial=n_before)) / sfreq


def resampling_reach(preprocessing: PreprocessingConfig) -> float:
    """Return how many seconds ahead the resampling that `preprocessing.sfreq` asks for can read."""
    if not preprocessing.sfreq or preprocessing.is_live:
        return 0.0
    return filters.RESAMPLING_HALF_LENGTH / preprocessing.sfreq
