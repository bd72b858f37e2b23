"""Buffers that take the raw samples of a stream, and return its latest window, preprocessed for the model."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from mibench.data.recording import Event, Recording
from mibench.preprocessing.epoching import TrialFormat, cut, remove_baseline
from mibench.preprocessing.filter_chain import FilterChain
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_HISTORY_SECONDS = 8.0  # Zero-phase filters get this much signal before the window, so that they have settled.
_PAUSE_SECONDS = 0.25  # If no channel changes for longer than this, the amplifier is taken to be paused.


class SignalBuffer(ABC):
    """Keeps the end of a stream, which arrives as (channels, samples) at `sfreq`.

    A window that is requested from it must not be longer than the model's trial.
    """

    def __init__(self, preprocessing: PreprocessingConfig, trial_format: TrialFormat, sfreq: float) -> None:
        self._preprocessing, self._trial_format, self.sfreq = preprocessing, trial_format, sfreq
        self._samples = np.empty((len(trial_format.ch_names), 0))
        self._last_sample, self._n_repeats = np.full((len(trial_format.ch_names), 1), np.nan), 0

    def samples_for(self, n_times: int) -> int:
        """Return how many samples of the stream give `n_times` samples at the model's rate.

        If the two rates differ, one sample is added, because one rate need not be a multiple of the other.
        """
        return math.ceil(n_times * self.sfreq / self._trial_format.sfreq) + (self.sfreq != self._trial_format.sfreq)

    def push(self, samples: np.ndarray) -> None:
        if samples.size:  # At a low sampling rate, a step between decisions may contain no new sample.
            self._append(self._mark_pauses_as_missing(samples) if self._preprocessing.rest_seconds else samples)

    def _mark_pauses_as_missing(self, samples: np.ndarray) -> np.ndarray:
        """Replace with NaN the samples of a paused amplifier, which repeats its last sample.

        A flat signal has no band power, so a model that compares with rest would read it as the strongest possible ERD.
        """
        indices = np.arange(samples.shape[1])
        has_changed = (np.diff(samples, prepend=self._last_sample) != 0).any(axis=0)
        n_repeats = indices - np.maximum.accumulate(np.where(has_changed, indices, -1 - self._n_repeats))
        self._last_sample, self._n_repeats = samples[:, -1:], n_repeats[-1]
        return np.where(n_repeats > _PAUSE_SECONDS * self.sfreq, np.nan, samples)

    @abstractmethod
    def _append(self, samples: np.ndarray) -> None: ...

    @abstractmethod
    def latest(self, n_times: int) -> np.ndarray | None:
        """Return the latest window as (1, channels, n_times), or None if any of its samples is missing."""


class _CausalBuffer(SignalBuffer):
    """A buffer for causal filters, which filters each sample once. The filters restart after missing samples."""

    _filter: FilterChain | None = None

    def _append(self, samples: np.ndarray) -> None:
        missing = np.flatnonzero(~np.isfinite(samples).all(axis=0))
        if len(missing):
            self._filter, self._samples, samples = None, self._samples[:, :0], samples[:, missing[-1] + 1 :]
        if samples.shape[1]:
            self._filter = self._filter or FilterChain(self._preprocessing, self.sfreq, self._trial_format.sfreq)
            self._samples = np.hstack([self._samples, self._filter(samples)])[:, -self._trial_format.n_times :]

    def latest(self, n_times: int) -> np.ndarray | None:
        if self._samples.shape[1] < n_times:
            return None
        return remove_baseline(self._samples[None, :, -n_times:], self._preprocessing, self._trial_format.sfreq)


class _ZeroPhaseBuffer(SignalBuffer):
    """A buffer for zero-phase filters or resampling, which keep no state. It filters again for each window."""

    def _append(self, samples: np.ndarray) -> None:
        max_samples = self.samples_for(self._trial_format.n_times) + round(_HISTORY_SECONDS * self.sfreq)
        self._samples = np.hstack([self._samples, samples])[:, -max_samples:]

    def latest(self, n_times: int) -> np.ndarray | None:
        trial_format = replace(self._trial_format, tmin=0.0, n_times=n_times)
        cue = Event((self._samples.shape[1] - self.samples_for(n_times)) / self.sfreq, "step")
        past = Recording(signals=self._samples, sfreq=self.sfreq, ch_names=trial_format.ch_names, events=(cue,))
        window = cut(past, self._preprocessing, trial_format, [cue])
        return window.signals if window.events else None


def buffer_for(preprocessing: PreprocessingConfig, trial_format: TrialFormat, sfreq: float) -> SignalBuffer:
    """Return a buffer that filters the stream as the training recordings were filtered."""
    is_causal = FilterChain(preprocessing, sfreq, trial_format.sfreq).is_causal
    # If the rates differ too little to be resampled, `samples_for` still adds samples. Only `_ZeroPhaseBuffer` leaves
    # those out of the window's end, as it does at any other rate that differs.
    filters_once = is_causal and (preprocessing.is_live or sfreq == trial_format.sfreq)
    return (_CausalBuffer if filters_once else _ZeroPhaseBuffer)(preprocessing, trial_format, sfreq)
