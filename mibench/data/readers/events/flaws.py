"""Finding the bad spans, rejected trials and seams (discontinuities) that file formats and toolboxes mark."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from mibench.data.electrodes.headsets import FLAGS
from mibench.data.electrodes.names import words_of
from mibench.data.readers.contents import Contents, Flaw, Mark

# Each kind of flaw has a pattern for event names, in lower case and with spaces. The first match decides.
_FLAW_PATTERNS = {
    "seam": r"((bad|edge) )?boundary|edge|(new segment|dc correction)(/.*)?|comment/buffer overflow|marker/impedance"
    r"|amplifier (dis|re)connected|recording (paused|resumed)"
    r"|ovtk (gdf start of new segment|stimulationid removedsamples)",
    "gap": r"bad (acq skip|disconnection)|ovtk stimulationid addedsamplesbegin",
    "trial": r"ovtk gdf rejection",
    "artifact": r"(?!.* (end|stop|off|free)$|no(n|t)? )"
    r"(comment/)?(bad(?!ge|minton).*|(.* )?arti?e?fact( .*)?|reject(ed)?)"
    r"|ovtk (gdf artifact .*|stimulationid artifact)",
}
# In formats without durations, a span starts with one of these keys and ends with its value.
_CLOSING_EVENTS = {
    "ovtk stimulationid artifact": "ovtk stimulationid noartifact",
    "ovtk stimulationid addedsamplesbegin": "ovtk stimulationid addedsamplesend",
    "33538": "33537",
    "33553": "33554",
    **{str(code): str(code + 0x8000) for code in range(0x0101, 0x010B)},
}
GDF_CODES = {"32766": "seam", "1023": "trial"} | {str(code): "artifact" for code in range(0x0101, 0x010B)}
# In GDF, the three added codes mean the ends of other events. So they mark flaws only in OpenViBE's event sources.
_OPENVIBE_CODES = GDF_CODES | {"33552": "seam", "33553": "gap", "33538": "artifact"}
_OPENVIBE_SOURCES = re.compile(r"event id|identifier|stimulations?|openvibe ?markers")
_TRIAL_STARTS = ("768", "ovtk gdf start of trial")
_COUNTER = re.compile(r"(eeg )?counter|cnt")
_LONGEST_TOLERATED_SECONDS, _MIN_FLAT_SECONDS = 0.02, 0.5
_SAME_MOMENT_SECONDS = 0.05


def _kind_of(words: str) -> str:
    """Return the kind of flaw that an event's name marks, or "" if it marks none."""
    return next((kind for kind, pattern in _FLAW_PATTERNS.items() if re.fullmatch(pattern, words)), "")


def is_flaw_marker(name: str) -> bool:
    """Whether an event marks a flaw, or the end of one."""
    return bool(_kind_of(re.sub("^no | (end|stop|off)$", "", words_of(name))))


def flaws_among(marks: Sequence[Mark], codes: dict[str, str] | None = None) -> list[Flaw]:
    """Return the flaws that events mark, by their names or by one of the format's `codes`.

    A span ends at its closing event if it has one, and otherwise after its duration. A rejected trial extends from one
    trial start (GDF's code 768) to the next. MNE writes `BAD@@C3` for a flaw in a single channel.
    """
    words = {name: words_of(name.partition("@@")[0]) for name in {mark.name for mark in marks}}
    kinds = {name: (codes or {}).get(name) or _kind_of(text) for name, text in words.items()}
    onsets: dict[str, list[float]] = defaultdict(list)
    for mark in sorted(marks):
        onsets["768" if words[mark.name] in _TRIAL_STARTS else words[mark.name]].append(mark.onset)

    def next_onset(name: str, at: float, side: Callable[[list[float], float], int] = bisect_right) -> float:
        index = side(onsets[name], at)
        return onsets[name][index] if index < len(onsets[name]) else np.inf

    flaws = []
    for mark in (mark for mark in marks if kinds[mark.name]):
        kind, name, start, end = kinds[mark.name], words[mark.name], mark.onset, mark.onset + mark.duration
        if kind == "trial" and onsets["768"]:
            index = bisect_right(onsets["768"], start + _SAME_MOMENT_SECONDS)
            start = onsets["768"][index - 1] if index else start
            end = next_onset("768", start)
        elif kind != "trial":
            stem = re.sub(" (start|begin|on)$", "", name)
            ends = (_CLOSING_EVENTS.get(name, ""), *(f"{stem} {word}" for word in ("end", "stop", "off")))
            closing = min(next_onset(end_name, start, bisect_left) for end_name in ends)
            end = closing if closing <= min(next_onset(name, start), 1e12) else end
        flaws.append(Flaw(kind, start, start if kind == "seam" else end, mark.name, mark.name.partition("@@")[2]))
    return flaws


