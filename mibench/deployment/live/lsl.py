"""Lab Streaming Layer: finds the EEG, reads it through stalls and restarts, and publishes decisions."""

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
from mibench.data.readers.lsl_streams import Described
from mibench.data.recordings import Recordings
from mibench.deployment.live.channels import match_channels
from mibench.deployment.live.chunks import CHUNK_SECONDS, Chunk
from mibench.deployment.live.session import Report
from mibench.deployment.saved import SavedModel

# liblsl asks the whole network by default. It takes a slip in this text silently for that default.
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
_LOOK_SECONDS = 1.0  # only one of a machine's streams answers at once; the others are asked after half a second
_STALL_SECONDS, _ANSWER_SECONDS = 1.0, 5.0
_FIRST_SECONDS = 1.0  # of signal, on which channels and unit are settled
_GAP_SECONDS = 0.5  # beyond the jitter of a wireless headset's stamps
_RATE_SECONDS, _RATE_TOLERANCE = 20.0, 0.05


def open_lsl(*, on_network: bool) -> ModuleType:
    """pylsl, which must not have been used yet. On the network, the lab's own lsl_api.cfg applies."""
    try:
        pylsl = import_extra("pylsl", extra="live", purpose="A live stream")
    except RuntimeError as error:
        raise InputError(f"pylsl cannot load its library: {error} To try a file, use --replay.") from error
    if not on_network:
        pylsl.set_config_content(_THIS_MACHINE_ONLY)
    return pylsl


