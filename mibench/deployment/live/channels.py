"""Which of a live stream's channels are the model's, and in what unit: settled as for a file, on its first samples."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, listing
from mibench.data.cleaning.channel_naming import name_channels
from mibench.data.cleaning.not_eeg import set_aside_by_company, set_aside_by_signal
from mibench.data.cleaning.signal_checks import amplitudes, typical_amplitude, unit_factor
from mibench.data.electrodes.names import distinct_names
from mibench.data.readers.contents import unit_of
from mibench.data.readers.lsl_streams import Described, stream_contents
from mibench.data.recordings import Recordings
from mibench.deployment.reading import channel_rows, typed_dataset
from mibench.deployment.saved import SavedModel

_KEYS = ("dataset.channel_names", "dataset.sfreq", "dataset.unit")


def stream_keys(overrides: Sequence[str]) -> Recordings:
    """The `dataset` keys that settle what a stream leaves open."""
    typed, dataset = typed_dataset(overrides)
    if stray := sorted(typed - set(_KEYS)):
        raise InputError(f"A live stream takes only {listing(_KEYS)}, not {listing(stray)}. --stream names it.")
    return dataset.build()


@dataclass(frozen=True)
class Match:
    rows: list[int]
    factors: np.ndarray  # to microvolts, as (channels, 1)

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        return samples[self.rows] * self.factors


def match_channels(
    model: SavedModel, first: np.ndarray, described: Sequence[Described], sfreq: float, keys: Recordings, source: str
) -> Match:
    """`first` is (channels, samples), as the stream sent it."""
    contents, scales = stream_contents(first.astype(float), described, sfreq)
    set_aside_by_signal(contents)
    set_aside_by_company(contents)
    name_channels(contents, keys.channel_names, model.manifest.input.ch_names, source)
    rows = channel_rows(model, distinct_names(contents.names), source)
    amplitude = typical_amplitude(amplitudes(contents.signals[rows], sfreq))
    factor, notes = unit_factor(amplitude, contents.unit, keys.unit and unit_of(keys.unit))
    for note in (*contents.notes, *notes):
        progress.say(f"{source}: {note}")
    return Match(rows, factor * scales[rows, None])
