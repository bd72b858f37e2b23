"""Checks whether eye movements alone predict the class. That matters for a model whose input has slow potentials."""

from collections.abc import Sequence

import numpy as np

from mibench.core.errors import listing
from mibench.data.trials import Trials
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.probe import probe_scores
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import Caveat
from mibench.preprocessing.recording_facts import RecordingFacts

UNMEASURED = "Gaze was not measured: no channel is named as EOG, or as lying beside the eyes (F7 and F8, Fp1 and Fp2)."


def gaze_probe(trials: Trials, folds: Sequence[Fold], features: np.ndarray) -> Predictions:
    """Predict the classes from the features of the eye channels alone, with a linear probe under the run's folds."""
    targets, parts = np.eye(len(trials.classes), dtype=np.float32)[trials.y], []
    for number, fold in enumerate(folds, 1):
        train = fold.training_side
        scores = probe_scores(features[train].astype(float), targets[train], features[fold.test].astype(float))
        parts.append(Predictions.of(trials.take(fold.test), np.eye(scores.shape[1])[scores.argmax(axis=1)], number))
    return Predictions.concatenate(parts)


def gaze_caveats(probe: Predictions, chance: float, recording_facts: RecordingFacts) -> list[Caveat]:
    """Return a caution if the probe's predictions are clearly above chance, and otherwise no caveat."""
    if probe.accuracy < chance + metrics.LEAST_EXCESS or metrics.p_above_chance(probe, chance) > metrics.ALPHA:
        return []
    text = (
        f"Slow potentials beside the eyes ({listing(recording_facts.eye_channels, 6)}) score {probe.accuracy:.2f} "
        "alone, and this model is given slow potentials, so eye movements can explain that much of its score. "
        "preprocessing=rhythm keeps them out, and `mibench audit` shows what the model uses."
    )
    return [Caveat("gaze", "caution", text)]
