"""A correction of a decoder's probabilities, fitted on one person's labelled trials.

It adapts a model of other people to that person, and does not need the model's training data.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from mibench.core.state import Stateful
from mibench.data.trials import Trials
from mibench.models.base import flatten

# The decoder's error is modelled as the sum of three terms: a linear function of the features (the person's own
# pattern), an error in the decoder's confidence, and a bias towards a class. Each pair below is a candidate prior
# variance of a term, relative to the noise variance, and the prior odds of that candidate. The last two terms are large
# only if a model is not aligned.
_PATTERN_PRIORS = ((1.0, 1), (4.0, 1), (16.0, 1))
_CONFIDENCE_PRIORS = ((0.0, 3), (1.0, 1))
_BIAS_PRIORS = ((0.0, 20), (0.3, 1))
_TRIALS_PER_DIRECTION, _MAX_PATTERN_VARIANCE = 25, 10.0
_TRIALS_FOR_HALF_VARIANCE = 30
_FLOOR_SOFTNESS = 0.05  # Probabilities are kept above 0 by a smooth floor of this width.


@dataclass(kw_only=True)
class Correction(Stateful):
    """Gaussian-process regression of a decoder's errors on its inputs and its probabilities.

    The result is an average over several priors, weighted by their marginal likelihood, so a few trials change little.
    """

    def fit(self, inputs: Trials, probabilities: np.ndarray, principal_axes: np.ndarray | None) -> None:
        """Fit the correction to the decoder's `probabilities` for the labelled `inputs`.

        The features are shrunk along `principal_axes`, because what varies most in all people is mostly noise.
        """

        def shrunk(rows: np.ndarray) -> np.ndarray:
            return rows if principal_axes is None else rows - rows @ principal_axes @ principal_axes.T

        # The windows and views of a trial are not independent, so they are averaged into one observation.
        groups, flat = inputs.trial_groups("y"), flatten(inputs)
        features, trial_probabilities = (
            np.stack([a[rows].mean(axis=0, dtype=float) for rows in groups]) for a in (flat, probabilities)
        )
        n_trials, n_classes = trial_probabilities.shape
        errors = np.eye(n_classes)[[inputs.y[rows[0]] for rows in groups]] - trial_probabilities
        self.centre_ = features.mean(axis=0)
        features, centred_probabilities = shrunk(features - self.centre_), trial_probabilities - 1 / n_classes
        gram = features @ features.T
        pattern_scale = _pattern_variance(gram) / max(np.trace(gram) / n_trials, 1e-30)

        log_evidence, solutions = [], []
        for (pattern, pattern_odds), (confidence, confidence_odds), (bias, bias_odds) in product(
            _PATTERN_PRIORS, _CONFIDENCE_PRIORS, _BIAS_PRIORS
        ):
            covariance = (
                pattern * pattern_scale * gram
                + confidence * centred_probabilities @ centred_probabilities.T
                + bias
                + np.eye(n_trials)
            )
            duals = np.linalg.solve(covariance, errors)
            # The noise variance is integrated out, under a weak prior.
            misfit = (n_trials + 4) * np.log((errors * duals).sum() + 1.5) + np.linalg.slogdet(covariance)[1]
            log_evidence.append(np.log(pattern_odds * confidence_odds * bias_odds) - (n_classes - 1) / 2 * misfit)
            solutions.append([pattern * pattern_scale * duals, confidence * duals, bias * duals])
        posterior = np.exp(np.array(log_evidence) - max(log_evidence))
        pattern_duals, confidence_duals, bias_duals = np.tensordot(posterior / posterior.sum(), solutions, axes=1)
        self.weights_, self.mixing_, self.bias_ = (
            shrunk(features).T @ pattern_duals,
            centred_probabilities.T @ confidence_duals,
            bias_duals.sum(axis=0),
        )

    def apply(self, inputs: Trials, probabilities: np.ndarray) -> np.ndarray:
        """Return the corrected probabilities."""
        centred_probabilities = probabilities - 1 / probabilities.shape[1]
        corrected = (
            probabilities
            + (flatten(inputs) - self.centre_) @ self.weights_
            + centred_probabilities @ self.mixing_
            + self.bias_
        )
        positive = np.hypot(corrected, _FLOOR_SOFTNESS) + corrected
        return positive / positive.sum(axis=1, keepdims=True)


def _pattern_variance(gram: np.ndarray) -> float:
    """Return the scale of the prior variance of the person's own pattern.

    It grows with the effective number of directions in which the features vary, so that each direction is regularised
    equally. It is smaller if there are few trials.
    """
    n_trials = len(gram)
    # This is one over the effective number of directions. The second term removes the bias of a finite sample.
    inverse_dimension = max((gram**2).sum() / max(np.trace(gram) ** 2, 1e-300) - 1 / (n_trials - 1), 0)
    return (
        n_trials**2
        / (n_trials**2 + _TRIALS_FOR_HALF_VARIANCE**2)
        / (1 / _MAX_PATTERN_VARIANCE + _TRIALS_PER_DIRECTION * inverse_dimension)
    )