def marked_flaws(contents: Contents) -> list[Flaw]:
    """Return the flaws of a continuous recording, from its events, flag channels, sample counter and flat spans."""
    flaws = []
    for event_source, marks in (contents.events | contents.candidate_events).items():
        flaws += flaws_among(marks, _OPENVIBE_CODES if _OPENVIBE_SOURCES.fullmatch(words_of(event_source)) else None)
    for name, values in zip(contents.names, contents.signals, strict=True):
        for pattern, is_flagged in FLAGS.items():
            # A flag that is set throughout the recording is not in use.
            if re.fullmatch(pattern, words_of(name)) and not (flagged := is_flagged(values)).all():
                flaws += [
                    flaw
                    for flaw in flagged_spans(flagged, contents.sfreq, name)
                    if flaw.end - flaw.start > _LONGEST_TOLERATED_SECONDS
                ]
    return flaws + (counter_seams(contents) if contents.clock is None else []) + _flat_spans(contents)


def counter_seams(contents: Contents) -> list[Flaw]:
    counters = (
        pair for pair in zip(contents.names, contents.signals, strict=True) if _COUNTER.fullmatch(words_of(pair[0]))
    )
    return [seam for name, values in counters for seam in _counter_jumps(values, contents.sfreq, name)]


def _counter_jumps(counter: np.ndarray, sfreq: float, name: str) -> list[Flaw]:
    """Return a seam wherever a sample counter, which may wrap around, shows that more than 20 ms were lost."""
    steps = np.diff(counter.round()) % (np.nanmax(counter) - np.nanmin(counter) + 1).round()
    if not np.mean(steps == 1) > 0.95:
        return []
    jumps = (np.flatnonzero(steps - 1 > _LONGEST_TOLERATED_SECONDS * sfreq) + 1) / sfreq
    return [Flaw("seam", at, at, name) for at in jumps.tolist()]


def _flat_spans(contents: Contents) -> list[Flaw]:
    """Return a gap wherever all EEG channels are flat, as when a recorder fills in for a lost connection.

    A flat span at either end of the recording is padding, and is not returned.
    """
    is_flat = np.ones(max(0, contents.signals.shape[-1] - 1), dtype=bool)
    for row in contents.eeg_rows:
        if is_flat.sum() >= _MIN_FLAT_SECONDS * contents.sfreq:
            is_flat &= np.diff(contents.signals[row]) == 0
    return [
        Flaw("gap", first / contents.sfreq, (last + 1) / contents.sfreq, "all channels are flat")
        for first, last in true_runs(is_flat).tolist()
        if last - first >= max(8, _MIN_FLAT_SECONDS * contents.sfreq) and first > 0 and last < len(is_flat)
    ]


def flagged_spans(flagged: np.ndarray, sfreq: float, name: str) -> list[Flaw]:
    """Return an artifact for each run of flagged samples."""
    return [Flaw("artifact", first / sfreq, last / sfreq, name) for first, last in true_runs(flagged).tolist()]


def true_runs(flags: np.ndarray) -> np.ndarray:
    """Return an array (runs, 2) with the start and the exclusive end of each run of true values."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)
