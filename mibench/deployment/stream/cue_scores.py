"""Scores a stream's decisions against the cues of its recording: accuracy, latency and false activations."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.data.recording import Event
from mibench.deployment.stream.decoder import Decision
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.preprocessing.epoching import TrialFormat

_CURVE_STEP_SECONDS = 0.5  # the spacing of the points in `accuracy_over_time`
_MIN_REST_SECONDS = 10  # With less rest than this, no rate of false activations is given.


@dataclass(frozen=True, kw_only=True)
class CueScores:
    """The online performance of a model on recordings with cues."""

    n_cues: int
    chance: float
    accuracy_over_time: dict[float, float]  # maps seconds since the cue to the accuracy of the latest decision
    threshold: float
    dwell: float
    # These count the trials that are not of an idle class, by whether their first command was right, wrong or absent.
    n_right: int
    n_wrong: int
    n_unanswered: int
    seconds_to_decision: float | None  # the median time from the cue to the first command
    rest_seconds: float
    n_false: int  # the number of commands during rest
    false_per_minute: float | None


def score_cues(
    recordings: Sequence[tuple[Sequence[Decision], Sequence[Event]]],
    trial_format: TrialFormat,
    window_seconds: float,
    settings: DecisionSettings,
    idle_classes: Sequence[str],
) -> CueScores | None:
    """Score the decisions of each recording against its cues. Return None if there are no cues.

    A trial starts at the model's `tmin`, but not before the cue. It ends half a window after `tmax`, when the window is
    no longer mostly inside it, or at the start of the next trial if that is earlier. All other time counts as rest,
    including the trials of an idle class.
    """
    delays = np.arange(0, trial_format.tmax + _CURVE_STEP_SECONDS, _CURVE_STEP_SECONDS)
    hits: dict[float, list[bool]] = {delay: [] for delay in delays.tolist()}
    labels, first_commands, n_imagery_trials, n_rest_decisions, n_false = [], [], 0, 0, 0
    for decisions, cues in recordings:
        times = np.array([one.time for one in decisions])
        is_command = np.array([one.command is not None for one in decisions])
        is_rest = np.full(len(times), bool(cues))
        starts = [*(cue.onset + max(trial_format.tmin, 0) for cue in cues if cue.label not in idle_classes), math.inf]
        for cue in cues:
            labels.append(cue.label)
            for delay, latest in zip(hits, np.searchsorted(times, cue.onset + delays + 1e-4) - 1, strict=True):
                if latest >= 0 and cue.onset + delay - times[latest] <= settings.step:
                    hits[delay].append(decisions[latest].predicted == cue.label)
            if cue.label in idle_classes:
                continue
            start = cue.onset + max(trial_format.tmin, 0)
            end = min(
                cue.onset + trial_format.tmax + window_seconds / 2, min(later for later in starts if later > start)
            )
            within = (times > start) & (times <= end)
            is_rest &= ~within
            n_imagery_trials += 1
            for first in np.flatnonzero(within & is_command)[:1]:
                first_commands.append((decisions[first].command == cue.label, round(times[first] - cue.onset, 4)))
        n_rest_decisions, n_false = n_rest_decisions + int(is_rest.sum()), n_false + int((is_rest & is_command).sum())
    if not labels:
        return None
    n_right, rest_seconds = sum(is_right for is_right, _ in first_commands), n_rest_decisions * settings.step
    return CueScores(
        n_cues=len(labels),
        chance=max(map(labels.count, set(labels))) / len(labels),
        accuracy_over_time={delay: float(np.mean(are_right)) for delay, are_right in hits.items() if are_right},
        threshold=settings.threshold,
        dwell=settings.dwell,
        n_right=n_right,
        n_wrong=len(first_commands) - n_right,
        n_unanswered=n_imagery_trials - len(first_commands),
        seconds_to_decision=float(np.median([seconds for _, seconds in first_commands])) if first_commands else None,
        rest_seconds=rest_seconds,
        n_false=n_false,
        false_per_minute=60 * n_false / rest_seconds if rest_seconds >= _MIN_REST_SECONDS else None,
    )
