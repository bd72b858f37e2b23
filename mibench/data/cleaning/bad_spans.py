"""Handling of what a file marks as bad. Bad samples become missing, and rejected trials are marked to be dropped."""

from dataclasses import replace

import numpy as np

from mibench.core.errors import listing
from mibench.data.readers.contents import Contents, Flaw
from mibench.data.readers.events.flaws import marked_flaws
from mibench.data.recording import Event

_REASONS = {
    "seam": "spans a seam between recordings",
    "gap": "has missing samples",
    "artifact": "touches a span that is marked as bad",
    "trial": "is marked as rejected",
}
_NOTES = {
    "seam": "no trial may span the seams that it marks",
    "gap": "what was not recorded counts as missing",
    "artifact": "what it marks as bad counts as missing, unless dataset.drop_artifacts=false",
    "trial": "the trials that it marks as rejected are dropped, unless dataset.drop_artifacts=false",
}
_ALWAYS_APPLIED = ("seam", "gap")


def apply_flaws(
    contents: Contents, events: tuple[Event, ...], *, drop_artifacts: bool
) -> tuple[tuple[Event, ...], tuple[tuple[float, float, str], ...]]:
    """Set the bad samples to NaN in place. Return the events with their `fault` set, and the bad spans with reasons.

    A seam, which is a boundary between concatenated recordings, and a gap are always applied. Artifacts and rejected
    trials are applied only if `drop_artifacts` is true.
    """
    is_epoched = contents.signals.ndim == 3
    cue_names = {event.name for event in events if event.label is not None}
    found = dict.fromkeys([*contents.flaws, *([] if is_epoched else marked_flaws(contents))])
    # A boundary marker at the very start is not a seam, and an event that is a class is not a flaw even if it is called
    # "artifact".
    flaws = [
        flaw
        for flaw in found
        if flaw.name not in cue_names and (flaw.kind != "seam" or round(flaw.start * contents.sfreq) > 1)
    ]
    if not drop_artifacts:
        any_kept = any(flaw.kind not in _ALWAYS_APPLIED for flaw in flaws)
        contents.notes.append(
            "what it marks as bad or rejected is kept."
            if any_kept
            else "dataset.drop_artifacts is ignored: it marks none."
        )
        flaws = [flaw for flaw in flaws if flaw.kind in _ALWAYS_APPLIED]
    for kind, note in _NOTES.items():
        if names := dict.fromkeys(flaw.name.replace(":", "") for flaw in flaws if flaw.kind == kind):
            contents.notes.append(f"{note}: {listing(names, 4)}.")
    spans = tuple(_blank(contents, flaw) for flaw in flaws if flaw.kind != "trial")
    rejected = [flaw for flaw in flaws if flaw.kind == "trial"]
    tolerance = 0 if is_epoched else 0.5 / contents.sfreq

    def is_rejected(at: float) -> bool:
        return any(abs(at - flaw.start) <= tolerance or flaw.start <= at < flaw.end - tolerance for flaw in rejected)

    return tuple(
        replace(event, fault=_REASONS["trial"]) if is_rejected(number if is_epoched else event.onset) else event
        for number, event in enumerate(events)
    ), spans


def _blank(contents: Contents, flaw: Flaw) -> tuple[float, float, str]:
    """Set a flaw's samples to NaN, and return its start, end and reason.

    A seam blanks the last sample before it, and a mark with no duration blanks its own sample.
    """
    rate = contents.sfreq
    first = round(flaw.start * rate) - (flaw.kind == "seam")
    last = first + max(1, round((flaw.end - flaw.start) * rate))
    rows = [row for row, kind in enumerate(contents.kinds) if kind != "trigger"]
    if flaw.channel in contents.names:
        rows = [contents.names.index(flaw.channel)]
    contents.signals[rows, max(first, 0) : max(last, 0)] = np.nan
    return first / rate, last / rate, _REASONS[flaw.kind]
