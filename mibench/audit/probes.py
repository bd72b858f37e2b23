"""The features of the audit's probes. A probe is a linear classifier of one band, region or time span.

Trials are cut from the unfiltered recording, and bands are taken from the spectrum of each trial alone. So no filter
can spread activity from after the cue into the time before it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.fft import rfft

from mibench.core import progress
from mibench.core.errors import listing
from mibench.data.dataset import Dataset, Outline
from mibench.data.electrodes.names import is_eog, site_of
from mibench.preprocessing.covariance import logm, upper_triangle
from mibench.preprocessing.epoching import TrialFormat, cut
from mibench.preprocessing.eyes import equal_segment_means, eye_channels, slow_potentials
from mibench.preprocessing.preprocessing_config import PreprocessingConfig

_RHYTHM, _SLOW, _HIGH = (8.0, 30.0), (0.1, 3.0), (35.0, 100.0)
_SHORTEST_SECONDS = 0.4
_TINY = 1e-12
Band = tuple[float, float]


class Unavailable(Exception):
    """The data does not allow a control. The message says why."""


def _spectrum(signals: np.ndarray, sfreq: float) -> tuple[np.ndarray, np.ndarray]:
    n_times = signals.shape[-1]
    edge = np.minimum(np.arange(n_times), np.arange(n_times)[::-1]) / (0.25 * n_times)
    taper = (np.sin(edge.clip(0, 1) * np.pi / 2) ** 2).astype(np.float32)
    return np.fft.rfftfreq(n_times, 1 / sfreq), rfft((signals - signals.mean(axis=-1, keepdims=True)) * taper)


def _band_mask(freqs: np.ndarray, band: Band) -> np.ndarray:
    """Return a mask of the band's frequencies, without line noise and without those near the Nyquist frequency."""
    is_mains = (np.abs(freqs - 50) < 2) | (np.abs(freqs - 60) < 2)
    return (freqs >= band[0]) & (freqs <= min(band[1], 0.9 * freqs[-1])) & ~is_mains


def _log_powers(signals: np.ndarray, sfreq: float, bands: Sequence[Band]) -> np.ndarray:
    """Return the log power as (trials, bands, channels). A band above the Nyquist frequency is left out."""
    freqs, spectrum = _spectrum(signals, sfreq)
    power, masks = np.abs(spectrum) ** 2, [_band_mask(freqs, band) for band in bands]
    return np.log(np.stack([power[..., mask].mean(axis=-1) for mask in masks if mask.any()], axis=1) + _TINY)


def _slow_potentials(signals: np.ndarray, sfreq: float) -> np.ndarray:
    return slow_potentials(signals, signals.shape[-1] / sfreq)


def _evoked(signals: np.ndarray, sfreq: float) -> np.ndarray:
    return equal_segment_means(signals, 10)


def _rhythm_powers(signals: np.ndarray, sfreq: float) -> np.ndarray:
    return _log_powers(signals, sfreq, [(4, 8), (8, 13), (13, 30)])


def _powers_and_drift(signals: np.ndarray, sfreq: float) -> np.ndarray:
    return np.concatenate([_rhythm_powers(signals, sfreq), equal_segment_means(signals, 2).swapaxes(1, 2)], axis=1)


def _log_covariance(signals: np.ndarray, sfreq: float) -> np.ndarray:
    freqs, spectrum = _spectrum(signals, sfreq)
    band = spectrum[..., _band_mask(freqs, _RHYTHM)].astype(complex)
    covariance = (band @ band.conj().swapaxes(-1, -2)).real
    level = np.trace(covariance, axis1=-2, axis2=-1)[:, None, None] / signals.shape[1]
    return upper_triangle(logm(covariance + (1e-3 * level + _TINY) * np.eye(signals.shape[1])))


def _high_powers(signals: np.ndarray, sfreq: float) -> np.ndarray:
    return _log_powers(signals, sfreq, [(_HIGH[0], 50), (50, _HIGH[1])])


@dataclass(frozen=True)
class _Probe:
    trial_format: TrialFormat
    measure: Callable[[np.ndarray, float], np.ndarray]
    description: str
    # A band, and the least power density that it must have relative to 8-30 Hz. With less, it has been filtered out.
    required_power: tuple[Band, float] | None = None


@dataclass(frozen=True)
class _AvailableSignal:
    sfreq: float
    ch_names: tuple[str, ...]
    span: tuple[float, float]  # The time that a probe may use, in seconds from the cue.

    @property
    def eeg(self) -> list[str]:
        return [name for name in self.ch_names if not is_eog(name)]

    def trial_format(self, channels: Sequence[str], start: float, stop: float) -> tuple[TrialFormat, str]:
        """Return the format of a probe's trials, and a phrase that names its channels and its time span."""
        first, last = max(start, self.span[0]), min(stop, self.span[1])
        if last - first < _SHORTEST_SECONDS:
            where = "before the cue" if start < 0 else f"after {start:g} s"
            raise Unavailable(f"The trials hold less than {_SHORTEST_SECONDS} s of signal {where}.")
        if not channels:
            raise Unavailable("The data has no EEG channel.")
        names = listing(channels) if len(channels) <= 8 else f"{len(channels)} channels"
        trial_format = TrialFormat(self.sfreq, tuple(channels), first, int((last - first) * self.sfreq + 1e-6))
        return trial_format, f"at {names}, {first:g} to {last:.3g} s"

    def require_rate(self, least: float) -> None:
        if self.sfreq < least:
            raise Unavailable(f"The rate of {self.sfreq:g} Hz is too low for this band; it needs {least:g} Hz.")