@dataclass
class Inlet:
    lsl: ModuleType
    model: SavedModel
    keys: Recordings
    name: str | None  # None takes the one stream of EEG
    wait: float | None  # seconds. None is `FIRST_WAIT_SECONDS` at the start, and for ever after that.
    on_network: bool
    _seen: list[Any] = field(default_factory=list, init=False)

    def chunks(self) -> Iterator[Chunk]:
        found = self._find(FIRST_WAIT_SECONDS if self.wait is None else self.wait)
        if found is None:
            raise InputError(self._not_found())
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
        self._seen = self.lsl.resolve_streams(_LOOK_SECONDS)
        numeric = [one for one in self._seen if one.channel_format() != self.lsl.cf_string]
        if self.name is not None:
            return [one for one in numeric if one.name().casefold() == self.name.casefold()]
        return [one for one in numeric if one.type().casefold() in ("eeg", "exg")]

    def _find(self, seconds: float) -> Any:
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

    def _not_found(self) -> str:
        wanted = "of type EEG" if self.name is None else f"of signals named '{self.name}'"
        others = listing(f"{one.name()} ({one.type()})" for one in self._seen)
        hint = suggest(self.name or "", [one.name() for one in self._seen])
        return (
            f"No LSL stream {wanted} was found {'on the network' if self.on_network else 'on this machine'}.{hint} "
            + (f"There is: {others}; --stream NAME takes one. " if others else "Start the headset's LSL program. ")
            + ("" if self.on_network else "If it runs on another computer, add --network. ")
            + "--wait waits longer, and --replay FILE needs no stream."
        )

    def _read(self, found: Any) -> Iterator[Chunk]:
        """Until it has been silent for `wait`. A stream that ends or is replaced raises LostError."""
        # liblsl's own recovery would splice a restarted stream onto the old one without a word.
        inlet = self.lsl.StreamInlet(found, recover=False, processing_flags=self.lsl.proc_clocksync, as_numpy=True)
        info, source = inlet.info(_ANSWER_SECONDS), f"The stream '{self.name}'"
        sfreq = self.keys.sfreq or info.nominal_srate()
        if not sfreq:
            raise InputError(f"{source} states no sampling rate. Set dataset.sfreq, in Hz.")
        inlet.time_correction(_ANSWER_SECONDS)  # the first one is slow, and would hold up the first samples
        inlet.open_stream(_ANSWER_SECONDS)
        channels = counted(info.channel_count(), "channel")
        progress.say(f"Reading '{self.name}' from {info.hostname()}: {channels} at {sfreq:g} Hz.")
        settle = partial(match_channels, self.model, described=_described(info), sfreq=sfreq, keys=self.keys)
        match, clock, held = None, _Clock(sfreq, source), list[tuple[np.ndarray, np.ndarray]]()
        for pulled in self._pulls(inlet, found.uid(), sfreq):
            held.append(pulled)
            if match is None and sum(len(stamps) for _, stamps in held) < _FIRST_SECONDS * sfreq:
                continue
            samples, stamps = map(np.concatenate, zip(*held, strict=True))
            is_first, match, held = match is None, match or settle(samples.T, source=source), []
            signals, breaks = match(samples.T), clock.breaks(stamps)
            edges = np.union1d(np.arange(0, len(stamps), math.ceil(CHUNK_SECONDS * sfreq)), breaks).tolist()
            for first, last in zip(edges, [*edges[1:], len(stamps)], strict=True):
                # What was held to settle the channels is no backlog: no window is whole before its end.
                waiting = (0 if is_first else len(stamps) - last) + inlet.samples_available()
                yield Chunk(
                    signals=signals[:, first:last],
                    sfreq=sfreq,
                    follows=first not in breaks,
                    backlog=waiting / sfreq,
                    stamp=float(stamps[last - 1]),
                )

    def _pulls(self, inlet: Any, uid: str, sfreq: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        heard, is_stalled = time.monotonic(), False
        while True:
            samples, stamps = inlet.pull_chunk(_STALL_SECONDS / 4, max_samples=math.ceil(sfreq), min_samples=1)
            if len(stamps):
                if is_stalled:
                    progress.say(f"The stream goes on after {time.monotonic() - heard:.1f} s.")
                yield samples, stamps
                heard, is_stalled = time.monotonic(), False
            elif self.wait is not None and time.monotonic() - heard > max(self.wait, _STALL_SECONDS):
                return
            elif is_stalled:
                # A program that hangs keeps its stream open, and its next start makes another of that name.
                if (
                    newest := max(self._candidates(), key=lambda one: one.created_at(), default=None)
                ) and newest.uid() != uid:
                    raise self.lsl.util.LostError
            elif time.monotonic() - heard > _STALL_SECONDS:
                is_stalled = True
                progress.say(f"The stream '{self.name}' has stalled. There is no decision until it goes on.")


def _described(info: Any) -> list[Described]:
    channels, channel = [], info.desc().child("channels").child("channel")
    while not channel.empty():
        channels.append(Described(*(channel.child_value(key).strip() for key in Described._fields)))
        channel = channel.next_sibling("channel")
    return channels


class _Clock:
    """Holds a stream's timestamps against its rate."""

    def __init__(self, sfreq: float, source: str) -> None:
        self._sfreq, self._source, self._last = sfreq, source, None
        self._seconds, self._count = 0.0, 0

    def breaks(self, stamps: np.ndarray) -> np.ndarray:
        """The samples that do not follow the one before."""
        steps = np.diff(stamps, prepend=stamps[0] - 1 / self._sfreq if self._last is None else self._last)
        is_gap = steps > _GAP_SECONDS
        for seconds in steps[is_gap]:
            progress.say(f"{self._source} has a gap of {seconds:.1f} s. Decisions go on once a window is whole.")
        if self._count < _RATE_SECONDS * self._sfreq:
            self._seconds, self._count = self._seconds + steps[~is_gap].sum(), self._count + (~is_gap).sum()
            is_off = abs(self._seconds * self._sfreq / max(self._count, 1) - 1) > _RATE_TOLERANCE
            if self._count >= _RATE_SECONDS * self._sfreq and is_off:
                progress.say(
                    f"{self._source} sends {self._count / max(self._seconds, 1e-3):.0f} samples a second, not "
                    f"{self._sfreq:g}. It loses samples, or its rate is another, which dataset.sfreq can give."
                )
        is_gap[0] |= self._last is None
        self._last = stamps[-1]
        return np.flatnonzero(is_gap)


class Outlet:
    """A channel per class with its probability, then `idle` and `command`: the class's number from 1, or 0."""

    def __init__(self, lsl: ModuleType, classes: Sequence[str], step: float) -> None:
        self._classes = list(classes)
        info = lsl.StreamInfo(OUTLET_NAME, "Probabilities", len(classes) + 2, 1 / step, "float32", "")
        info.set_channel_labels([*(f"p_{name}" for name in classes), "idle", "command"])
        self._outlet = lsl.StreamOutlet(info)

    def send(self, report: Report) -> None:
        decision = report.decision
        command = self._classes.index(decision.command) + 1 if decision.command else 0
        idle = math.nan if decision.idle is None else decision.idle
        self._outlet.push_sample([*decision.probabilities.values(), idle, command], report.stamp or 0.0)
