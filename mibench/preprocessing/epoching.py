"""From one recording to its trials: pick channels, resample, filter, cut. Nothing here is learned."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import find_channels, pick_channels
from mibench.data.recording import Event, Recording
from mibench.data.trials import NO_REST, Trials
from mibench.preprocessing import filters
from mibench.preprocessing.filter_chain import FilterChain, check_filters
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

LONG_EPOCH_SECONDS = 5.0  # an epoch that is longer probably holds more than the imagery
_START_BASELINE_SECONDS = 0.1
_CUE_JITTER_SECONDS = 0.1


@dataclass(frozen=True)
class TrialFormat:
    """The shape that every trial of a dataset, or of a trained model, is brought to."""

    sfreq: float
    ch_names: tuple[str, ...]
    tmin: float
    n_times: int

    @property
    def tmax(self) -> float:
        return self.tmin + self.n_times / self.sfreq

    def rest_samples(self, preprocessing: PreprocessingConfig) -> int:
        return min(self.n_times, round(preprocessing.rest_seconds * self.sfreq))


@dataclass(frozen=True)
class Cut:
    signals: np.ndarray  # (trials, channels, samples), float32
    events: list[Event]  # one per trial
    numbers: list[int]  # each trial's place among the cues, from 1
    dropped: list[tuple[int, str]]  # (number, why)
    rest: np.ndarray  # the signal before the cue, for those trials that `has_rest` marks
    has_rest: list[bool]


def with_rest(trials: Trials, rest: np.ndarray, has_rest: Sequence[bool], known_digest: str | None = None) -> Trials:
    """The trials with the `rest` and `has_rest` of their cuts."""
    if not len(rest):
        return trials
    about = Trials(rest, -1, sfreq=trials.sfreq, ch_names=trials.ch_names, classes=(), known_digest=known_digest)
    return trials.with_rest(about, np.where(has_rest, np.cumsum(has_rest) - 1, NO_REST))


def choose_format(preprocessing: PreprocessingConfig, outline: Outline) -> tuple[TrialFormat, list[str]]:
    """Fit a recipe to the trials on offer. Also returns notes on where it gave way."""
    sfreq, ch_names, span, notes = outline.sfreq, outline.ch_names, outline.span, []
    if preprocessing.channels:
        picks, missing = find_channels(preprocessing.channels, ch_names)
        if missing and len(picks) < 2:
            notes.append("The data has too few of preprocessing.channels, so all its channels are used.")
        else:
            ch_names = tuple(ch_names[pick] for pick in picks)
            if missing:
                notes.append(f"The data lacks {listing(missing, 30)} of preprocessing.channels; the rest are used.")
    tmin = span[0] if preprocessing.tmin is None else preprocessing.tmin
    tmax = span[1] if preprocessing.tmax is None else preprocessing.tmax
    slack = 0.5 / sfreq
    if outline.is_epoched and (tmin < span[0] - slack or tmax > span[1] + slack):
        asked = f"{tmin:g} to {tmax:g} s"
        tmin, tmax = max(tmin, span[0]), min(tmax, span[1])
        notes.append(f"The epochs span {span[0]:g} to {span[1]:g} s, so {asked} is cut to {tmin:g} to {tmax:g} s.")
    elif outline.is_epoched and span[1] - max(0.0, span[0]) > LONG_EPOCH_SECONDS and tmax < span[1] - 1:
        notes.append(f"The epochs span {span[0]:g} to {span[1]:g} s, of which {tmin:g} to {tmax:g} s is used.")
    rate = float(preprocessing.sfreq or sfreq)
    n_times = int((tmax - tmin) * rate + 1e-6)
    if n_times < 2:
        raise InputError(
            f"No samples lie between preprocessing.tmin={preprocessing.tmin} and "
            f"preprocessing.tmax={preprocessing.tmax}: "
            f"the data's trials span {span[0]:g} to {span[1]:g} s from the cue. Choose times within that."
        )
    check_filters(preprocessing, min(rate, sfreq))
    return TrialFormat(rate, ch_names, float(tmin), n_times), notes


def baseline_samples(preprocessing: PreprocessingConfig, sfreq: float, n_times: int) -> int:
    """Over how many of a trial's first samples its offset is measured."""
    return {None: 0, "mean": n_times, "start": max(1, round(_START_BASELINE_SECONDS * sfreq))}[preprocessing.baseline]


def remove_baseline(trials: np.ndarray, preprocessing: PreprocessingConfig, sfreq: float) -> np.ndarray:
    if length := baseline_samples(preprocessing, sfreq, trials.shape[-1]):
        trials = trials - trials[..., :length].mean(axis=-1, keepdims=True, dtype=np.float64)
    return trials.astype(np.float32, copy=False)


def _standardise(signals: np.ndarray) -> np.ndarray:
    """Zero mean and unit variance per channel, over all of (..., channels, samples)."""
    axes = (-1,) if signals.ndim == 2 else (0, -1)
    spread = signals.std(axis=axes, keepdims=True)
    return (signals - signals.mean(axis=axes, keepdims=True)) / np.where(spread > 0, spread, 1)


