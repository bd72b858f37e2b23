"""How a stream's decisions answer the cues of its recording: what a person at the controls would notice."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.data.recording import Event
from mibench.deployment.stream.decoder import Decision
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.preprocessing.epoching import TrialFormat

_CURVE_SECONDS = 0.5
_LEAST_REST_SECONDS = 10


@dataclass(frozen=True, kw_only=True)
class CueScores:
    n_cues: int
    chance: float
    accuracy_over_time: dict[float, float]  # of the latest decision, by seconds since the cue
    threshold: float
    dwell: float
    # The trials that ask for a command, by the first that they got.
    n_right: int
    n_wrong: int
    n_unanswered: int
    seconds_to_decision: float | None  # the median, from the cue
    rest_seconds: float
    n_false: int  # commands during that time
    false_per_minute: float | None


def score_cues(
    recordings: Sequence[tuple[Sequence[Decision], Sequence[Event]]],
    layout: TrialFormat,
    window: float,
    settings: DecisionSettings,
    idle: Sequence[str],
) -> CueScores | None:
    """A trial lasts from the start of the model's span for as long as a window is mostly in it. All else is rest."""
    delays = np.arange(0, layout.tmax + _CURVE_SECONDS, _CURVE_SECONDS)
    hits: dict[float, list[bool]] = {delay: [] for delay in delays.tolist()}
    labels, answers, n_asked, n_resting, n_false = [], [], 0, 0, 0
    for decisions, cues in recordings:
        times = np.array([one.time for one in decisions])
        is_command = np.array([one.command is not None for one in decisions])
        is_rest = np.full(len(times), bool(cues))
        starts = [*(cue.onset + max(layout.tmin, 0) for cue in cues if cue.label not in idle), math.inf]
        for cue in cues:
            labels.append(cue.label)
            for delay, latest in zip(hits, np.searchsorted(times, cue.onset + delays + 1e-4) - 1, strict=True):
                if latest >= 0 and cue.onset + delay - times[latest] <= settings.step:
                    hits[delay].append(decisions[latest].predicted == cue.label)
            if cue.label in idle:
                continue
            start = cue.onset + max(layout.tmin, 0)
            end = min(cue.onset + layout.tmax + window / 2, min(later for later in starts if later > start))
            within = (times > start) & (times <= end)
            is_rest &= ~within
            n_asked += 1
            for first in np.flatnonzero(within & is_command)[:1]:
                answers.append((decisions[first].command == cue.label, round(times[first] - cue.onset, 4)))
        n_resting, n_false = n_resting + int(is_rest.sum()), n_false + int((is_rest & is_command).sum())
    if not labels:
        return None
    n_right, rest_seconds = sum(is_right for is_right, _ in answers), n_resting * settings.step
    return CueScores(
        n_cues=len(labels),
        chance=max(map(labels.count, set(labels))) / len(labels),
        accuracy_over_time={delay: float(np.mean(found)) for delay, found in hits.items() if found},
        threshold=settings.threshold,
        dwell=settings.dwell,
        n_right=n_right,
        n_wrong=len(answers) - n_right,
        n_unanswered=n_asked - len(answers),
        seconds_to_decision=float(np.median([seconds for _, seconds in answers])) if answers else None,
        rest_seconds=rest_seconds,
        n_false=n_false,
        false_per_minute=60 * n_false / rest_seconds if rest_seconds >= _LEAST_REST_SECONDS else None,
    )
