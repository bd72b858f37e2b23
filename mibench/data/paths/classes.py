"""Recordings whose class is in their path, as when each trial is a file in a folder per class."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mibench.data.paths.ids import PathIds, numbered_ids
from mibench.data.paths.patterns import Span
from mibench.data.recording import MIN_BLOCK_SECONDS, USUAL_TRIAL_SECONDS, Event, Recording

_LIMB = r"(?:hands?|arms?|fists?|foot|feet|legs?)"
CLASS_WORDS = (
    rf"(?:left|right|both)(?:[ _-]?{_LIMB})?|{_LIMB}|tongue|rest(?:ing)?|relax(?:ed)?|idle|none|neutral|baseline"
)
USUAL_CLASS = rf"(?:{CLASS_WORDS})(?:[ _-](?:{CLASS_WORDS}|open|closed?|mi))*"
_MAX_SHARE_WITHOUT_CLASS = 0.2  # This share of the files may name no class, since some may not be recordings.


def class_spans(names: Sequence[str], own_classes: Sequence[str]) -> dict[str, Span]:
    """Return the position of the class name in each path, or an empty dict unless nearly all paths have one.

    The user's own class names have priority over the usual words, such as left, right and feet.
    """
    literal = [one for one in own_classes if not (one.isdecimal() or "subject" in numbered_ids(one).ids)]
    own = "|".join(
        "[ _-]".join(map(re.escape, re.split("[ _-]", one))) for one in sorted(literal, key=len, reverse=True)
    )
    regexes = [
        re.compile(rf"(?<![^\W\d_])(?:{regex})(?![^\W\d_])", re.IGNORECASE) for regex in (own, USUAL_CLASS) if regex
    ]

    def is_known(text: str) -> bool:
        return any(regex.fullmatch(text) for regex in regexes)

    siblings: dict[str, set[str]] = defaultdict(set)
    folders = {name: list(re.finditer(r"[^/]+(?=/)", name)) for name in names}
    for name, found in folders.items():
        for folder in found:
            siblings[name[: folder.start()]].add(folder[0])
    # If at least half of some sibling folders are named for classes, the others are taken as classes too.
    levels = {above for above, level in siblings.items() if sum(map(is_known, level)) >= max(2, len(level) / 2)}
    spans = {}
    for name, found in folders.items():
        start = name.rfind("/") + 1
        in_folders = (folder for folder in reversed(found) if name[: folder.start()] in levels)
        if match := next(in_folders, None) or next(
            filter(None, (regex.search(name, start) for regex in regexes)), None
        ):
            spans[name] = match.span()
    classes = {name[slice(*span)].lower() for name, span in spans.items()}
    return spans if len(classes) > 1 and len(spans) >= (1 - _MAX_SHARE_WITHOUT_CLASS) * len(names) else {}


def in_order_of_time(paths: Mapping[str, PathIds]) -> list[str] | None:
    """Return the files sorted by the numbers in their names, if the numbering is shared by the classes, as times are.

    Return None if each class has its own 1, 2, 3, because that does not tell in which order the classes were recorded.
    """
    keys, forms = {}, set()
    for name, found in paths.items():
        if "class" not in found.spans:
            continue
        start, end = found.spans["class"]
        stem = (name[:start] + name[end:]).rpartition("/")[2]
        forms.add(re.sub(r"\d+", "0", stem))
        keys[name] = (found.ids.get("subject", ""), found.ids.get("session", ""), *map(int, re.findall(r"\d+", stem)))
    if len(forms) != 1 or len(set(keys.values())) < len(keys):
        return None
    return sorted(keys, key=keys.__getitem__) + [name for name in paths if name not in keys]


def as_trials_of(recording: Recording, name: str, label: str | None, tmin: float | None) -> Recording:
    """Label a whole recording with one class.

    A short continuous recording becomes one epoch, and a long one is cued as back-to-back trials.
    """
    if recording.is_epoched:
        return replace(recording, events=tuple(replace(event, name=name, label=label) for event in recording.events))
    if recording.seconds < MIN_BLOCK_SECONDS:
        return replace(
            recording,
            signals=recording.signals[None],
            spare_eog={channel: signal[None] for channel, signal in recording.spare_eog.items()},
            events=(Event(np.nan, name, label),),
            tmin=tmin or 0.0,
            knows_cue=tmin is not None,
        )
    onsets = USUAL_TRIAL_SECONDS * np.arange(recording.seconds // USUAL_TRIAL_SECONDS)
    note = (
        f"it is all of one class, so it is cut into trials of {USUAL_TRIAL_SECONDS:g} s, back to back. "
        "If it has cues of its own, dataset.events names their source."
    )
    events = tuple(Event(onset, name, label) for onset in onsets.tolist())
    return replace(recording, events=events).with_note(note)


def crop_or_pad(recording: Recording, seconds: float) -> Recording:
    """Return a recording of one trial, cropped or padded with NaN to last `seconds`."""
    length = round(seconds * recording.sfreq)

    def fit(signals: np.ndarray) -> np.ndarray:
        padding = [(0, 0)] * (signals.ndim - 1) + [(0, max(0, length - signals.shape[-1]))]
        return np.pad(signals[..., :length], padding, constant_values=np.nan)

    if recording.signals.shape[-1] == length:
        return recording
    spare_eog = {channel: fit(signal) for channel, signal in recording.spare_eog.items()}
    return replace(recording, signals=fit(recording.signals), spare_eog=spare_eog)
