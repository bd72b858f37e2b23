"""The occlusion test: how much accuracy a fitted model loses without one scalp region, band or time span.

That part of each test trial is replaced with the same part of another trial of the same subject, of any class. It is
not set to zero, because no model has seen such a signal, and a covariance-based model would fail on any zeroed part.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.special import stdtrit

from mibench.data.electrodes.names import is_eog, site_of
from mibench.data.electrodes.positions import position
from mibench.data.trials import Trials

_BAND_EDGES = (0, 4, 8, 13, 30)
_TIME_SPANS = 4
_MOST_UNPLACED_GROUPS = 8


@dataclass(frozen=True)
class Occlusion:
    """One part of a trial to replace."""

    kind: str  # "regions", "bands" or "times"
    name: str
    index: list[int] | slice  # It selects channels, cosine coefficients or samples, according to `kind`.


def _region(name: str) -> str | None:
    site, place = site_of(name), position(name)
    if site is None or place is None:
        return "EOG" if is_eog(name) else None
    row, column = site
    side = "midline" if column == 0 else "left" if column % 2 else "right"
    if row in ("N", "FP", "AF", "F"):
        return f"{side} frontal"
    if row in ("P", "PO", "O", "I"):
        return "parietal" if row == "P" else "occipital"
    return f"{side} {'temporal' if column >= 7 else 'central'}"


def _regions(ch_names: Sequence[str]) -> dict[str, list[int]]:
    """Return the channels of each scalp region. Channels without a known position are grouped in their order."""
    regions: dict[str, list[int]] = {}
    unplaced = []
    for index, name in enumerate(ch_names):
        if region := _region(name):
            regions.setdefault(region, []).append(index)
        else:
            unplaced.append(index)
    for group in np.array_split(unplaced, min(len(unplaced), _MOST_UNPLACED_GROUPS)) if unplaced else []:
        ends = dict.fromkeys((ch_names[group[0]], ch_names[group[-1]]))
        regions[f"channel {' to '.join(ends)}"] = group.tolist()
    return regions


def bands_below(nyquist: float) -> list[tuple[float, float]]:
    """Return the edges of the audit's bands in Hz. Together they cover every frequency."""
    return list(pairwise([*(edge for edge in _BAND_EDGES if edge < nyquist), nyquist]))


def cosines_in(band: tuple[float, float], trials: Trials) -> slice:
    """Return which coefficients of the trials' cosine transform lie in the band."""
    return slice(*(round(edge / (trials.sfreq / 2) * trials.n_times) for edge in band))


def parts_of(trials: Trials) -> list[Occlusion]:
    parts = [Occlusion("regions", name, channels) for name, channels in _regions(trials.ch_names).items()]
    for low, high in bands_below(trials.sfreq / 2):
        parts.append(Occlusion("bands", f"{low:g}-{high:.0f} Hz", cosines_in((low, high), trials)))
    for first, last in pairwise(np.linspace(0, trials.n_times, _TIME_SPANS + 1).round().astype(int).tolist()):
        start, stop = (round(trials.tmin + sample / trials.sfreq, 2) for sample in (first, last))
        parts.append(Occlusion("times", f"{start:g} to {stop:g} s", slice(first, last)))
    return parts


def _donors(trials: Trials, rows: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Return for each row a random other row of the same subject."""
    donor = np.arange(len(trials))
    for group in trials.groups("subject"):
        order = rng.permutation(group)
        donor[order] = np.roll(order, len(order) // 2)
    return donor[rows]


def _cosines(n_times: int, coefficients: list[int] | slice) -> np.ndarray:
    """Return rows of the orthonormal DCT-II matrix. A Fourier transform would spread a drift over every band."""
    waves = np.cos(np.outer(np.arange(n_times)[coefficients], np.pi * (np.arange(n_times) + 0.5) / n_times))
    return (waves / np.linalg.norm(waves, axis=1, keepdims=True)).astype(np.float32)


def _swapped(own: np.ndarray, other: np.ndarray, parts: Sequence[Occlusion]) -> Iterator[np.ndarray]:
    """Yield `own` with one part at a time taken from `other`. The arrays are reused, so use each before the next."""
    change, buffer = (other - own).reshape(-1, own.shape[-1]), np.empty_like(own)
    highest = [part for part in parts if part.kind == "bands"][-1]
    for part in parts:
        if part is highest:  # This band may be very wide, so it is computed as what the lower bands leave.
            yield np.add(own, change.reshape(own.shape), out=buffer)
        elif part.kind == "bands":
            cosines = _cosines(own.shape[-1], part.index)
            change -= np.matmul(change @ cosines.T, cosines, out=buffer.reshape(change.shape))
            yield np.add(own, buffer, out=buffer)
        else:
            where = (slice(None), part.index) if part.kind == "regions" else (..., part.index)
            kept, own[where] = own[where].copy(), other[where]
            yield own
            own[where] = kept


def occlude(predict: Callable[[Trials], np.ndarray], trials: Trials, rows: np.ndarray, seed: int) -> np.ndarray:
    """Return the probabilities (rows, 1 + parts, classes) of the intact trials, and with each part replaced."""
    test, other = trials.take(rows), trials.read(_donors(trials, rows, np.random.default_rng(seed)))
    swaps = _swapped(test.X, other, parts_of(trials))
    return np.stack([predict(test), *(predict(test.with_signals(signals)) for signals in swaps)], axis=1)


def losses_of(probabilities: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return an array (rows, parts): 1 where replacing the part makes a right answer wrong, -1 for the reverse."""
    right = (probabilities.argmax(axis=2) == y[:, None]).astype(np.int8)
    return right[:, :1] - right[:, 1:]


def summarise_losses(trials: Trials, rows: np.ndarray, losses: np.ndarray) -> dict[str, Any]:
    """Return each part's mean loss with a 95% interval: over subjects if there are several, and else over trials."""
    tested = trials.take(rows)
    units = tested.groups("subject")
    units = units if len(units) > 1 else tested.groups("session", "run", "trial")
    per_unit = np.stack([losses[members].mean(axis=0) for members in units])
    count = len(units)
    summary: dict[str, Any] = {"n_trials": len(rows), "regions": {}, "bands": {}, "times": {}}
    for part, values in zip(parts_of(trials), per_unit.T, strict=True):
        margin = stdtrit(count - 1, 0.975) * values.std(ddof=1) / np.sqrt(count) if count > 1 else np.inf
        low, high = float(values.mean() - margin), float(values.mean() + margin)
        entry: dict[str, Any] = {"lost": float(values.mean()), "lost_low": max(low, -1.0), "lost_high": min(high, 1.0)}
        if isinstance(part.index, list):
            entry["channels"] = [trials.ch_names[index] for index in part.index]
        summary[part.kind][part.name] = entry
    return summary
