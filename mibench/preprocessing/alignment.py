"""Alignment: measuring each subject's session against its own average. It needs no labels."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mibench.data.trials import Trials
from mibench.preprocessing.covariance import band_covariances, power, riemann_mean
from mibench.preprocessing.steps import Step

Reference = list[np.ndarray]
FEWEST_FOR_A_REFERENCE = 10  # trials
_RIEMANN_STEPS = 2  # from the Euclidean mean; later steps change the whitened trials little


def mean_covariance(covariances: np.ndarray, kind: str) -> np.ndarray:
    return riemann_mean(covariances, max_steps=_RIEMANN_STEPS) if kind == "riemann" else covariances.mean(axis=0)


@dataclass(kw_only=True)
class Referenced(Step):
    """A step that measures trials against a reference. That is the training trials', unless `Align` wraps the step."""

    def prepare(self, train: Trials) -> None:
        """Learn what does not depend on the reference."""

    def reference(self, trials: Trials, mean: str) -> Reference:
        """The reference that these trials give. `mean` says how to average covariances."""
        raise NotImplementedError

    def against(self, trials: Trials, reference: Reference) -> Trials:
        raise NotImplementedError

    def fit(self, train: Trials, seed: int) -> None:
        self.prepare(train)
        self.reference_ = self.reference(train, "riemann")

    def transform(self, trials: Trials) -> Trials:
        return self.against(trials, self.reference_)


@dataclass(kw_only=True)
class Whiten(Referenced):
    """Whitens the signals by a Euclidean (He and Wu 2020) or Riemannian (Zanini et al. 2018) mean covariance."""

    def reference(self, trials: Trials, mean: str) -> Reference:
        return [power(mean_covariance(band_covariances(trials), mean), -0.5).astype(np.float32)]

    def against(self, trials: Trials, reference: Reference) -> Trials:
        return trials.with_signals(reference[0] @ trials.X)


@dataclass(kw_only=True)
class Aligner(Step):
    """Applies `step` with each person's own reference. The methods that take signal return it aligned."""

    step: Step

    def observe(self, trials: Trials) -> Trials:
        """Remember one person's trials, for those that follow."""
        return self.transform(trials)

    def overhear(self, stretches: Trials) -> Trials:
        """Remember consecutive stretches of one person's signal, in which the cues are unknown."""
        return self.transform(stretches)

    def hold(self, trials: Trials) -> Trials:
        """If the reference needs a whole session, take it from these trials once and for all."""
        return self.transform(trials)

    def unused(self, train: Trials) -> dict[str, str]:
        return self.step.unused(train)


@dataclass(kw_only=True)
class Align(Aligner):
    """Applies `step` to each subject's session with that session's own reference.

    A session that was trained on keeps the reference of its training trials. Any other takes it from the trials
    at hand, which is why the result is marked as using the test signal, unless one is being held.
    """

    step: Referenced
    mean: str
    references: dict[tuple[str, str], Reference] = field(default_factory=dict, init=False)  # by subject and session
    held: Reference | None = field(default=None, init=False)

    def fit(self, train: Trials, seed: int) -> None:
        self.step.prepare(train)
        sessions = map(train.take, train.groups("subject", "session"))
        self.references = {_session_of(session): self.step.reference(session, self.mean) for session in sessions}

    def transform(self, trials: Trials) -> Trials:
        signals = np.empty(0)
        for rows in trials.groups("subject", "session"):
            session = trials.take(rows)
            known = self.held or self.references.get(_session_of(session))
            aligned = self.step.against(session, known or self.step.reference(session, self.mean))
            if not signals.size:
                signals = np.empty((len(trials), aligned.n_chans, aligned.n_times), dtype=np.float32)
            signals[rows] = aligned.X
        return trials.with_signals(signals, ch_names=aligned.ch_names)

    def hold(self, trials: Trials) -> Trials:
        self.held = self.step.reference(trials, self.mean)
        return self.transform(trials)

    def state(self) -> dict[str, Any]:
        """The step's state with no reference: subject "1" of a new recording is somebody else."""
        return self.step.state() | {"reference_": None, "held": self.held}

    def restore(self, state: dict[str, Any]) -> None:
        self.step.restore(state)
        self.held = state.get("held")


def _session_of(trials: Trials) -> tuple[str, str]:
    return trials.subject[0], trials.session[0]
