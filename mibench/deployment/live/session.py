"""Runs a stream over a live source, and says so when it cannot keep up or the electrodes fail."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from mibench.core import progress
from mibench.core.errors import counted, listing
from mibench.deployment.live.chunks import CHUNK_SECONDS, Chunk
from mibench.deployment.live.quality import Quality, QualityWatch
from mibench.deployment.saved import SavedModel
from mibench.deployment.stream.decoder import Decision, StreamDecoder
from mibench.deployment.stream.trigger import DecisionSettings

FORMAT_VERSION = 1
BEHIND_SECONDS, _CAUGHT_UP_SECONDS = 1.0, 0.25
_TOO_BUSY = 0.8  # seconds of work for a second of signal, at which a backlog would hardly shrink
_LOAD_MEMORY = 0.95  # per chunk


@dataclass(frozen=True)
class Report:
    """A decision with what was known when it was made."""

    decision: Decision
    lag: float  # seconds from its last sample's arrival until it was ready
    stamp: float | None  # of that sample, on this machine's LSL clock
    n_skipped: int  # steps since the decision before, for a backlog or for missing samples
    quality: Quality | None

    def line(self) -> dict[str, object]:
        return (
            {"format_version": FORMAT_VERSION}
            | vars(self.decision)
            | {
                "lag": round(self.lag, 4),
                "lsl_time": self.stamp,
                "skipped": self.n_skipped,
                "bad_channels": self.quality.bad if self.quality else {},
            }
        )


class _Backlog:
    """A decoder that is fast enough works a backlog off. One that is not skips decisions, and never samples."""

    def __init__(self, step: float) -> None:
        self._longest = 4 * max(step, CHUNK_SECONDS)  # a single stall is no sign of a slow model
        self._load, self._is_behind, self.skips = 0.0, False, False

    def check(self, seconds: float) -> None:
        if seconds > BEHIND_SECONDS and not self._is_behind:
            self._is_behind = True
            progress.say(f"Decisions are {seconds:.1f} s behind the signal.")
        elif seconds < _CAUGHT_UP_SECONDS and self._is_behind:
            self._is_behind = self.skips = False
            progress.say("Caught up with the signal.")
        if self._is_behind and self._load > _TOO_BUSY and not self.skips:
            self.skips = True
            progress.say("The model is too slow for this many decisions, so some are skipped. Raise --step.")

    def worked(self, seconds: float, of_signal: float) -> None:
        if not self.skips:
            self._load += (1 - _LOAD_MEMORY) * (min(seconds, self._longest) / of_signal - self._load)


def decode_live(
    model: SavedModel, settings: DecisionSettings, chunks: Iterable[Chunk], seconds: float | None
) -> Iterator[Report]:
    """Decide until the source ends, or for `seconds` of signal."""
    names, stream, backlog, reported = model.manifest.input.ch_names, None, _Backlog(settings.step), 0
    watch, named = QualityWatch(names), set[tuple[str, str]]()
    for chunk in chunks:
        began = time.perf_counter()
        if stream is None:
            stream = StreamDecoder(model, settings, chunk.sfreq, names)
        elif not chunk.follows:
            stream.restart(chunk.sfreq, names)
        backlog.check(chunk.backlog)
        missed = stream.n_missed
        for decision in stream.push(chunk.signals, decide=not backlog.skips):
            lag = chunk.backlog + time.perf_counter() - began
            stamp = chunk.stamp and chunk.stamp - (stream.time - decision.time)
            yield Report(decision, lag, stamp, missed - reported, watch.latest)
            reported = missed
        if missed == reported < stream.n_missed and not backlog.skips:
            progress.say(f"Samples are missing at {stream.time:.1f} s. There is no decision until a window is whole.")
        watch.add(chunk.signals, chunk.sfreq)
        if watch.latest and (new := [fault for fault in watch.latest.bad.items() if fault not in named]):
            named |= set(new)  # the display and the lines follow it from here on
            described = listing(f"{name} ({why})" for name, why in new)
            progress.say(f"Check {counted(len(new), 'electrode')} at {stream.time:.0f} s: {described}.")
        backlog.worked(time.perf_counter() - began, chunk.signals.shape[1] / chunk.sfreq)
        if seconds is not None and stream.time >= seconds:
            return