def _gaze_only(data: _AvailableSignal) -> _Probe:
    channels = eye_channels(data.ch_names)
    if not channels:
        raise Unavailable("The data has no EOG channel and none beside the eyes, such as F7 and F8 or Fp1 and Fp2.")
    trial_format, where = data.trial_format(channels, 0, np.inf)
    return _Probe(trial_format, _slow_potentials, f"slow potentials {where}", (_SLOW, 0.1))


def _before_cue(data: _AvailableSignal) -> _Probe:
    data.require_rate(32)
    # The gap before the cue allows for late markers and for resampling.
    trial_format, where = data.trial_format(data.eeg, -2, -0.1)
    return _Probe(trial_format, _powers_and_drift, f"band powers and slow potentials {where}")


def _rhythm_only(data: _AvailableSignal) -> _Probe:
    data.require_rate(64)
    motor = [name for name in data.eeg if (site := site_of(name)) and site[0] in ("FC", "C", "CP") and site[1] <= 6]
    if not motor:
        raise Unavailable("No channel is named as one over the motor cortex (FC, C or CP, such as C3 and C4).")
    trial_format, where = data.trial_format(motor, 0.5, np.inf)
    return _Probe(trial_format, _log_covariance, f"8-30 Hz log covariance {where}")


def _high_frequency(data: _AvailableSignal) -> _Probe:
    data.require_rate(100)
    trial_format, where = data.trial_format(data.eeg, 0, np.inf)
    top = min(_HIGH[1], 0.45 * data.sfreq)
    return _Probe(trial_format, _high_powers, f"{_HIGH[0]:g}-{top:.0f} Hz power {where}", ((_HIGH[0], 45), 2e-3))


def _in_electrode_rows(data: _AvailableSignal, *rows: str) -> list[str]:
    return [name for name in data.eeg if (site := site_of(name)) and site[0] in rows]


def _cue_onset(data: _AvailableSignal) -> _Probe:
    data.require_rate(32)
    others = [name for name in data.eeg if name not in eye_channels(data.ch_names)]
    trial_format, where = data.trial_format(_in_electrode_rows(data, "P", "PO", "O", "I") or others, 0, 0.5)
    return _Probe(trial_format, _evoked, f"evoked potentials {where}")


def _occipital(data: _AvailableSignal) -> _Probe:
    data.require_rate(32)
    if not (channels := _in_electrode_rows(data, "PO", "O", "I")):
        raise Unavailable("No channel is named as one over the visual cortex (PO or O).")
    trial_format, where = data.trial_format(channels, 0, np.inf)
    return _Probe(trial_format, _rhythm_powers, f"band powers {where}")


CUE_PROBES = {"cue_onset": _cue_onset, "occipital": _occipital}
PROBES = CUE_PROBES | {
    "gaze_only": _gaze_only,
    "before_cue": _before_cue,
    "rhythm_only": _rhythm_only,
    "high_frequency": _high_frequency,
}


def _plan(outline: Outline, tmax: float) -> tuple[dict[str, _Probe], dict]:
    """Return the probes that the data allows, and the reason for skipping each of the others."""
    # Even if the run's trials end at or before the cue, the probes look at the time after it.
    span = (-np.inf, tmax if tmax > 0 else 4.0)
    if outline.is_epoched:
        span = (outline.span[0], min(span[1], outline.span[1]))
    # EOG channels show eye movements best, so the probes use them even if the model does not.
    ch_names = tuple(name for name in outline.all_channels if name in outline.ch_names or is_eog(name))
    data, probes, skipped = _AvailableSignal(outline.sfreq, ch_names, span), {}, {}
    for name, make in PROBES.items():
        try:
            probes[name] = make(data)
        except Unavailable as reason:
            skipped[name] = {"skipped": str(reason)}
    return probes, skipped


def measure_probes(dataset: Dataset, tmax: float, n_files: int) -> dict[str, dict[str, Any]]:
    """Return for each probe its `description`, the ids of its `trials` and their `features`, or why it is `skipped`."""
    probes: dict[str, _Probe] | None = None
    found: dict[str, dict[str, Any]] = {}
    for done, recording in enumerate(dataset.recordings()):
        progress.status("Measuring the probes", done, n_files or None)
        if probes is None:
            probes, found = _plan(Outline.of(dataset, recording), tmax)
            found |= {name: {"trials": [], "features": [], "log_ratios": []} for name in probes}
        for name, probe in probes.items():
            if not set(probe.trial_format.ch_names) <= set(recording.ch_names):
                continue  # Only an EOG channel can be missing here, because the run has read all the others.
            part = cut(recording, PreprocessingConfig(baseline="mean"), probe.trial_format)
            if part.numbers:
                features = probe.measure(part.signals, probe.trial_format.sfreq).reshape(len(part.numbers), -1)
                found[name]["trials"] += [(*recording.ids.values(), number) for number in part.numbers]
                found[name]["features"].append(features.astype(np.float32))
                if probe.required_power:
                    powers = _log_powers(part.signals[:5], probe.trial_format.sfreq, [probe.required_power[0], _RHYTHM])
                    found[name]["log_ratios"].append(np.median(powers[:, 0] - powers[:, -1]))
    return found | {name: _features_or_reason(probe, found[name]) for name, probe in (probes or {}).items()}


def _features_or_reason(probe: _Probe, found: dict[str, Any]) -> dict[str, Any]:
    if not found["trials"]:
        return {"skipped": f"No trial has signal for {probe.description}."}
    if probe.required_power and np.median(found["log_ratios"]) < np.log(probe.required_power[1]):
        low, high = probe.required_power[0]
        return {"skipped": f"The files are already filtered: they have almost no power at {low:g}-{high:g} Hz."}
    return {"description": probe.description, "trials": found["trials"], "features": np.concatenate(found["features"])}
