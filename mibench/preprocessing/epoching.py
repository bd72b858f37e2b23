"""Turns one recording into trials: it picks channels, resamples, filters and cuts epochs. Nothing here is learned."""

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

LONG_EPOCH_SECONDS = 5.0  # A longer epoch probably holds more than the imagery.
_START_BASELINE_SECONDS = 0.1
_CUE_JITTER_SECONDS = 0.1


@dataclass(frozen=True)
class TrialFormat:
    """The sampling rate, channels and time span that all trials of a dataset, or all inputs of a model, share."""

    sfreq: float
    ch_names: tuple[str, ...]
    tmin: float
    n_times: int

    @property
    def tmax(self) -> float:
        return self.tmin + self.n_times / self.sfreq

    def rest_samples(self, preprocessing: PreprocessingConfig) -> int:
        """Return how many samples before each cue are kept as rest. A rest is never longer than a trial."""
        return min(self.n_times, round(preprocessing.rest_seconds * self.sfreq))


@dataclass(frozen=True)
class Cut:
    """The trials that were cut from one recording, and the cues that gave no trial."""

    signals: np.ndarray  # (trials, channels, samples), as float32.
    events: list[Event]  # Each trial's cue.
    numbers: list[int]  # Each trial's position among the cues, counted from 1.
    dropped: list[tuple[int, str]]  # The number of each cue that gave no trial, with the reason.
    rest: np.ndarray  # The signal before the cue, for those trials that `has_rest` marks.
    has_rest: list[bool]


def with_rest(trials: Trials, rest: np.ndarray, has_rest: Sequence[bool], known_digest: str | None = None) -> Trials:
    """Return the trials with their pre-cue rest attached. `rest` and `has_rest` are as in `Cut`."""
    if not len(rest):
        return trials
    rest_trials = Trials(rest, -1, sfreq=trials.sfreq, ch_names=trials.ch_names, classes=(), known_digest=known_digest)
    return trials.with_rest(rest_trials, np.where(has_rest, np.cumsum(has_rest) - 1, NO_REST))


def choose_format(preprocessing: PreprocessingConfig, outline: Outline) -> tuple[TrialFormat, list[str]]:
    """Return the format that `preprocessing` asks for, as far as the data allows it.

    The second value has notes for the user on missing channels, and on time spans that were shortened.
    """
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
    tmax = min(span[1], outline.trial_end) if preprocessing.tmax is None else preprocessing.tmax
    tolerance = 0.5 / sfreq
    if outline.is_epoched and (tmin < span[0] - tolerance or tmax > span[1] + tolerance):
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
    """Return how many of a trial's first samples are averaged for its baseline, or 0 if none is subtracted."""
    return {None: 0, "mean": n_times, "start": max(1, round(_START_BASELINE_SECONDS * sfreq))}[preprocessing.baseline]


def remove_baseline(trials: np.ndarray, preprocessing: PreprocessingConfig, sfreq: float) -> np.ndarray:
    """Subtract each channel's baseline, if `preprocessing` asks for one, and return the trials as float32."""
    if length := baseline_samples(preprocessing, sfreq, trials.shape[-1]):
        trials = trials - trials[..., :length].mean(axis=-1, keepdims=True, dtype=np.float64)
    return trials.astype(np.float32, copy=False)


def _standardise(signals: np.ndarray) -> np.ndarray:
    """Scale each channel of (..., channels, samples) to zero mean and unit variance, over all trials together."""
    axes = (-1,) if signals.ndim == 2 else (0, -1)
    std = signals.std(axis=axes, keepdims=True)
    return (signals - signals.mean(axis=axes, keepdims=True)) / np.where(std > 0, std, 1)


def _has_gap(gaps: np.ndarray, first: int, last: int, rate_factor: float) -> bool:
    """Return whether a sample is missing between `first` and `last`, which are counted at the trials' rate.

    `gaps` marks the missing samples at the recording's rate, which is `rate_factor` times the trials' rate.
    """
    return bool(gaps[int(first * rate_factor) : int(np.ceil(last * rate_factor))].any())


