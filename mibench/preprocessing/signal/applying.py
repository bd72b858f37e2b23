"""`preprocessing.signal`: applies functions of an MNE `Raw` or `Epochs` to each recording, before trials are cut."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from mibench.core.cache import Cache
from mibench.core.components import Component, locate, naming_failures
from mibench.core.errors import InputError, listing
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.users_code import users_code_version
from mibench.core.versions import data_code_version
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import is_eog, pick_channels
from mibench.data.recording import Recording
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.signal.from_mne import check_times, from_mne
from mibench.preprocessing.signal.to_mne import cue_onsets, to_mne, with_eog

_STAGE = "signal"
_LONGEST_NOTE = 240


@dataclass
class SignalSteps:
    """The signal steps of a configuration. They are given `channels` of each recording, and its EOG."""

    preprocessing: PreprocessingConfig
    channels: Sequence[str]
    cache: Cache | None = None
    _first_channels: tuple[str, ...] | None = field(default=None, init=False)

    def __call__(self, recording: Recording) -> Recording:
        """Return the recording after the steps. Its `as_recorded` has the signals from before them."""
        if not self.preprocessing.signal_steps:
            return recording
        given = self._given(recording)
        if self.cache and self.preprocessing.whole_recording_steps:  # A spatial filter is faster than the cache.
            key = digest(self._key, *with_eog(given), given.sfreq, given.tmin, cue_onsets(given))
            changes = self.cache.fetch(_STAGE, key, lambda: self._changes(given))
        else:
            changes = self._changes(given)
        self._check_same_channels(tuple(changes["ch_names"]), recording.source)
        faults = zip(recording.events, changes["faults"] or [""] * len(recording.events), strict=True)
        events = tuple(replace(event, fault=event.fault or fault) if fault else event for event, fault in faults)
        return replace(
            recording,
            **{name: changes[name] for name in ("signals", "sfreq", "tmin", "l_freq")},
            ch_names=tuple(changes["ch_names"]),
            spare_eog={},
            events=events,
            bad_spans=(*recording.bad_spans, *map(tuple, changes["bad_spans"])),
            notes=(*recording.notes, *changes["notes"]),
            as_recorded=replace(recording, events=events),
        )

    @cached_property
    def _key(self) -> str:
        steps = self.preprocessing.signal_settings()["signal"]
        return digest(steps, users_code_version(steps), data_code_version())

    def _given(self, recording: Recording) -> Recording:
        """Return what the steps get of a recording. It has no notes, spans or faults, so any come from them."""
        picks = pick_channels(self.channels, recording.ch_names, key="dataset.channels", source=recording.source)
        unpicked = (row for row, name in enumerate(recording.ch_names) if row not in picks and is_eog(name))
        return replace(
            recording,
            signals=recording.signals[..., picks, :],
            ch_names=tuple(self.channels),
            spare_eog={recording.ch_names[row]: recording.signals[..., row, :] for row in unpicked}
            | recording.spare_eog,
            events=tuple(replace(event, fault="") for event in recording.events),
            notes=(),
            bad_spans=(),
        )

    def _changes(self, given: Recording) -> dict[str, Any]:
        import mne

        notes = []
        with limited_threads(1), mne.use_log_level("error"):
            instance = to_mne(given)
            for name, step in self.preprocessing.signal_steps.items():
                key = f"preprocessing.signal.{name}"
                with naming_failures(f"{key} failed on {given.source}"), warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    instance = _apply(step, instance, given)
                shown = (one for one in caught if not issubclass(one.category, DeprecationWarning | FutureWarning))
                notes += [f"{key} warns: {' '.join(str(one.message).split())[:_LONGEST_NOTE]}" for one in shown]
            # MNE's `Epochs` would apply a projector that a step has added, such as that of an average reference.
            result = from_mne(instance.apply_proj(), given)
        return {
            "signals": result.signals.astype(given.signals.dtype),
            "faults": [event.fault for event in result.events] if result.is_epoched else None,
            "notes": [*dict.fromkeys(notes), *result.notes],
            **{name: getattr(result, name) for name in ("sfreq", "tmin", "l_freq", "ch_names", "bad_spans")},
        }

    def _check_same_channels(self, names: tuple[str, ...], source: str) -> None:
        self._first_channels = self._first_channels or names
        if differing := sorted(set(names) ^ set(self._first_channels)):
            raise InputError(
                f"preprocessing.signal returns other channels for {source} than for the first recording "
                f"({listing(differing)}). To leave out a bad channel, add it to raw.info['bads'] and keep it."
            )

    def spatial_filter(self, outputs: Sequence[str]) -> np.ndarray:
        """Return the matrix (outputs, channels) of the steps. None of them may be among `whole_recording_steps`."""
        unit_samples = self(Recording(signals=np.eye(len(self.channels)), sfreq=1.0, ch_names=tuple(self.channels)))
        return unit_samples.signals[[unit_samples.ch_names.index(name) for name in outputs]]


def _check_target(step: Component, noun: str) -> None:
    """Refuse a target that is for another slot, or for the other of MNE's `Raw` and `Epochs`."""
    found, other = locate(step.target), {"Raw": "Epochs", "Epochs": "Raw"}[noun]
    if isinstance(found, type) and hasattr(found, "fit") and "__call__" not in dir(found):
        raise InputError(
            f"{step.class_name} has to be fitted, and is not a function of an MNE {noun}. Call it from a function of "
            "your own. A scikit-learn transformer goes under preprocessing.steps, and ICA is built in as ica_eyes"
        )
    if step.target.startswith("mne.") and step.target.split(".")[-2].removeprefix("Base") == other:
        own = "mne.Epochs" if noun == "Epochs" else "mne.io.Raw"
        raise InputError(f"this is a method of {other}, and the file holds {noun}. Name {own}.{step.class_name}")


def _apply(step: Component, instance: Any, recording: Recording) -> Any:
    import mne

    sizes = {"sfreq": float(instance.info["sfreq"]), "ch_names": list(instance.ch_names)}
    sizes |= {"n_chans": len(instance.ch_names), "n_times": len(instance.times)}
    kind, noun = (mne.BaseEpochs, "Epochs") if recording.is_epoched else (mne.io.BaseRaw, "Raw")
    _check_target(step, noun)
    annotations = None if recording.is_epoched else instance.annotations.copy()
    np.random.seed(0)  # The result is shared by the runs of all seeds, and must be the same for a saved model.
    function = step.as_function(sizes)
    with mne.use_log_level("warning"):
        result = function(instance)
    if not isinstance(result, kind):
        raise InputError(f"it was given an MNE {noun}, and returned {type(result).__name__}. Return the {noun}")
    check_times(result.load_data(), recording)
    # A step that builds a new RawArray loses the annotations, which the next step and the bad spans need.
    if annotations and result is not instance and not len(result.annotations) and not result.first_time:
        result.set_annotations(annotations)
    return result


def outline_after(outline: Outline, first: Recording) -> Outline:
    """Return the outline of a dataset after the signal steps, which `first` has passed through if there are any."""
    if (recorded := first.as_recorded) is None:
        return outline
    span = (first.tmin, first.tmin + first.seconds) if first.is_epoched else outline.span
    if outline.span != (recorded.tmin, recorded.tmin + recorded.seconds):  # Other members of a pool may be shorter.
        span = max(span[0], outline.span[0]), min(span[1], outline.span[1])
    sfreq = outline.sfreq if first.sfreq == recorded.sfreq else first.sfreq
    return replace(outline, sfreq=sfreq, all_channels=first.ch_names, ch_names=first.ch_names, span=span)
