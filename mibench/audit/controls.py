"""The rules that decide when a control of the audit is flagged.

A flag needs an effect that is both significant and large enough to matter. Eight controls at 0.005 each keep
the chance of any false flag at about 4%.
"""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy import special

from mibench.evaluation import metrics
from mibench.evaluation.judge.chance import guess_from_grouping
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.metrics import ALPHA, LEAST_EXCESS
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Caveat
from mibench.runs.design import Design

Control = dict[str, Any]
LEAST_GAP = 0.05
CONFOUNDED_BY_DRIFT = "The design gives the class away to any signal that drifts."
_WIDEST_OK = 0.2  # A control whose interval reaches further than this above chance is too uncertain to pass.
_DESIGN_FAULTS = ("block_split", "shared_samples", "class_follows")

QUESTIONS = {
    "shuffled_labels": "Does the pipeline score above chance on shuffled labels?",
    "gaze_only": "How well do slow potentials near the eyes predict the class?",
    "before_cue": "Is the class readable before the cue?",
    "rhythm_only": "How well does 8-30 Hz over the motor cortex, from 0.5 s on, predict the class?",
    "high_frequency": "Does muscle activity predict the class?",
    "split_gap": "How does the score change with the way trials are split?",
    "time_order": "Does the score hold when trials are held out in time order?",
    "cue_response": "Does the response to seeing the cue predict the class?",
}


def design_faults(judgement: Judgement) -> list[Caveat]:
    """Return the caveats which mean that any slowly drifting signal can tell the classes apart."""
    return [caveat for caveat in judgement.caveats if caveat.is_invalid and caveat.code.startswith(_DESIGN_FAULTS)]


def least_chance(design: Design) -> float:
    """Return the judge's chance level if the grouping of the trials raises it above the majority share, or else 0.

    A control may be scored on a subset of the trials, so `scored` works out the majority share for each control.
    """
    if design.job.config.splits_windows:
        return 0.0
    tested = design.trials.y[np.concatenate([fold.test for fold in design.folds])]
    chance, _ = guess_from_grouping(design.trials, design.folds)
    return chance if chance > np.bincount(tested).max() / len(tested) + 1e-9 else 0.0


def scored(predictions: Predictions, least_chance: float) -> Control:
    """Return the accuracy with its 95% interval, and a chance level that is at least `least_chance`."""
    low, high = metrics.accuracy_interval(predictions)
    return {
        "accuracy": predictions.accuracy,
        "accuracy_low": low,
        "accuracy_high": high,
        "chance": max(least_chance, metrics.majority_share(predictions)),
        "n_trials": predictions.n_trials,
        "subjects": predictions.subject_accuracies(),
    }


def outcome(control: Control) -> str:
    if control["flagged"]:
        return "FLAGGED"
    return "skipped" if "skipped" in control else "not tested" if "untested" in control else "ok"


def skipped(reason: str) -> Control:
    return {"accuracy": None, "accuracy_low": None, "accuracy_high": None, "flagged": False, "skipped": reason}


def is_above_chance(score: Control) -> bool:
    return score["p"] <= ALPHA and score["accuracy"] - score["chance"] >= LEAST_EXCESS


def against_chance(predictions: Predictions, least_chance: float, p: float | None = None) -> Control:
    """Return `scored` with the p-value of being above chance. Without a given `p`, it comes from a binomial test."""
    score = scored(predictions, least_chance)
    return score | {"p": metrics.p_above_chance(predictions, score["chance"]) if p is None else p}


def negative_control(predictions: Predictions, least_chance: float, p: float | None = None) -> Control:
    """Score a control that should be at chance, and flag it if it is above."""
    score = against_chance(predictions, least_chance, p)
    score["flagged"] = is_above_chance(score)
    # The control makes no claim about new subjects, so the interval is over trials and not over subjects.
    low, high = metrics.accuracy_interval(predictions, by_subject=False)
    if not score["flagged"] and (low > score["chance"] + LEAST_EXCESS or high > score["chance"] + _WIDEST_OK):
        score["untested"] = f"Too few trials to tell: it may be as high as {high:.2f}."
    return score


def _per_trial(predictions: Predictions) -> dict[tuple[str, str, str, int], float]:
    rows = defaultdict(list)
    for trial, is_right in zip(predictions.trial_ids(), predictions.correct.tolist(), strict=True):
        rows[trial].append(is_right)
    return {trial: sum(hits) / len(hits) for trial, hits in rows.items()}


def gap(higher: Predictions, lower: Predictions) -> Control:
    """Return how much more accurate `higher` is on the trials that both tested, with a one-sided p-value.

    Two single splits may share few test trials; then their whole scores are compared, unpaired.
    """
    first, second = _per_trial(higher), _per_trial(lower)
    shared = [first[trial] - second[trial] for trial in first if trial in second]
    if len(shared) >= 0.5 * min(len(first), len(second)):
        lead, samples = float(np.mean(shared)), [shared]
    else:
        samples = [list(first.values()), list(second.values())]
        lead = float(np.mean(samples[0]) - np.mean(samples[1]))
    # Adding 1 / n to each variance keeps a few identical differences from giving a p-value of zero.
    variance = metrics.FOLD_INFLATION * sum((np.var(sample) + 1 / len(sample)) / len(sample) for sample in samples)
    return {"gap": lead, "gap_p": float(special.ndtr(-lead / np.sqrt(variance)))}


def is_clear_gap(control: Control) -> bool:
    """Return whether a gap is both significant and large enough to matter."""
    return control["gap_p"] <= ALPHA and control["gap"] >= LEAST_GAP


def _margin(score: Control) -> float:
    return float(score["accuracy"] - score["chance"])


def rhythm_control(predictions: Predictions, least_chance: float, p: float, run: Predictions) -> Control:
    """Flag a run that is above chance if the mu and beta rhythms reach less than half of its margin over chance."""
    run_score = against_chance(run, least_chance)
    control = against_chance(predictions, least_chance, p) | gap(run, predictions)
    keeps_half = _margin(control) >= _margin(run_score) / 2
    control["flagged"] = is_above_chance(run_score) and is_clear_gap(control) and not keeps_half
    if not is_above_chance(run_score):
        control["untested"] = "The run is not clearly above chance, so there is no margin to explain."
    elif not (keeps_half or control["flagged"]):
        control["untested"] = "It is under half the run's margin, but there are too few trials to be sure."
    return control


def cue_control(probe: Control, late: Control) -> Control:
    """Combine a probe that found a response to the cue with the score of the model on the later part of the trials.

    The flag is cleared only if the model loses little on the later part, and is well ahead of the probe there.
    """
    return probe | {"late": late, "flagged": is_clear_gap(late) or _margin(probe) >= 0.75 * _margin(late)}


def repeat_rate(predictions: Predictions) -> tuple[float, float] | None:
    """Return how often a trial has the class of the one before it, and how often it would in a random order."""
    labels = dict(zip(predictions.trial_ids(), predictions.y.tolist(), strict=True))
    pairs = [(y, labels[before]) for (*run, n), y in labels.items() if (before := (*run, n - 1)) in labels]
    shares = np.bincount(predictions.y) / len(predictions)
    return (float(np.mean([now == then for now, then in pairs])), float(shares @ shares)) if pairs else None
