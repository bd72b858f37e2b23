"""Bad spans, rejected trials and seams, as the formats and their toolboxes mark them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from mibench.data.channels import words_of
from mibench.data.devices import FLAGS
from mibench.data.readers.contents import Contents, Flaw, Mark

# By kind of flaw, the events' names in lower case and with spaces. The first that fits counts.
_NAMES = {
    "seam": r"((bad|edge) )?boundary|edge|(new segment|dc correction)(/.*)?|comment/buffer overflow"
    r"|amplifier (dis|re)connected|recording (paused|resumed)"
    r"|ovtk (gdf start of new segment|stimulationid removedsamples)",
    "gap": r"bad (acq skip|disconnection)|ovtk stimulationid addedsamplesbegin",
    "trial": r"ovtk gdf rejection",
    "artifact": r"(comment/)?(bad.*|arti?e?fact( (?!end|stop|off|free).*)?|reject(ed)?)"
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
_LONGEST_FILLED_SECONDS = 0.02
_SAME_MOMENT_SECONDS = 0.05


def flaws_among(marks: Sequence[Mark], codes: dict[str, str] | None = None) -> list[Flaw]:
    """The flaws that events name, or give as one of the format's `codes`. MNE writes `BAD@@C3` for one channel's."""
    words = {name: words_of(name.partition("@@")[0]) for name in {mark.name for mark in marks}}
    kinds = {
        name: (codes or {}).get(name) or next((kind for kind, form in _NAMES.items() if re.fullmatch(form, text)), "")
        for name, text in words.items()
    }

    def onsets_of(names: Iterable[str | None]) -> list[float]:
        return [mark.onset for mark in marks if words[mark.name] in names]

    found = []
    for mark in (mark for mark in marks if kinds[mark.name]):
        kind, start, end = kinds[mark.name], mark.onset, mark.onset + mark.duration
        if kind == "trial":
            starts = onsets_of(_TRIAL_STARTS)
            start = max((at for at in starts if at <= start + _SAME_MOMENT_SECONDS), default=start)
            end = min((at for at in starts if at > start), default=np.inf if starts else end)
        elif words[mark.name] in _ENDS:
            again = min((at for at in onsets_of([words[mark.name]]) if at > start), default=np.inf)
            end = min((at for at in onsets_of([_ENDS[words[mark.name]]]) if start <= at <= again), default=end)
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
    return found


def flagged_spans(flagged: np.ndarray, sfreq: float, name: str) -> list[Flaw]:
    return [Flaw("artifact", first / sfreq, last / sfreq, name) for first, last in stretches(flagged).tolist()]


def stretches(flags: np.ndarray) -> np.ndarray:
    """(stretches, 2): the first index of each run of true values, and the one after its last."""
    return np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)
