"""When a control of the audit is flagged.

A flag needs an effect that is both unlikely by luck and large enough to matter. Six controls at 0.005 each keep
the chance of any false flag at about 3%.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy import special

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions

Control = dict[str, Any]
ALPHA = 0.005
LEAST_EXCESS, LEAST_GAP = 0.03, 0.05
# Each pair of folds trains on the other's test trials, which can double the variance of a score on noise.
_INFLATION = 2

QUESTIONS = {
    "shuffled_labels": "Does the pipeline score above chance on nothing?",
    "gaze_only": "How far do slow potentials beside the eyes get alone?",
    "before_cue": "Is the class readable before the cue?",
    "rhythm_only": "What is left in 8-30 Hz over the motor cortex from 0.5 s?",
    "high_frequency": "Is it muscle?",
    "split_gap": "How does the score change with the way trials are split?",
}


def scored(predictions: Predictions) -> Control:
    low, high = metrics.accuracy_interval(predictions)
    return {
        "accuracy": predictions.accuracy,
        "accuracy_low": low,
        "accuracy_high": high,
        "chance": metrics.chance_level(predictions),
        "n_trials": predictions.n_trials,
    }


def skipped(reason: str) -> Control:
    return {"accuracy": None, "accuracy_low": None, "accuracy_high": None, "flagged": False, "skipped": reason}


def p_above_chance(score: Control) -> float:
    """A one-sided binomial test that allows for the dependence between folds."""
    count = score["n_trials"] / _INFLATION
    right = count * score["accuracy"]
    return float(special.betainc(right, count - right + 1, score["chance"])) if right else 1.0


def is_above_chance(score: Control) -> bool:
    return score["p"] <= ALPHA and score["accuracy"] - score["chance"] >= LEAST_EXCESS


def against_chance(predictions: Predictions, p: float | None = None) -> Control:
    score = scored(predictions)
    return score | {"p": p_above_chance(score) if p is None else p}


def negative_control(predictions: Predictions, p: float | None = None) -> Control:
    """A control that should score at chance, and is flagged if it scores above."""
    score = against_chance(predictions, p)
    return score | {"flagged": is_above_chance(score)}


def _per_trial(predictions: Predictions) -> dict[tuple[str, str, str, int], float]:
    rows = defaultdict(list)
    for trial, is_right in zip(predictions.trial_ids(), predictions.correct.tolist(), strict=True):
        rows[trial].append(is_right)
    return {trial: sum(hits) / len(hits) for trial, hits in rows.items()}


def gap(higher: Predictions, lower: Predictions) -> Control:
    """By how much `higher` leads on the trials that both tested, with a one-sided p.

    Two single splits may share few test trials; then their whole scores are compared, unpaired.
    """
    first, second = _per_trial(higher), _per_trial(lower)
    shared = [first[trial] - second[trial] for trial in first if trial in second]
    if len(shared) >= 0.5 * min(len(first), len(second)):
        lead, samples = float(np.mean(shared)), [shared]
    else:
        samples = [list(first.values()), list(second.values())]
        lead = float(np.mean(samples[0]) - np.mean(samples[1]))
    # The floor of one trial's worth keeps a handful of equal differences from counting as certain.
    variance = _INFLATION * sum((np.var(sample) + 1 / len(sample)) / len(sample) for sample in samples)
    return {"gap": lead, "gap_p": float(special.ndtr(-lead / np.sqrt(variance)))}


def is_wide(lead: Control) -> bool:
    return lead["gap_p"] <= ALPHA and lead["gap"] >= LEAST_GAP


def rhythm_control(predictions: Predictions, p: float, run: Predictions) -> Control:
    """The control that is flagged if the run is above chance and the rhythms give under half its margin."""
    own, score, lead = against_chance(run), against_chance(predictions, p), gap(run, predictions)
    keeps_half = score["accuracy"] - score["chance"] >= (own["accuracy"] - own["chance"]) / 2
    return score | lead | {"flagged": is_above_chance(own) and is_wide(lead) and not keeps_half}


def repeat_rate(predictions: Predictions) -> tuple[float, float] | None:
    """How often a trial has the class of the one before it, and how often it would in a random order."""
    labels = dict(zip(predictions.trial_ids(), predictions.y.tolist(), strict=True))
    pairs = [(y, labels[before]) for (*run, n), y in labels.items() if (before := (*run, n - 1)) in labels]
    shares = np.bincount(predictions.y) / len(predictions)
    return (float(np.mean([now == then for now, then in pairs])), float(shares @ shares)) if pairs else None
