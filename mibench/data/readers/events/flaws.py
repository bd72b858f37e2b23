"""Bad spans, rejected trials and seams, as the formats and their toolboxes mark them."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from mibench.data.electrodes.headsets import FLAGS
from mibench.data.electrodes.names import words_of
from mibench.data.readers.contents import Contents, Flaw, Mark

# By kind of flaw, the events' names in lower case and with spaces. The first that fits counts.
_NAMES = {
    "seam": r"((bad|edge) )?boundary|edge|(new segment|dc correction)(/.*)?|comment/buffer overflow"
    r"|amplifier (dis|re)connected|recording (paused|resumed)"
    r"|ovtk (gdf start of new segment|stimulationid removedsamples)",
    "gap": r"bad (acq skip|disconnection)|ovtk stimulationid addedsamplesbegin",
    "trial": r"ovtk gdf rejection",
    "artifact": r"(?!.* (end|stop|off|free)$|no(n|t)? )"
    r"(comment/)?(bad(?!ge|minton).*|(.* )?arti?e?fact( .*)?|reject(ed)?)"
    r"|ovtk (gdf artifact .*|stimulationid artifact)",
}
# The event that ends a span, where the format has no durations.
_ENDS = {
    "ovtk stimulationid artifact": "ovtk stimulationid noartifact",
    "ovtk stimulationid addedsamplesbegin": "ovtk stimulationid addedsamplesend",
    "33538": "33537",
    "33553": "33554",
    **{str(code): str(code + 0x8000) for code in range(0x0101, 0x010B)},
}
GDF_CODES = {"32766": "seam", "1023": "trial"} | {str(code): "artifact" for code in range(0x0101, 0x010B)}
# OpenViBE's own codes are GDF's for the ends of other events, so they count only in its own sources.
_OPENVIBE_CODES = GDF_CODES | {"33552": "seam", "33553": "gap", "33538": "artifact"}
_OPENVIBE_SOURCES = re.compile(r"event id|identifier|stimulations?|openvibe ?markers")
_TRIAL_STARTS = ("768", "ovtk gdf start of trial")
_COUNTER = re.compile(r"(eeg )?counter|cnt")
_LONGEST_FILLED_SECONDS, _LONGEST_STILL_SECONDS = 0.02, 0.5
_SAME_MOMENT_SECONDS = 0.05


def _kind_of(words: str) -> str:
    return next((kind for kind, form in _NAMES.items() if re.fullmatch(form, words)), "")


def is_about_flaws(name: str) -> bool:
    """Whether an event marks a flaw, or the end of one."""
    return bool(_kind_of(re.sub("^no | (end|stop|off)$", "", words_of(name))))


def flaws_among(marks: Sequence[Mark], codes: dict[str, str] | None = None) -> list[Flaw]:
    """The flaws that events name, or give as one of the format's `codes`. MNE writes `BAD@@C3` for one channel's."""
    words = {name: words_of(name.partition("@@")[0]) for name in {mark.name for mark in marks}}
    kinds = {name: (codes or {}).get(name) or _kind_of(text) for name, text in words.items()}
    onsets: dict[str, list[float]] = defaultdict(list)
    for mark in sorted(marks):
        onsets["768" if words[mark.name] in _TRIAL_STARTS else words[mark.name]].append(mark.onset)

    def following(name: str, at: float, side: Callable[[list[float], float], int] = bisect_right) -> float:
        place = side(onsets[name], at)
        return onsets[name][place] if place < len(onsets[name]) else np.inf

    found = []
    for mark in (mark for mark in marks if kinds[mark.name]):
        kind, name, start, end = kinds[mark.name], words[mark.name], mark.onset, mark.onset + mark.duration
        if kind == "trial" and onsets["768"]:
            place = bisect_right(onsets["768"], start + _SAME_MOMENT_SECONDS)
            start = onsets["768"][place - 1] if place else start
            end = following("768", start)
        elif kind != "trial":
            stem = re.sub(" (start|begin|on)$", "", name)
            ends = (_ENDS.get(name, ""), *(f"{stem} {word}" for word in ("end", "stop", "off")))
            closing = min(following(one, start, bisect_left) for one in ends)
            end = closing if closing <= min(following(name, start), 1e12) else end
        found.append(Flaw(kind, start, start if kind == "seam" else end, mark.name, mark.name.partition("@@")[2]))
    return found


def marked_flaws(contents: Contents) -> list[Flaw]:
    """The flaws that a continuous recording's events name, and that its channels of flags show."""
    found = []
    for source, marks in (contents.events | contents.rival_events).items():
        found += flaws_among(marks, _OPENVIBE_CODES if _OPENVIBE_SOURCES.fullmatch(words_of(source)) else None)
    for name, values in zip(contents.names, contents.signals, strict=True):
        for form, is_unsound in FLAGS.items():
            # A flag that never changes is not in use.
            if re.fullmatch(form, words_of(name)) and not (flagged := is_unsound(values)).all():
                found += [
                    flaw
                    for flaw in flagged_spans(flagged, contents.sfreq, name)
                    if flaw.end - flaw.start > _LONGEST_FILLED_SECONDS
                ]
        if contents.clock is None and _COUNTER.fullmatch(words_of(name)):
            found += _counter_jumps(values, contents.sfreq, name)
    return found + _standstills(contents)


def _counter_jumps(counter: np.ndarray, sfreq: float, name: str) -> list[Flaw]:
    """Where a count of samples, which may wrap around, shows that some were lost."""
    steps = np.diff(counter.round()) % (np.nanmax(counter) - np.nanmin(counter) + 1).round()
    if not np.mean(steps == 1) > 0.95:
        return []
    jumps = (np.flatnonzero(steps - 1 > _LONGEST_FILLED_SECONDS * sfreq) + 1) / sfreq
    return [Flaw("seam", at, at, name) for at in jumps.tolist()]


def _standstills(contents: Contents) -> list[Flaw]:
    """Where all the EEG stands still, as when a recorder fills in for a lost link. At either end that is padding."""
    still = np.ones(max(0, contents.signals.shape[-1] - 1), dtype=bool)
    for row in contents.eeg_rows:
        if still.sum() >= _LONGEST_STILL_SECONDS * contents.sfreq:
            still &= np.diff(contents.signals[row]) == 0
    return [
        Flaw("gap", first / contents.sfreq, (last + 1) / contents.sfreq, "all channels stand still")
        for first, last in stretches(still).tolist()
        if last - first >= max(8, _LONGEST_STILL_SECONDS * contents.sfreq) and first > 0 and last < len(still)
    ]


def flagged_spans(flagged: np.ndarray, sfreq: float, name: str) -> list[Flaw]:
    return [Flaw("artifact", first / sfreq, last / sfreq, name) for first, last in stretches(flagged).tolist()]


def stretches(flags: np.ndarray) -> np.ndarray:
    """(stretches, 2): the first index of each run of true values, and the one after its last."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)
