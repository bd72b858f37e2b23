"""What reaches a model: the span and the filters of each of its pipelines, and how far those filters look ahead."""

from collections.abc import Iterator
from dataclasses import dataclass

from mibench.evaluation.result import Caveat
from mibench.models.pipeline_config import PipelineConfig
from mibench.preprocessing.epoching import LONG_EPOCH_SECONDS
from mibench.preprocessing.filter_chain import filter_reach, resampling_reach
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_SLOW_HZ = 4
# Shares of a later step that a filter lets through. A classifier finds even the trace.
_TRACE, _SUBSTANTIAL = 0.01, 0.05
_LEAST_CUT_SECONDS = 1.5


@dataclass(frozen=True)
class ModelInput:
    """The input of one pipeline that has no members. Times are seconds from the cue."""

    tmin: float
    tmax: float
    window: float | None
    stages: tuple[
        tuple[PreprocessingConfig, float], ...
    ]  # each recipe on the way, and where the signal that it is given ends

    @property
    def passes_slow_potentials(self) -> bool:
        return all((preprocessing.l_freq or 0) < _SLOW_HZ for preprocessing, _ in self.stages)

    def looks_past(self, end: float, sfreq: float, share: float) -> float:
        """For how many seconds after `end` the signal reaches back into it."""
        return max(min(_reach(preprocessing, sfreq, share), last - end) for preprocessing, last in self.stages)


def model_inputs(
    config: PipelineConfig, span: tuple[float, float], signal_end: float, above: ModelInput | None = None
) -> Iterator[ModelInput]:
    preprocessing = config.preprocessing
    window, stages = (above.window, above.stages) if above else (None, ())
    own = ModelInput(*span, preprocessing.window or window, (*stages, (preprocessing, signal_end)))
    if not config.members:
        yield own
    for member in config.members:
        tmin, tmax = member.preprocessing.tmin, member.preprocessing.tmax
        narrowed = span[0] if tmin is None else max(tmin, span[0]), span[1] if tmax is None else min(tmax, span[1])
        yield from model_inputs(member, narrowed, span[1], own)


def _reach(preprocessing: PreprocessingConfig, sfreq: float, share: float) -> float:
    """How many seconds ahead one preprocessing reads. What resampling lets through is never more than a trace."""
    resampling = resampling_reach(preprocessing) if share <= _TRACE else 0.0
    return max(resampling, filter_reach(preprocessing, preprocessing.sfreq or sfreq, share))


def filter_caveats(inputs: list[ModelInput], sfreq: float) -> Iterator[Caveat]:
    for one in sorted(inputs, key=lambda one: one.tmax):
        length = one.window or one.tmax - one.tmin
        end = round(one.tmin + length, 6)  # of the first window
        reach = one.looks_past(end, sfreq, _TRACE if end <= 0 else _SUBSTANTIAL)
        if reach <= max(min(length, end) if end > 0 else -end, 1 / sfreq):
            continue
        is_filter = any(preprocessing.looks_ahead for preprocessing, _ in one.stages)
        finding = (
            f"{'The zero-phase filter' if is_filter else 'Resampling'} reads about {reach:.2g} s past the end of the "
            f"window, {one.tmin:g} to {end:g} s, "
        )
        remedy = "Set preprocessing.causal=true." if is_filter else f"End the window {reach:.2g} s before the cue."
        if all(other.tmax <= 0.5 / sfreq for other in inputs):
            yield Caveat("filter_reach", "invalid", f"{finding}so it brings in what follows the cue. {remedy}")
        else:
            yield Caveat("filter_reach", "caution", f"{finding}so the score is not that of this time alone. {remedy}")
        return


def cut_epoch_caveats(inputs: list[ModelInput], length: float) -> Iterator[Caveat]:
    """For ready epochs that do not say where the cue is. A span that starts later was placed by someone who knew."""
    tmin, tmax = min(one.tmin for one in inputs), max(one.tmax for one in inputs)
    if length > LONG_EPOCH_SECONDS and tmin < _LEAST_CUT_SECONDS < length - tmax:
        yield Caveat(
            "unplaced_cue",
            "caution",
            f"The epochs last {length:g} s, and the model is given only {tmin:g} to {tmax:g} s from their start. "
            "Nothing says where the cue is, so that may be the time before it. If the cue comes after 3 s, set "
            "dataset.epoch_start=-3; if at once, dataset.epoch_start=0.",
        )
