"""The patterns of a model's spatial filters, such as those of CSP.

A component's pattern is the covariance of the electrodes with that component (Haufe et al. 2014). For uncorrelated
components, as CSP's are, that is a column of C W (W' C W)^-1, and what MNE calls `patterns_`. The covariance is not
shrunk, and is taken with the electrodes themselves, so it undoes alignment, PCA and other steps before the filters.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mibench.audit.scalp.bands import band_name
from mibench.audit.scalp.maps import MapSet, ScalpMap, rounded
from mibench.audit.scalp.members import Found, Member, members_of
from mibench.data.trials import Trials
from mibench.models.pipeline import Pipeline
from mibench.models.scikit_decoder import ScikitDecoder
from mibench.preprocessing.filters import butterworth
from mibench.preprocessing.spatial import Csp, FilterBankCsp

_SAME_PATTERN = 0.9  # Two patterns count as the same if the cosine of their angle is at least this.
_MOST_TRIALS = 2000


class _Filters(NamedTuple):
    weights: np.ndarray  # (components, channels)
    bands: list[list[float]] | None = None  # Each component's band, if the model filters further.
    prepare: Callable[[np.ndarray], np.ndarray] = np.asarray  # It turns signals into those that the weights apply to.


def _filters_of(pipeline: Pipeline) -> _Filters | None:
    features = pipeline.features
    if isinstance(features, Csp):
        return _Filters(features.filters_)
    if isinstance(features, FilterBankCsp):
        bands = [band for band, filters in zip(features.bands, features.filters_, strict=True) for _ in filters]
        return _Filters(np.concatenate(features.filters_)[features.kept_], [bands[one] for one in features.kept_])
    if isinstance(pipeline.decoder, ScikitDecoder) and not features and not pipeline.decoder.flat_:
        return _scikit_filters(pipeline.decoder.fitted_object())
    return None


def _scikit_filters(estimator: Any) -> _Filters | None:
    """Find a scikit-learn pipeline's first step with `filters_` and `patterns_`, as MNE's and pyRiemann's have."""
    estimator = getattr(estimator, "best_estimator_", estimator)
    steps = [step for _, step in getattr(estimator, "steps", ()) if hasattr(step, "transform")]
    for place, step in enumerate(steps):
        if hasattr(step, "patterns_") and getattr(getattr(step, "filters_", None), "ndim", 0) == 2:
            # pyRiemann's filters are fitted on covariances, and apply to the signals from which those were estimated.
            before = steps[: place - 1 if place and type(steps[place - 1]).__name__ == "Covariances" else place]
            # MNE keeps every filter, and uses the first `n_components`.
            return _Filters(step.filters_[: getattr(step, "n_components", None)], prepare=_applying(before))
    return None


def _applying(steps: Sequence[Any]) -> Callable[[np.ndarray], np.ndarray]:
    def apply(signals: np.ndarray) -> np.ndarray:
        signals = signals.astype(float)
        for step in steps:
            signals = step.transform(signals)
        return signals

    return apply


def _patterns(member: Member, filters: _Filters) -> dict[str, Any]:
    pipeline = member.pipeline
    recorded = pipeline.views(pipeline.cut_windows(member.recorded))
    given = pipeline.transform_windows(pipeline.aligned_windows(member.trials))
    covariances, done = np.zeros((len(filters.weights), recorded.n_chans)), 0
    for electrodes in recorded.chunks():
        signals = filters.prepare(given.read(slice(done, done := done + len(electrodes))))
        if getattr(signals, "shape", ())[1:] != (*filters.weights.shape[1:], recorded.n_times):
            return {"skipped": "The spatial filters are applied to something other than the trials' time samples."}
        sources = filters.weights.astype(signals.dtype) @ signals
        sources -= sources.mean(axis=-1, keepdims=True)
        for place, band in enumerate(filters.bands or ()):
            # Filtering the component twice gives the same covariance as filtering it and every electrode once.
            for _ in range(2):
                sources[:, place] = butterworth(sources[:, place], given.sfreq, *band)
        covariances += (sources @ electrodes.swapaxes(1, 2)).sum(axis=0)
    # A component's sign and scale are arbitrary, so its largest value is made 1.
    peaks = np.take_along_axis(covariances, np.abs(covariances).argmax(axis=1, keepdims=True), axis=1)
    return {
        "patterns": covariances / np.where(peaks, peaks, 1),
        "bands": [band_name(*band) for band in filters.bands or [list(member.passband)] * len(covariances)],
        "channels": list(recorded.ch_names),
    }


def component_patterns(pipeline: Pipeline, train: Trials, seed: int) -> Found:
    """Return the patterns of the model's spatial filters in the trials that it was fitted on."""
    sample = train.take(np.sort(np.random.default_rng(seed).permutation(len(train))[:_MOST_TRIALS]))
    return {
        member.name: _patterns(member, filters) | {"n_trials": len(sample)}
        for member in members_of(pipeline, sample, lambda one: _filters_of(one) is not None)
        if (filters := _filters_of(member.pipeline))
    }


def _recurs(first: dict[str, Any], other: dict[str, Any]) -> np.ndarray:
    """Return whether each pattern of one fold is among those of another in the same band, in any order and sign."""
    ours, theirs = (
        fold["patterns"] / np.maximum(np.linalg.norm(fold["patterns"], axis=1, keepdims=True), 1e-30)
        for fold in (first, other)
    )
    same_band = np.array(first["bands"])[:, None] == np.array(other["bands"])
    return (same_band & (np.abs(ours @ theirs.T) >= _SAME_PATTERN)).any(axis=1)


def summarise_components(folds: Sequence[Found]) -> list[MapSet]:
    """Return the first fold's patterns, and how often each recurs. A mean would blur the components that differ."""
    sets = []
    for name, first in folds[0].items():
        if "skipped" in first:
            sets.append(MapSet(kind="components", of=name, skipped=first["skipped"]))
            continue
        compared = [fold[name] for fold in folds if "patterns" in fold.get(name, ())]
        counts = np.sum([_recurs(first, other) for other in compared], axis=0).tolist()
        maps = [
            ScalpMap(band=band, name=f"component {place + 1}", values=rounded(values), found_in_folds=counts[place])
            for place, (band, values) in enumerate(zip(first["bands"], first["patterns"], strict=True))
        ]
        channels, n_trials = first["channels"], first["n_trials"]
        sets.append(
            MapSet(kind="components", of=name, channels=channels, maps=maps, n_trials=n_trials, n_folds=len(compared))
        )
    return sets
