"""What the audit's probes measure in each trial.

Trials are cut from the unfiltered recording, and bands are taken from the spectrum of the cut alone. No filter
can then carry what follows the cue into the time before it.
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


def _within(freqs: np.ndarray, band: Band) -> np.ndarray:
    is_mains = (np.abs(freqs - 50) < 2) | (np.abs(freqs - 60) < 2)
    return (freqs >= band[0]) & (freqs <= min(band[1], 0.9 * freqs[-1])) & ~is_mains


def _log_powers(signals: np.ndarray, sfreq: float, bands: Sequence[Band]) -> np.ndarray:
    """Log power (trials, bands, channels), in the bands that the rate holds."""
    freqs, spectrum = _spectrum(signals, sfreq)
    power, masks = np.abs(spectrum) ** 2, [_within(freqs, band) for band in bands]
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
    band = spectrum[..., _within(freqs, _RHYTHM)].astype(complex)
    covariance = (band @ band.conj().swapaxes(-1, -2)).real
    level = np.trace(covariance, axis1=-2, axis2=-1)[:, None, None] / signals.shape[1]
    return upper_triangle(logm(covariance + (1e-3 * level + _TINY) * np.eye(signals.shape[1])))


def _high_powers(signals: np.ndarray, sfreq: float) -> np.ndarray:
    return _log_powers(signals, sfreq, [(_HIGH[0], 50), (50, _HIGH[1])])


@dataclass(frozen=True)
class _Probe:
    layout: TrialFormat
    measure: Callable[[np.ndarray, float], np.ndarray]
    description: str
    # A band, and the least power density that it must have relative to 8-30 Hz to count as not filtered out.
    needs: tuple[Band, float] | None = None


@dataclass(frozen=True)
class _Data:
    sfreq: float
    ch_names: tuple[str, ...]
    span: tuple[float, float]  # the time around the cue that may be used

    @property
    def eeg(self) -> list[str]:
        return [name for name in self.ch_names if not is_eog(name)]

    def layout(self, channels: Sequence[str], start: float, stop: float) -> tuple[TrialFormat, str]:
        first, last = max(start, self.span[0]), min(stop, self.span[1])
        if last - first < _SHORTEST_SECONDS:
            where = "before the cue" if start < 0 else f"after {start:g} s"
            raise Unavailable(f"The trials hold less than {_SHORTEST_SECONDS} s of signal {where}.")
        if not channels:
            raise Unavailable("The data has no EEG channel.")
        names = listing(channels) if len(channels) <= 8 else f"{len(channels)} channels"
        layout = TrialFormat(self.sfreq, tuple(channels), first, int((last - first) * self.sfreq + 1e-6))
        return layout, f"at {names}, {first:g} to {last:.3g} s"

    def need_rate(self, least: float) -> None:
        if self.sfreq < least:
            raise Unavailable(f"The rate of {self.sfreq:g} Hz is too low for this band; it needs {least:g} Hz.")


def _gaze_only(data: _Data) -> _Probe:
    channels = eye_channels(data.ch_names)
    if not channels:
        raise Unavailable("The data has no EOG channel and none beside the eyes, such as F7 and F8 or Fp1 and Fp2.")
    layout, where = data.layout(channels, 0, np.inf)
    return _Probe(layout, _slow_potentials, f"slow potentials {where}", (_SLOW, 0.1))


def _before_cue(data: _Data) -> _Probe:
    data.need_rate(32)
    layout, where = data.layout(data.eeg, -2, -0.1)  # the gap allows for late markers and for resampling
    return _Probe(layout, _powers_and_drift, f"band powers and slow potentials {where}")


def _rhythm_only(data: _Data) -> _Probe:
    data.need_rate(64)
    motor = [name for name in data.eeg if (site := site_of(name)) and site[0] in ("FC", "C", "CP") and site[1] <= 6]
    if not motor:
        raise Unavailable("No channel is named as one over the motor cortex (FC, C or CP, such as C3 and C4).")
    layout, where = data.layout(motor, 0.5, np.inf)
    return _Probe(layout, _log_covariance, f"8-30 Hz log covariance {where}")


def _high_frequency(data: _Data) -> _Probe:
    data.need_rate(100)
    layout, where = data.layout(data.eeg, 0, np.inf)
    top = min(_HIGH[1], 0.45 * data.sfreq)
    return _Probe(layout, _high_powers, f"{_HIGH[0]:g}-{top:.0f} Hz power {where}", ((_HIGH[0], 45), 2e-3))


def _in_rows(data: _Data, *rows: str) -> list[str]:
    return [name for name in data.eeg if (site := site_of(name)) and site[0] in rows]


def _cue_onset(data: _Data) -> _Probe:
    data.need_rate(32)
    others = [name for name in data.eeg if name not in eye_channels(data.ch_names)]
    layout, where = data.layout(_in_rows(data, "P", "PO", "O", "I") or others, 0, 0.5)
    return _Probe(layout, _evoked, f"evoked potentials {where}")


def _occipital(data: _Data) -> _Probe:
    data.need_rate(32)
    if not (channels := _in_rows(data, "PO", "O", "I")):
        raise Unavailable("No channel is named as one over the visual cortex (PO or O).")
    layout, where = data.layout(channels, 0, np.inf)
    return _Probe(layout, _rhythm_powers, f"band powers {where}")


CUE_PROBES = {"cue_onset": _cue_onset, "occipital": _occipital}
PROBES = CUE_PROBES | {
    "gaze_only": _gaze_only,
    "before_cue": _before_cue,
    "rhythm_only": _rhythm_only,
    "high_frequency": _high_frequency,
}


def _plan(outline: Outline, tmax: float) -> tuple[dict[str, _Probe], dict]:
    # A run that ends at or before the cue is still asked what follows it.
    span = (-np.inf, tmax if tmax > 0 else 4.0)
    if outline.is_epoched:
        span = (outline.span[0], min(span[1], outline.span[1]))
    # EOG is the best witness of gaze, even where the model is not given it.
    ch_names = tuple(name for name in outline.all_channels if name in outline.ch_names or is_eog(name))
    data, probes, skipped = _Data(outline.sfreq, ch_names, span), {}, {}
    for name, make in PROBES.items():
        try:
            probes[name] = make(data)
        except Unavailable as reason:
            skipped[name] = {"skipped": str(reason)}
    return probes, skipped


def measure_probes(dataset: Dataset, tmax: float, n_files: int) -> dict[str, dict[str, Any]]:
    """Per probe, its `description`, `trials` (their ids) and `features`; or why it is `skipped`."""
    probes: dict[str, _Probe] | None = None
    found: dict[str, dict[str, Any]] = {}
    for done, recording in enumerate(dataset.recordings()):
        progress.status("Measuring the probes", done, n_files or None)
        if probes is None:
            probes, found = _plan(Outline.of(dataset, recording), tmax)
            found |= {name: {"trials": [], "features": [], "levels": []} for name in probes}
        for name, probe in probes.items():
            if not set(probe.layout.ch_names) <= set(recording.ch_names):
                continue  # only EOG can be missing here: the run has read all other channels
            part = cut(recording, PreprocessingConfig(baseline="mean"), probe.layout)
            if part.numbers:
                features = probe.measure(part.signals, probe.layout.sfreq).reshape(len(part.numbers), -1)
                found[name]["trials"] += [(*recording.ids.values(), number) for number in part.numbers]
                found[name]["features"].append(features.astype(np.float32))
                if probe.needs:
                    powers = _log_powers(part.signals[:5], probe.layout.sfreq, [probe.needs[0], _RHYTHM])
                    found[name]["levels"].append(np.median(powers[:, 0] - powers[:, -1]))
    return found | {name: _finished(probe, found[name]) for name, probe in (probes or {}).items()}


def _finished(probe: _Probe, found: dict[str, Any]) -> dict[str, Any]:
    if not found["trials"]:
        return {"skipped": f"No trial has signal for {probe.description}."}
    if probe.needs and np.median(found["levels"]) < np.log(probe.needs[1]):
        low, high = probe.needs[0]
        return {"skipped": f"The files are already filtered: they hold next to nothing at {low:g}-{high:g} Hz."}
    return {"description": probe.description, "trials": found["trials"], "features": np.concatenate(found["features"])}
