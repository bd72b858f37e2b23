"""Finds the ready epochs that were cut from one stretch of signal, in whatever order or file they are stored.

Epochs are compared by what a linear prediction leaves of them. That remainder ignores offset and scale, and holds no
mains hum, rhythm or evoked wave, in which unrelated epochs are alike. Exact copies are found by hashes, at any scale;
those that were filtered or given noise one by one, and epochs that only touch, by comparing a file's epochs in pairs.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Link = tuple[int, int, int]  # two epochs, and by how many samples the second starts later
_ORDER = 8  # of the prediction
_SHORTEST = 48  # samples of an epoch, or of an overlap, that can be recognised
_MOST_CHANNELS, _CORRELATED_CHANNELS, _KEYED_CHANNELS = 16, 8, 4
_FITTED_VALUES = 50_000
# A floor keeps the empty bands of filtered files from being amplified, and a higher one the noise added to copies.
_FLOOR, _NOISY_FLOOR = 1e-3, 1.0
_ONE_KEY_IN = 8
_MOST_COMPARED = 1500  # epochs, each with each
_FEW = 300  # more epochs are not compared in pairs if the hashes already place them
_SCOUTS = 8  # epochs that are compared first. If none has a copy, the others are spared.
_LEAST_DEVIATIONS, _LEAST_UNSHIFTED = 6.0, 4.5  # with no lag to choose, luck has fewer tries
_SEAM_SAMPLES = 3


@dataclass
class OverlapFinder:
    """Is given each recording's epochs in turn, and numbers them from 0 in that order."""

    _signs: list[np.ndarray] = field(default_factory=list)
    _links: list[Link] = field(default_factory=list)
    _keys: list[np.ndarray] = field(default_factory=list)  # rows of key, epoch and sample

    def add(self, epochs: np.ndarray, y: np.ndarray) -> None:
        first, (count, n_chans, n_times) = len(self._signs), epochs.shape
        if n_times < _SHORTEST or not count:
            self._signs += [np.empty((0, 0))] * count
            return
        epochs = np.nan_to_num(epochs[:, _spread(n_chans, _MOST_CHANNELS)], copy=False)
        moments = _step_moments(epochs)
        taps, mild_taps = _prediction_error_taps(moments, _FLOOR), _prediction_error_taps(moments, _NOISY_FLOOR)
        signs = _signs(epochs, _KEYED_CHANNELS, taps)
        self._signs += list(signs)
        self._keys.append(_keys(signs, first))
        if count > _FEW and len({one for link in self._exact_copies(self._keys[-1]) for one in link[:2]}) > 0.9 * count:
            return
        for start in range(0, count, _MOST_COMPARED):
            part, base = slice(start, start + _MOST_COMPARED), first + start
            found = _inexact_copies(_signs(epochs[part], _CORRELATED_CHANNELS, mild_taps), y[part])
            found = found or _continuations(epochs[part], y[part], taps)
            self._links += [(base + one, base + other, lag) for one, other, lag in found]

    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """Per epoch, the first epoch of its stretch of signal, and how many samples after that one it starts."""
        neighbours = defaultdict(list)
        exact = self._exact_copies(np.concatenate(self._keys)) if self._keys else ()
        for one, other, lag in (*exact, *self._links):
            neighbours[one].append((other, lag))
            neighbours[other].append((one, -lag))
        stretch, start = np.arange(len(self._signs)), np.zeros(len(self._signs), dtype=np.int64)
        for first in sorted(neighbours):
            reached = [first] if stretch[first] == first else []
            for one in reached:
                for other, lag in neighbours[one]:
                    if other != first and stretch[other] == other:
                        stretch[other], start[other] = first, start[one] + lag
                        reached.append(other)
        return stretch, start

    def _exact_copies(self, keys: np.ndarray) -> Iterator[Link]:
        ordered = np.sort(keys[:, 0])
        keys = keys[np.isin(keys[:, 0], ordered[1:][ordered[1:] == ordered[:-1]])]
        key, epoch, sample = keys[np.lexsort((keys[:, 2], keys[:, 0]))].T
        pairs = np.flatnonzero((key[1:] == key[:-1]) & (epoch[1:] != epoch[:-1]))
        lags = sample[pairs + 1] - sample[pairs]
        for one, other, lag in np.unique(np.column_stack([epoch[pairs + 1], epoch[pairs], lags]), axis=0).tolist():
            tail, head = self._signs[one][:, lag:], self._signs[other]
            length = min(tail.shape[1], head.shape[1])
            is_comparable = len(tail) == len(head) and length + _ORDER >= _SHORTEST - 1
            # With no lag, a very strong response to the cue agrees nearly as well as a copy.
            if is_comparable and (tail[:, :length] * head[:, :length]).mean() > (0.7 if lag else 0.98):
                yield one, other, lag


