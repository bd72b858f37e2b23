"""A network's attributions by electrode and band: integrated gradients (Sundararajan et al. 2017).

Test trials are paired with one of another class from the same subject. Along the straight path from one to the other,
the network's score for the one class less that for the other changes, and the attributions divide that change up.
The usual path starts at zero, where no network of log power is defined, and it credits what both classes share.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from mibench.audit.relevance import bands_below, cosines_in
from mibench.audit.scalp.bands import bands_in_use
from mibench.audit.scalp.maps import FALSE_MARK_RATE, MapSet, ScalpMap, rounded
from mibench.audit.scalp.members import Found, Member, members_of
from mibench.core.errors import describe
from mibench.data.trials import Trials
from mibench.models.base import Decoder, TrainedDecoder
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.scikit_steps import Transformer
from mibench.preprocessing.steps import Ica, Pca

_LEAST_SHARE_OF_LARGEST = 0.1  # A smaller attribution is not marked, however certain it is.
_POINTS_ON_PATH = (16, 64)  # The second number is tried if the first is not accurate enough.
_LARGEST_ERROR = 0.15  # The attributions of a pair may miss its change in the score by this share, on average.
_BATCH = 32
_FEWEST_PAIRS = 5


class _NoAttributions(Exception):
    """The message tells the user why a network has no attributions."""


def _pairs(test: Trials, count: int, seed: int) -> np.ndarray:
    """Return up to `count` random pairs of rows (pairs, 2) of one subject and two classes. No row is used twice."""
    rng, pairs = np.random.default_rng(seed), []
    for rows in test.groups("subject"):
        waiting: list[int] = []  # These rows are all of one class.
        for row in rng.permutation(rows).tolist():
            if waiting and test.y[waiting[-1]] != test.y[row]:
                pairs.append((row, waiting.pop()))
            else:
                waiting.append(row)
    return rng.permutation(np.array(pairs, dtype=int).reshape(-1, 2))[:count]


def _at_electrodes(member: Member) -> tuple[Trials, np.ndarray | None]:
    """Return the signals after every step except PCA and ICA, which come last, and the matrix of those two if any."""
    pipeline, unmixing = member.pipeline, None
    signals = pipeline.aligned_windows(member.trials)
    for step in pipeline.steps:
        if isinstance(step, Pca | Ica):
            unmixing = step.matrix_ if unmixing is None else step.matrix_ @ unmixing
        else:
            signals = signals.map_with_rest(step.transform)
    recorded = pipeline.cut_windows(member.recorded)
    if (signals.ch_names, signals.n_times) != (recorded.ch_names, recorded.n_times):
        raise _NoAttributions("The steps before the network do not keep the trials' electrodes and time samples.")
    return pipeline.views(signals), unmixing


def _mean_gradient(
    decoder: Decoder, start: np.ndarray, end: np.ndarray, signs: np.ndarray, n_points: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean gradient of `signs` times the scores along the path, and how much that changes along it."""
    import torch

    from mibench.training.scaled import torch_threads

    first, last, weights = (torch.from_numpy(one) for one in (start, end, signs))
    total = torch.zeros_like(first)
    try:
        with torch_threads(1), torch.enable_grad():
            # Evenly spaced points are more accurate than Gauss's here, because the gradient of a ReLU jumps.
            for step in range(n_points):
                point = torch.lerp(first, last, (step + 0.5) / n_points).requires_grad_()
                total += torch.autograd.grad((decoder.torch_scores(point) * weights).sum(), point)[0]
            with torch.no_grad():
                change = ((decoder.torch_scores(last) - decoder.torch_scores(first)) * weights).sum(dim=1)
    except Exception as error:  # A user's module may raise anything, and the rest of the audit is still of use.
        raise _NoAttributions(f"The network gives no gradient for its input ({describe(error)}).") from error
    return total.numpy() / n_points, change.numpy()


def _by_band(
    pipeline: Pipeline, start: Trials, end: Trials, gradient: np.ndarray, bands: Sequence[tuple[float, float]]
) -> np.ndarray:
    """Return the attributions (rows, channels, bands).

    One band after another is changed from `start` to `end`. Each is credited with the gradient times the change that
    this makes in the network's input, which may be the signals or features of each channel.
    """
    from scipy.fft import dct, idct

    cosines, final, before = dct(start.X), dct(end.X), pipeline.extract_features(start).X
    credits = []
    for band in bands:
        cosines[..., cosines_in(band, start)] = final[..., cosines_in(band, start)]
        after = pipeline.extract_features(start.with_signals(idct(cosines))).X
        credits.append(np.vecdot(gradient, after - before))
        before = after
    return np.stack(credits, axis=-1)


