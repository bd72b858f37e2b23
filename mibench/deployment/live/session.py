"""Decodes a live source, and warns when the decoder falls behind or an electrode fails."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mibench.core import progress
from mibench.core.errors import counted, listing
from mibench.deployment.live.chunks import CHUNK_SECONDS, Chunk
from mibench.deployment.live.quality import Quality, QualityMonitor
from mibench.deployment.stream.decoder import Decision, StreamDecoder
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.runs.saved_model import SavedModel

FORMAT_VERSION = 1
BEHIND_SECONDS, _CAUGHT_UP_SECONDS = 1.0, 0.25
# The load is the computing time per second of signal. Above this load, a backlog would hardly shrink.
_MAX_LOAD = 0.8
_LOAD_DECAY = 0.95  # the factor by which the moving average of the load decays with each chunk


@dataclass(frozen=True)
class DecisionReport:
    """A live decision, with its timing and the signal quality at that moment."""

    decision: Decision
    lag: float  # seconds from the arrival of the window's last sample until the decision was ready
    timestamp: float | None  # the time of that sample, on this machine's LSL clock
    n_skipped: int  # steps skipped since the previous decision, because of a backlog or missing samples
    quality: Quality | None

    def as_json(self) -> dict[str, object]:
        """Return the object that `mibench live` writes as one JSON line."""
        return (
            {"format_version": FORMAT_VERSION}
            | vars(self.decision)
            | {
                "lag": round(self.lag, 4),
                "lsl_time": self.timestamp,
                "skipped": self.n_skipped,
                "bad_channels": self.quality.bad if self.quality else {},
            }
        )


class _Backlog:
    """Tracks how far the decoder is behind the signal, and decides whether to skip decisions.

    A decoder that is fast enough catches up by itself. One that is too slow skips decisions until it has caught up, but
    it still filters every sample.
    """

    def __init__(self, step: float) -> None:
        # A chunk's computing time is capped, because a single stall does not show that the model is slow.
        self._max_work_seconds = 4 * max(step, CHUNK_SECONDS)
        self._load, self._is_behind, self.is_skipping = 0.0, False, False

    def check(self, backlog_seconds: float) -> None:
        if backlog_seconds > BEHIND_SECONDS and not self._is_behind:
            self._is_behind = True
            progress.say(f"Decisions are {backlog_seconds:.1f} s behind the signal.")
        elif backlog_seconds < _CAUGHT_UP_SECONDS and self._is_behind:
            self._is_behind = self.is_skipping = False
            progress.say("Caught up with the signal.")
        if self._is_behind and self._load > _MAX_LOAD and not self.is_skipping:
            self.is_skipping = True
            progress.say("The model is too slow for this many decisions, so some are skipped. Raise --step.")

    def update_load(self, work_seconds: float, signal_seconds: float) -> None:
        """Update the moving average of the load with the computing time that one chunk took."""
        if not self.is_skipping:
            self._load += (1 - _LOAD_DECAY) * (min(work_seconds, self._max_work_seconds) / signal_seconds - self._load)


def decode_live(
    model: SavedModel, settings: DecisionSettings, chunks: Iterable[Chunk], seconds: float | None
) -> Iterator[DecisionReport]:
    """Yield a report for each decision, until the source ends or `seconds` of signal have been decoded."""
    names, stream, backlog, n_missed_reported = model.recorded_channels, None, _Backlog(settings.step), 0
    quality_monitor, announced_faults = QualityMonitor(names), set[tuple[str, str]]()
    for chunk in chunks:
        began = time.perf_counter()
        if stream is None:
            stream = StreamDecoder(model, settings, chunk.sfreq, names)
        elif not chunk.is_contiguous:
            stream.restart(chunk.sfreq, names)
        backlog.check(chunk.backlog)
        n_missed_before = stream.n_missed
        for decision in stream.push(chunk.signals, decide=not backlog.is_skipping):
            lag = chunk.backlog + time.perf_counter() - began
            timestamp = chunk.timestamp and chunk.timestamp - (stream.time - decision.time)
            yield DecisionReport(decision, lag, timestamp, n_missed_before - n_missed_reported, quality_monitor.latest)
            n_missed_reported = n_missed_before
        if n_missed_before == n_missed_reported < stream.n_missed and not backlog.is_skipping:
            progress.say(f"Samples are missing at {stream.time:.1f} s. Decisions resume after one full window.")
        quality_monitor.add(chunk.signals, chunk.sfreq)
        # Each fault is announced once. The display and the JSON lines keep showing its state.
        faults = quality_monitor.latest.bad if quality_monitor.latest else {}
        if new := [fault for fault in faults.items() if fault not in announced_faults]:
            announced_faults.update(new)
            described = listing(f"{name} ({why})" for name, why in new)
            progress.say(f"Check {counted(len(new), 'electrode')} at {stream.time:.0f} s: {described}.")
        backlog.update_load(time.perf_counter() - began, chunk.signals.shape[1] / chunk.sfreq)
        if seconds is not None and stream.time >= seconds:
            return
