"""What one person's labelled trials add to a model of other people, whose training data is no longer at hand."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from mibench.core.state import Stateful
from mibench.data.trials import Trials
from mibench.models.base import flatten

# Prior variances, as shares of the noise's, each with its prior odds: of the person's own pattern, of an error in
# the model's confidence, and of a bias towards a class. The last two are large only where a model is not aligned.
_PATTERN = ((1.0, 1), (4.0, 1), (16.0, 1))
_CONFIDENCE = ((0.0, 3), (1.0, 1))
_BIAS = ((0.0, 20), (0.3, 1))
_TRIALS_PER_DIRECTION, _LARGEST_PATTERN = 25, 10.0
_HALF_TRUSTED = 30  # trials
_SOFTNESS = 0.05  # of the floor that keeps probabilities above 0


@dataclass(kw_only=True)
class Correction(Stateful):
    """Gaussian-process regression of a decoder's errors on its inputs and its answers.

    It averages over several priors by how well each explains the errors, so a few trials change little.
    """

    def fit(self, inputs: Trials, probabilities: np.ndarray, principal_axes: np.ndarray | None) -> None:
        """What varies much in everyone is mostly noise, so `principal_axes` are turned down."""

        def quietened(rows: np.ndarray) -> np.ndarray:
            return rows if principal_axes is None else rows - rows @ principal_axes @ principal_axes.T

        # The windows and views of a trial are one piece of evidence.
        groups, flat = inputs.trial_groups("y"), flatten(inputs)
        features, answers = (
            np.stack([a[rows].mean(axis=0, dtype=float) for rows in groups]) for a in (flat, probabilities)
        )
        count, n_classes = answers.shape
        errors = np.eye(n_classes)[[inputs.y[rows[0]] for rows in groups]] - answers
        self.centre_ = features.mean(axis=0)
        features, leanings = quietened(features - self.centre_), answers - 1 / n_classes
        gram = features @ features.T
        unit = _pattern_variance(gram) / max(np.trace(gram) / count, 1e-30)

        evidence, solutions = [], []
        for (pattern, odds1), (confidence, odds2), (bias, odds3) in product(_PATTERN, _CONFIDENCE, _BIAS):
            covariance = pattern * unit * gram + confidence * leanings @ leanings.T + bias + np.eye(count)
            duals = np.linalg.solve(covariance, errors)
            # The noise's own variance is integrated out, under a weak prior.
            misfit = (count + 4) * np.log((errors * duals).sum() + 1.5) + np.linalg.slogdet(covariance)[1]
            evidence.append(np.log(odds1 * odds2 * odds3) - (n_classes - 1) / 2 * misfit)
            solutions.append([pattern * unit * duals, confidence * duals, bias * duals])
        shares = np.exp(np.array(evidence) - max(evidence))
        of_pattern, of_confidence, of_bias = np.tensordot(shares / shares.sum(), solutions, axes=1)
        self.weights_, self.mixing_, self.bias_ = (
            quietened(features).T @ of_pattern,
            leanings.T @ of_confidence,
            of_bias.sum(axis=0),
        )

    def apply(self, inputs: Trials, probabilities: np.ndarray) -> np.ndarray:
        leanings = probabilities - 1 / probabilities.shape[1]
        corrected = (
            probabilities + (flatten(inputs) - self.centre_) @ self.weights_ + leanings @ self.mixing_ + self.bias_
        )
        positive = np.hypot(corrected, _SOFTNESS) + corrected
        return positive / positive.sum(axis=1, keepdims=True)


def _pattern_variance(gram: np.ndarray) -> float:
    """It grows with the number of directions in which the features vary, so that each is held alike."""
    count = len(gram)
    # One over that number. A sample of `count` overstates it by the second term.
    narrowness = max((gram**2).sum() / max(np.trace(gram) ** 2, 1e-300) - 1 / (count - 1), 0)
    return count**2 / (count**2 + _HALF_TRUSTED**2) / (1 / _LARGEST_PATTERN + _TRIALS_PER_DIRECTION * narrowness)
