"""Detection of ready epochs that were cleaned or scaled class by class.

Such a step uses the labels of the test trials, and leaves marks that EEG does not have: one class lacks something that
the others have, or a statistic is more exactly equal between the classes than chance allows.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mibench.data.recording import Recording

_NO_DIRECTION = "one class has no variance in a combination of channels, as when a component is removed from it alone"
_EMPTY = {
    "offset": "only some classes have had each epoch's mean subtracted",
    "top band": "only some classes are low-pass filtered",
}
_EQUAL_MEANS = "the classes have exactly equal means, as when each class's mean is subtracted"
_EQUAL_POWERS = "the classes have exactly equal variances, as when each class is z-scored"
_EQUAL_RANGES = "the classes have exactly equal ranges, as when each class is scaled to its extreme values"
# The statistics that each test takes together, and its mark.
_MOMENTS = {
    ("samples",): _EQUAL_MEANS,
    ("mean",): _EQUAL_MEANS,
    ("power",): _EQUAL_POWERS,
    ("total mean", "total power"): _EQUAL_POWERS,
}
_RANGES = (("samples", "samples"), ("low", "high"), ("total low", "total high"))
_PARTS = 4  # A class's trials are dealt into this many parts. A mark must be in all, so that no artefact can cause it.
_MOST_CHANNELS, _SAMPLES_KEPT = 8, 3
_COVARIANCE_TRIALS, _COVARIANCE_SAMPLES = 48, 256
# A class lacks something if it has less than this share of a usual channel's power, and of what another class has.
_EMPTY_SHARE, _EMPTY_RATIO = 1e-4, 3e-3
_SIGNIFICANCE_LEVEL = 1e-6
Statistics = dict[str, np.ndarray]  # Each array has the shape (trials, values).
Covariances = dict[str, np.ndarray]  # By class, a sum for each part, as (parts, channels, channels).


def _statistics(epochs: np.ndarray) -> Statistics:
    n_chans, n_times = epochs.shape[1:]
    some = np.linspace(0, n_chans - 1, min(n_chans, _MOST_CHANNELS)).astype(int)
    times = np.linspace(0, n_times - 1, _SAMPLES_KEPT + 2).astype(int)[1:-1]
    mean, low, high = epochs.mean(axis=-1, dtype=float), epochs.min(axis=-1), epochs.max(axis=-1)
    power = np.einsum("nct,nct->nc", epochs, epochs, dtype=float) / n_times
    spectrum = np.abs(np.fft.rfft((epochs[:, some] - mean[:, some, None]) * np.hanning(n_times))) ** 2
    top_band = spectrum[..., int(0.7 * spectrum.shape[-1]) : int(0.9 * spectrum.shape[-1]) + 1].sum(axis=-1)
    steps = np.diff(np.sort(epochs[:, 0], axis=-1))
    statistics = {
        "step": np.where(steps > 0, steps, steps.max(axis=1, keepdims=True)).min(axis=1),
        **{"mean": mean[:, some], "power": power[:, some], "low": low[:, some], "high": high[:, some]},
        **{"total mean": mean.mean(axis=1), "total power": power.mean(axis=1)},
        **{"total low": low.min(axis=1), "total high": high.max(axis=1), "samples": epochs[:, some][..., times]},
        "usual power": np.median(power, axis=1),
        "offset": np.median(mean**2, axis=1),
        # The factor undoes the scale of the transform and of the taper, so that this is a power too.
        "top band": np.median(top_band, axis=1) * 16 / 3 / n_times**2,
    }
    return {name: values.reshape(len(epochs), -1).astype(float) for name, values in statistics.items()}


def _covariances(epochs: np.ndarray) -> np.ndarray:
    """Return the covariance of each epoch's first differences, relative to that of its median channel."""
    times = np.arange(1, epochs.shape[-1], 1 + epochs.shape[-1] // _COVARIANCE_SAMPLES)
    steps = epochs[..., times].astype(float) - epochs[..., times - 1]
    covariances = steps @ steps.swapaxes(1, 2)
    usual = np.median(np.diagonal(covariances, axis1=1, axis2=2), axis=1)
    return covariances / np.where(usual > 0, usual, np.inf)[:, None, None]


def _lacks(own: np.ndarray, other: np.ndarray) -> bool:
    """Return whether all the shares of power in `own` are next to nothing, while none of those in `other` is."""
    return bool(own.max() < min(_EMPTY_SHARE, _EMPTY_RATIO * other.min()) and other.min() > 1e-9)


@dataclass
class _Covariances:
    """The spatial covariances of each class of one recording, or of one session's files of a class each."""

    sums: Covariances = field(default_factory=dict)
    counts: dict[str, int] = field(default_factory=lambda: defaultdict(int))

    def add(self, label: str, epochs: np.ndarray) -> None:
        sums = self.sums.setdefault(label, np.zeros((_PARTS, epochs.shape[1], epochs.shape[1])))
        for covariance in _covariances(epochs[:: 1 + len(epochs) // _COVARIANCE_TRIALS]):
            sums[self.counts[label] % _PARTS] += covariance
            self.counts[label] += 1

    def has_empty_direction(self) -> bool:
        from scipy.linalg import eigh

        means = [
            sums * _PARTS / self.counts[label] for label, sums in self.sums.items() if self.counts[label] >= _PARTS
        ]
        for own, other in ((own, other) for own in means for other in means if other is not own):
            # A direction that no class has variance in, as after an average reference, gets a ratio of 1.
            ridge = 1e-11 * (1 + np.trace(own[0] + other.sum(axis=0))) * np.eye(len(own[0]))
            # It is found in half of the trials and tested in all, since few samples can have no variance by chance.
            direction = eigh(own[::2].mean(axis=0) + ridge, other.mean(axis=0) + ridge)[1][:, 0]
            direction /= np.linalg.norm(direction)
            if _lacks(own @ direction @ direction, other @ direction @ direction):
                return True
        return False


def _squared_error(values: np.ndarray, recordings: np.ndarray) -> np.ndarray:
    """Return the squared standard error of the mean of (trials, values), whose recordings are in ascending order.

    If each recording was scaled by itself, the recordings agree far better than their trials do, and so do the classes.
    """
    _, firsts, sizes = np.unique(recordings, return_index=True, return_counts=True)
    of_trials = values.var(axis=0) / len(values)
    if len(sizes) == 1:
        return of_trials
    return np.minimum(of_trials, (np.add.reduceat(values, firsts) / sizes[:, None]).var(axis=0, ddof=1) / len(sizes))


def _distances(classes: list[np.ndarray], recordings: list[np.ndarray], resolution: float) -> np.ndarray:
    """Return how many standard errors the classes' means of each value lie apart. Each array is (trials, values).

    `resolution` is added to the difference, so that a value which varies only by rounding does not count as equal.
    """
    error = np.sqrt(np.mean(list(map(_squared_error, classes, recordings)), axis=0))
    difference = np.ptp([values.mean(axis=0) for values in classes], axis=0) + resolution
    return difference[error > 0] / error[error > 0]


def _p_of_distances(distances: np.ndarray) -> float:
    """Return about how likely chance is to make the distances so small."""
    distinct = np.unique(distances.astype(np.float32))  # Two channels mirror each other after an average reference.
    if len(distinct) < 2:  # One value of whole numbers is exactly equal too often.
        return 1.0
    # The farthest quarter is left out, since a bad channel may have been filled in afterwards. However many channels
    # there are, they count as two, because they are correlated.
    return min(1.0, float(distinct[-1 - len(distinct) // 4])) ** 2


def _has_equal_peaks(classes: list[np.ndarray]) -> bool:
    """Return whether each value has the same maximum in all classes, in one trial of each. Clipping would hit more."""
    second, first = np.stack([np.sort(values, axis=0)[-2:] for values in classes], axis=1)
    return bool((np.ptp(first, axis=0) < 1e-4 * (first - second).min(axis=0)).all())


def _is_scaled_to_a_range(lows: list[np.ndarray], highs: list[np.ndarray]) -> bool:
    """Return whether each class fills the same range of width 1 or 2, in whatever unit the file was read."""
    width = highs[0].max(axis=0) - lows[0].min(axis=0)
    is_round = np.isclose(width[:, None], np.outer([1, 2], 1000.0 ** np.arange(-2, 3)).ravel(), rtol=1e-4, atol=0)
    return bool(is_round.any(axis=1).all()) and _has_equal_peaks(highs) and _has_equal_peaks([-one for one in lows])


def _p_values(statistics: Statistics, classes: list[np.ndarray]) -> Iterator[tuple[str, str, float]]:
    """Yield the name of each test, its mark and its p, for trials whose rows in each class are `classes`."""
    by_class = {name: [values[rows] for rows in classes] for name, values in statistics.items()}
    recordings = [values[:, 0] for values in by_class["recording"]]
    power = float(np.median(np.concatenate(by_class["total power"])))
    for names, mark in _MOMENTS.items():
        scales = (power if "power" in name else power**0.5 for name in names)
        parts = [
            _distances(by_class[name], recordings, 1e-7 * scale) for name, scale in zip(names, scales, strict=True)
        ]
        yield names[0], mark, _p_of_distances(np.concatenate(parts))
    # Two recordings that were each scaled as a whole can have their peaks in different classes. And whole numbers that
    # were scaled together can tie, but then keep the same smallest step in every class.
    steps = [np.median(values) for values in by_class["step"]]
    can_tie = np.ptp(steps) < 0.01 * min(steps) and min(steps) > 1e-5 * power**0.5
    is_testable = all(numbers[0] == numbers[-1] for numbers in recordings) and not can_tie
    for low, high in _RANGES if is_testable else ():
        sizes = list(map(np.maximum, by_class[high], map(np.negative, by_class[low])))
        ranges = (by_class[low], by_class[high]), ([-values for values in sizes], sizes)
        yield f"range of {low}", _EQUAL_RANGES, 0.0 if any(_is_scaled_to_a_range(*one) for one in ranges) else 1.0
    for name, mark in _EMPTY.items():
        own, usual = min(zip(by_class[name], by_class["usual power"], strict=True), key=lambda pair: pair[0].max())
        scale = max(float(np.median(usual)), 1e-30)
        others = (np.sort(other, axis=0)[len(other) // 4 :] for other in by_class[name])
        is_empty = len(own) >= 2 * _PARTS and any(_lacks(own / scale, other / scale) for other in others)
        yield name, mark, 0.0 if is_empty else 1.0


def _significant(p_values: np.ndarray) -> np.ndarray:
    """Return the indices of the smallest p-values, if there are more small ones than so many tests give by chance."""
    from scipy.special import bdtrc

    order = np.argsort(p_values)
    small = order[p_values[order] < 1e-3]
    is_significant = (bdtrc(np.arange(len(small)), len(order), p_values[small]) < _SIGNIFICANCE_LEVEL).any()
    return small if is_significant else small[:0]


@dataclass
class ClassProcessingFinder:
    """Collects the labelled epochs of each recording in turn, and finds the marks of a step that knew their classes."""

    _statistics: list[Statistics] = field(default_factory=list)
    _rows: list[tuple[str, str, int, str]] = field(default_factory=list)  # Subject, session, recording and class.
    _single_class_files: dict[tuple[str, str], _Covariances] = field(default_factory=lambda: defaultdict(_Covariances))
    _lacking_a_direction: list[str] = field(default_factory=list)

    def add(self, recording: Recording, channels: list[int]) -> None:
        cues = recording.cues
        epochs = recording.signals[np.ix_(recording.indices_of(cues), channels)]
        is_finite = np.isfinite(epochs).all(axis=(1, 2))
        epochs, labels = epochs[is_finite], np.array([cue.label for cue in cues], dtype=str)[is_finite]
        if not len(epochs) or epochs.shape[-1] < 2 * _SAMPLES_KEPT:
            return
        number = len(self._statistics)
        self._rows += [(recording.subject, recording.session, number, label) for label in labels.tolist()]
        self._statistics.append(_statistics(epochs) | {"recording": np.full((len(epochs), 1), number)})
        classes = set(labels.tolist())
        has_several = len(classes) > 1
        covariances = _Covariances() if has_several else self._single_class_files[recording.subject, recording.session]
        for label in classes:
            covariances.add(label, epochs[labels == label])
        if has_several and covariances.has_empty_direction():
            self._lacking_a_direction.append(recording.subject)

    def marks(self) -> dict[str, list[str]]:
        """Return the subjects that have each mark, by the words that describe it."""
        found: dict[str, list[str]] = defaultdict(list)
        sessions = self._single_class_files.items()
        found[_NO_DIRECTION] += self._lacking_a_direction
        found[_NO_DIRECTION] += [subject for (subject, _), one in sessions if one.has_empty_direction()]
        names = self._statistics[0] if self._statistics else ()
        statistics = {name: np.concatenate([part[name] for part in self._statistics]) for name in names}
        for groups in self._groupings():
            tests: dict[tuple[str, str], np.ndarray] = defaultdict(partial(np.ones, len(groups)))
            for place, classes in enumerate(groups):
                for name, mark, p in _p_values(statistics, classes):
                    tests[name, mark][place] = p
            for (_, mark), p_values in tests.items():
                for number in _significant(p_values):
                    found[mark] += [self._rows[row][0] for rows in groups[number] for row in rows]
        return {mark: list(dict.fromkeys(subjects)) for mark, subjects in found.items() if subjects}

    def _groupings(self) -> Iterator[list[list[np.ndarray]]]:
        """Yield the rows of each class in all the data, then in each subject, each session and each recording."""
        n_groups = 0
        for depth in range(4):
            groups: dict[tuple[object, ...], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
            for row, cells in enumerate(self._rows):
                groups[cells[:depth]][cells[-1]].append(row)
            if len(groups) > n_groups:
                n_groups = len(groups)
                large = ([np.array(rows) for rows in one.values() if len(rows) >= _PARTS] for one in groups.values())
                yield [classes for classes in large if len(classes) > 1]
