"""The extreme learning machine: a random hidden layer, and output weights in closed form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from mibench.core.ranges import Positive, Width
from mibench.data.trials import Trials
from mibench.models.base import Decoder, FitContext, FitReport, best_gain, flatten, softmax

if TYPE_CHECKING:
    from torch import Tensor

_RIDGES = (1.0, 10.0, 100.0, 1e3, 1e4)


def solve_svd(hidden: np.ndarray, targets: np.ndarray, ridges: Sequence[float]) -> list[np.ndarray]:
    """Return, for each ridge penalty λ, the w that minimises |Hw - T|² + λ|w|². It uses the SVD of H."""
    left, singular, right = np.linalg.svd(hidden, full_matrices=False)
    projected = left.T @ targets
    return [right.T @ ((singular / (singular**2 + ridge))[:, None] * projected) for ridge in ridges]


def solve_lu(hidden: np.ndarray, targets: np.ndarray, ridges: Sequence[float]) -> list[np.ndarray]:
    """Return the same weights as `solve_svd`, by pivoted LU. H is not square, so HᵀH + λI is factorised."""
    from scipy.linalg import lu_factor, lu_solve

    gram, right_side = hidden.T @ hidden, hidden.T @ targets
    solutions = []
    for ridge in ridges:
        system = gram.T.copy(order="F")  # LAPACK needs column-major order.
        np.fill_diagonal(system, gram.diagonal() + ridge)
        solutions.append(
            lu_solve(lu_factor(system, overwrite_a=True, check_finite=False), right_side, check_finite=False)
        )
    return solutions


SOLVERS = {"svd": solve_svd, "lu": solve_lu}


@dataclass(kw_only=True)
class Elm(Decoder):
    """An extreme learning machine: `neurons` random tanh units, followed by ridge regression on the classes.

    The features must be centred and have about unit variance. If `ridge` is None, the penalty is chosen on the
    validation trials.
    """

    neurons: Width
    solver: Literal["svd", "lu"] = "lu"
    ridge: Positive | None = None

    def _hidden(self, trials: Trials) -> np.ndarray:
        return np.tanh(flatten(trials) @ self.input_weights_.T + self.input_bias_).astype(float)

    def _solve(self, trials: Trials, ridges: Sequence[float]) -> list[np.ndarray]:
        """Return the output weights for each ridge penalty, and store the means of the hidden units and targets."""
        hidden, targets = self._hidden(trials), _targets(trials)
        self.centre_, self.bias_ = hidden.mean(axis=0), targets.mean(axis=0)
        return SOLVERS[self.solver](hidden - self.centre_, targets - self.bias_, ridges)

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        n_features = train.n_chans * train.n_times
        # The weights are drawn neuron by neuron, so that a wider layer contains a narrower one and the scores of a
        # sweep over `neurons` change smoothly.
        drawn = 2 * np.random.default_rng(context.seed).random((self.neurons, n_features + 1), dtype=np.float32) - 1
        self.input_weights_, self.input_bias_ = drawn[:, 1:] / np.float32(np.sqrt(n_features)), drawn[:, 0] / 2
        ridges = _RIDGES if self.ridge is None else [self.ridge]
        candidates = self._solve(train, ridges)
        hidden = self._hidden(valid) - self.centre_
        scores = [hidden @ weights + self.bias_ for weights in candidates]
        best = int(np.argmin([((score - _targets(valid)) ** 2).mean() for score in scores]))
        self.ridge_, self.output_weights_, self.gain_ = ridges[best], candidates[best], best_gain(scores[best], valid.y)
        return FitReport(details={"ridge": self.ridge_}, validation=softmax(self.gain_ * scores[best]))

    def refit(self, trials: Trials, context: FitContext) -> None:
        (self.output_weights_,) = self._solve(trials, [self.ridge_])

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return softmax(self.gain_ * ((self._hidden(trials) - self.centre_) @ self.output_weights_ + self.bias_))

    def torch_scores(self, inputs: Tensor) -> Tensor:
        tensor = inputs.new_tensor
        hidden = (inputs.flatten(1) @ tensor(self.input_weights_).T + tensor(self.input_bias_)).tanh()
        return self.gain_ * ((hidden - tensor(self.centre_)) @ tensor(self.output_weights_) + tensor(self.bias_))

    def count_parameters(self) -> int:
        return int(self.input_weights_.size + self.input_bias_.size + self.output_weights_.size + self.bias_.size)


def _targets(trials: Trials) -> np.ndarray:
    """Return the regression targets (trials, classes): 1 for the trial's class and -1 for the others."""
    return 2 * np.eye(len(trials.classes))[trials.y] - 1
