"""Which events are the cues of classes: alternatives that fill the same place in a trial."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from mibench.data.cleaning.class_map import event_key
from mibench.data.recording import Event

FEWEST_TRIALS = 5  # of a class
_MOST_NAMES = 24  # the commonest are looked at
_GRAZ_CODES = {"769": "left_hand", "770": "right_hand", "771": "feet", "772": "tongue"}
_LATER_GRAZ_CODES = ("773", "774", "780")  # labs differ in what these stand for
_END_FLAG = 0x8000  # GDF adds it to a code for that event's end
_BODY = re.compile(r"left|right|feet|foot|tongue|fist|hand|open|close|^t[12]$")
_IMAGERY = re.compile(r"left|right|feet|foot|tongue|fist|hand|grasp|imag|move|^t[12]$")
_RESTING = re.compile(r"rest|idle|relax|none|^t?0$")
_NO_CUE = re.compile(
    r"stop|(?<![a-z])(ends?|off|key|hit|miss|ping)(?![a-z])|finish|cursor|sync|segment|boundary|^bad|artifact|fixation|cross|beep"
    r"|received|complete|correct|wrong|error|success|fail|respon|button|press|feedback|blink|jaw|^89[78]$",
    re.IGNORECASE,
)
_STEADY, _SHORTEST_TRIAL, _BETWEEN_RECORDINGS = 0.25, 0.75, 1000.0  # seconds
_MOST_UNEVEN = 0.55


def cue_candidates(recordings: Sequence[Sequence[Event]]) -> list[dict[str, str]]:
    """Sets of events that look like the cues, by class name. There is one set if the events leave no doubt."""
    # Left and left are one event, which keeps its first spelling.
    spelling: dict[str, str] = {}
    names_used = dict.fromkeys(event.name for events in recordings for event in events)
    spelled = {name: spelling.setdefault(event_key(name), name) for name in names_used}
    recordings = [[replace(event, name=spelled[event.name]) for event in events] for events in recordings]
    counts = Counter(event.name for events in recordings for event in events if event.name)
    frequent = [name for name, count in counts.most_common(_MOST_NAMES) if count >= FEWEST_TRIALS]
    if len(graz := [code for code in (*_GRAZ_CODES, *_LATER_GRAZ_CODES) if code in frequent]) >= 2:
        is_known = set(graz) <= set(_GRAZ_CODES)
        return [{_GRAZ_CODES[code] if is_known else code: code for code in graz}]
    timeline = _Timeline(recordings, frequent)
    ends = {name for name in frequent if name.isdecimal() and str(int(name) - _END_FLAG) in frequent}
    names = [name for name in frequent if name not in ends and not _NO_CUE.search(name)]
    groups = _alternatives(names, timeline)
    groups += _named_alternating([name for name in names if not any(name in group for group in groups)], timeline)
    return [{name: name for name in sorted(group)} for group in groups]


def _alternatives(names: list[str], timeline: "_Timeline") -> list[list[str]]:
    """The largest groups that take one place in the trials between them."""
    fitting = {frozenset(pair) for pair in combinations(names, 2) if timeline.are_alternatives(*pair)}
    groups = set()
    for group in fitting:
        # A missing class leaves holes in the pace of the others, and a stray event disturbs it.
        while others := [name for name in names if all(frozenset((name, one)) in fitting for one in group)]:
            larger = min((group | {name} for name in others), key=timeline.unevenness)
            if timeline.unevenness(larger) > max(timeline.unevenness(group) + 0.1, _MOST_UNEVEN):
                break
            group = larger
        if timeline.unevenness(group) <= _MOST_UNEVEN or timeline.fill_trials(group):
            groups.add(group)
    # A steady group that its larger one doubles in pace is one of two places in a trial.
    steady = [group for group in groups if timeline.unevenness(group) <= _MOST_UNEVEN]
    groups -= {
        group
        for group in groups
        for part in steady
        if part < group and timeline.pace(part) > 1.4 * timeline.pace(group)
    }
    return sorted(sorted(group) for group in groups if not any(group < other for other in groups))


def _named_alternating(names: list[str], timeline: "_Timeline") -> list[list[str]]:
    """Classes that take turns look like a trial's start and its end. Only their names can tell."""
    imagery = [name for name in names if _IMAGERY.search(name.lower())]
    resting = [name for name in names if name not in imagery and _RESTING.search(name.lower())]
    group = imagery if len(imagery) > 1 else imagery + resting
    # move_hand and prepare_hand are steps of one trial.
    are_distinct = len({(name in resting, *_BODY.findall(name.lower())) for name in group}) == len(group)
    return [group] if imagery and 1 < len(group) <= 4 and are_distinct and timeline.is_spaced(group) else []


