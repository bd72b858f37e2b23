"""Alignment: measuring each subject's session against its own average. It needs no labels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mibench.data.trials import Trials
from mibench.preprocessing.covariance import band_covariances, power, riemann_mean
from mibench.preprocessing.steps import Step

Reference = list[np.ndarray]
_RIEMANN_STEPS = 2  # from the Euclidean mean; later steps change the whitened trials little


def mean_covariance(covariances: np.ndarray, kind: str) -> np.ndarray:
    return riemann_mean(covariances, max_steps=_RIEMANN_STEPS) if kind == "riemann" else covariances.mean(axis=0)


class SessionReferences:
    """A session with training trials is measured against those; any other against the trials at hand.

    The second case is why results are marked. The training references are not saved with a model:
    subject "1" of a new recording is somebody else.
    """

    def __init__(self, measure: Callable[[Trials], Reference]) -> None:
        self._measure = measure
        self._seen: dict[tuple[str, str], Reference] = {}

    def fit(self, train: Trials) -> None:
        sessions = map(train.take, train.groups("subject", "session"))
        self._seen = {(session.subject[0], session.session[0]): self._measure(session) for session in sessions}

    def apply(self, trials: Trials, function: Callable[[Trials, Reference], np.ndarray]) -> np.ndarray:
        result = None
        for rows in trials.groups("subject", "session"):
            session = trials.take(rows)
            part = function(session, self._seen.get((session.subject[0], session.session[0])) or self._measure(session))
            if result is None:
                result = np.empty((len(trials), *part.shape[1:]), dtype=np.float32)
            result[rows] = part
        assert result is not None
        return result


@dataclass(kw_only=True)
class Align(Step):
    """Whitens each session by its Euclidean (He and Wu 2020) or Riemannian (Zanini et al. 2018) mean covariance."""

    mean: str

    def __post_init__(self) -> None:
        self._sessions = SessionReferences(self._whitener)

    def _whitener(self, trials: Trials) -> Reference:
        return [power(mean_covariance(band_covariances(trials), self.mean), -0.5).astype(np.float32)]

    def fit(self, train: Trials, seed: int) -> None:
        self._sessions.fit(train)

    def transform(self, trials: Trials) -> Trials:
        return trials.with_signals(self._sessions.apply(trials, lambda session, whitener: whitener[0] @ session.X))