def _attribute(member: Member, test: Trials, pairs: np.ndarray) -> dict[str, Any]:
    pipeline, (signals, unmixing) = member.pipeline, _at_electrodes(member)
    inputs = pipeline.decoder_inputs(member.trials)
    if pipeline.features and inputs.ch_names != signals.ch_names:
        raise _NoAttributions("The network is given features that do not each belong to one electrode.")
    per_trial = len(inputs) // len(test)  # A trial's windows and views are consecutive rows.
    ends, starts = (np.ravel(rows[:, None] * per_trial + np.arange(per_trial)) for rows in pairs.T)
    one_hot = np.eye(len(test.classes), dtype=np.float32)[test.y.repeat(per_trial)]
    bands = bands_below(test.sfreq / 2)
    for n_points in _POINTS_ON_PATH:
        values, changes = np.empty((len(ends), signals.n_chans, len(bands))), np.empty(len(ends))
        for batch in (slice(first, first + _BATCH) for first in range(0, len(ends), _BATCH)):
            start, end = starts[batch], ends[batch]
            path = inputs.read(start), inputs.read(end), one_hot[end] - one_hot[start]
            gradient, changes[batch] = _mean_gradient(pipeline.decoder, *path, n_points)
            gradient = gradient if unmixing is None else unmixing.T @ gradient
            values[batch] = _by_band(pipeline, signals.take(start), signals.take(end), gradient, bands)
        # The margin allows for rounding in a network whose score hardly changes.
        if np.abs(values.sum(axis=(1, 2)) - changes).mean() <= _LARGEST_ERROR * np.abs(changes).mean() + 1e-5:
            return {
                "values": values.reshape(len(pairs), per_trial, *values.shape[1:]).mean(axis=1),
                "changes": changes.reshape(len(pairs), per_trial).mean(axis=1),
                "channels": list(signals.ch_names),
                "passband": member.passband,
                "after": _mixing_steps(member),
            }
    raise _NoAttributions(
        "The gradients do not add up to the change in the network's score, so part of it is random or has no gradient."
    )


def _mixing_steps(member: Member) -> list[str]:
    """Name the steps that may mix the channels, and that are taken to leave each at its electrode."""
    steps = (step for one in (*member.outer, member.pipeline) for step in one.steps)
    names = [f"preprocessing.steps.{step.name}" for step in steps if isinstance(step, Transformer)]
    return ["alignment", *names] if member.pipeline.alignment else names


def attribute(pipeline: Pipeline, test: Trials, n_pairs: int, seed: int) -> Found:
    """Return the attributions of each network in the model, for up to `n_pairs` pairs of the test trials."""
    found: Found = {}
    pairs = _pairs(test, n_pairs, seed)
    for member in members_of(pipeline, test, lambda one: isinstance(one.decoder, TrainedDecoder)):
        try:
            found[member.name] = _attribute(member, test, pairs) if len(pairs) else {}
        except _NoAttributions as error:
            found[member.name] = {"skipped": str(error)}
    return found


def summarise_attributions(folds: Sequence[Found], sfreq: float) -> list[MapSet]:
    """Return each network's mean attributions over the pairs of all folds."""
    sets = []
    for name in folds[0]:
        try:
            sets.append(_summarise(name, [fold[name] for fold in folds if fold[name]], sfreq))
        except _NoAttributions as error:
            sets.append(MapSet(kind="attributions", of=name, skipped=str(error)))
    return sets


def _summarise(name: str, folds: Sequence[dict[str, Any]], sfreq: float) -> MapSet:
    if reasons := [fold["skipped"] for fold in folds if "skipped" in fold]:
        raise _NoAttributions(reasons[0])
    if (count := sum(len(fold["changes"]) for fold in folds)) < _FEWEST_PAIRS:
        raise _NoAttributions("Too few test trials have one of another class from the same subject in their fold.")
    values = np.concatenate([fold["values"] for fold in folds])
    # The sizes are not squared, so that the bands that are shown add up to nearly the whole change.
    if not (shown := bands_in_use(np.abs(values.sum(axis=1)).sum(axis=0), sfreq, folds[0]["passband"])):
        raise _NoAttributions("The network's score depends on no band that passes the filters.")
    values = values[..., [band.number for band in shown]]
    means = values.mean(axis=0)
    margins = -stdtrit(count - 1, FALSE_MARK_RATE / 2 / means.size) * values.std(axis=0, ddof=1) / np.sqrt(count)
    thresholds = np.maximum(margins, _LEAST_SHARE_OF_LARGEST * np.abs(means).max())
    return MapSet(
        kind="attributions",
        of=name,
        channels=folds[0]["channels"],
        maps=[
            ScalpMap(band=band.name, name="attribution", values=rounded(mean), thresholds=rounded(threshold))
            for band, mean, threshold in zip(shown, means.T, thresholds.T, strict=True)
        ],
        n_trials=2 * count,
        n_folds=len(folds),
        change=float(np.concatenate([fold["changes"] for fold in folds]).mean()),
        after=folds[0]["after"],
    )
