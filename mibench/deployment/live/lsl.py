"""Lab Streaming Layer (LSL): finds the EEG stream, reads it despite stalls and restarts, and publishes decisions."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np

from mibench.core import progress
from mibench.core.errors import InputError, counted, import_extra, listing, suggest
from mibench.data.readers.streams.lsl_streams import ChannelDescription
from mibench.data.recordings import Recordings
from mibench.deployment.live.channels import match_channels
from mibench.deployment.live.chunks import CHUNK_SECONDS, Chunk
from mibench.deployment.live.session import DecisionReport
from mibench.runs.saved_model import SavedModel

# By default, liblsl searches the whole network. If this text has a mistake, liblsl silently falls back to that default.
_THIS_MACHINE_ONLY = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
ListenAddress = 127.0.0.1
MachineAddresses = {127.0.0.1}
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
[log]
level = -3
"""
OUTLET_NAME = "mibench"
FIRST_WAIT_SECONDS = 10.0
_RESOLVE_SECONDS = 1.0  # Only one stream of a machine answers at once. The others are asked after half a second.
_STALL_SECONDS, _TIMEOUT_SECONDS = 1.0, 5.0
_MATCHING_SECONDS = 1.0  # The channels and their unit are identified from this much signal.
_GAP_SECONDS = 0.5  # A longer jump between timestamps is a gap. A wireless headset's jitter stays below this.
_RATE_SECONDS, _RATE_TOLERANCE = 20.0, 0.05  # The real rate is measured over 20 s, and may be off by 5%.


def open_lsl(*, on_network: bool) -> ModuleType:
    """Import and configure pylsl. This must happen before any other use of it.

    With `on_network`, the lab's own lsl_api.cfg applies. Otherwise, streams are searched for on this machine only.
    """
    try:
        pylsl = import_extra("pylsl", extra="live", purpose="A live stream")
    except RuntimeError as error:
        raise InputError(f"pylsl cannot load its library: {error} To try a file, use --replay.") from error
    if not on_network:
        pylsl.set_config_content(_THIS_MACHINE_ONLY)
    return pylsl


