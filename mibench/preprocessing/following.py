"""Running alignment: a reference that follows each person's signal as it arrives, and reads only the past.

The mean of a person's trials is the best reference, but it takes a run of one class for their normal state. The rest
before each cue is the same for any class. So each makes half of the reference, and such a run keeps half its effect.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from mibench.data.blocks import in_arrival_order
from mibench.data.trials import NO_REST, Trials
from mibench.preprocessing.alignment import Aligner
from mibench.preprocessing.covariance import expm, logm, oas_covariance
from mibench.preprocessing.steps import Step

_KEPT = 0.5 ** (1 / 30)  # of what came before, at each trial: a half-life of 30
_STRETCHES_IN_A_TRIAL = 4  # of uncued signal, each as long as a rest
_SHARE_OF_TRIALS = 0.5
_TRIALS_TO_MATCH_START = 10  # where there is no rest, or the labels show every class, the trials take over
# How many rests or trials a starting point counts for: the mean of other people, and the person's own earlier session.
_STRANGERS, _EARLIER_SESSION = 1.0, 10.0


@dataclass(kw_only=True)
class Summarised(Step):
    """A step whose reference is a weighted mean of summaries, so that it can be kept up to date."""

    def summaries(self, trials: Trials) -> np.ndarray:
        """An array per row. Its shape and its expected value do not depend on the rows' length."""
        raise NotImplementedError

    def against(self, trials: Trials, references: list[np.ndarray]) -> Trials:
        """Each row measured against its own reference."""
        raise NotImplementedError


@dataclass(kw_only=True)
class LogWhiten(Summarised):
    """Whitens the signals by a log-Euclidean mean of covariances."""

    # A stream asks many times for one reference.
    _latest: tuple[np.ndarray | None, np.ndarray] = field(default=(None, np.empty(0)), init=False, repr=False)

    def summaries(self, trials: Trials) -> np.ndarray:
        return trials.derive("log oas", lambda x: logm(oas_covariance(x)))

    def against(self, trials: Trials, references: list[np.ndarray]) -> Trials:
        signals = trials.X
        for row, reference in enumerate(references):
            if reference is not self._latest[0]:
                self._latest = reference, expm(-0.5 * reference).astype(np.float32)
            signals[row] = self._latest[1] @ signals[row]
        return trials.with_signals(signals)


@dataclass(frozen=True)
class _Memory:
    """What is known of a person so far. Arrays are in the terms of a summary."""

    rest: np.ndarray  # their mean at rest
    lift: np.ndarray  # how far their trials are expected to lie from that
    trust: float  # how many rests or trials those two counted for at the start of the session
    rest_count: float = 0.0  # that includes what is left of `trust`, once there has been a rest
    trial_sum: np.ndarray | float = 0.0
    trial_count: float = 0.0

    def reference(self, *, has_all_classes: bool = False) -> np.ndarray:
        expected, is_halved = self.rest + self.lift, self.rest_count and not has_all_classes
        share, prior = (_SHARE_OF_TRIALS, self.trust - _STRANGERS) if is_halved else (1, _TRIALS_TO_MATCH_START)
        return expected + share * (self.trial_sum - self.trial_count * expected) / max(self.trial_count + prior, 1)

    def after_rest(self, summary: np.ndarray, kept: float = _KEPT) -> Self:
        count = kept * (self.rest_count or self.trust) + 1
        return replace(self, rest=self.rest + (summary - self.rest) / count, rest_count=count)

    def after_trial(self, summary: np.ndarray) -> Self:
        return replace(self, trial_sum=_KEPT * self.trial_sum + summary, trial_count=_KEPT * self.trial_count + 1)

    def after_uncued(self, summary: np.ndarray) -> Self:
        """Nothing says whether it was rest or a trial, so it counts as half of each."""
        return self.after_rest(summary - self.lift / 2, _KEPT ** (1 / _STRETCHES_IN_A_TRIAL))

    def for_next_session(self, *, has_all_classes: bool = False) -> "_Memory":
        """The same reference, held loosely: the cap will sit differently."""
        reference = self.reference(has_all_classes=has_all_classes)
        trust = min(max(self.rest_count, self.trust + self.trial_count), _EARLIER_SESSION)
        if self.rest_count:
            return _Memory(self.rest, reference - self.rest, trust)
        return _Memory(reference - self.lift, self.lift, trust)


