"""Checks the input of a model: the time span and the filters of each pipeline, and how far the filters look ahead."""

from collections.abc import Iterator
from dataclasses import dataclass

from mibench.core.errors import listing
from mibench.evaluation.result import Caveat
from mibench.models.pipeline_config import PipelineConfig
from mibench.preprocessing.epoching import LONG_EPOCH_SECONDS
from mibench.preprocessing.filter_chain import filter_reach, resampling_reach
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_SLOW_HZ = 4  # A high-pass edge below this frequency lets slow potentials through.
# A zero-phase filter responds to a step in the signal before the step occurs. These are sizes of that early response,
# as fractions of the step. A classifier can detect even the smaller one.
_SMALL_LEAK, _LARGE_LEAK = 0.01, 0.05
_EPOCH_MARGIN_SECONDS = 1.5


@dataclass(frozen=True)
class ModelInput:
    """The input of one pipeline that has no members. Times are seconds from the cue."""

    tmin: float
    tmax: float
    window: float | None
    # Each preprocessing that the input passes through, with the time at which the signal that it receives ends.
    stages: tuple[tuple[PreprocessingConfig, float], ...]

    def passband(self, sfreq: float) -> tuple[float, float]:
        lows, highs = zip(*(preprocessing.passband(sfreq) for preprocessing, _ in self.stages), strict=True)
        return max(lows), min(highs)

    def passes_slow_potentials(self, signal_l_freq: float) -> bool:
        """`signal_l_freq` is the edge of any high-pass filter among the signal steps."""
        return max(signal_l_freq, *(preprocessing.l_freq or 0 for preprocessing, _ in self.stages)) < _SLOW_HZ

    def look_ahead_seconds(self, end: float, sfreq: float, share: float) -> float:
        """Return how many seconds of the signal after `end` leak into the time before it, by more than `share`."""
        return max(min(_reach(preprocessing, sfreq, share), last - end) for preprocessing, last in self.stages)


def model_inputs(
    config: PipelineConfig, span: tuple[float, float], signal_end: float, parent: ModelInput | None = None
) -> Iterator[ModelInput]:
    """Yield the input of the model, or that of each innermost member if it is an ensemble.

    `span` is the start and end of the trials, and `signal_end` is the end of the signal from which they are cut.
    `parent` is the input of the ensemble that `config` is a member of.
    """
    preprocessing = config.preprocessing
    window, stages = (parent.window, parent.stages) if parent else (None, ())
    this_input = ModelInput(*span, preprocessing.window or window, (*stages, (preprocessing, signal_end)))
    if not config.members:
        yield this_input
    for member in config.members:
        tmin, tmax = member.preprocessing.tmin, member.preprocessing.tmax
        narrowed = span[0] if tmin is None else max(tmin, span[0]), span[1] if tmax is None else min(tmax, span[1])
        yield from model_inputs(member, narrowed, span[1], this_input)


def _reach(preprocessing: PreprocessingConfig, sfreq: float, share: float) -> float:
    """Return how many seconds one preprocessing looks ahead.

    Resampling is counted only for `_SMALL_LEAK`, because it leaks more than that into just the last few samples.
    """
    resampling = resampling_reach(preprocessing) if share <= _SMALL_LEAK else 0.0
    return max(resampling, filter_reach(preprocessing, preprocessing.sfreq or sfreq, share))


def filter_caveats(inputs: list[ModelInput], sfreq: float) -> Iterator[Caveat]:
    """Yield at most one caveat, if filtering or resampling leaks later signal into a model's first window.

    The score is invalid if every input ends by the cue, because the signal after the cue then leaks into it.
    """
    for model_input in sorted(inputs, key=lambda model_input: model_input.tmax):
        length = model_input.window or model_input.tmax - model_input.tmin
        end = round(model_input.tmin + length, 6)  # This is the end of the first window.
        reach = model_input.look_ahead_seconds(end, sfreq, _SMALL_LEAK if end <= 0 else _LARGE_LEAK)
        if reach <= max(min(length, end) if end > 0 else -end, 1 / sfreq):
            continue
        is_filter = any(preprocessing.looks_ahead for preprocessing, _ in model_input.stages)
        finding = (
            f"{'The zero-phase filter' if is_filter else 'Resampling'} reads about {reach:.2g} s past the end of the "
            f"window, {model_input.tmin:g} to {end:g} s, "
        )
        remedy = "Set preprocessing.causal=true." if is_filter else f"End the window {reach:.2g} s before the cue."
        if all(other.tmax <= 0.5 / sfreq for other in inputs):
            yield Caveat("filter_reach", "invalid", f"{finding}so signal after the cue leaks into it. {remedy}")
        else:
            yield Caveat("filter_reach", "caution", f"{finding}so the score also reflects later signal. {remedy}")
        return


def signal_caveats(
    preprocessing: PreprocessingConfig, inputs: list[ModelInput], sfreq: float, signal_end: float
) -> Iterator[Caveat]:
    """Yield a caution if every input ends by the cue, and a signal step was given the signal after it."""
    if (keys := preprocessing.whole_recording_steps) and max(one.tmax for one in inputs) <= 0.5 / sfreq < signal_end:
        yield Caveat(
            "filter_reach",
            "caution",
            f"The trials end by the cue, but {listing(keys)} is given the signal after it too. If that filters with "
            "zero phase, as MNE does by default, later signal leaks into the trials and the score is invalid.",
        )


def cut_epoch_caveats(inputs: list[ModelInput], length: float) -> Iterator[Caveat]:
    """Yield a caution if only the start of long epochs is used, although the time of their cue is unknown.

    A span that starts later gets no caution, because the user who chose it presumably knew where the cue is.
    """
    tmin, tmax = min(one.tmin for one in inputs), max(one.tmax for one in inputs)
    if length > LONG_EPOCH_SECONDS and tmin < _EPOCH_MARGIN_SECONDS < length - tmax:
        yield Caveat(
            "unplaced_cue",
            "caution",
            f"The epochs last {length:g} s, and the model is given only {tmin:g} to {tmax:g} s from their start. "
            "Nothing says where the cue is, so that may be the time before it. If the cue comes after 3 s, set "
            "dataset.epoch_start=-3; if at once, dataset.epoch_start=0.",
        )
