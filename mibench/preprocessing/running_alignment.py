"""Running alignment: each trial's reference comes from what the person did before it, so it works on a live signal.

The mean of a person's trials is the best reference, but after many trials of one class it takes that class for the
person's normal state. The rest before each cue is the same for every class. The trials and the rests therefore each
make up half of the reference, and a long series of one class keeps half of its effect.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from mibench.data.blocks import in_arrival_order
from mibench.data.trials import NO_REST, Trials
from mibench.preprocessing.alignment import Aligner, Reference

_DECAY = 0.5 ** (1 / 30)  # Each new trial multiplies the earlier weights by this, for a half-life of 30 trials.
_SEGMENTS_PER_TRIAL = 4  # A segment of uncued signal is as long as a rest, and a trial with its rest takes about four.
_SHARE_OF_TRIALS = 0.5
# If there is no rest, or if every class is known to be present, the trials alone replace the starting value, which then
# counts as this many trials.
_PRIOR_TRIALS = 10
# How many rests or trials a starting value counts as: the mean of other people, or the person's own last session.
_OTHER_PEOPLE, _EARLIER_SESSION = 1.0, 10.0


@dataclass(frozen=True)
class _Memory:
    """The running means of one person's statistics. Saved models store these fields by name."""

    rest: np.ndarray  # The mean at rest.
    lift: np.ndarray  # The expected difference between a trial and rest.
    trust: float  # How many rests or trials `rest` and `lift` counted as at the start of the session.
    rest_count: float = 0.0  # The summed weight of the rests and of what is left of `trust`. It is 0 before any rest.
    trial_sum: np.ndarray | float = 0.0  # The weighted sum of the statistics of this session's trials.
    trial_count: float = 0.0  # The summed weight of those trials.

    def mean(self, *, has_all_classes: bool = False) -> np.ndarray:
        """Return the estimate of the person's mean statistics during a trial."""
        expected, is_half_rest = self.rest + self.lift, self.rest_count and not has_all_classes
        share, prior = (_SHARE_OF_TRIALS, self.trust - _OTHER_PEOPLE) if is_half_rest else (1, _PRIOR_TRIALS)
        return expected + share * (self.trial_sum - self.trial_count * expected) / max(self.trial_count + prior, 1)

    def after_rest(self, statistics: np.ndarray, decay: float = _DECAY) -> Self:
        count = decay * (self.rest_count or self.trust) + 1
        return replace(self, rest=self.rest + (statistics - self.rest) / count, rest_count=count)

    def after_trial(self, statistics: np.ndarray) -> Self:
        return replace(self, trial_sum=_DECAY * self.trial_sum + statistics, trial_count=_DECAY * self.trial_count + 1)

    def after_uncued(self, statistics: np.ndarray) -> Self:
        """An uncued segment may be rest or imagery, so it counts as half of each."""
        return self.after_rest(statistics - self.lift / 2, _DECAY ** (1 / _SEGMENTS_PER_TRIAL))

    def for_next_session(self, *, has_all_classes: bool = False) -> "_Memory":
        """Return the same mean with less weight, because the cap will sit differently in the next session."""
        mean = self.mean(has_all_classes=has_all_classes)
        trust = min(max(self.rest_count, self.trust + self.trial_count), _EARLIER_SESSION)
        if self.rest_count:
            return _Memory(self.rest, mean - self.rest, trust)
        return _Memory(mean - self.lift, self.lift, trust)


class _Update(NamedTuple):
    """A person's running means before and after one trial."""

    rows: np.ndarray  # The trial's rows. It has several if it was cut into windows.
    before: _Memory  # This includes the rest before the trial, and gives the trial's reference.
    after: _Memory


