"""Detection of epochs that were cut from the same continuous signal, whatever their order or file.

Epochs are compared by the residual of a linear prediction. The signs of that residual do not depend on offset or scale.
It is also free of line noise, rhythms and evoked potentials, which make unrelated epochs look alike.

Exact copies are found by hashing, even if they were rescaled. Copies that were filtered or given noise separately, and
epochs that only adjoin, are found by comparing the epochs of one file in pairs.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

Link = tuple[int, int, int]  # Two epochs, and the number of samples by which the second starts later.
_AR_ORDER = 8
_MIN_SAMPLES = 48  # The shortest epoch, and the shortest overlap, that can be recognised.
_MOST_CHANNELS, _CORRELATED_CHANNELS, _HASHED_CHANNELS = 16, 8, 4
_FITTED_VALUES = 50_000
# The ridge keeps the prediction-error filter from amplifying the empty bands of filtered files. The larger one also
# keeps it from amplifying noise that was added to copies.
_RIDGE, _NOISY_RIDGE = 1e-3, 1.0
_KEEP_ONE_HASH_IN = 8
_MOST_COMPARED = 1500  # Epochs are compared in pairs within groups of at most this many.
# A file with more epochs is not compared in pairs if the hashes already link nearly all of them.
_MAX_ALWAYS_COMPARED = 300
# These epochs are compared with all the others first. If they show no copies, the remaining pairs are skipped.
_PILOT_EPOCHS = 8
# The threshold is lower at lag zero, because no search over lags inflates chance matches.
_MIN_Z, _MIN_Z_AT_LAG_ZERO = 6.0, 4.5
_JUNCTION_SAMPLES = 3


@dataclass
class OverlapFinder:
    """Collects the epochs of each recording in turn, and finds those that overlap or adjoin.

    The epochs are numbered from 0 in the order in which they were added.
    """

    _signs: list[np.ndarray] = field(default_factory=list)
    _links: list[Link] = field(default_factory=list)
    _keys: list[np.ndarray] = field(default_factory=list)  # Each row is a hash, an epoch and a sample.

    def add(self, epochs: np.ndarray, y: np.ndarray) -> None:
        first, (count, n_chans, n_times) = len(self._signs), epochs.shape
        if n_times < _MIN_SAMPLES or not count:
            self._signs += [np.empty((0, 0))] * count
            return
        epochs = np.nan_to_num(epochs[:, evenly_spaced(n_chans, _MOST_CHANNELS)], copy=False)
        moments = _difference_moments(epochs)
        taps, mild_taps = _prediction_error_taps(moments, _RIDGE), _prediction_error_taps(moments, _NOISY_RIDGE)
        signs = _signs(epochs, _HASHED_CHANNELS, taps)
        self._signs += list(signs)
        self._keys.append(_keys(signs, first))
        if (
            count > _MAX_ALWAYS_COMPARED
            and len({one for link in self._exact_copies(self._keys[-1]) for one in link[:2]}) > 0.9 * count
        ):
            return
        for start in range(0, count, _MOST_COMPARED):
            part, base = slice(start, start + _MOST_COMPARED), first + start
            found = _inexact_copies(_signs(epochs[part], _CORRELATED_CHANNELS, mild_taps), y[part])
            found = found or _continuations(epochs[part], y[part], taps)
            self._links += [(base + one, base + other, lag) for one, other, lag in found]

    def segments_and_offsets(self) -> tuple[np.ndarray, np.ndarray]:
        """Return for each epoch the first epoch of its continuous segment, and its offset from it in samples."""
        neighbours = defaultdict(list)
        exact = self._exact_copies(np.concatenate(self._keys)) if self._keys else ()
        for one, other, lag in (*exact, *self._links):
            neighbours[one].append((other, lag))
            neighbours[other].append((one, -lag))
        segment, start = np.arange(len(self._signs)), np.zeros(len(self._signs), dtype=np.int64)
        for first in sorted(neighbours):
            reached = [first] if segment[first] == first else []
            for one in reached:
                for other, lag in neighbours[one]:
                    if other != first and segment[other] == other:
                        segment[other], start[other] = first, start[one] + lag
                        reached.append(other)
        return segment, start

    def _exact_copies(self, keys: np.ndarray) -> Iterator[Link]:
        """Yield the pairs of epochs that share a hash, and whose residual signs agree at the lag that it implies."""
        ordered = np.sort(keys[:, 0])
        keys = keys[np.isin(keys[:, 0], ordered[1:][ordered[1:] == ordered[:-1]])]
        key, epoch, sample = keys[np.lexsort((keys[:, 2], keys[:, 0]))].T
        pairs = np.flatnonzero((key[1:] == key[:-1]) & (epoch[1:] != epoch[:-1]))
        lags = sample[pairs + 1] - sample[pairs]
        for one, other, lag in np.unique(np.column_stack([epoch[pairs + 1], epoch[pairs], lags]), axis=0).tolist():
            tail, head = self._signs[one][:, lag:], self._signs[other]
            length = min(tail.shape[1], head.shape[1])
            is_comparable = len(tail) == len(head) and length + _AR_ORDER >= _MIN_SAMPLES - 1
            # At lag zero, epochs with a very strong evoked response agree nearly as well as copies do.
            if is_comparable and (tail[:, :length] * head[:, :length]).mean() > (0.7 if lag else 0.98):
                yield one, other, lag


def evenly_spaced(count: int, most: int) -> np.ndarray:
    """Return up to `most` evenly spaced indices below `count`."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _difference_moments(epochs: np.ndarray) -> np.ndarray:
    """Return the autocorrelation matrix of the standardised first differences, from a sample of the epochs."""
    steps = np.diff(epochs[evenly_spaced(len(epochs), 1 + _FITTED_VALUES // epochs[0].size)].astype(float))
    steps /= np.maximum(steps.std(axis=-1, keepdims=True), 1e-30)
    rows = sliding_window_view(steps, _AR_ORDER + 1, axis=-1).reshape(-1, _AR_ORDER + 1)
    return rows.T @ rows / len(rows)


def _prediction_error_taps(moments: np.ndarray, ridge: float) -> np.ndarray:
    """Return the FIR filter that subtracts from each first difference its prediction from the previous ones."""
    level = np.linalg.eigvalsh(moments)[-3]  # The two largest eigenvalues may be due to line noise.
    moments = moments + (ridge * level + 1e-12) * np.eye(_AR_ORDER + 1)
    return np.append(-np.linalg.solve(moments[:-1, :-1], moments[:-1, -1]), 1)


def _residual(signals: np.ndarray, taps: np.ndarray) -> np.ndarray:
    steps = np.diff(signals)
    length = steps.shape[-1] - _AR_ORDER
    return np.asarray(sum(tap * steps[..., shift : shift + length] for shift, tap in enumerate(taps.tolist())))


def _signs(epochs: np.ndarray, most_channels: int, taps: np.ndarray) -> np.ndarray:
    """Return the signs of the prediction residual on up to `most_channels` channels."""
    return np.sign(_residual(epochs[:, evenly_spaced(epochs.shape[1], most_channels)], taps)).astype(np.int8)


def _keys(signs: np.ndarray, first: int) -> np.ndarray:
    """Hash short windows of the signs, and return rows of (hash, epoch, sample). Epochs are numbered from `first`.

    Only some hashes are kept. The choice depends on the hash itself, so copies keep the same ones.
    """
    keys = np.zeros(signs[:, 0].shape, dtype=np.uint64)
    for channel in signs.swapaxes(0, 1):
        keys = keys * np.uint64(2) + (channel > 0)
    for width in (1, 2, 4, 8, 16)[: 4 if signs.shape[1] == _HASHED_CHANNELS else 5]:
        keys = (keys[:, :-width] * np.uint64(0x9E3779B97F4A7C15) + keys[:, width:]) * np.uint64(0xBF58476D1CE4E5B9)
        keys ^= keys >> np.uint64(29)
    epoch, sample = np.nonzero((keys % np.uint64(_KEEP_ONE_HASH_IN) == 0) & (keys != 0))  # A flat signal hashes to 0.
    return np.column_stack([keys[epoch, sample].view(np.int64), epoch + first, sample])


def _inexact_copies(signs: np.ndarray, y: np.ndarray) -> list[Link]:
    """Return the pairs of epochs whose cross-correlation at some lag is far above that of other pairs at that lag."""
    from scipy.fft import irfft, next_fast_len, rfft

    if len(signs) < _PILOT_EPOCHS:
        return []
    centred = signs.astype(np.float32)
    for label in np.unique(y):
        centred[y == label] -= centred[y == label].mean(axis=0)
    max_lag = centred.shape[2] + _AR_ORDER + 1 - _MIN_SAMPLES
    size = next_fast_len(centred.shape[2] + max_lag, real=True)
    spectra, lags = rfft(centred, size), np.arange(-max_lag, max_lag + 1)

    def cross_correlation(one: int, others: np.ndarray | slice) -> np.ndarray:
        return irfft((spectra[one].conj() * spectra[others]).sum(axis=1), size)[:, -lags]

    indices = np.arange(len(signs))
    pilot = np.concatenate([cross_correlation(one, indices != one) for one in evenly_spaced(len(signs), _PILOT_EPOCHS)])
    # For a normal distribution, this multiple of the quantile is the standard deviation.
    null_sd = 1.19 * np.quantile(pilot[evenly_spaced(len(pilot), 100)], 0.8, axis=0)
    # An estimate from so few pairs is noisy, so it is raised to at least its median over the lags and its value for
    # white noise.
    overlaps = np.sqrt(centred.shape[2] - np.abs(lags))
    usual = max(np.median(null_sd / overlaps), np.sqrt(centred.shape[1]))
    null_sd, limits = np.maximum(null_sd, usual * overlaps), np.where(lags, _MIN_Z, _MIN_Z_AT_LAG_ZERO)

    def z_over_limit(sums: np.ndarray) -> np.ndarray:
        # Two epochs with the same steady rhythm correlate at many lags, but a copy correlates at only one.
        deviations = sums / null_sd
        return deviations / np.maximum(1.25 * np.abs(deviations).mean(axis=1, keepdims=True), 1) / limits

    if (z_over_limit(pilot) > 1).any(axis=1).sum() <= 1:
        return []
    links = []
    for one in range(1, len(signs)):
        found = z_over_limit(cross_correlation(one, slice(one)))
        links += [(one, int(other), int(lags[found[other].argmax()])) for other in np.flatnonzero(found.max(1) > 1)]
    return links if len(links) >= len(signs) / 3 else []  # A few pairs match by chance.


def _continuations(epochs: np.ndarray, y: np.ndarray, taps: np.ndarray) -> list[Link]:
    """Return the pairs of epochs of one class in which the second starts where the first ends.

    For such a pair, the prediction error across the junction is as small as it is within an epoch.
    """
    count, n_chans, n_times = epochs.shape
    if count < _PILOT_EPOCHS or n_chans < 3:
        return []
    centred = epochs - epochs.mean(axis=(0, 2), keepdims=True)
    tails, heads = np.zeros((2, count, n_chans, _AR_ORDER + 1 + _JUNCTION_SAMPLES))
    tails[..., : _AR_ORDER + 1] = centred[..., -_AR_ORDER - 1 :]
    heads[..., _AR_ORDER + 1 :] = centred[..., :_JUNCTION_SAMPLES]
    inside = sliding_window_view(centred[..., n_times // 2 - 24 : n_times // 2 + 24], tails.shape[2], axis=-1)
    usual = _residual(inside.swapaxes(1, 2), taps).reshape(-1, n_chans * _JUNCTION_SAMPLES)
    variances, axes = np.linalg.eigh(usual.T @ usual / len(usual))
    kept = variances > 1e-6 * variances[-1]
    ends, starts = (
        _residual(side, taps).reshape(count, -1) @ axes[:, kept] / np.sqrt(variances[kept]) for side in (tails, heads)
    )
    # This is the whitened squared error across each possible junction. Its mean is 1 for a true junction.
    errors = ((ends**2).sum(axis=1)[:, None] + 2 * ends @ starts.T + (starts**2).sum(axis=1)) / max(kept.sum(), 1)
    np.fill_diagonal(errors, np.inf)
    following, (best, second) = errors.argmin(axis=1), np.partition(errors, 1, axis=1)[:, :2].T
    is_junction = (errors.argmin(axis=0)[following] == np.arange(count)) & (best < 4)
    is_clear, keeps_class = is_junction & (best < 0.6 * second), y[following] == y
    # Some pairs fit by chance, so many are required, and more of them must share a class than chance would give.
    chance, n_clear = ((np.bincount(y) / count) ** 2).sum(), is_clear.sum()
    most_by_chance = chance * n_clear + 3 * np.sqrt(chance * (1 - chance) * n_clear)
    if n_clear < count / 4 or keeps_class[is_clear].sum() <= most_by_chance:
        return []
    return [(one, int(following[one]), n_times) for one in np.flatnonzero(is_junction & keeps_class).tolist()]
