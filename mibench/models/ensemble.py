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
from mibench.models.pipeline_config import TRAINING_SECTIONS, parse_members
from mibench.preprocessing.epoching import preprocess_for_member
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.scikit_steps import LEFT_OUT

# The pull of the stacking weights towards equal, in trials. It keeps a small validation set from giving a member a
# weight of zero.
_PRIOR_STRENGTH = 5.0


@dataclass(kw_only=True)
class Ensemble(Decoder):
    """A decoder that combines the probabilities of several models, its `members`.

    `combine` is one of:

    - `mean`, which averages the probabilities;
    - `product`, which adds their logarithms, and suits members that use independent evidence;
    - `stack`, which adds their logarithms with weights that are fitted on the validation trials.

    Each member's preprocessing is applied to the ensemble's trials, so it cannot add channels or lengthen the trials.
    Each member has its own seed, so naming one model several times makes a seed ensemble.
    """

    members: list[Section]
    combine: Literal["mean", "product", "stack"] = "mean"

    def __post_init__(self) -> None:
        self.pipelines = [Pipeline(member) for member in parse_members(self.members)]

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        report, member_probabilities, unused_by_networks = FitReport(), [], []
        for number, pipeline in enumerate(self.pipelines):
            sides = (
                preprocess_for_member(train, pipeline.preprocessing),
                preprocess_for_member(valid, pipeline.preprocessing),
            )
            fitted = pipeline.fit(*sides, replace(context.within(f"member{number + 1}"), seed=context.seed + number))
            accuracy = float((fitted.validation.argmax(axis=1) == valid.y).mean())
            report.history = report.history or fitted.history
            report.details[f"member{number + 1}_validation_accuracy"] = accuracy
            if LEFT_OUT in fitted.details:
                report.details[f"member{number + 1}_{LEFT_OUT}"] = fitted.details[LEFT_OUT]
            unused = fitted.unused | _unmet_settings(pipeline.preprocessing, train)
            report.unused |= {f"member{number + 1}.{key}": reason for key, reason in unused.items()}
            unused_by_networks += [fitted.unused] if fitted.progress else []
            report.progress |= {f"member{number + 1}.{key}": one for key, one in fitted.progress.items()}
            report.notes += [f"Member {number + 1}: {note}" for note in fitted.notes]
            report.cautions |= fitted.cautions
            member_probabilities.append(fitted.validation)
        # The ensemble hands its training overrides to every network, so one is unused if none of them uses it.
        for key, reason in unused_by_networks[0].items() if unused_by_networks else ():
            if key.partition(".")[0] in TRAINING_SECTIONS and all(key in one for one in unused_by_networks):
                report.unused[key] = reason
        self.weights_ = np.ones(len(member_probabilities))
        if self.combine == "stack":
            self.weights_ = _stacking_weights(np.stack(member_probabilities), valid.y)
            report.details["weights"] = self.weights_.round(3).tolist()
        # The members may have been refitted on the validation trials, so their probabilities from before that are used.
        report.validation = self._combine(np.stack(member_probabilities))
        return report

    def _combine(self, member_probabilities: np.ndarray) -> np.ndarray:
        if self.combine == "mean":
            return member_probabilities.mean(axis=0)
        return softmax(np.tensordot(self.weights_, _logs(member_probabilities), axes=1))

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return self._combine(np.stack([member.predict(inputs).trials for member, inputs in self.members_with(trials)]))

    def transform(self, trials: Trials) -> np.ndarray:
        return np.hstack([member.learned_features(inputs) for member, inputs in self.members_with(trials)])

    def members_with(self, trials: Trials) -> Iterator[tuple[Pipeline, Trials]]:
        return ((pipeline, preprocess_for_member(trials, pipeline.preprocessing)) for pipeline in self.pipelines)

    def count_parameters(self) -> int:
        return sum(pipeline.decoder.count_parameters() or 0 for pipeline in self.pipelines)

    def state(self) -> dict[str, Any]:
        return super().state() | {"members": [pipeline.state() for pipeline in self.pipelines]}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        for pipeline, member_state in zip(self.pipelines, state["members"], strict=True):
            pipeline.restore(member_state)


def _unmet_settings(preprocessing: PreprocessingConfig, trials: Trials) -> dict[str, str]:
    """Return the reason, by config key, for each time limit or channel of a member that the ensemble's trials lack."""
    tolerance, reasons = 1 / trials.sfreq, {}
    span = f"{trials.tmin:g} to {trials.tmax:.3g} s"
    reason = f"a member can only narrow the ensemble's {span}. Set it for the ensemble too"
    if preprocessing.tmin is not None and preprocessing.tmin < trials.tmin - tolerance:
        reasons["preprocessing.tmin"] = reason
    if preprocessing.tmax is not None and preprocessing.tmax > trials.tmax + tolerance:
        reasons["preprocessing.tmax"] = reason
    if missing := find_channels(preprocessing.channels or (), trials.ch_names)[1]:
        reasons["preprocessing.channels"] = f"the ensemble's trials lack {listing(missing)}, which the member asks for"
    return reasons


def _logs(probabilities: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(probabilities, 1e-4))


def _stacking_weights(member_probabilities: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Fit non-negative weights of the members' log-probabilities by log loss, with a penalty on unequal weights."""
    from scipy.optimize import minimize

    logs, truth = _logs(member_probabilities), np.eye(member_probabilities.shape[2])[y]
    equal = np.full(len(member_probabilities), 1 / len(member_probabilities))

    def loss(weights: np.ndarray) -> tuple[float, np.ndarray]:
        probabilities = softmax(np.tensordot(weights, logs, axes=1))
        value = -(truth * np.log(probabilities + 1e-12)).sum() + _PRIOR_STRENGTH * ((weights - equal) ** 2).sum()
        return value, ((probabilities - truth) * logs).sum(axis=(1, 2)) + 2 * _PRIOR_STRENGTH * (weights - equal)

    return minimize(loss, equal, jac=True, bounds=[(0, None)] * len(equal)).x
