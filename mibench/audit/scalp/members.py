"""The single models within a fitted pipeline: the pipeline itself, or the members of an ensemble at every depth."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from mibench.data.trials import Trials
from mibench.models.ensemble import Ensemble
from mibench.models.pipeline import Pipeline

Found = dict[str, dict[str, Any]]  # What one fold found for each member, by its name.


@dataclass(frozen=True)
class Member:
    name: str  # It is empty if the model is no ensemble.
    pipeline: Pipeline
    trials: Trials  # The trials as this pipeline receives them.
    recorded: Trials  # The same rows, without the fitted steps of any ensemble around it.
    passband: tuple[float, float]
    outer: tuple[Pipeline, ...] = ()  # The ensembles around it.


def members_of(pipeline: Pipeline, trials: Trials, is_wanted: Callable[[Pipeline], bool]) -> Iterator[Member]:
    """Yield the single models for which `is_wanted` holds, with these trials. Their labels are hidden."""

    def holds_wanted(one: Pipeline) -> bool:
        return any(map(holds_wanted, one.decoder.pipelines)) if isinstance(one.decoder, Ensemble) else is_wanted(one)

    def within(member: Member) -> Iterator[Member]:
        one = member.pipeline
        if not holds_wanted(one):  # This saves filtering the trials for each member.
            return
        if not isinstance(one.decoder, Ensemble):
            yield member
            return
        given = one.decoder.members_with(one.decoder_inputs(member.trials))
        recorded = one.decoder.members_with(one.views(one.cut_windows(member.recorded)))
        for number, ((inner, inputs), (_, signals)) in enumerate(zip(given, recorded, strict=True), 1):
            name = f"{member.name}.{number}" if member.name else f"member {number}"
            low, high = inner.preprocessing.passband(inputs.sfreq)
            passband = max(low, member.passband[0]), min(high, member.passband[1])
            yield from within(Member(name, inner, inputs, signals, passband, (*member.outer, one)))

    hidden = trials.unlabelled()
    return within(Member("", pipeline, hidden, hidden, pipeline.preprocessing.passband(trials.sfreq)))
