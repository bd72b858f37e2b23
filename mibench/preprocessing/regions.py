"""Band powers beside the eyes, at the temples and over the motor cortex, which show where a class effect comes from."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from mibench.data.electrodes.names import site_of
from mibench.preprocessing.eyes import eye_channels

EYES, TEMPLES, MOTOR = "eyes", "temples", "motor"
BANDS = ((4.0, 8.0), (8.0, 14.0), (14.0, 30.0), (30.0, 100.0))
# The frames of a trial begin at these times after the cue. Most glances at a cue fall into the first.
FRAME_STARTS = (-np.inf, 0.5, 1.25, 2.25)
_MOST_TEMPLE_CHANNELS, _MOST_MOTOR_CHANNELS = 4, 7
_SHORTEST_FRAME_SECONDS = 0.24
_FEWEST_TO_WHITEN = 8


def region_channels(ch_names: Sequence[str]) -> dict[str, list[str]]:
    """Return the channels of each region. Of a dense cap, only those nearest to its middle are taken."""
    eyes = eye_channels(ch_names)
    sites = {name: site for name in ch_names if name not in eyes and (site := site_of(name))}

    def nearest(rows: Sequence[str], columns: Sequence[int], most: int) -> list[str]:
        """`rows` are in order of preference, and so are `columns`, in pairs of left and right."""
        places = {name: site for name, site in sites.items() if site[0] in rows and site[1] in columns}
        ranks = {name: (columns.index(column) // 2, rows.index(row)) for name, (row, column) in places.items()}
        return sorted(ranks, key=ranks.__getitem__)[:most]

    temples = nearest(("T", "FT", "TP"), (7, 8, 9, 10), _MOST_TEMPLE_CHANNELS)
    motor = nearest(("C", "CP", "FC"), (3, 4, 0, 0, 1, 2, 5, 6), _MOST_MOTOR_CHANNELS)
    return {EYES: eyes, TEMPLES: temples, MOTOR: motor}


def band_powers(trials: np.ndarray, sfreq: float, tmin: float, passband: tuple[float, float]) -> np.ndarray:
    """Return the log powers of one recording's unfiltered trials, as (trials, frames, bands, channels).

    Only the frequencies within `passband` count. A frame or a band that the trials do not cover is 0. The channels are
    whitened together, which takes out of each what it shares with the others, such as the reference.
    """
    from scipy.fft import rfft

    powers = np.zeros((len(trials), len(FRAME_STARTS), len(BANDS), trials.shape[1]), dtype=np.float32)
    if not powers.size:
        return powers
    # The differences have a flat spectrum and no offset, so slow potentials do not leak into the bands.
    steps = np.diff(trials).astype(np.float32, copy=False)
    edges = np.round((np.array([*FRAME_STARTS, np.inf]) - tmin) * sfreq).clip(0, steps.shape[-1]).astype(int)
    spectra: list[dict[int, np.ndarray]] = [{} for _ in BANDS]
    for frame, (first, last) in enumerate(pairwise(edges.tolist())):
        if last - first >= max(2, _SHORTEST_FRAME_SECONDS * sfreq):
            ramp = np.minimum(np.arange(last - first), np.arange(last - first)[::-1]) + 0.5
            spectrum = rfft(steps[..., first:last] * np.minimum(ramp / (0.06 * sfreq), 1).astype(np.float32))
            freqs = np.fft.rfftfreq(last - first, 1 / sfreq)
            is_used = (freqs >= passband[0]) & (freqs <= min(passband[1], 0.45 * sfreq))
            is_used &= (np.abs(freqs - 50) > 3) & (np.abs(freqs - 60) > 3)
            for of_band, (low, high) in zip(spectra, BANDS, strict=True):
                if (is_in_band := is_used & (freqs >= low) & (freqs < high)).any():
                    of_band[frame] = np.ascontiguousarray(spectrum[..., is_in_band]).view(np.float32)
    for band, frames in enumerate(spectra):
        if frames:
            whitening = _whitening(np.concatenate(list(frames.values()), axis=-1))
            for frame, values in frames.items():
                powers[:, frame, band] = np.log(np.square(whitening @ values).mean(axis=-1) + 1e-12)
    return powers


def _whitening(trials: np.ndarray) -> np.ndarray:
    """Return the symmetric whitening matrix of the trials. For very few, it only takes the average reference."""
    if len(trials) < _FEWEST_TO_WHITEN:
        return np.eye(trials.shape[1]) - 1 / trials.shape[1]
    covariances = (trials @ trials.swapaxes(1, 2)).astype(float)
    # Each trial counts equally, so that one with an artefact does not decide.
    covariances /= np.maximum(np.trace(covariances, axis1=1, axis2=2), 1e-30)[:, None, None]
    variances, axes = np.linalg.eigh(covariances.mean(axis=0))
    whitening = axes / np.sqrt(variances.clip(0) + 1e-3 / len(variances)) @ axes.T
    return (whitening / max(np.median(np.abs(whitening @ trials[..., ::8])), 1e-30)).astype(np.float32)
