"""The chunks of signal that a live source yields, and a source that replays a file."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from mibench.deployment.reading import channel_rows, read_files
from mibench.deployment.stream.sliding import check_is_continuous
from mibench.runs.saved_model import SavedModel

CHUNK_SECONDS = 1 / 16  # Chunks are this short so that the backlog is checked again after each decision.


@dataclass(frozen=True, kw_only=True)
class Chunk:
    signals: np.ndarray  # (the model's channels, samples), in microvolts
    sfreq: float
    is_contiguous: bool  # whether its first sample comes straight after the previous chunk
    backlog: float  # seconds of signal that have arrived after it
    timestamp: float | None = None  # the time of its last sample, on this machine's LSL clock


def replay_chunks(model: SavedModel, file: str, overrides: Sequence[str], speed: float) -> Iterator[Chunk]:
    """Yield a file's signal `speed` times as fast as it was recorded. At speed 0, yield it without any waiting."""
    for recording, *_ in read_files(model, [file], overrides):
        check_is_continuous(recording, model.window_samples / model.manifest.input.sfreq, "--replay")
        signals, sfreq = recording.signals[channel_rows(model, recording.ch_names, recording.source)], recording.sfreq
        size, began = max(1, round(CHUNK_SECONDS * sfreq)), time.monotonic()
        for first in range(0, signals.shape[1], size):
            backlog_seconds = (time.monotonic() - began) * speed - (first + size) / sfreq if speed else 0.0
            if backlog_seconds < 0:
                time.sleep(-backlog_seconds / speed)
            yield Chunk(
                signals=signals[:, first : first + size],
                sfreq=sfreq,
                is_contiguous=first > 0,
                backlog=max(backlog_seconds, 0),
            )
