"""An ensemble of any models, each with its own preprocessing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from mibench.core.components import Section
from mibench.core.errors import listing
from mibench.data.electrodes.names import find_channels
from mibench.data.trials import Trials
from mibench.models.base import Decoder, FitContext, FitReport, softmax
from mibench.models.pipeline import Pipeline
from mibench.models.pipeline_config import parse_members
from mibench.preprocessing.epoching import cut_again
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_PRIOR_STRENGTH = 5.0  # in trials: keeps a small validation set from silencing a member


@dataclass(kw_only=True)
class Ensemble(Decoder):
    """Combines its members' probabilities.

    `mean` averages them. `product` adds their logarithms, for members that see independent evidence, and `stack`
    weights those on the validation trials.

    A member's preprocessing acts on the ensemble's trials, so it can only narrow them. Each member has
    its own seed, so naming one model several times makes a seed ensemble.
    """

    members: list[Section]
    combine: Literal["mean", "product", "stack"] = "mean"

    def __post_init__(self) -> None:
        self.pipelines = [Pipeline(member) for member in parse_members(self.members)]

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        report, opinions = FitReport(), []
        for number, pipeline in enumerate(self.pipelines):
            sides = cut_again(train, pipeline.preprocessing), cut_again(valid, pipeline.preprocessing)
            fitted = pipeline.fit(*sides, replace(context, seed=context.seed + number))
            accuracy = float((fitted.validation.argmax(axis=1) == valid.y).mean())
            report.history = report.history or fitted.history
            report.details[f"member{number + 1}_validation_accuracy"] = accuracy
            unused = fitted.unused | _out_of_reach(pipeline.preprocessing, train)
            report.unused |= {f"member{number + 1}.{key}": why for key, why in unused.items()}
            report.progress |= {f"member{number + 1}.{key}": one for key, one in fitted.progress.items()}
            opinions.append(fitted.validation)
        self.weights_ = np.ones(len(opinions))
        if self.combine == "stack":
            self.weights_ = _stacking_weights(np.stack(opinions), valid.y)
            report.details["weights"] = self.weights_.round(3).tolist()
        # Members may since have been refitted on the validation trials, so they cannot be asked again.
        report.validation = self._combine(np.stack(opinions))
        return report

    def _combine(self, opinions: np.ndarray) -> np.ndarray:
        if self.combine == "mean":
            return opinions.mean(axis=0)
        return softmax(np.tensordot(self.weights_, _logs(opinions), axes=1))

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return self._combine(np.stack([member.predict(own).trials for member, own in self.members_with(trials)]))

    def members_with(self, trials: Trials) -> Iterator[tuple[Pipeline, Trials]]:
        return ((pipeline, cut_again(trials, pipeline.preprocessing)) for pipeline in self.pipelines)

    def count_parameters(self) -> int:
        return sum(pipeline.decoder.count_parameters() or 0 for pipeline in self.pipelines)

    def state(self) -> dict[str, Any]:
        return super().state() | {"members": [pipeline.state() for pipeline in self.pipelines]}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        for pipeline, member_state in zip(self.pipelines, state["members"], strict=True):
            pipeline.restore(member_state)


def _out_of_reach(preprocessing: PreprocessingConfig, trials: Trials) -> dict[str, str]:
    """Why a member cannot have the span or the channels that it asks for, by key."""
    slack, reasons = 1 / trials.sfreq, {}
    why = f"a member can only narrow the ensemble's {trials.tmin:g} to {trials.tmax:.3g} s. Set it for the ensemble too"
    if preprocessing.tmin is not None and preprocessing.tmin < trials.tmin - slack:
        reasons["preprocessing.tmin"] = why
    if preprocessing.tmax is not None and preprocessing.tmax > trials.tmax + slack:
        reasons["preprocessing.tmax"] = why
    if missing := find_channels(preprocessing.channels or (), trials.ch_names)[1]:
        reasons["preprocessing.channels"] = f"the ensemble's trials lack {listing(missing)}, so it cannot hold in full"
    return reasons


def _logs(probabilities: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(probabilities, 1e-4))


def _stacking_weights(opinions: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Non-negative weights of the members' log-probabilities, drawn towards equal."""
    from scipy.optimize import minimize

    logs, truth = _logs(opinions), np.eye(opinions.shape[2])[y]
    equal = np.full(len(opinions), 1 / len(opinions))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        probabilities = softmax(np.tensordot(weights, logs, axes=1))
        value = -(truth * np.log(probabilities + 1e-12)).sum() + _PRIOR_STRENGTH * ((weights - equal) ** 2).sum()
        return value, ((probabilities - truth) * logs).sum(axis=(1, 2)) + 2 * _PRIOR_STRENGTH * (weights - equal)

    return minimize(loss, equal, jac=True, bounds=[(0, None)] * len(equal)).x
