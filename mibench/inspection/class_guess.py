"""Guesses which events are class cues, from their names and their timing.

Class cues are alternatives: each trial has exactly one of them, at the same time after the trial's start. Together they
therefore come at regular intervals.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from mibench.data.cleaning.class_map import event_key
from mibench.data.recording import Event

MIN_TRIALS_PER_CLASS = 5  # An event that is rarer than this cannot be a class.
_MAX_NAMES = 24  # Only this many of the most frequent event names are considered.
_GRAZ_CODES = {"769": "left_hand", "770": "right_hand", "771": "feet", "772": "tongue"}
_LATER_GRAZ_CODES = ("773", "774", "780")  # These stand for different tasks in different labs.
_END_FLAG = 0x8000  # GDF marks the end of an event with the event's code plus this flag.
_BODY_WORDS = re.compile(r"left|right|feet|foot|tongue|fist|hand|open|close|^t[12]$")
_IMAGERY_WORDS = re.compile(r"left|right|feet|foot|tongue|fist|hand|grasp|imag|move|^t[12]$")
_REST_WORDS = re.compile(r"rest|idle|relax|none|^t?0$")
_NON_CUE_WORDS = re.compile(
    r"stop|(?<![a-z])(ends?|off|key|hit|miss|ping)(?![a-z])|finish|cursor|sync|segment|boundary|^bad|artifact|fixation|cross|beep"
    r"|received|complete|correct|wrong|error|success|fail|respon|button|press|feedback|blink|jaw|^89[78]$",
    re.IGNORECASE,
)
_JITTER_SECONDS = 0.25  # A lag counts as constant if its interquartile range is below this.
_MIN_TRIAL_SECONDS = 0.75
_RECORDING_GAP_SECONDS = 1000.0  # This separates recordings on the timeline. Longer intervals are ignored.
_MAX_IRREGULARITY = 0.55  # Events are regular if `_Timeline.irregularity` is at most this.


def cue_candidates(recordings: Sequence[Sequence[Event]]) -> list[dict[str, str]]:
    """Return each set of events that could be the class cues, as a mapping from class names to event names.

    `recordings` holds the events of each recording. The guess is unambiguous if exactly one set is returned.
    """
    # Names such as "Left" and "left" are the same event, which keeps the spelling that comes first.
    spelling: dict[str, str] = {}
    names_used = dict.fromkeys(event.name for events in recordings for event in events)
    spelled = {name: spelling.setdefault(event_key(name), name) for name in names_used}
    recordings = [[replace(event, name=spelled[event.name]) for event in events] for events in recordings]
    counts = Counter(event.name for events in recordings for event in events if event.name)
    frequent = [name for name, count in counts.most_common(_MAX_NAMES) if count >= MIN_TRIALS_PER_CLASS]
    if len(graz := [code for code in (*_GRAZ_CODES, *_LATER_GRAZ_CODES) if code in frequent]) >= 2:
        is_known = set(graz) <= set(_GRAZ_CODES)
        return [{_GRAZ_CODES[code] if is_known else code: code for code in graz}]
    timeline = _Timeline(recordings, frequent)
    ends = {name for name in frequent if name.isdecimal() and str(int(name) - _END_FLAG) in frequent}
    names = [name for name in frequent if name not in ends and not _NON_CUE_WORDS.search(name)]
    groups = _groups_by_timing(names, timeline)
    groups += _group_by_names([name for name in names if not any(name in group for group in groups)], timeline)
    return [{name: name for name in sorted(group)} for group in groups]


def _groups_by_timing(names: list[str], timeline: "_Timeline") -> list[list[str]]:
    """Return the largest groups of events whose timing is that of class cues."""
    alternative_pairs = {frozenset(pair) for pair in combinations(names, 2) if timeline.are_alternatives(*pair)}
    groups = set()
    for group in alternative_pairs:
        # Each pair grows while it stays regular. A missing class leaves long intervals between the other cues, so
        # adding it makes them more regular. Adding an unrelated event makes them less so.
        while others := [name for name in names if all(frozenset((name, one)) in alternative_pairs for one in group)]:
            larger = min((group | {name} for name in others), key=timeline.irregularity)
            if timeline.irregularity(larger) > max(timeline.irregularity(group) + 0.1, _MAX_IRREGULARITY):
                break
            group = larger
        if timeline.irregularity(group) <= _MAX_IRREGULARITY or timeline.cover_all_trials(group):
            groups.add(group)
    # A group that comes about twice as often as a regular part of it has two events in each trial, so it is dropped.
    regular = [group for group in groups if timeline.irregularity(group) <= _MAX_IRREGULARITY]
    groups -= {
        group
        for group in groups
        for part in regular
        if part < group and timeline.median_interval(part) > 1.4 * timeline.median_interval(group)
    }
    return sorted(sorted(group) for group in groups if not any(group < other for other in groups))


def _group_by_names(names: list[str], timeline: "_Timeline") -> list[list[str]]:
    """Return a list of at most one group of events whose names sound like classes.

    Classes that strictly alternate have the same timing as the start and the end of a trial, so only their names can
    identify them.
    """
    imagery = [name for name in names if _IMAGERY_WORDS.search(name.lower())]
    resting = [name for name in names if name not in imagery and _REST_WORDS.search(name.lower())]
    group = imagery if len(imagery) > 1 else imagery + resting
    # Classes must differ in the body part or side. Names such as prepare_hand and move_hand are phases of one trial.
    are_distinct = len({(name in resting, *_BODY_WORDS.findall(name.lower())) for name in group}) == len(group)
    return (
        [group] if imagery and 1 < len(group) <= 4 and are_distinct and timeline.are_spaced_like_trials(group) else []
    )


class _Timeline:
    """The onsets of the named events, with all recordings placed one after the other on one time axis."""

    def __init__(self, recordings: Sequence[Sequence[Event]], names: list[str]) -> None:
        found: dict[str, list[float]] = {name: [] for name in names}
        start, self._starts = 0.0, []
        for events in recordings:
            self._starts.append(start)
            onsets = np.array([event.onset for event in events])
            # Data that is already epoched may have no onsets. Its events are then placed 10 s apart.
            onsets = onsets if np.isfinite(onsets).all() else 10.0 * np.arange(len(events))
            for onset, event in zip(onsets.tolist(), events, strict=True):
                found.get(event.name, []).append(start + onset)
            start += onsets.max(initial=0) + _RECORDING_GAP_SECONDS
        self._onsets = {name: np.sort(onsets) for name, onsets in found.items()}

    def are_alternatives(self, one: str, other: str) -> bool:
        """Return whether two events could be the cues of two classes.

        They must be about equally frequent, neither may occur in every trial of the other, and they must come equally
        long after any marker that is in every trial.
        """
        sizes = sorted(len(self._onsets[name]) for name in (one, other))
        if sizes[1] > 3 * sizes[0] or self._is_in_every_trial(one, other) or self._is_in_every_trial(other, one):
            return False
        markers = [
            name
            for name in self._onsets
            if name not in (one, other) and self._is_in_every_trial(name, one) and self._is_in_every_trial(name, other)
        ]
        return self.are_spaced_like_trials([one, other]) and all(
            self._have_same_lag(marker, one, other) for marker in markers
        )

    def are_spaced_like_trials(self, names: Sequence[str]) -> bool:
        """Return whether the events leave room for a trial, unlike blinks or key presses, which come at any time."""
        intervals = self._intervals(names)
        return not len(intervals) or bool(
            np.quantile(intervals, 0.1) >= max(_MIN_TRIAL_SECONDS, 0.25 * np.median(intervals))
        )

    def irregularity(self, names: Collection[str]) -> float:
        """Return the range between the 10th and 90th percentiles of the events' intervals, divided by the median."""
        if not len(intervals := self._intervals(names)):
            return 0.0
        low, middle, high = np.quantile(intervals, [0.1, 0.5, 0.9])
        return float((high - low) / max(middle, 1e-9))

    def median_interval(self, names: Collection[str]) -> float:
        return float(np.median(intervals)) if len(intervals := self._intervals(names)) else 0.0

    def cover_all_trials(self, names: Collection[str]) -> bool:
        """Return whether some marker is as frequent as these events together, and precedes them by a constant lag."""
        onsets = np.concatenate([self._onsets[name] for name in names])
        markers = (
            name for name, own in self._onsets.items() if name not in names and 0.9 < len(onsets) / len(own) < 1.1
        )
        return any(np.ptp(self._lag_quartiles(marker, onsets)) < _JITTER_SECONDS for marker in markers)

    def _lag_quartiles(self, marker: str, onsets: np.ndarray) -> np.ndarray:
        """Return the lower and upper quartile of the time from the latest `marker` to each of the onsets."""
        marks = self._onsets[marker]
        before = np.searchsorted(marks, onsets + 1e-3) - 1
        return np.quantile(np.where(before >= 0, onsets - marks[before], _RECORDING_GAP_SECONDS), [0.25, 0.75])

    def _intervals(self, names: Collection[str]) -> np.ndarray:
        """Return the times between consecutive events with any of these names, within each recording."""
        intervals = np.diff(np.sort(np.concatenate([self._onsets[name] for name in names])))
        return intervals[intervals < _RECORDING_GAP_SECONDS]

    def _is_in_every_trial(self, marker: str, event: str) -> bool:
        """Return whether `marker` comes between over 90% of the consecutive occurrences of `event` in a recording."""
        onsets = self._onsets[event]
        recordings, marker_recordings = (
            np.searchsorted(self._starts, at, side="right") for at in (onsets, self._onsets[marker])
        )
        between = np.diff(np.searchsorted(self._onsets[marker], onsets + 1e-3))[np.diff(recordings) == 0]
        # If the event occurs only once per recording, the whole recording counts as its trial.
        return bool((between > 0 if len(between) else np.isin(recordings, marker_recordings)).mean() > 0.9)

    def _have_same_lag(self, marker: str, one: str, other: str) -> bool:
        """Return whether both events follow the marker by the same lag, or neither follows it by a constant lag."""
        lags = [self._lag_quartiles(marker, self._onsets[name]) for name in (one, other)]
        least, most = sorted(map(np.ptp, lags))
        return bool(
            least > _JITTER_SECONDS
            or (most < 4 * _JITTER_SECONDS and abs(lags[0].mean() - lags[1].mean()) < _JITTER_SECONDS)
        )
