"""A user's own scikit-learn classifier or pipeline as a decoder."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mibench.core import estimators
from mibench.core.components import Component
from mibench.core.errors import InputError
from mibench.core.tracebacks import users_frames
from mibench.data.trials import Trials
from mibench.models.base import FitContext, softmax
from mibench.models.classical import Refitting
from mibench.preprocessing.scikit_steps import are_vectors
from mibench.training.sizes import sizes_of


@dataclass(kw_only=True)
class ScikitDecoder(Refitting):
    """A decoder that fits the estimator on (trials, channels, samples), or on one vector per trial if that fails."""

    component: Component

    def refit(self, trials: Trials, context: FitContext) -> None:
        estimator = self.component.with_sizes(sizes_of(trials)).build()
        if not hasattr(estimator, "fit"):
            raise InputError(f"{self.component.target} is neither a torch module nor a scikit-learn classifier.")
        self._estimator = estimators.seeded(estimator, context.seed)

        def fit(flat: bool) -> None:
            self.flat_ = flat or are_vectors(trials)
            estimator.fit(self._inputs(trials), trials.y)

        try:
            estimators.fit_to_trials_or_vectors(fit)
        except ValueError as error:
            if users_frames(error):
                raise
            # A library refuses a wrong argument only when it is fitted.
            raise InputError(f"The model {self.component.class_name} could not be fitted: {error}") from error

    def _inputs(self, trials: Trials) -> np.ndarray:
        signals = trials.X.astype(float)
        return signals.reshape(len(trials), -1) if self.flat_ else signals

    def predict_proba(self, trials: Trials) -> np.ndarray:
        inputs = self._inputs(trials)
        if hasattr(self._estimator, "predict_proba"):
            return self._estimator.predict_proba(inputs)
        if not hasattr(self._estimator, "decision_function"):
            return np.eye(len(trials.classes))[self._estimator.predict(inputs)]
        scores = self._estimator.decision_function(inputs)
        return softmax(scores[:, None] * [-0.5, 0.5] if scores.ndim == 1 else scores)

    def transform(self, trials: Trials) -> np.ndarray:
        """Return the input of a pipeline's last step. Any other estimator's features are its own input."""
        inputs, has_steps = self._inputs(trials), len(getattr(self._estimator, "steps", ())) > 1
        return np.reshape(self._estimator[:-1].transform(inputs) if has_steps else inputs, (len(trials), -1))

    def fitted_object(self) -> Any:
        return self._estimator

    def standardise(self, inputs: np.ndarray) -> np.ndarray:
        return inputs.reshape(len(inputs), -1) if self.flat_ else inputs

    def state(self) -> dict[str, Any]:
        return super().state() | {"skops": estimators.to_array(self._estimator)}

    def restore(self, state: dict[str, Any]) -> None:
        self._estimator = estimators.from_array(state.get("skops", np.empty(0)), self.component)
        super().restore(state)
