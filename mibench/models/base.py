"""The base classes of all decoders, what `fit` receives and returns, and a few helpers for probabilities."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mibench.core.cache import Cache
from mibench.core.clock import working_seconds
from mibench.core.hashing import digest
from mibench.core.state import Stateful
from mibench.core.versions import model_code_version
from mibench.data.trials import Trials
from mibench.training.outputs import Outputs
from mibench.training.trainer_config import Training

if TYPE_CHECKING:
    from torch import Tensor

    from mibench.models.pipeline import Pipeline


@dataclass(frozen=True)
class FitContext:
    """The seed, the number of threads and the cache that a fit uses, and the places for its output."""

    seed: int = 0
    threads: int = 1
    cache: Cache | None = None
    # The seconds that each use of the cache saved. They are added to a fold's time, so that it does not depend on the
    # cache.
    saved_seconds: list[float] = field(default_factory=list)
    outputs: Outputs = field(default_factory=Outputs)

    def within(self, part: str) -> Self:
        """Return the context for a further training within this fit, whose files go to the subfolder `part`."""
        return replace(self, outputs=self.outputs.within(part))

    def cached(self, stage: str, key_parts: Any, compute: Callable[[], Any]) -> Any:
        """Return `compute()`, or its cached result. The key also covers the seed, the threads and the code."""
        if self.cache is None:
            return compute()

        def timed() -> dict[str, Any]:
            began = working_seconds()
            return {"value": compute(), "seconds": working_seconds() - began}

        lookup_began = working_seconds()
        # The number of threads changes the order of sums, and with it the last digits of a result.
        key = digest(key_parts, self.seed, self.threads, model_code_version())
        entry = self.cache.fetch_shared(stage, key, timed)
        self.saved_seconds.append(entry["seconds"] - (working_seconds() - lookup_began))
        return entry["value"]


@dataclass
class FitReport:
    """What a fit reports about itself: its learning curve, its choices and its validation probabilities."""

    history: list[dict[str, float]] = field(default_factory=list)  # There is one row per epoch.
    details: dict[str, Any] = field(default_factory=dict)  # These were chosen or measured without the test trials.
    arrays: dict[str, np.ndarray] = field(default_factory=dict)  # These are small arrays for figures.
    # The probabilities of the validation trials, from before any refit on them.
    validation: np.ndarray = field(default_factory=lambda: np.empty(0))
    # For each config key that had no effect on these trials, the reason.
    unused: dict[str, str] = field(default_factory=dict)
    # The fields of each network's `LossSummary`, under the prefix of its config keys: "" or, for example, "member2.".
    progress: dict[str, dict[str, float]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # Sentences for the user on how the model was trained.
    cautions: dict[str, str] = field(default_factory=dict)  # The text of each caveat that the fit found, by its code.


@dataclass(kw_only=True)
class Decoder(Stateful):
    """A classifier that turns trials, or their features, into class probabilities."""

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        """Fit on `train`. Choices such as the stopping epoch or the regularisation may be made on `valid`."""
        raise NotImplementedError

    @property
    def refits(self) -> bool:
        """Whether the pipeline calls `refit` after it has scored the validation trials."""
        return False

    def refit(self, trials: Trials, context: FitContext) -> None:
        """Fit again on the training and validation trials together, keeping the choices that `fit` made."""
        raise NotImplementedError

    def predict_proba(self, trials: Trials) -> np.ndarray:
        """Return the probabilities (trials, classes). The labels of `trials` are hidden."""
        raise NotImplementedError

    def transform(self, trials: Trials) -> np.ndarray:
        """Return the vectors (trials, features) that the decoder's last stage classifies."""
        return flatten(trials)

    def torch_scores(self, inputs: Tensor) -> Tensor:
        """Return the scores (rows, classes) before the softmax or other output activation, with their gradient.

        Only decoders that are or follow a network have them.
        """
        raise NotImplementedError

    def fitted_object(self) -> Any:
        """Return the torch module or the scikit-learn estimator that was fitted, or None if there is none."""
        return None

    def standardise(self, inputs: np.ndarray) -> np.ndarray:
        """Return the decoder's inputs as `fitted_object` takes them."""
        return inputs

    def principal_axes(self) -> np.ndarray | None:
        """Return the top principal axes (inputs, axes) of the training inputs for `Correction`, or None.

        They are not of unit length, but scaled so that `x - x @ axes @ axes.T` shrinks those components.
        """
        return None

    def members_with(self, trials: Trials) -> Iterator[tuple[Pipeline, Trials]]:
        """Yield each member of an ensemble, with these trials as that member would receive them."""
        return iter(())

    def count_parameters(self) -> int | None:
        """Return the number of fitted parameters, or None if it is not known."""
        return None


@dataclass(kw_only=True)
class TrainedDecoder(Decoder):
    """A decoder that trains a network, and so takes the sections of `Training`."""

    training: Training

    @property
    def refits(self) -> bool:
        return self.training.trainer.refit

    def fine_tune(self, person_trials: Trials, context: FitContext) -> None:
        """Continue training on one person's trials alone."""
        raise NotImplementedError


def softmax(scores: np.ndarray) -> np.ndarray:
    """Return the softmax over the last axis. SciPy's is not used, because importing it would slow every command."""
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def log_loss(probabilities: np.ndarray, y: np.ndarray) -> float:
    return float(-np.log(np.maximum(probabilities[np.arange(len(y)), y], 1e-12)).mean())


def best_gain(scores: np.ndarray, y: np.ndarray, max_gain: float = 8) -> float:
    """Return the factor that turns scores of about ±1 into the logits with the lowest log loss.

    The factor is positive, so it changes no predicted class.
    """
    gains = np.geomspace(0.25, max_gain, 31)
    return float(gains[np.argmin([log_loss(one, y) for one in softmax(gains[:, None, None] * scores)])])


def flatten(trials: Trials) -> np.ndarray:
    """Return one feature vector per trial, as (trials, channels * samples)."""
    return trials.X.reshape(len(trials), -1)


Context = FitContext  # Pickled estimators of release 131dca8 use this name.
