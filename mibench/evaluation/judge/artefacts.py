"""Checks whether the eyes or the temples predict the class in the model's own frequency band and time span.

The fast part of a glance and the activity of the temporal muscles both reach 8-30 Hz. Motor rhythms also spread to
these electrodes, so a score above chance there counts only if it rivals that of the motor channels.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from mibench.core.errors import listing
from mibench.data.trials import Trials
from mibench.evaluation.judge.gaze import folds_with_eyes, is_above_chance, probe_under_folds
from mibench.evaluation.judge.model_inputs import ModelInput
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat
from mibench.preprocessing.recording_facts import RecordingFacts
from mibench.preprocessing.regions import BANDS, EYES, FRAME_STARTS, MOTOR, TEMPLES

_RIVAL_SHARE = 0.8  # A region rivals the motor channels if it gets this share as far above chance as they do.
_WORDS = {EYES: ("gaze", "beside the eyes", "eye movements"), TEMPLES: ("muscle", "at the temples", "muscle activity")}
Span = tuple[float, float]


def _overlaps(part: Span, measured: Span, wanted: Span) -> bool:
    """Return whether what was measured of a band or a frame lies mostly within `wanted`, or holds most of it."""
    low, high = max(part[0], measured[0]), min(part[1], measured[1])
    shared = min(high, wanted[1]) - max(low, wanted[0])
    return shared > 0 and shared >= min(high - low, wanted[1] - wanted[0]) / 2


def _given_to_model(inputs: Sequence[ModelInput], trials: Trials, facts: RecordingFacts) -> np.ndarray:
    """Return which of the (frames, bands) of `facts.band_powers` reach the model, or any of its members."""
    is_given = np.zeros(facts.band_powers.shape[1:3], dtype=bool)
    for one in inputs:
        frames = pairwise([*FRAME_STARTS, np.inf])
        low, high = one.passband(trials.sfreq)
        measured, wanted = one.stages[0][0].passband(trials.sfreq), (max(low, facts.signal_l_freq), high)
        is_given |= np.outer(
            [_overlaps(frame, (trials.tmin, trials.tmax), (one.tmin, one.tmax)) for frame in frames],
            [_overlaps(band, measured, wanted) for band in BANDS],
        )
    return is_given


def artefact_caveats(
    inputs: Sequence[ModelInput], trials: Trials, folds: Sequence[Fold], chance: float, facts: RecordingFacts
) -> Iterator[Caveat]:
    """Yield a caution for the eyes, and one for the temples, if their band powers rival those of the motor channels."""
    powers = facts.band_powers[:, _given_to_model(inputs, trials, facts)].astype(float)
    # Each session is centred, as a model that aligns would do. Otherwise people's differences would hide the effect.
    for rows in trials.groups("subject", "session"):
        powers[rows] -= powers[rows].mean(axis=0)
    channels = [name for names in facts.regions.values() for name in names]

    folds_of = {EYES: folds_with_eyes(trials, folds, facts), TEMPLES: folds}

    def probe(region: str, folds: Sequence[Fold]) -> Predictions | None:
        features = powers[..., [channels.index(name) for name in facts.regions[region]]].reshape(len(trials), -1)
        return probe_under_folds(trials, folds, features[:, features.any(axis=0)]) if folds and features.any() else None

    for region, own_folds in folds_of.items():
        if not ((found := probe(region, own_folds)) and is_above_chance(found, chance)):
            continue
        motor = probe(MOTOR, own_folds)
        if motor and found.accuracy - chance < _RIVAL_SHARE * (motor.accuracy - chance):
            continue
        code, place, cause = _WORDS[region]
        recorded = " as recorded" if facts.signal_channels else ""
        rival = f", and that of the motor channels {motor.accuracy:.2f}" if motor else ""
        text = (
            f"In the model's own band, the power {place} ({listing(facts.regions[region], 6)}) scores "
            f"{found.accuracy:.2f} alone{recorded}{rival}, so {cause} can explain that much of its score. "
            "`mibench audit` shows what the model uses."
        )
        yield Caveat(code, "caution", text)