def cut(
    recording: Recording,
    preprocessing: PreprocessingConfig,
    trial_format: TrialFormat,
    cues: Sequence[Event] | None = None,
) -> Cut:
    """Filter the recording, and cut a trial at each cue.

    `cues` must be among `recording.events`, and are the labelled events by default. A cue is dropped if it is marked as
    faulty, or if its trial has missing samples or does not lie within the recording.
    """
    picks = pick_channels(trial_format.ch_names, recording.ch_names, key="dataset.channels", source=recording.source)
    signals = recording.signals[..., picks, :]
    missing = ~np.isfinite(signals).all(axis=-2)
    if missing.any():
        signals = filters.bridge_gaps(signals)
    signals = FilterChain(preprocessing, recording.sfreq, trial_format.sfreq)(signals)
    if preprocessing.normalise == "recording":
        signals = _standardise(signals)

    trials, events, numbers, dropped, rests = [], [], [], [], []
    rest_samples, rate_factor = trial_format.rest_samples(preprocessing), recording.sfreq / trial_format.sfreq
    onsets = np.array([] if recording.is_epoched else [cue.onset for cue in recording.cues], dtype=float)
    for position, index in enumerate(recording.indices_of(recording.cues if cues is None else cues), 1):
        event = recording.events[index]
        number = event.number or position
        if recording.is_epoched:
            source, gaps, start = signals[index], missing[index], trial_format.tmin - recording.tmin
        else:
            source, gaps, start = signals, missing, event.onset + trial_format.tmin
        first = round(start * trial_format.sfreq)
        last = first + trial_format.n_times
        if event.fault:
            dropped.append((number, event.fault))
        elif first < 0 or last > source.shape[-1]:
            dropped.append((number, "starts before its recording" if first < 0 else "ends after its recording"))
        elif _has_gap(gaps, first, last, rate_factor):
            span = first / trial_format.sfreq, last / trial_format.sfreq
            reasons = (reason for begin, end, reason in recording.bad_spans if begin < span[1] and end > span[0])
            dropped.append((number, next(reasons, "has missing samples")))
        else:
            trials.append(remove_baseline(source[:, first:last], preprocessing, trial_format.sfreq))
            events.append(event)
            numbers.append(number)
            # The signal before the cue counts as rest only if it has no gap and the previous trial has ended by then.
            end = first - round(max(trial_format.tmin, 0) * trial_format.sfreq)
            begin = end - rest_samples
            previous_end = onsets[onsets < event.onset].max(initial=-np.inf) + trial_format.tmax - _CUE_JITTER_SECONDS
            is_rest = max(0, previous_end * trial_format.sfreq) <= begin < end and not _has_gap(
                gaps, begin, end, rate_factor
            )
            rests.append(remove_baseline(source[:, begin:end], preprocessing, trial_format.sfreq) if is_rest else None)

    def stacked(parts: list[np.ndarray], length: int) -> np.ndarray:
        return np.stack(parts) if parts else np.empty((0, len(picks), length), dtype=np.float32)

    rest = stacked([one for one in rests if one is not None], rest_samples)
    return Cut(
        stacked(trials, trial_format.n_times), events, numbers, dropped, rest, [one is not None for one in rests]
    )


def unfiltered_trials(
    recording: Recording, channels: Sequence[str], cues: Sequence[Event], trial_format: TrialFormat
) -> np.ndarray:
    """Cut the span of `trial_format` at each cue, at the recording's own rate. Missing channels and samples are 0."""
    length = min(round((trial_format.tmax - trial_format.tmin) * recording.sfreq), recording.signals.shape[-1])
    offsets = [-recording.tmin if recording.is_epoched else cue.onset for cue in cues]
    starts = np.round((np.array(offsets) + trial_format.tmin) * recording.sfreq).astype(int)
    starts = starts.clip(0, recording.signals.shape[-1] - length)
    names = (*recording.ch_names, *recording.spare_eog)
    rows = [
        names.index(name) if name in names else next(iter(find_channels([name], names)[0]), None) for name in channels
    ]
    sources = [*np.moveaxis(recording.signals, -2, 0), *recording.spare_eog.values()]
    signals = np.zeros((*sources[0].shape[:-1], len(channels), sources[0].shape[-1]), dtype=np.float32)
    for place, row in enumerate(rows):
        signals[..., place, :] = 0 if row is None else sources[row]
    epochs = signals[recording.indices_of(cues)] if recording.is_epoched else [signals] * len(cues)
    trials = np.stack([epoch[:, start : start + length] for epoch, start in zip(epochs, starts.tolist(), strict=True)])
    return trials if np.isfinite(trials).all() else np.nan_to_num(trials, posinf=0, neginf=0)


def preprocess_for_member(trials: Trials, preprocessing: PreprocessingConfig) -> Trials:
    """Apply a second preprocessing, that of an ensemble's member, to trials that are already cut.

    It can shorten the trials, but rest and other uncued signal keep their length.
    """
    uncropped = replace(preprocessing, tmin=None, tmax=None)
    return trials.map_with_rest(lambda part: _cut_epochs(part, preprocessing if part.is_cued else uncropped))


def _cut_epochs(trials: Trials, preprocessing: PreprocessingConfig) -> Trials:
    span = (trials.tmin, trials.tmax)
    trial_format, _ = choose_format(
        preprocessing, Outline(trials.sfreq, trials.ch_names, trials.ch_names, span, is_epoched=True)
    )

    def cut_chunk(signals: np.ndarray) -> np.ndarray:
        cues = tuple(Event(np.nan, "cue", "cue") for _ in signals)
        epochs = Recording(signals=signals, sfreq=trials.sfreq, ch_names=trials.ch_names, events=cues, tmin=trials.tmin)
        part = cut(epochs, replace(preprocessing, normalise=None), trial_format)
        if part.dropped:
            raise InputError(f"A member's trial {part.dropped[0][1]}. Narrow its preprocessing.tmin and tmax.")
        return part.signals

    signals = trials.derive(f"cut {preprocessing.signal_settings()}", cut_chunk)
    if preprocessing.normalise == "recording":
        # A chunk may mix recordings, so this comes afterwards. The trials of a run stand in for its recording.
        for rows in trials.groups("subject", "session", "run"):
            signals[rows] = _standardise(signals[rows])
    return trials.with_signals(
        signals, ch_names=trial_format.ch_names, sfreq=trial_format.sfreq, tmin=trial_format.tmin
    )


Layout = TrialFormat  # Pickled estimators of release 131dca8 use this name.
