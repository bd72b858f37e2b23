"""Features of spatial covariance: common spatial patterns and the tangent space."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from mibench.core.errors import InputError
from mibench.core.ranges import Count
from mibench.data.trials import Trials
from mibench.preprocessing.covariance import (
    covariances_in_parts,
    expm,
    logm,
    matrices_in_parts,
    oas_covariance,
    power,
    upper_triangle,
    weighted_sums,
)
from mibench.preprocessing.polynomial_log import polynomial_logm, square_roots
from mibench.preprocessing.steps import Step, as_features, check_class_repeats, more_than_channels


def csp_filters(parts: Iterable[np.ndarray], y: np.ndarray, count: int) -> np.ndarray:
    """Return, as rows, the `count` spatial filters whose output variance differs most between two classes.

    With more classes, there are `count` filters for each class against all the others. `parts` are stacks of the
    trials' covariances.
    """
    labels, filters = np.unique(y), []
    masks = np.array([[y == label, y != label] for label in (labels[1:] if len(labels) == 2 else labels)])
    for of_class, of_others in weighted_sums(masks / masks.sum(axis=-1, keepdims=True), parts):
        whitener = power(of_class + of_others, -0.5)
        shares, vectors = np.linalg.eigh(whitener @ of_class @ whitener)
        filters.append((whitener @ vectors).T[np.argsort(-np.abs(shares - 0.5))[:count]])
    return np.concatenate(filters)


def _log_variances(filters: np.ndarray, parts: Iterable[np.ndarray]) -> np.ndarray:
    return np.log(np.maximum(np.concatenate([np.vecdot(filters @ part, filters) for part in parts]), 1e-30))


@dataclass(kw_only=True)
class Csp(Step):
    """The log variance of the signals after filtering with common spatial patterns (CSP)."""

    uses_labels: ClassVar[bool] = True
    n_filters: Count = 6

    def fit(self, train: Trials, seed: int) -> None:
        self.filters_ = csp_filters(covariances_in_parts(train), train.y, self.n_filters)

    def unused(self, train: Trials) -> dict[str, str]:
        return more_than_channels("model.features.n_filters", self.n_filters, train)

    def transform(self, trials: Trials) -> Trials:
        return as_features(trials, _log_variances(self.filters_, covariances_in_parts(trials)))


@dataclass(kw_only=True)
class FilterBankCsp(Step):
    """CSP in each band, keeping the features with the most mutual information (Ang et al. 2008)."""

    uses_labels: ClassVar[bool] = True
    bands: list[list[float]]
    n_filters: Count = 4
    n_features: Count = 12

    def fit(self, train: Trials, seed: int) -> None:
        from sklearn.feature_selection import mutual_info_classif

        check_bands(self.bands, train.sfreq)
        check_class_repeats(train, "Choosing features")
        self.filters_ = [csp_filters(covariances_in_parts(train, band), train.y, self.n_filters) for band in self.bands]
        information = mutual_info_classif(self._all_features(train), train.y, random_state=seed)
        self.kept_ = np.argsort(-information, kind="stable")[: self.n_features * max(1, len(train.classes) - 1)]

    def unused(self, train: Trials) -> dict[str, str]:
        return more_than_channels("model.features.n_filters", self.n_filters, train)

    def _all_features(self, trials: Trials) -> np.ndarray:
        banks = zip(self.filters_, self.bands, strict=True)
        return np.hstack([_log_variances(filters, covariances_in_parts(trials, band)) for filters, band in banks])

    def transform(self, trials: Trials) -> Trials:
        return as_features(trials, self._all_features(trials)[:, self.kept_])


@dataclass(kw_only=True)
class Tangent(Step):
    """Covariances mapped to the tangent space at the training trials' log-Euclidean mean.

    That mean is close to the Riemannian one, and takes no iteration.
    """

    def fit(self, train: Trials, seed: int) -> None:
        logs = matrices_in_parts(train, "log oas", lambda x: logm(oas_covariance(x)))
        self.whitener_ = expm(-0.5 * weighted_sums(np.full(len(train), 1 / len(train)), logs))

    def transform(self, trials: Trials) -> Trials:
        whiteners = np.stack([self.whitener_, np.linalg.inv(self.whitener_)], dtype=np.float32)
        # Shrinkage keeps every covariance positive definite, which `square_roots` needs.
        parts = matrices_in_parts(trials, "roots of oas", lambda x: square_roots(oas_covariance(x)))
        vectors = [upper_triangle(polynomial_logm(whiteners @ roots)) for roots in parts]
        return as_features(trials, np.concatenate(vectors))


def check_bands(bands: Any, sfreq: float, key: str = "bands") -> None:
    """Raise `InputError` unless `bands`, the setting `key`, lists [low, high] pairs below the Nyquist frequency."""
    for band in bands if isinstance(bands, list) and bands else [bands]:
        is_pair = isinstance(band, list) and len(band) == 2 and all(isinstance(edge, int | float) for edge in band)
        if not (is_pair and 0 <= band[0] < band[1] < sfreq / 2):
            raise InputError(
                f"The band {band} in model.features.{key} must be [low,high] in Hz, rising and below "
                f"the Nyquist frequency of {sfreq / 2:g} Hz."
            )
