"""Ridge regression as a calibrated classifier, with its penalty chosen by cross-validation in closed form."""

from dataclasses import dataclass, field

import numpy as np

from mibench.data.trials import Trials
from mibench.models.base import FitContext, FitReport, best_gain, flatten, log_loss, softmax
from mibench.models.classical import LinearDecoder

# The candidate penalties, in units of the mean squared norm of a trial's centred features.
_RIDGES = (0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
# A `Correction` shrinks at most `_N_AXES` principal components. It limits their variance to about `_VARIANCE_RATIO`
# times the mean variance of the features.
_N_AXES, _VARIANCE_RATIO = 64, 10


def decompose(features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the left singular vectors and the squared singular values, computed from the smaller Gram matrix."""
    if len(features) <= features.shape[1]:
        values, left = np.linalg.eigh(features @ features.T)
        return left, values.clip(0)
    values, right = np.linalg.eigh(features.T @ features)
    kept = values > 1e-10 * values[-1]
    return features @ right[:, kept] / np.sqrt(values[kept]), values[kept]


def _principal_axes(features: np.ndarray, left: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the top principal axes as columns, scaled so that `x - x @ axes @ axes.T` shrinks those components."""
    limit, top_values = _VARIANCE_RATIO * values.sum() / features.shape[1], np.maximum(values[-_N_AXES:], 1e-30)
    lengths = np.sqrt((1 - np.sqrt(limit / (top_values + limit))) / top_values)
    return (features.T @ left[:, -_N_AXES:] * lengths).astype(np.float32)


def held_out_scores(
    left: np.ndarray, values: np.ndarray, targets: np.ndarray, groups: list[np.ndarray], ridges: list[float]
) -> list[np.ndarray]:
    """Return, for each ridge penalty, the scores that each group gets from a fit on all the other groups.

    `left` and `values` come from `decompose`. scikit-learn has this closed form only for leaving out single rows.
    """
    per_ridge = []
    for ridge in ridges:
        shrunk = left * (values / (values + ridge))
        residuals, scores = targets - shrunk @ (left.T @ targets), targets.copy()
        for rows in groups:
            scores[rows] -= np.linalg.solve(np.eye(len(rows)) - shrunk[rows] @ left[rows].T, residuals[rows])
        per_ridge.append(scores)
    return per_ridge


@dataclass(kw_only=True)
class Ridge(LinearDecoder):
    """Ridge regression on one-hot classes. Its logits are calibrated, so those of independent models can be added.

    The penalty and the scale of the logits are chosen by leaving out each training subject in turn. With fewer than
    three subjects, each block or trial is left out.
    """

    # The top principal axes of the training features. Models saved by release 569c124 have none.
    loud_axes_: np.ndarray | None = field(default=None, init=False, repr=False)

    def principal_axes(self) -> np.ndarray | None:
        return self.loud_axes_

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        features, targets, penalty_unit = _centred(train)
        groups = train.groups("subject")
        groups = groups if len(groups) > 2 else train.independent_groups()
        left, values = decompose(features)
        self.loud_axes_ = _principal_axes(features, left, values)
        candidates = held_out_scores(left, values, targets, groups, [ridge * penalty_unit for ridge in _RIDGES])
        # The scores are first made small, so that the gain can fall to nearly zero if they hold no information.
        scales = [0.25 / max(scores.std(), 1e-12) for scores in candidates]
        gains = [
            scale * best_gain(scale * s, train.y, max_gain=16) for scale, s in zip(scales, candidates, strict=True)
        ]
        losses = [log_loss(softmax(gain * s), train.y) for gain, s in zip(gains, candidates, strict=True)]
        self.ridge_, self.gain_ = _RIDGES[int(np.argmin(losses))], float(gains[int(np.argmin(losses))])
        self.refit(train, context)
        return FitReport(details={"ridge": self.ridge_})

    def refit(self, trials: Trials, context: FitContext) -> None:
        from scipy.linalg import cho_factor, cho_solve

        features, targets, penalty_unit = _centred(trials)
        is_wide = len(features) <= features.shape[1]
        gram = features @ features.T if is_wide else features.T @ features
        factor = cho_factor(gram + self.ridge_ * penalty_unit * np.eye(len(gram)))
        weights = features.T @ cho_solve(factor, targets) if is_wide else cho_solve(factor, features.T @ targets)
        self.weights_ = self.gain_ * weights
        self.bias_ = -flatten(trials).mean(axis=0) @ self.weights_


def _centred(trials: Trials) -> tuple[np.ndarray, np.ndarray, float]:
    """Return the centred features, the centred one-hot targets, and the mean squared norm of those features."""
    features, targets = flatten(trials).astype(float), np.eye(len(trials.classes))[trials.y]
    features -= features.mean(axis=0)
    return features, targets - targets.mean(axis=0), max(float((features**2).sum()) / len(features), 1e-12)
