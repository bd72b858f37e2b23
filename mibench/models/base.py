"""The contract that every decoder, deep or classical, keeps."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from mibench.core.cache import Cache
from mibench.core.clock import working_seconds
from mibench.core.hashing import digest
from mibench.core.state import Stateful
from mibench.core.versions import model_code_version
from mibench.data.trials import Trials
from mibench.training.trainer_config import Training

if TYPE_CHECKING:
    from mibench.models.pipeline import Pipeline


@dataclass(frozen=True)
class FitContext:
    """What a fit needs besides data and settings."""

    seed: int = 0
    threads: int = 1
    cache: Cache | None = None
    saved_seconds: list[float] = field(default_factory=list)  # so that a fold's time does not depend on the cache

    def cached(self, stage: str, key_parts: Any, compute: Callable[[], Any]) -> Any:
        if self.cache is None:
            return compute()

        def timed() -> dict[str, Any]:
            began = working_seconds()
            return {"value": compute(), "seconds": working_seconds() - began}

        asked = working_seconds()
        # Sums are ordered by thread, so the thread count reaches the last digits of a result.
        key = digest(key_parts, self.seed, self.threads, model_code_version())
        entry = self.cache.fetch_shared(stage, key, timed)
        self.saved_seconds.append(entry["seconds"] - (working_seconds() - asked))
        return entry["value"]


@dataclass
class FitReport:
    history: list[dict[str, float]] = field(default_factory=list)  # a row per epoch
    details: dict[str, Any] = field(default_factory=dict)  # what was chosen or measured on the training side
    arrays: dict[str, np.ndarray] = field(default_factory=dict)  # small, for figures
    validation: np.ndarray = field(default_factory=lambda: np.empty(0))  # probabilities, from before any refit
    unused: dict[str, str] = field(default_factory=dict)  # why a key had no effect on these trials, by key
    # How far each network got, as the fields of a `Progress`, by the prefix of its keys: "" or such as "member2.".
    progress: dict[str, dict[str, float]] = field(default_factory=dict)


@dataclass(kw_only=True)
class Decoder(Stateful):
    """Learns to turn trials, or their features, into class probabilities."""

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        """Learn from `train`, and make any choice (when to stop, how much to shrink) on `valid`."""
        raise NotImplementedError

    @property
    def refits(self) -> bool:
        """Whether `refit` follows, once the validation trials have been scored."""
        return False

    def refit(self, trials: Trials, context: FitContext) -> None:
        """Learn again from training and validation trials together, keeping the choices of `fit`."""
        raise NotImplementedError

    def predict_proba(self, trials: Trials) -> np.ndarray:
        """Probabilities (trials, classes). The labels of `trials` are hidden."""
        raise NotImplementedError

    def principal_axes(self) -> np.ndarray | None:
        """The directions (inputs, axes) in which its training inputs varied most, if it keeps them for `Correction`."""
        return None

    def members_with(self, trials: Trials) -> Iterator[tuple[Pipeline, Trials]]:
        """The pipelines within it, each with what it would be given of these trials."""
        return iter(())

    def count_parameters(self) -> int | None:
        return None


@dataclass(kw_only=True)
class TrainedDecoder(Decoder):
    """A decoder that trains a network, and so takes the `optimizer` and `trainer` sections."""

    training: Training

    @property
    def refits(self) -> bool:
        return self.training.trainer.refit

    def fine_tune(self, own: Trials, context: FitContext) -> None:
        """Go on training, on one person's trials alone."""
        raise NotImplementedError


def softmax(scores: np.ndarray) -> np.ndarray:
    """Softmax over the last axis. It is tested against SciPy's, whose import every command would wait for."""
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def log_loss(probabilities: np.ndarray, y: np.ndarray) -> float:
    return float(-np.log(np.maximum(probabilities[np.arange(len(y)), y], 1e-12)).mean())


def best_gain(scores: np.ndarray, y: np.ndarray, most: float = 8) -> float:
    """The factor that turns scores of about ±1 into the best-calibrated logits. It keeps their order."""
    gains = np.geomspace(0.25, most, 31)
    return float(gains[np.argmin([log_loss(one, y) for one in softmax(gains[:, None, None] * scores)])])


def flatten(trials: Trials) -> np.ndarray:
    return trials.X.reshape(len(trials), -1)


Context = FitContext  # Pickled estimators of release 131dca8 use this name.