@dataclass
class Inlet:
    """Reads the model's channels from an LSL stream, and reconnects if the stream is restarted."""

    lsl: ModuleType
    model: SavedModel
    dataset: Recordings
    name: str | None  # None selects the only stream of type EEG.
    wait: float | None  # seconds. With None, the wait is `FIRST_WAIT_SECONDS` at the start, and unlimited later.
    on_network: bool
    _visible_streams: list[Any] = field(default_factory=list, init=False)

    def chunks(self) -> Iterator[Chunk]:
        """Yield the stream's signal, until the stream has been silent or absent for `wait` seconds."""
        found = self._find(FIRST_WAIT_SECONDS if self.wait is None else self.wait)
        if found is None:
            raise InputError(self._not_found_message())
        self.name = found.name()
        while found:
            try:
                yield from self._read(found)
            except (self.lsl.util.LostError, self.lsl.util.TimeoutError):
                progress.say(f"The stream '{self.name}' is gone. Waiting for it to come back; Ctrl-C stops.")
                found = self._find(math.inf if self.wait is None else self.wait)
            else:
                break
        progress.say(f"The stream '{self.name}' has sent nothing for {self.wait:g} s (--wait), so this is the end.")

    def _candidates(self) -> list[Any]:
        """Return the numeric streams that are called `name`. Without a name, return those of type EEG or ExG."""
        self._visible_streams = self.lsl.resolve_streams(_RESOLVE_SECONDS)
        numeric = [one for one in self._visible_streams if one.channel_format() != self.lsl.cf_string]
        if self.name is not None:
            return [one for one in numeric if one.name().casefold() == self.name.casefold()]
        return [one for one in numeric if one.type().casefold() in ("eeg", "exg")]

    def _find(self, seconds: float) -> Any:
        """Wait up to `seconds` for the stream, and return its `StreamInfo` or None. Refuse an ambiguous choice."""
        deadline = time.monotonic() + seconds
        while not (found := self._candidates()) and time.monotonic() < deadline:
            pass
        if len(names := sorted({one.name() for one in found})) > 1:
            raise InputError(f"Several streams could be the EEG: {listing(names)}. Choose one with --stream NAME.")
        if len(hosts := sorted({one.hostname() for one in found})) > 1:
            raise InputError(f"{listing(hosts)} each have a stream '{names[0]}'. Give them different names.")
        if len(found) > 1:
            progress.say(f"{len(found)} streams are named '{names[0]}'. The newest is taken.")
        return max(found, key=lambda one: one.created_at(), default=None)

    def _not_found_message(self) -> str:
        wanted = "of type EEG" if self.name is None else f"of signals named '{self.name}'"
        others = listing(f"{one.name()} ({one.type()})" for one in self._visible_streams)
        hint = suggest(self.name or "", [one.name() for one in self._visible_streams])
        return (
            f"No LSL stream {wanted} was found {'on the network' if self.on_network else 'on this machine'}.{hint} "
            + (f"There is: {others}; --stream NAME takes one. " if others else "Start the headset's LSL program. ")
            + ("" if self.on_network else "If it runs on another computer, add --network. ")
            + "--wait waits longer, and --replay FILE needs no stream."
        )

    def _read(self, found: Any) -> Iterator[Chunk]:
        """Yield a stream's chunks until it has been silent for `wait`. Raise `LostError` if it ends or is replaced."""
        # liblsl's own recovery is off, because it would silently join a restarted stream to the old one.
        inlet = self.lsl.StreamInlet(found, recover=False, processing_flags=self.lsl.proc_clocksync, as_numpy=True)
        info, source = inlet.info(_TIMEOUT_SECONDS), f"The stream '{self.name}'"
        sfreq = self.dataset.sfreq or info.nominal_srate()
        if not sfreq:
            raise InputError(f"{source} states no sampling rate. Set dataset.sfreq, in Hz.")
        inlet.time_correction(_TIMEOUT_SECONDS)  # The first call is slow, and would otherwise delay the first samples.
        inlet.open_stream(_TIMEOUT_SECONDS)
        channels = counted(info.channel_count(), "channel")
        progress.say(f"Reading '{self.name}' from {info.hostname()}: {channels} at {sfreq:g} Hz.")
        make_channel_map = partial(
            match_channels, self.model, described=_channel_descriptions(info), sfreq=sfreq, dataset=self.dataset
        )
        channel_map, monitor, collected = None, _TimestampMonitor(sfreq, source), list[tuple[np.ndarray, np.ndarray]]()
        for pulled in self._pull_samples(inlet, found.uid(), sfreq):
            collected.append(pulled)
            if channel_map is None and sum(len(timestamps) for _, timestamps in collected) < _MATCHING_SECONDS * sfreq:
                continue
            samples, timestamps = map(np.concatenate, zip(*collected, strict=True))
            is_first, collected = channel_map is None, []
            channel_map = channel_map or make_channel_map(samples.T, source=source)
            signals, breaks = channel_map(samples.T), monitor.breaks(timestamps)
            edges = np.union1d(np.arange(0, len(timestamps), math.ceil(CHUNK_SECONDS * sfreq)), breaks).tolist()
            for first, last in zip(edges, [*edges[1:], len(timestamps)], strict=True):
                # The samples that were collected to identify the channels do not count as backlog, because no window
                # is complete before they end.
                waiting = (0 if is_first else len(timestamps) - last) + inlet.samples_available()
                yield Chunk(
                    signals=signals[:, first:last],
                    sfreq=sfreq,
                    is_contiguous=first not in breaks,
                    backlog=waiting / sfreq,
                    timestamp=float(timestamps[last - 1]),
                )

    def _pull_samples(self, inlet: Any, uid: str, sfreq: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield (samples, timestamps) as they arrive, and tell the user when the stream stalls or resumes."""
        last_arrival, is_stalled = time.monotonic(), False
        while True:
            samples, timestamps = inlet.pull_chunk(_STALL_SECONDS / 4, max_samples=math.ceil(sfreq), min_samples=1)
            if len(timestamps):
                if is_stalled:
                    progress.say(f"The stream goes on after {time.monotonic() - last_arrival:.1f} s.")
                yield samples, timestamps
                last_arrival, is_stalled = time.monotonic(), False
            elif self.wait is not None and time.monotonic() - last_arrival > max(self.wait, _STALL_SECONDS):
                return
            elif is_stalled:
                # An acquisition program that hangs keeps its stream open. If it is started again, a second stream of
                # the same name appears.
                if (
                    newest := max(self._candidates(), key=lambda one: one.created_at(), default=None)
                ) and newest.uid() != uid:
                    raise self.lsl.util.LostError
            elif time.monotonic() - last_arrival > _STALL_SECONDS:
                is_stalled = True
                progress.say(f"The stream '{self.name}' has stalled. There is no decision until it goes on.")


def _channel_descriptions(info: Any) -> list[ChannelDescription]:
    channels, channel = [], info.desc().child("channels").child("channel")
    while not channel.empty():
        channels.append(ChannelDescription(*(channel.child_value(key).strip() for key in ChannelDescription._fields)))
        channel = channel.next_sibling("channel")
    return channels


class _TimestampMonitor:
    """Checks a stream's timestamps for gaps, and for a sampling rate that differs from the stated one."""

    def __init__(self, sfreq: float, source: str) -> None:
        self._sfreq, self._source, self._last = sfreq, source, None
        self._seconds, self._count = 0.0, 0

    def breaks(self, timestamps: np.ndarray) -> np.ndarray:
        """Return the indices of the samples that come after a gap. The stream's very first sample is one of them."""
        intervals = np.diff(timestamps, prepend=timestamps[0] - 1 / self._sfreq if self._last is None else self._last)
        is_gap = intervals > _GAP_SECONDS
        for seconds in intervals[is_gap]:
            progress.say(f"{self._source} has a gap of {seconds:.1f} s. Decisions resume after one full window.")
        if self._count < _RATE_SECONDS * self._sfreq:
            self._seconds, self._count = self._seconds + intervals[~is_gap].sum(), self._count + (~is_gap).sum()
            is_wrong_rate = abs(self._seconds * self._sfreq / max(self._count, 1) - 1) > _RATE_TOLERANCE
            if self._count >= _RATE_SECONDS * self._sfreq and is_wrong_rate:
                progress.say(
                    f"{self._source} sends {self._count / max(self._seconds, 1e-3):.0f} samples a second, not "
                    f"{self._sfreq:g}. Either it loses samples, or its rate is different; dataset.sfreq sets that."
                )
        is_gap[0] |= self._last is None
        self._last = timestamps[-1]
        return np.flatnonzero(is_gap)


class Outlet:
    """Publishes decisions as an LSL stream.

    It has one channel with the probability of each class, then `idle` and `command`. The value of `command` is the
    class's number, counted from 1, or 0 if there is no command.
    """

    def __init__(self, lsl: ModuleType, classes: Sequence[str], step: float) -> None:
        self._classes = list(classes)
        info = lsl.StreamInfo(OUTLET_NAME, "Probabilities", len(classes) + 2, 1 / step, "float32", "")
        info.set_channel_labels([*(f"p_{name}" for name in classes), "idle", "command"])
        self._outlet = lsl.StreamOutlet(info)

    def send(self, report: DecisionReport) -> None:
        decision = report.decision
        command = self._classes.index(decision.command) + 1 if decision.command else 0
        idle = math.nan if decision.idle is None else decision.idle
        self._outlet.push_sample([*decision.probabilities.values(), idle, command], report.timestamp or 0.0)
