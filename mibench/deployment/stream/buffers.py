"""The front of a stream: raw samples in, and the latest stretch as a model expects it out."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace

import numpy as np

from mibench.data.recording import Event, Recording
from mibench.preprocessing.epoching import TrialFormat, cut, remove_baseline
from mibench.preprocessing.filter_chain import FilterChain
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_HISTORY_SECONDS = 8.0  # of past signal given to zero-phase filters, so that they have settled
_PAUSE_SECONDS = 0.25


class SignalBuffer(ABC):
    """Takes (channels, samples) at `sfreq`. No stretch that is asked for is longer than the layout's trial."""

    def __init__(self, preprocessing: PreprocessingConfig, layout: TrialFormat, sfreq: float) -> None:
        self._preprocessing, self._layout, self.sfreq = preprocessing, layout, sfreq
        self._kept = np.empty((len(layout.ch_names), 0))
        self._last, self._still = np.full((len(layout.ch_names), 1), np.nan), 0

    def samples_for(self, n_times: int) -> int:
        """How many samples make `n_times` at the model's rate: one more if the rates differ, and need not divide."""
        return math.ceil(n_times * self.sfreq / self._layout.sfreq) + (self.sfreq != self._layout.sfreq)

    def push(self, samples: np.ndarray) -> None:
        if samples.size:  # steps may be shorter than a sample of a slower signal
            self._take(self._without_pauses(samples) if self._preprocessing.rest_seconds else samples)

    def _without_pauses(self, samples: np.ndarray) -> np.ndarray:
        """A paused amplifier repeats its last sample. To a model that knows rest, that would be the deepest imagery."""
        places, has_moved = np.arange(samples.shape[1]), (np.diff(samples, prepend=self._last) != 0).any(axis=0)
        still = places - np.maximum.accumulate(np.where(has_moved, places, -1 - self._still))
        self._last, self._still = samples[:, -1:], still[-1]
        return np.where(still > _PAUSE_SECONDS * self.sfreq, np.nan, samples)

    @abstractmethod
    def _take(self, samples: np.ndarray) -> None: ...

    @abstractmethod
    def latest(self, n_times: int) -> np.ndarray | None:
        """(1, channels, n_times), or None if any of it is missing."""


class _CausalBuffer(SignalBuffer):
    """Filters each sample once. After missing samples the filters start again."""

    _filter: FilterChain | None = None

    def _take(self, samples: np.ndarray) -> None:
        missing = np.flatnonzero(~np.isfinite(samples).all(axis=0))
        if len(missing):
            self._filter, self._kept, samples = None, self._kept[:, :0], samples[:, missing[-1] + 1 :]
        if samples.shape[1]:
            self._filter = self._filter or FilterChain(self._preprocessing, self.sfreq, self._layout.sfreq)
            self._kept = np.hstack([self._kept, self._filter(samples)])[:, -self._layout.n_times :]

    def latest(self, n_times: int) -> np.ndarray | None:
        if self._kept.shape[1] < n_times:
            return None
        return remove_baseline(self._kept[None, :, -n_times:], self._preprocessing, self._layout.sfreq)


class _ZeroPhaseBuffer(SignalBuffer):
    """For filters that run both ways, and so have no state to keep: they get the recent past anew each time."""

    def _take(self, samples: np.ndarray) -> None:
        most = self.samples_for(self._layout.n_times) + round(_HISTORY_SECONDS * self.sfreq)
        self._kept = np.hstack([self._kept, samples])[:, -most:]

    def latest(self, n_times: int) -> np.ndarray | None:
        layout = replace(self._layout, tmin=0.0, n_times=n_times)
        cue = Event((self._kept.shape[1] - self.samples_for(n_times)) / self.sfreq, "step")
        past = Recording(signals=self._kept, sfreq=self.sfreq, ch_names=layout.ch_names, events=(cue,))
        window = cut(past, self._preprocessing, layout, [cue])
        return window.signals if window.events else None


def buffer_for(preprocessing: PreprocessingConfig, layout: TrialFormat, sfreq: float) -> SignalBuffer:
    """The buffer that filters the stream as the training recordings were filtered."""
    is_causal = FilterChain(preprocessing, sfreq, layout.sfreq).is_causal
    return (_CausalBuffer if is_causal else _ZeroPhaseBuffer)(preprocessing, layout, sfreq)
