"""Alignment: whitening each subject's session by its own mean covariance. It needs no labels."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from mibench.data.trials import Trials
from mibench.preprocessing.covariance import band_covariances, power, riemann_mean
from mibench.preprocessing.steps import Step


@dataclass(kw_only=True)
class Align(Step):
    """Euclidean (He and Wu 2020) or Riemannian (Zanini et al. 2018) alignment.

    A session with training trials is whitened by those. Any other is whitened by the trials being
    transformed, which is why results are marked. The training whiteners are not saved with a model:
    subject "1" of a new recording is somebody else.
    """

    mean: str
    _seen: dict[tuple[str, str], np.ndarray] = field(default_factory=dict, init=False)

    def _whitener(self, trials: Trials) -> np.ndarray:
        covariances = band_covariances(trials)
        mean = riemann_mean(covariances) if self.mean == "riemann" else covariances.mean(axis=0)
        return power(mean, -0.5).astype(np.float32)

    def fit(self, train: Trials, seed: int) -> None:
        sessions = train.groups("subject", "session")
        self._seen = {_session(train, rows): self._whitener(train.take(rows)) for rows in sessions}

    def transform(self, trials: Trials) -> Trials:
        aligned = np.empty((len(trials), trials.n_chans, trials.n_times), dtype=np.float32)
        for rows in trials.groups("subject", "session"):
            whitener = self._seen.get(_session(trials, rows))
            aligned[rows] = (self._whitener(trials.take(rows)) if whitener is None else whitener) @ trials.read(rows)
        return trials.with_signals(aligned)


def _session(trials: Trials, rows: np.ndarray) -> tuple[str, str]:
    return str(trials.subject[rows[0]]), str(trials.session[rows[0]])