@dataclass(kw_only=True)
class Follow(Aligner):
    """Applies `step` to each trial with a reference from its own rest and from all that the person did before.

    Someone new starts from the mean of the training trials. Someone who was trained on goes on from those trials.
    """

    step: Summarised
    _start: _Memory = field(init=False, repr=False)
    _reference: np.ndarray = field(init=False, repr=False)  # that of `_start`
    _trained: dict[str, _Memory] = field(default_factory=dict, init=False, repr=False)  # by subject
    _uses_rest: bool = field(default=False, init=False, repr=False)

    def fit(self, train: Trials, seed: int) -> None:
        self.step.fit(train, seed)
        mean, rest = self.step.summaries(train).mean(axis=0, dtype=float), train.rest()
        at_rest = self.step.summaries(rest).mean(axis=0, dtype=float) if rest else mean
        self._uses_rest, self._trained = bool(rest), {}
        self._begin_with(_Memory(at_rest, mean - at_rest, _STRANGERS))
        self._trained = {subject: memory.for_next_session() for subject, memory in self._ends(train).items()}
        if len(self._trained) == 1:
            self._begin_with(*self._trained.values())

    def transform(self, trials: Trials) -> Trials:
        # A stream's case, which needs no summary.
        if len(trials) == 1 and not trials.rest() and trials.subject[0] not in self._trained:
            return self.step.against(trials, [self._reference])
        references = [self._reference] * len(trials)
        for rows, before, _ in self._walk(trials):
            reference = before.reference()
            for row in rows:
                references[row] = reference
        aligned = self.step.against(trials, references)
        if not (rest := trials.rest()):
            return aligned
        owners = dict(zip(trials.rest_rows().tolist(), references, strict=True))
        return aligned.with_rest(self.step.against(rest, [owners[row] for row in range(len(rest))]), trials.rest_rows())

    def observe(self, trials: Trials) -> Trials:
        (end,) = self._ends(trials).values()
        self._begin_with(end.for_next_session(has_all_classes=trials.has_all_classes))
        return self.transform(trials)  # from the new start, as the trials that follow will be

    def overhear(self, stretches: Trials) -> Trials:
        references = []
        for summary in self.step.summaries(stretches):
            self._begin_with(self._start.after_uncued(summary))
            references.append(self._reference)
        return self.step.against(stretches, references)

    def _begin_with(self, memory: _Memory) -> None:
        self._start, self._reference = memory, memory.reference()

    def _ends(self, trials: Trials) -> dict[str, _Memory]:
        return {trials.subject[rows[0]]: after for rows, _, after in self._walk(trials)}

    def _walk(self, trials: Trials) -> Iterator[tuple[np.ndarray, _Memory, _Memory]]:
        """Each trial's rows in the order of arrival, with the memory that it is measured against and the one after."""
        summaries, rest, rest_rows = self.step.summaries(trials), trials.rest(), trials.rest_rows()
        at_rest = self.step.summaries(rest) if rest and self._uses_rest else None
        for own in trials.groups("subject"):
            ordered = in_arrival_order(trials, own)
            memory, session = self._trained.get(trials.subject[own[0]], self._start), trials.session[ordered[0]]
            for rows in (ordered[group] for group in trials.take(ordered).trial_groups()):
                if trials.session[rows[0]] != session:
                    memory, session = memory.for_next_session(), trials.session[rows[0]]
                if at_rest is not None and rest_rows[rows[0]] != NO_REST:
                    memory = memory.after_rest(at_rest[rest_rows[rows[0]]])
                before, memory = memory, memory.after_trial(summaries[rows].mean(axis=0))
                yield rows, before, memory

    def state(self) -> dict[str, Any]:
        """With no one's own memory: subject "1" of a new recording is somebody else."""
        return self.step.state() | {"start": vars(self._start.for_next_session()), "uses_rest": self._uses_rest}

    def restore(self, state: dict[str, Any]) -> None:
        self.step.restore(state)
        self._uses_rest = state["uses_rest"]
        self._begin_with(_Memory(**state["start"]))
