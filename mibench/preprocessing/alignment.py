"""Alignment: expressing each person's trials relative to a reference from their own signal. It needs no labels.

A reference here is a summary of the signal, such as its mean covariance, and not an electrode reference.
An `Alignable` step says what a reference is and how it is applied. An `Aligner` wraps such a step and says which
trials the reference comes from: a whole session (`SessionAlignment`), or all that came before (`RunningAlignment`).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from mibench.data.trials import Trials
from mibench.preprocessing.covariance import band_covariances, expm, logm, oas_covariance, power, riemann_mean
from mibench.preprocessing.steps import Step

Reference = list[np.ndarray]
RowReferences = Iterable[tuple[np.ndarray, Reference]]  # Each group of row numbers comes with its reference.
FEWEST_FOR_A_REFERENCE = 10  # Fewer trials than this give an unreliable reference.
_RIEMANN_STEPS = 2  # They start from the Euclidean mean. Further steps hardly change the whitened trials.


def mean_covariance(covariances: np.ndarray, mean: str) -> np.ndarray:
    """Return the Riemannian mean if `mean` is "riemann", and otherwise the Euclidean mean."""
    return riemann_mean(covariances, max_steps=_RIEMANN_STEPS) if mean == "riemann" else covariances.mean(axis=0)


@dataclass(kw_only=True)
class Alignable(Step):
    """A step that expresses trials relative to a reference, such as a mean covariance.

    Unless an `Aligner` wraps it, the reference is that of the training trials.
    """

    # The values of `preprocessing.align` that it supports. "running" requires that the reference depends only on the
    # arithmetic mean of the statistics, and that their shape and expected value do not depend on a trial's length.
    alignments: ClassVar[tuple[str, ...]] = ("euclidean", "riemann")

    def prepare(self, train: Trials) -> None:
        """Learn whatever does not depend on the reference."""

    def statistics(self, trials: Trials) -> np.ndarray:
        """Return what a reference is computed from, such as a covariance, with one entry for each trial."""
        raise NotImplementedError

    def reference(self, statistics: np.ndarray, mean: str) -> Reference:
        """Return the reference of the trials with these statistics. `mean` says how covariances are averaged."""
        raise NotImplementedError

    def align(self, trials: Trials, reference: Reference) -> Trials:
        """Return the step's output for these trials, relative to the reference."""
        raise NotImplementedError

    def fit(self, train: Trials, seed: int) -> None:
        self.prepare(train)
        self.reference_ = self.reference(self.statistics(train), "riemann")

    def transform(self, trials: Trials) -> Trials:
        return self.align(trials, self.reference_)


@dataclass(kw_only=True)
class Whiten(Alignable):
    """Whitens the signals by a Euclidean (He and Wu 2020) or Riemannian (Zanini et al. 2018) mean covariance."""

    def statistics(self, trials: Trials) -> np.ndarray:
        return band_covariances(trials)

    def reference(self, statistics: np.ndarray, mean: str) -> Reference:
        return [power(mean_covariance(statistics, mean), -0.5).astype(np.float32)]

    def align(self, trials: Trials, reference: Reference) -> Trials:
        return trials.with_signals(reference[0] @ trials.X)


@dataclass(kw_only=True)
class LogEuclideanWhiten(Whiten):
    """Whitens the signals by the log-Euclidean mean covariance, which can be updated one trial at a time."""

    alignments: ClassVar[tuple[str, ...]] = ("running",)

    def statistics(self, trials: Trials) -> np.ndarray:
        return trials.derive("log oas", lambda x: logm(oas_covariance(x)))

    def reference(self, statistics: np.ndarray, mean: str) -> Reference:
        return [expm(-0.5 * statistics.mean(axis=0)).astype(np.float32)]


@dataclass(kw_only=True)
class Aligner(Step):
    """Applies `step` to each person's trials with a reference of their own."""

    step: Alignable

    def fit_to_person(self, trials: Trials) -> Trials:
        """Start the reference of one person's later trials from these calibration trials, and return them aligned."""
        return self.transform(trials)

    def update_from_uncued(self, segments: Trials) -> Trials:
        """Update a running reference from consecutive uncued segments of one person, and return them aligned."""
        return self.transform(segments)

    def fix_reference(self, trials: Trials) -> Trials:
        """If the reference needs a whole session, take it from these trials and keep it. Return them aligned."""
        return self.transform(trials)

    def unused(self, train: Trials) -> dict[str, str]:
        return self.step.unused(train)

    def _align_groups(self, trials: Trials, references: RowReferences) -> Trials:
        """Align each group of rows with its reference. The groups must cover all the rows."""
        signals = np.empty(0)
        for rows, reference in references:
            aligned = self.step.align(trials.take(rows), reference)
            if not signals.size:
                signals = np.empty((len(trials), aligned.n_chans, aligned.n_times), dtype=np.float32)
            signals[rows] = aligned.X
        return trials.with_signals(signals, ch_names=aligned.ch_names)


@dataclass(kw_only=True)
class SessionAlignment(Aligner):
    """Aligns each subject's session with the reference of that session.

    A session that was trained on keeps the reference of its training trials. Any other session takes it from the trials
    that are being classified, which is why the result is marked as using the test signal.
    """

    mean: str
    # The references of the training trials, by subject and session.
    references: dict[tuple[str, str], Reference] = field(default_factory=dict, init=False)
    # Once `fix_reference` has set this, it is used for every session.
    held: Reference | None = field(default=None, init=False)

    def fit(self, train: Trials, seed: int) -> None:
        self.step.prepare(train)
        sessions = map(train.take, train.groups("subject", "session"))
        self.references = {_session_of(session): self._reference_of(session) for session in sessions}

    def transform(self, trials: Trials) -> Trials:
        return self._align_groups(trials, self._session_references(trials))

    def fix_reference(self, trials: Trials) -> Trials:
        self.held = self._reference_of(trials)
        return self.transform(trials)

    def _reference_of(self, trials: Trials) -> Reference:
        return self.step.reference(self.step.statistics(trials), self.mean)

    def _session_references(self, trials: Trials) -> Iterator[tuple[np.ndarray, Reference]]:
        for rows in trials.groups("subject", "session"):
            session = trials.take(rows)
            yield rows, self.held or self.references.get(_session_of(session)) or self._reference_of(session)

    def state(self) -> dict[str, Any]:
        """The training sessions' references are not saved, because subject "1" of a new recording is somebody else."""
        return self.step.state() | {"reference_": None, "held": self.held}

    def restore(self, state: dict[str, Any]) -> None:
        self.step.restore(state)
        self.held = state.get("held")


def _session_of(trials: Trials) -> tuple[str, str]:
    return trials.subject[0], trials.session[0]


Align = SessionAlignment  # Pickled estimators of release 131dca8 use this name.
