"""`preprocessing.steps`: scikit-learn transformers, and samplers that choose which trials to train on."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np

from mibench.core import estimators
from mibench.core.components import Component, locate, naming_failures
from mibench.core.errors import InputError, listing
from mibench.data.trials import Trials
from mibench.preprocessing.steps import Step

LEFT_OUT = "left_out_of_training"  # A fold's details have under this key the share of trials that samplers left out.
_VECTOR = ("vector",)  # The channels of trials that a step has turned into one vector each.
_TRIED_TRIALS = 8


def is_sampler(component: Component) -> bool:
    """Return whether the step has imbalanced-learn's `fit_resample`, and so acts only on training trials."""
    return hasattr(locate(component.target), "fit_resample")


def are_vectors(trials: Trials) -> bool:
    return trials.ch_names == _VECTOR


def check_still_signals(name: str, trials: Trials, model: str) -> None:
    """Refuse vectors and covariance matrices, which a model that reads channels and time would take for signals."""
    first = trials.read(slice(1))[0]
    are_covariances = trials.n_chans == trials.n_times and np.allclose(first, first.T, rtol=1e-4)
    if are_vectors(trials) or are_covariances:
        raise InputError(
            f"preprocessing.steps.{name} gives {'covariance matrices' if are_covariances else 'vectors'}, and {model} "
            "takes signals (channels, samples). Use a scikit-learn classifier that takes these as the model."
        )


@contextmanager
def _calling(what: str, advice: str = "") -> Iterator[None]:
    """Name the step in any error. MNE's transformers would also print several lines at each call."""
    mne = sys.modules.get("mne")
    with naming_failures(what, advice), mne.use_log_level("warning") if mne else nullcontext():
        yield


def _inputs(trials: Trials, *, flat: bool) -> np.ndarray:
    signals = trials.X.astype(float)
    return signals.reshape(len(trials), -1) if flat or are_vectors(trials) else signals


def sampled_rows(name: str, component: Component, trials: Trials, sizes: dict[str, Any], seed: int) -> np.ndarray:
    """Return the rows of the trials that a sampler keeps."""
    sampler = component.with_sizes(sizes).build()
    with _calling(f"preprocessing.steps.{name} failed"):
        estimators.seeded(sampler, seed)
        estimators.fit_to_trials_or_vectors(
            lambda flat: sampler.fit_resample(_inputs(trials, flat=flat), trials.y.copy())
        )
    if not hasattr(sampler, "sample_indices_"):
        raise InputError(
            f"preprocessing.steps.{name} must say in sample_indices_ which trials its fit_resample keeps. "
            "To make up new trials, use augmentation."
        )
    return np.sort(np.arange(len(trials))[sampler.sample_indices_])


def check_classes_remain(name: str, kept: Trials, n_before: int) -> None:
    if missing := [one for label, one in enumerate(kept.classes) if label not in kept.y]:
        raise InputError(
            f"preprocessing.steps.{name} keeps {len(kept)} of a fold's {n_before} training trials, and none of class "
            f"{listing(missing)}. Make it less strict. For the built-in rejection, raise its threshold, or filter out "
            "slow drifts with preprocessing.l_freq."
        )


@dataclass(kw_only=True)
class Transformer(Step):
    """A transformer that is fitted on (trials, channels, samples), or on one vector per trial if it refuses those.

    The target may also be a function of the trials, which has nothing to fit.
    """

    name: str
    component: Component

    def fit_with_sizes(self, train: Trials, sizes: dict[str, Any], seed: int) -> None:
        self.sizes_, self.flat_, self._estimator = sizes, False, None
        if self.component.takes_data(sizes):
            return
        estimator = self.component.with_sizes(sizes).build()
        if not (hasattr(estimator, "fit") and hasattr(estimator, "transform")):
            raise InputError(
                f"preprocessing.steps.{self.name}: {self.component.target} has no fit and transform, so it is not a "
                "scikit-learn transformer. A function of an MNE Raw goes under preprocessing.signal."
            )
        with _calling(f"preprocessing.steps.{self.name} could not be fitted"):
            self._estimator = estimators.seeded(estimator, seed)
            self.flat_ = estimators.fit_to_trials_or_vectors(
                lambda flat: estimator.fit(_inputs(train, flat=flat), train.y.copy())
            )

    def _outputs(self, trials: Trials) -> np.ndarray:
        key = f"preprocessing.steps.{self.name}"
        function = self.component.as_function(self.sizes_) if self._estimator is None else self._estimator.transform
        advice = (
            "" if trials.is_cued else "A model for streams also gives it the rest before each cue, which is shorter."
        )
        with _calling(f"{key} failed", advice):
            outputs = np.asarray(function(_inputs(trials, flat=self.flat_)), dtype=np.float32)
        if outputs.ndim not in (2, 3) or len(outputs) != len(trials) or not outputs.size:
            raise InputError(
                f"{key} gave an array of shape {outputs.shape} for {len(trials)} trials. It must give (trials, "
                "channels, samples) or (trials, features). To leave trials out of training, give it a fit_resample."
            )
        if not np.isfinite(outputs).all():
            raise InputError(
                f"{key} gave values that are NaN or infinite. Check it for a logarithm or a division by 0."
            )
        return outputs

    def transform(self, trials: Trials) -> Trials:
        outputs = self._outputs(trials)
        if self.flat_ and outputs[0].size == trials.n_chans * trials.n_times:
            outputs = outputs.reshape(len(trials), trials.n_chans, trials.n_times)  # It has scaled each value.
        if outputs.ndim == 2:
            return trials.with_signals(outputs[:, None], ch_names=_VECTOR)
        n_chans = outputs.shape[1]
        names = None if n_chans == trials.n_chans else [f"component {number + 1}" for number in range(n_chans)]
        return trials.with_signals(outputs, ch_names=names)

    def cautions(self, train: Trials) -> dict[str, str]:
        """Return a caution if the output for a trial depends on the trials that are transformed with it."""
        some = train.take(np.arange(min(_TRIED_TRIALS, len(train))))
        together, fewer = self._outputs(some)[:2], self._outputs(some.take(np.arange(min(2, len(some)))))
        if together.shape == fewer.shape and np.abs(together - fewer).max() <= 1e-3 * np.abs(together).max():
            return {}
        text = (
            f"preprocessing.steps.{self.name} is random, or gives a trial another output beside other trials. The "
            "score may then use the unlabelled test trials, and a trial that is predicted alone gets another answer."
        )
        return {"unstable_prediction": text}

    def state(self) -> dict[str, Any]:
        return super().state() | {"skops": None if self._estimator is None else estimators.to_array(self._estimator)}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self._estimator = None if state["skops"] is None else estimators.from_array(state["skops"], self.component)
