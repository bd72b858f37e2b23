"""Finds the model's channels in a live stream, and their unit. It applies the rules for files to the first samples."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, listing
from mibench.data.cleaning.channel_naming import name_channels
from mibench.data.cleaning.not_eeg import mark_non_eeg_by_name, mark_non_eeg_by_signal
from mibench.data.cleaning.signal_checks import amplitudes, typical_amplitude, unit_factor
from mibench.data.electrodes.names import distinct_names
from mibench.data.readers.contents import unit_of
from mibench.data.readers.streams.lsl_streams import ChannelDescription, stream_contents
from mibench.data.recordings import Recordings
from mibench.deployment.reading import channel_rows, dataset_from_overrides
from mibench.runs.saved_model import SavedModel

_STREAM_KEYS = ("dataset.channel_names", "dataset.sfreq", "dataset.unit")


def stream_dataset(overrides: Sequence[str]) -> Recordings:
    """Return a dataset whose settings are the user's channel names, sampling rate and unit for a live stream."""
    typed, dataset = dataset_from_overrides(overrides)
    if refused := sorted(typed - set(_STREAM_KEYS)):
        raise InputError(
            f"A live stream takes only {listing(_STREAM_KEYS)}, not {listing(refused)}. --stream names it."
        )
    return dataset.build()


@dataclass(frozen=True)
class ChannelMap:
    """Picks the model's channels from a stream's samples, and converts them to microvolts."""

    rows: list[int]
    factors: np.ndarray  # the factors that convert to microvolts, shaped (channels, 1)

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        return samples[self.rows] * self.factors


def match_channels(
    model: SavedModel,
    first_samples: np.ndarray,
    described: Sequence[ChannelDescription],
    sfreq: float,
    dataset: Recordings,
    source: str,
) -> ChannelMap:
    """Return the `ChannelMap` for a stream. `first_samples` is (channels, samples), as the stream sent them."""
    contents, scales = stream_contents(first_samples.astype(float), described, sfreq)
    mark_non_eeg_by_signal(contents)
    mark_non_eeg_by_name(contents)
    name_channels(contents, dataset.channel_names, model.recorded_channels, source)
    rows = channel_rows(model, distinct_names(contents.names), source)
    amplitude = typical_amplitude(amplitudes(contents.signals[rows], sfreq))
    factor, notes = unit_factor(amplitude, contents.unit, dataset.unit and unit_of(dataset.unit))
    for note in (*contents.notes, *notes):
        progress.say(f"{source}: {note}")
    return ChannelMap(rows, factor * scales[rows, None])