def _spread(count: int, most: int) -> np.ndarray:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _step_moments(epochs: np.ndarray) -> np.ndarray:
    steps = np.diff(epochs[_spread(len(epochs), 1 + _FITTED_VALUES // epochs[0].size)].astype(float))
    steps /= np.maximum(steps.std(axis=-1, keepdims=True), 1e-30)
    rows = sliding_window_view(steps, _ORDER + 1, axis=-1).reshape(-1, _ORDER + 1)
    return rows.T @ rows / len(rows)


def _prediction_error_taps(moments: np.ndarray, floor: float) -> np.ndarray:
    """The filter that takes from each step of the signal what the steps before it predict."""
    level = np.linalg.eigvalsh(moments)[-3]  # hum may own the two largest
    moments = moments + (floor * level + 1e-12) * np.eye(_ORDER + 1)
    return np.append(-np.linalg.solve(moments[:-1, :-1], moments[:-1, -1]), 1)


def _remainder(signals: np.ndarray, taps: np.ndarray) -> np.ndarray:
    steps = np.diff(signals)
    length = steps.shape[-1] - _ORDER
    return np.asarray(sum(tap * steps[..., shift : shift + length] for shift, tap in enumerate(taps.tolist())))


def _signs(epochs: np.ndarray, most_channels: int, taps: np.ndarray) -> np.ndarray:
    return np.sign(_remainder(epochs[:, _spread(epochs.shape[1], most_channels)], taps)).astype(np.int8)


def _keys(signs: np.ndarray, first: int) -> np.ndarray:
    """Hashes of short stretches of the signs. Which are kept depends on the hash, so copies keep the same."""
    keys = np.zeros(signs[:, 0].shape, dtype=np.uint64)
    for channel in signs.swapaxes(0, 1):
        keys = keys * np.uint64(2) + (channel > 0)
    for width in (1, 2, 4, 8, 16)[: 4 if signs.shape[1] == _KEYED_CHANNELS else 5]:
        keys = (keys[:, :-width] * np.uint64(0x9E3779B97F4A7C15) + keys[:, width:]) * np.uint64(0xBF58476D1CE4E5B9)
        keys ^= keys >> np.uint64(29)
    epoch, sample = np.nonzero((keys % np.uint64(_ONE_KEY_IN) == 0) & (keys != 0))  # 0 is a flat signal
    return np.column_stack([keys[epoch, sample].view(np.int64), epoch + first, sample])


def _inexact_copies(signs: np.ndarray, y: np.ndarray) -> list[Link]:
    """Pairs that correlate at some lag far more than other pairs do there."""
    from scipy.fft import irfft, next_fast_len, rfft

    if len(signs) < _SCOUTS:
        return []
    left = signs.astype(np.float32)
    for label in np.unique(y):
        left[y == label] -= left[y == label].mean(axis=0)
    reach = left.shape[2] + _ORDER + 1 - _SHORTEST
    size = next_fast_len(left.shape[2] + reach, real=True)
    spectra, lags = rfft(left, size), np.arange(-reach, reach + 1)

    def products(one: int, others: np.ndarray | slice) -> np.ndarray:
        return irfft((spectra[one].conj() * spectra[others]).sum(axis=1), size)[:, -lags]

    everyone = np.arange(len(signs))
    scouted = np.concatenate([products(one, everyone != one) for one in _spread(len(signs), _SCOUTS)])
    by_luck = 1.19 * np.quantile(scouted[_spread(len(scouted), 100)], 0.8, axis=0)  # a standard deviation, if normal
    # A few pairs measure it roughly, so it is never taken for less than at most lags, or than for white noise.
    overlaps = np.sqrt(left.shape[2] - np.abs(lags))
    usual = max(np.median(by_luck / overlaps), np.sqrt(left.shape[1]))
    by_luck, limits = np.maximum(by_luck, usual * overlaps), np.where(lags, _LEAST_DEVIATIONS, _LEAST_UNSHIFTED)

    def excess(sums: np.ndarray) -> np.ndarray:
        # Two epochs with one steady rhythm agree at every so many lags, and a copy at one alone.
        deviations = sums / by_luck
        return deviations / np.maximum(1.25 * np.abs(deviations).mean(axis=1, keepdims=True), 1) / limits

    links = []
    for one in range(1, len(signs)) if (excess(scouted) > 1).any(axis=1).sum() > 1 else ():
        found = excess(products(one, slice(one)))
        links += [(one, int(other), int(lags[found[other].argmax()])) for other in np.flatnonzero(found.max(1) > 1)]
    return links if len(links) >= len(signs) / 3 else []  # a few agree by luck


def _continuations(epochs: np.ndarray, y: np.ndarray, taps: np.ndarray) -> list[Link]:
    """Epochs that start where another of their class ends: the prediction runs over the seam as it does within."""
    count, n_chans, n_times = epochs.shape
    if count < _SCOUTS or n_chans < 3:
        return []
    centred = epochs - epochs.mean(axis=(0, 2), keepdims=True)
    tails, heads = np.zeros((2, count, n_chans, _ORDER + 1 + _SEAM_SAMPLES))
    tails[..., : _ORDER + 1], heads[..., _ORDER + 1 :] = centred[..., -_ORDER - 1 :], centred[..., :_SEAM_SAMPLES]
    inside = sliding_window_view(centred[..., n_times // 2 - 24 : n_times // 2 + 24], tails.shape[2], axis=-1)
    usual = _remainder(inside.swapaxes(1, 2), taps).reshape(-1, n_chans * _SEAM_SAMPLES)
    variances, axes = np.linalg.eigh(usual.T @ usual / len(usual))
    kept = variances > 1e-6 * variances[-1]
    ends, starts = (
        _remainder(side, taps).reshape(count, -1) @ axes[:, kept] / np.sqrt(variances[kept]) for side in (tails, heads)
    )
    # The error over each possible seam, which is 1 on average over a true one.
    errors = ((ends**2).sum(axis=1)[:, None] + 2 * ends @ starts.T + (starts**2).sum(axis=1)) / max(kept.sum(), 1)
    np.fill_diagonal(errors, np.inf)
    following, (best, second) = errors.argmin(axis=1), np.partition(errors, 1, axis=1)[:, :2].T
    is_seam = (errors.argmin(axis=0)[following] == np.arange(count)) & (best < 4)
    is_clear, keeps_class = is_seam & (best < 0.6 * second), y[following] == y
    # Some fit by luck, so it takes many, and more of them within a class than luck gives.
    luck, n_clear = ((np.bincount(y) / count) ** 2).sum(), is_clear.sum()
    if n_clear < count / 4 or keeps_class[is_clear].sum() <= luck * n_clear + 3 * np.sqrt(luck * (1 - luck) * n_clear):
        return []
    return [(one, int(following[one]), n_times) for one in np.flatnonzero(is_seam & keeps_class).tolist()]
