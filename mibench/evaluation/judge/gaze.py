"""Checks whether eye movements alone predict the class. That matters for a model whose input has slow potentials."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from mibench.core.errors import listing
from mibench.data.trials import Trials
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.probe import probe_scores
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat
from mibench.preprocessing.recording_facts import RecordingFacts

_UNMEASURED = "Gaze was not measured: no channel is named as EOG, or as lying beside the eyes (F7 and F8, Fp1 and Fp2)."


@dataclass(kw_only=True)
class Gaze:
    """What the probe of the eye channels has found."""

    accuracy: float | None = None
    recorded_accuracy: float | None = None  # The score before `preprocessing.signal`, if both were measured.
    caveats: list[Caveat] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def probe_under_folds(trials: Trials, folds: Sequence[Fold], features: np.ndarray) -> Predictions:
    """Predict the classes from these features alone, with a linear probe under the run's folds."""
    targets, parts = np.eye(len(trials.classes), dtype=np.float32)[trials.y], []
    for number, fold in enumerate(folds, 1):
        train = fold.training_side
        scores = probe_scores(features[train].astype(float), targets[train], features[fold.test].astype(float))
        parts.append(Predictions.of(trials.take(fold.test), np.eye(scores.shape[1])[scores.argmax(axis=1)], number))
    return Predictions.concatenate(parts)


def is_above_chance(probe: Predictions, chance: float) -> bool:
    return probe.accuracy >= chance + metrics.LEAST_EXCESS and metrics.p_above_chance(probe, chance) <= metrics.ALPHA


def folds_with_eyes(trials: Trials, folds: Sequence[Fold], facts: RecordingFacts) -> Sequence[Fold]:
    """Return the folds without the trials of a pool's members that lack the eye channels."""
    if not (facts.pool and facts.pool.without_eyes):
        return folds
    has_eyes = ~np.isin(trials.member, facts.pool.without_eyes)
    sides = ([rows[has_eyes[rows]] for rows in (fold.training_side, fold.test)] for fold in folds)
    return [Fold(train, train[:0], test) for train, test in sides if len(train) > 1 and len(test)]


def check_gaze(trials: Trials, folds: Sequence[Fold], chance: float, facts: RecordingFacts) -> Gaze:
    """Probe the eye channels as they were recorded, and again after `preprocessing.signal` if that keeps them.

    There is a caution if either probe is clearly above chance. A step can remove the eyes from the electrodes beside
    them and leave them in the others, so a low second score does not clear the model.
    """
    if not facts.eye_channels:
        return Gaze(notes=[_UNMEASURED])
    notes, lacking = [], facts.pool.without_eyes if facts.pool else []
    if lacking:
        folds = folds_with_eyes(trials, folds, facts)
        how = "only in the other members" if folds else "in no fold"
        notes = [f"Member {listing(lacking)} lacks {listing(facts.eye_channels, 6)}, so gaze was measured {how}."]
        if not folds:
            return Gaze(notes=notes)
    recorded = probe_under_folds(trials, folds, facts.eye_potentials)
    potentials = facts.cleaned_eye_potentials
    cleaned = None if potentials is None else probe_under_folds(trials, folds, potentials)
    gaze = Gaze(accuracy=(cleaned or recorded).accuracy, recorded_accuracy=recorded.accuracy if cleaned else None)
    gaze.notes = notes
    if not any(is_above_chance(probe, chance) for probe in (recorded, cleaned) if probe):
        return gaze
    text = f"Slow potentials beside the eyes ({listing(facts.eye_channels, 6)}) score {recorded.accuracy:.2f} alone"
    if facts.signal_channels:
        text += (
            f" as recorded{f', and {cleaned.accuracy:.2f} after preprocessing.signal' if cleaned else ''}. This model "
            "is given slow potentials, and preprocessing.signal may leave eye movements in other electrodes, so they "
            "can still explain some of its score."
        )
    else:
        text += ", and this model is given slow potentials, so eye movements can explain that much of its score."
    advice = "preprocessing=rhythm leaves out the slow potentials, and `mibench audit` shows what the model uses."
    gaze.caveats.append(Caveat("gaze", "caution", f"{text} {advice}"))
    return gaze