class _Timeline:
    """The events of all recordings, one after the other."""

    def __init__(self, recordings: Sequence[Sequence[Event]], names: list[str]) -> None:
        found: dict[str, list[float]] = {name: [] for name in names}
        start, self._starts = 0.0, []
        for events in recordings:
            self._starts.append(start)
            onsets = np.array([event.onset for event in events])
            onsets = onsets if np.isfinite(onsets).all() else 10.0 * np.arange(len(events))  # ready epochs
            for onset, event in zip(onsets.tolist(), events, strict=True):
                found.get(event.name, []).append(start + onset)
            start += onsets.max(initial=0) + _BETWEEN_RECORDINGS
        self._onsets = {name: np.sort(onsets) for name, onsets in found.items()}

    def are_alternatives(self, one: str, other: str) -> bool:
        """Each comes in some trials and not in others, about as often, and equally long after a trial's start."""
        sizes = sorted(len(self._onsets[name]) for name in (one, other))
        if sizes[1] > 3 * sizes[0] or self._recurs(one, other) or self._recurs(other, one):
            return False
        anchors = [
            name
            for name in self._onsets
            if name not in (one, other) and self._recurs(name, one) and self._recurs(name, other)
        ]
        return self.is_spaced([one, other]) and all(self._have_one_lag(anchor, one, other) for anchor in anchors)

    def is_spaced(self, names: Sequence[str]) -> bool:
        """Whether they leave room for a trial, and do not come at any time, as blinks and key presses do."""
        gaps = self._gaps(names)
        return not len(gaps) or bool(np.quantile(gaps, 0.1) >= max(_SHORTEST_TRIAL, 0.25 * np.median(gaps)))

    def unevenness(self, names: Collection[str]) -> float:
        """How much the time from one of them to the next varies, as a share of the usual time."""
        if not len(gaps := self._gaps(names)):
            return 0.0
        low, middle, high = np.quantile(gaps, [0.1, 0.5, 0.9])
        return float((high - low) / max(middle, 1e-9))

    def pace(self, names: Collection[str]) -> float:
        return float(np.median(gaps)) if len(gaps := self._gaps(names)) else 0.0

    def fill_trials(self, names: Collection[str]) -> bool:
        """Whether some marker comes as often as they do together, and a steady time before each."""
        onsets = np.concatenate([self._onsets[name] for name in names])
        markers = (
            name for name, own in self._onsets.items() if name not in names and 0.9 < len(onsets) / len(own) < 1.1
        )
        return any(np.ptp(self._lags(marker, onsets)) < _STEADY for marker in markers)

    def _lags(self, marker: str, onsets: np.ndarray) -> np.ndarray:
        """The quartiles of the time since the marker."""
        marks = self._onsets[marker]
        before = np.searchsorted(marks, onsets + 1e-3) - 1
        return np.quantile(np.where(before >= 0, onsets - marks[before], _BETWEEN_RECORDINGS), [0.25, 0.75])

    def _gaps(self, names: Collection[str]) -> np.ndarray:
        gaps = np.diff(np.sort(np.concatenate([self._onsets[name] for name in names])))
        return gaps[gaps < _BETWEEN_RECORDINGS]

    def _recurs(self, marker: str, event: str) -> bool:
        """Whether the marker comes between any two of the event in a recording: it is in each of the event's trials."""
        onsets = self._onsets[event]
        recordings, of_marker = (
            np.searchsorted(self._starts, at, side="right") for at in (onsets, self._onsets[marker])
        )
        between = np.diff(np.searchsorted(self._onsets[marker], onsets + 1e-3))[np.diff(recordings) == 0]
        # An event that comes once has its whole recording for a trial.
        return bool((between > 0 if len(between) else np.isin(recordings, of_marker)).mean() > 0.9)

    def _have_one_lag(self, anchor: str, one: str, other: str) -> bool:
        """Whether the two follow the anchor after the same time. An anchor with no steady lag to either has no say."""
        lags = [self._lags(anchor, self._onsets[name]) for name in (one, other)]
        least, most = sorted(map(np.ptp, lags))
        return bool(least > _STEADY or (most < 4 * _STEADY and abs(lags[0].mean() - lags[1].mean()) < _STEADY))