@dataclass(kw_only=True)
class RunningAlignment(Aligner):
    """Aligns each trial with a reference from the rest before it and from the person's earlier trials.

    A new person starts from the mean of the training trials. A person who was trained on continues from the mean of
    their own training trials.
    """

    _start: _Memory = field(init=False, repr=False)
    _trained: dict[str, _Memory] = field(default_factory=dict, init=False, repr=False)  # The keys are subjects.
    _uses_rest: bool = field(default=False, init=False, repr=False)

    def fit(self, train: Trials, seed: int) -> None:
        self.step.prepare(train)
        mean, rest = self.step.statistics(train).mean(axis=0, dtype=float), train.rest()
        at_rest = self.step.statistics(rest).mean(axis=0, dtype=float) if rest else mean
        self._uses_rest, self._trained = bool(rest), {}
        self._start_from(_Memory(at_rest, mean - at_rest, _OTHER_PEOPLE))
        self._trained = {subject: memory.for_next_session() for subject, memory in self._final_memories(train).items()}
        if len(self._trained) == 1:
            self._start_from(*self._trained.values())

    def transform(self, trials: Trials) -> Trials:
        rest, rest_rows = trials.rest(), trials.rest_rows()
        # A stream classifies one window at a time, and the window's own statistics are not needed for that.
        if len(trials) == 1 and not rest and trials.subject[0] not in self._trained:
            return self.step.align(trials, self._start_reference)
        references = [(update.rows, self._reference_from(update.before)) for update in self._updates(trials)]
        aligned = self._align_groups(trials, references)
        if not rest:
            return aligned
        rests_of_trials = ((np.setdiff1d(rest_rows[rows], NO_REST), reference) for rows, reference in references)
        rest_references = [(rows, reference) for rows, reference in rests_of_trials if len(rows)]
        return aligned.with_rest(self._align_groups(rest, rest_references), rest_rows)

    def fit_to_person(self, trials: Trials) -> Trials:
        (final,) = self._final_memories(trials).values()
        self._start_from(final.for_next_session(has_all_classes=trials.has_all_classes))
        return self.transform(trials)  # They are aligned from the new start, as the person's later trials will be.

    def update_from_uncued(self, segments: Trials) -> Trials:
        references = []
        for row, statistics in enumerate(self.step.statistics(segments)):
            self._start_from(self._start.after_uncued(statistics))
            references.append((np.array([row]), self._start_reference))
        return self._align_groups(segments, references)

    def _reference_from(self, memory: _Memory) -> Reference:
        return self.step.reference(memory.mean()[None], "euclidean")

    @cached_property
    def _start_reference(self) -> Reference:
        """The reference of `_start`. It is cached, because a stream makes many decisions between two updates."""
        return self._reference_from(self._start)

    def _start_from(self, memory: _Memory) -> None:
        self._start = memory
        vars(self).pop("_start_reference", None)

    def _final_memories(self, trials: Trials) -> dict[str, _Memory]:
        """Return each subject's running means after their last trial."""
        return {trials.subject[update.rows[0]]: update.after for update in self._updates(trials)}

    def _updates(self, trials: Trials) -> Iterator[_Update]:
        """Yield an update for each trial, subject by subject and in the order in which they were recorded."""
        statistics, rest, rest_rows = self.step.statistics(trials), trials.rest(), trials.rest_rows()
        at_rest = self.step.statistics(rest) if rest and self._uses_rest else None
        for own in trials.groups("subject"):
            ordered = in_arrival_order(trials, own)
            memory, session = self._trained.get(trials.subject[own[0]], self._start), trials.session[ordered[0]]
            for rows in (ordered[group] for group in trials.take(ordered).trial_groups()):
                if trials.session[rows[0]] != session:
                    memory, session = memory.for_next_session(), trials.session[rows[0]]
                if at_rest is not None and rest_rows[rows[0]] != NO_REST:
                    memory = memory.after_rest(at_rest[rest_rows[rows[0]]])
                before, memory = memory, memory.after_trial(statistics[rows].mean(axis=0))
                yield _Update(rows, before, memory)

    def state(self) -> dict[str, Any]:
        """The training subjects' own means are not saved, because subject "1" of a new recording is somebody else."""
        return self.step.state() | {"start": vars(self._start.for_next_session()), "uses_rest": self._uses_rest}

    def restore(self, state: dict[str, Any]) -> None:
        self.step.restore(state)
        self._uses_rest = state["uses_rest"]
        self._start_from(_Memory(**state["start"]))