def _has_gap(gaps: np.ndarray, first: int, last: int, stretch: float) -> bool:
    """`gaps` is at the recording's rate, which is `stretch` times that of the two samples."""
    return bool(gaps[int(first * stretch) : int(np.ceil(last * stretch))].any())


def cut(
    recording: Recording, preprocessing: PreprocessingConfig, layout: TrialFormat, cues: Sequence[Event] | None = None
) -> Cut:
    """One trial per cue: by default the labelled events, else those of `recording.events` given."""
    picks = pick_channels(layout.ch_names, recording.ch_names, key="dataset.channels", source=recording.source)
    signals = recording.signals[..., picks, :]
    missing = ~np.isfinite(signals).all(axis=-2)
    if missing.any():
        signals = filters.bridge_gaps(signals)
    signals = FilterChain(preprocessing, recording.sfreq, layout.sfreq)(signals)
    if preprocessing.normalise == "recording":
        signals = _standardise(signals)

    trials, events, numbers, dropped, rests = [], [], [], [], []
    rest_samples, stretch = layout.rest_samples(preprocessing), recording.sfreq / layout.sfreq
    onsets = np.array([] if recording.is_epoched else [cue.onset for cue in recording.cues])
    for number, place in enumerate(recording.places_of(recording.cues if cues is None else cues), 1):
        event = recording.events[place]
        if recording.is_epoched:
            source, gaps, start = signals[place], missing[place], layout.tmin - recording.tmin
        else:
            source, gaps, start = signals, missing, event.onset + layout.tmin
        first = round(start * layout.sfreq)
        last = first + layout.n_times
        if event.fault:
            dropped.append((number, event.fault))
        elif first < 0 or last > source.shape[-1]:
            dropped.append((number, "starts before its recording" if first < 0 else "ends after its recording"))
        elif _has_gap(gaps, first, last, stretch):
            span = first / layout.sfreq, last / layout.sfreq
            reasons = (why for begin, end, why in recording.bad_spans if begin < span[1] and end > span[0])
            dropped.append((number, next(reasons, "has missing samples")))
        else:
            trials.append(remove_baseline(source[:, first:last], preprocessing, layout.sfreq))
            events.append(event)
            numbers.append(number)
            end = first - round(max(layout.tmin, 0) * layout.sfreq)
            begin = end - rest_samples
            free_from = onsets[onsets < event.onset].max(initial=-np.inf) + layout.tmax - _CUE_JITTER_SECONDS
            is_rest = max(0, free_from * layout.sfreq) <= begin < end and not _has_gap(gaps, begin, end, stretch)
            rests.append(remove_baseline(source[:, begin:end], preprocessing, layout.sfreq) if is_rest else None)

    def stacked(parts: list[np.ndarray], length: int) -> np.ndarray:
        return np.stack(parts) if parts else np.empty((0, len(picks), length), dtype=np.float32)

    rest = stacked([one for one in rests if one is not None], rest_samples)
    return Cut(stacked(trials, layout.n_times), events, numbers, dropped, rest, [one is not None for one in rests])


def cut_again(trials: Trials, preprocessing: PreprocessingConfig) -> Trials:
    """Hand trials to `cut` as ready epochs, so that another recipe can narrow them. Uncued signal keeps its length."""
    whole = replace(preprocessing, tmin=None, tmax=None)
    return trials.alike(lambda part: _cut_epochs(part, preprocessing if part.is_cued else whole))


def _cut_epochs(trials: Trials, preprocessing: PreprocessingConfig) -> Trials:
    span = (trials.tmin, trials.tmax)
    layout, _ = choose_format(
        preprocessing, Outline(trials.sfreq, trials.ch_names, trials.ch_names, span, is_epoched=True)
    )

    def cut_chunk(signals: np.ndarray) -> np.ndarray:
        cues = tuple(Event(np.nan, "cue", "cue") for _ in signals)
        epochs = Recording(signals=signals, sfreq=trials.sfreq, ch_names=trials.ch_names, events=cues, tmin=trials.tmin)
        part = cut(epochs, replace(preprocessing, normalise=None), layout)
        if part.dropped:
            raise InputError(f"A member's trial {part.dropped[0][1]}. Narrow its preprocessing.tmin and tmax.")
        return part.signals

    signals = trials.derive(f"cut {preprocessing.signal_settings()}", cut_chunk)
    if preprocessing.normalise == "recording":  # a chunk is no recording, but a run's trials are what is left of one
        for rows in trials.groups("subject", "session", "run"):
            signals[rows] = _standardise(signals[rows])
    return trials.with_signals(signals, ch_names=layout.ch_names, sfreq=layout.sfreq, tmin=layout.tmin)


Layout = TrialFormat  # Pickled estimators of release 131dca8 use this name.
