"""The features of the presets, shaped to carry over to a new person or session.

Each is measured against a reference: its own session's with `preprocessing.align`, else the training
trials'. Each also weights the early part of a trial, where the response to the cue is strongest.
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

_HAND_AREA, _MOTOR_WIDTH = (0.5, -0.15), 0.7
_BAND_WEIGHT = 0.5  # of each sub-band, beside the whole band
NO_MIRROR = {
    "model.features.mirror": "it needs several subjects, two classes named for left and right, and channels that have "
    "their opposites"
}


def mirror_order(train: Trials) -> np.ndarray | None:
    """Each channel's opposite, if whatever is symmetric is noise.

    Over many people, left and right imagery are mirror images. One person's head has no such symmetry.
    """
    orders = mirror_orders(train.ch_names, train.classes)
    return orders[0] if orders and len(train.classes) == 2 and len(train.groups("subject")) > 1 else None


@dataclass(kw_only=True)
class _Transferable(Alignable):
    decay: Positive  # seconds over which a sample's weight in power falls by e
    mirror: bool = True

    def prepare(self, train: Trials) -> None:
        self.is_personal_ = len(train.groups("subject")) == 1
        self.mirror_ = mirror_order(train) if self.mirror else None

    def unused(self, train: Trials) -> dict[str, str]:
        return {} if mirror_order(train) is not None else NO_MIRROR

    def _taper(self, count: int, seconds_each: float) -> np.ndarray:
        return np.exp(-np.arange(count, dtype=np.float32) * seconds_each / (2 * self.decay))


@dataclass(kw_only=True)
class WhitenedSlowPotentials(_Transferable):
    """Means over short segments, less the reference's average response, and whitened across channels."""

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
        level = max(np.trace(covariance) / len(covariance), 1e-12)
        whitener = power(covariance + self.whitening_shrinkage * level * np.eye(len(covariance)), -0.5)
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
        check_bands([*self.bands, *self.personal_bands], train.sfreq)
        super().prepare(train)

    def unused(self, train: Trials) -> dict[str, str]:
        idle, used, kind = (
            ("", "personal_", "one subject") if self.is_personal_ else ("personal_", "", "several subjects")
        )
        return super().unused(train) | {
            f"model.features.{idle}{key}": f"a model of {kind} takes model.features.{used}{key}"
            for key in ("bands", "decay")
        }

    def _taper(self, count: int, seconds_each: float) -> np.ndarray:
        return super()._taper(count, seconds_each * (self.decay / self.personal_decay if self.is_personal_ else 1))

    def statistics(self, trials: Trials) -> np.ndarray:
        """The covariances as (trials, bands, channels, channels), with the whole band first."""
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
    right, front = position(name) or _HAND_AREA
    return float(np.exp(-((abs(right) - _HAND_AREA[0]) ** 2 + (front - _HAND_AREA[1]) ** 2) / (2 * _MOTOR_WIDTH**2)))
