"""The features of the presets, which are designed to transfer to a new person or session.

They are relative to a reference. With Euclidean or Riemannian `preprocessing.align` it comes from the trial's own
session, and otherwise from the training trials. They give more weight to the early part of a trial, where the response
to the cue is strongest.
"""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from mibench.core.ranges import Positive
from mibench.data.electrodes.positions import mirror_orders, position
from mibench.data.trials import Trials
from mibench.preprocessing.alignment import Alignable, Reference, mean_covariance
from mibench.preprocessing.covariance import logm, oas_covariance, power, upper_triangle
from mibench.preprocessing.features import segment_means
from mibench.preprocessing.filters import butterworth
from mibench.preprocessing.spatial import check_bands
from mibench.preprocessing.steps import as_features

# The position (right, front) of the hand area on the scale of `position`, and the width of the Gaussian around it.
_HAND_AREA, _MOTOR_WIDTH = (0.5, -0.15), 0.7
_BAND_WEIGHT = 0.5  # The weight of each sub-band relative to the whole band, in a model of several subjects.
NO_MIRROR = {
    "model.features.mirror": "it needs several subjects, two classes named for left and right, and channels that have "
    "their opposites"
}


def mirror_order(train: Trials) -> np.ndarray | None:
    """Return the index of each channel's opposite in the other hemisphere, or None if mirroring does not apply.

    Averaged over many people, left and right imagery are mirror images, so whatever both hemispheres share is noise.
    One person's head has no such symmetry. Mirroring therefore needs several subjects, and a left and a right class.
    """
    orders = mirror_orders(train.ch_names, train.classes)
    return orders[0] if orders and len(train.classes) == 2 and len(train.groups("subject")) > 1 else None


@dataclass(kw_only=True)
class _Transferable(Alignable):
    """Features that weight the start of a trial most, and can use only the differences between the hemispheres."""

    decay: Positive  # The weight of a sample's power falls exponentially, with this time constant in seconds.
    mirror: bool = True

    def prepare(self, train: Trials) -> None:
        self.is_personal_ = len(train.groups("subject")) == 1
        self.mirror_ = mirror_order(train) if self.mirror else None

    def unused(self, train: Trials) -> dict[str, str]:
        return {} if mirror_order(train) is not None else NO_MIRROR

    def _taper(self, count: int, seconds_each: float) -> np.ndarray:
        """Return the amplitude weights of `count` consecutive samples or segments that last `seconds_each`."""
        return np.exp(-np.arange(count, dtype=np.float32) * seconds_each / (2 * self.decay))


@dataclass(kw_only=True)
class WhitenedSlowPotentials(_Transferable):
    """The means of short segments, minus the reference's average response, and whitened across channels."""

    decay: Positive = 2.0
    segment: Positive = 0.05
    whitening_shrinkage: Positive = 0.2

    def statistics(self, trials: Trials) -> np.ndarray:
        means = trials.derive(f"means {self.segment}", lambda x: segment_means(x, trials.sfreq, self.segment))
        return (means - means.mean(axis=2, keepdims=True)) * self._taper(means.shape[2], self.segment)

    def reference(self, statistics: np.ndarray, mean: str) -> Reference:
        response = statistics.mean(axis=0)
        deviations = np.concatenate(statistics - response, axis=1)
        covariance = deviations @ deviations.T / deviations.shape[1]
        mean_variance = max(np.trace(covariance) / len(covariance), 1e-12)
        whitener = power(covariance + self.whitening_shrinkage * mean_variance * np.eye(len(covariance)), -0.5)
        return [response, whitener / max((whitener @ deviations).std(), 1e-6)]

    def align(self, trials: Trials, reference: Reference) -> Trials:
        whitened = reference[1] @ (self.statistics(trials) - reference[0])
        return as_features(trials, whitened if self.mirror_ is None else whitened - whitened[:, self.mirror_])


@dataclass(kw_only=True)
class FilterBankTangent(_Transferable):
    """Tangent vectors of the whole band and of sub-bands, weighted towards the hand areas.

    Rhythms peak at other frequencies in each person, so the narrow `personal_bands` replace `bands`
    only in a model of one subject.
    """

    decay: Positive = 1.0
    bands: list[list[float]]
    personal_decay: Positive = 2.0
    personal_bands: list[list[float]]

    def prepare(self, train: Trials) -> None:
        for key, bands in {"bands": self.bands, "personal_bands": self.personal_bands}.items():
            if bands != []:  # An empty list leaves only the whole band.
                check_bands(bands, train.sfreq, key)
        super().prepare(train)

    def unused(self, train: Trials) -> dict[str, str]:
        ignored, used, kind = (
            ("", "personal_", "one subject") if self.is_personal_ else ("personal_", "", "several subjects")
        )
        return super().unused(train) | {
            f"model.features.{ignored}{key}": f"a model of {kind} takes model.features.{used}{key}"
            for key in ("bands", "decay")
        }

    def _taper(self, count: int, seconds_each: float) -> np.ndarray:
        return super()._taper(count, seconds_each * (self.decay / self.personal_decay if self.is_personal_ else 1))

    def statistics(self, trials: Trials) -> np.ndarray:
        """Return the covariances as (trials, bands, channels, channels), with the whole band first."""
        taper = self._taper(trials.n_times, 1 / trials.sfreq)
        bands = self.personal_bands if self.is_personal_ else self.bands

        def covariances(signals: np.ndarray) -> np.ndarray:
            filtered = (butterworth(signals, trials.sfreq, *band) for band in bands)
            return np.stack([oas_covariance(one * taper) for one in chain([signals], filtered)], axis=1)

        return trials.derive(f"tapered oas {bands} {taper[-1]}", covariances)

    def reference(self, statistics: np.ndarray, mean: str) -> Reference:
        return [power(mean_covariance(stack, mean), -0.5) for stack in statistics.swapaxes(0, 1)]

    def align(self, trials: Trials, reference: Reference) -> Trials:
        nearness = np.array([_nearness_to_hand_area(name) for name in trials.ch_names])
        vectors: list[np.ndarray] = []
        for whitener, stack in zip(reference, self.statistics(trials).swapaxes(0, 1), strict=True):
            tangent = logm(whitener @ stack @ whitener) * np.sqrt(np.outer(nearness, nearness))
            if self.mirror_ is not None:
                tangent -= tangent[:, self.mirror_][:, :, self.mirror_]
            vectors.append(upper_triangle(tangent) * (_BAND_WEIGHT if vectors and not self.is_personal_ else 1))
        return as_features(trials, np.hstack(vectors))


def _nearness_to_hand_area(name: str) -> float:
    """Return a Gaussian weight that is 1 over either hand area, and also 1 for a channel of unknown position."""
    right, front = position(name) or _HAND_AREA
    return float(np.exp(-((abs(right) - _HAND_AREA[0]) ** 2 + (front - _HAND_AREA[1]) ** 2) / (2 * _MOTOR_WIDTH**2)))
