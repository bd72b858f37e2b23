"""What a live source gives, and the source that plays a file."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mibench.deployment.reading import channel_rows, read_files
from mibench.deployment.saved import SavedModel
from mibench.deployment.stream.sliding import check_is_continuous

CHUNK_SECONDS = 1 / 16  # at most, so that a backlog is judged again after each decision


@dataclass(frozen=True, kw_only=True)
class Chunk:
    signals: np.ndarray  # (the model's channels, samples), in microvolts
    sfreq: float
    follows: bool  # whether its first sample comes straight after the last chunk
    backlog: float  # seconds of signal that have arrived after it
    stamp: float | None = None  # of its last sample, on this machine's LSL clock


def replayed(model: SavedModel, file: str, overrides: Sequence[str], speed: float) -> Iterator[Chunk]:
    """A file's signal, `speed` times as fast as it was recorded. At speed 0 it waits for nothing but the decoder."""
    for recording, *_ in read_files(model, [file], overrides):
        check_is_continuous(recording, model.window_samples / model.manifest.input.sfreq, "--replay")
        signals, sfreq = recording.signals[channel_rows(model, recording.ch_names, recording.source)], recording.sfreq
        size, began = max(1, round(CHUNK_SECONDS * sfreq)), time.monotonic()
        for first in range(0, signals.shape[1], size):
            late = (time.monotonic() - began) * speed - (first + size) / sfreq if speed else 0.0
            if late < 0:
                time.sleep(-late / speed)
            yield Chunk(signals=signals[:, first : first + size], sfreq=sfreq, follows=first > 0, backlog=max(late, 0))
