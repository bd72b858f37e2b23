"""The patterns of a model's output: how each electrode's band power and slow potential vary with it.

The pattern of a linear model is the covariance of its input with its output (Haufe et al. 2014). It is computed here
from the trials and the predictions alone, so it is at the electrodes whatever the model does in between. It is scaled
to a correlation within each fold, subject and session, so that differences between those do not count.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from mibench.audit.relevance import cosines_in
from mibench.audit.scalp.bands import Band, class_outputs
from mibench.audit.scalp.maps import FALSE_MARK_RATE, MapSet, ScalpMap, rounded
from mibench.data.trials import Trials
from mibench.preprocessing.features import segment_means

_BASELINE_SECONDS, _SPAN_SECONDS = 0.1, 0.25
_FEWEST_DEGREES_OF_FREEDOM = 5


def _measures(trials: Trials, bands: Sequence[Band], signals: np.ndarray) -> np.ndarray:
    """Return (trials, channels, measures): each band's log power, and then, with the lowest band, mean amplitudes."""
    from scipy.fft import dct

    energy = np.square(dct(signals, norm="ortho"))
    powers = [energy[..., cosines_in((band.low, band.high), trials)].sum(axis=-1) for band in bands]
    measures = [np.log(np.maximum(np.stack(powers, axis=-1), 1e-30))]
    if bands[0].number == 0:
        baseline = segment_means(signals, trials.sfreq, _BASELINE_SECONDS)[..., :1]
        measures.append(segment_means(signals, trials.sfreq, _SPAN_SECONDS) - baseline)
    return np.concatenate(measures, axis=-1, dtype=float)


def _unit_deviations(values: np.ndarray) -> np.ndarray:
    """Centre and scale along the first axis, so that a sum of products is a correlation. A constant becomes 0."""
    deviations = values - values.mean(axis=0)
    norms = np.linalg.norm(deviations, axis=0)
    return deviations / np.where(norms > 1e-9 * np.abs(values).max(axis=0), norms, np.inf)


def output_patterns(tested: Sequence[tuple[Trials, np.ndarray]], bands: Sequence[Band]) -> list[MapSet]:
    """Return the patterns of each class's output, from each fold's test trials and their probabilities.

    The outputs of two classes differ only in sign, so the first class is then left out.
    """
    if not bands:
        return [MapSet(kind="patterns", skipped="The model's output depends on no band that passes the filters.")]
    total, weight, freedom = np.zeros(()), 0, 0
    for test, probabilities in tested:
        measures, outputs = test.apply(partial(_measures, test, bands)), class_outputs(probabilities)
        for rows in test.groups("subject", "session"):
            correlations = np.tensordot(_unit_deviations(outputs[rows]), _unit_deviations(measures[rows]), (0, 0))
            total, weight = total + (len(rows) - 1) * correlations, weight + len(rows) - 1
            # The windows of a trial, and the trials of a block, are not independent.
            freedom += min(len(rows) - 1, len(test.take(rows).independent_groups()))
    if freedom < _FEWEST_DEGREES_OF_FREEDOM:
        reason = "A correlation needs several test trials of one session in a fold. Lower protocol.folds."
        return [MapSet(kind="patterns", skipped=reason)]
    # Under every order of the trials, a correlation has a variance of one over its degrees of freedom.
    threshold = -ndtri(FALSE_MARK_RATE / 2 / total[0].size) / np.sqrt(freedom)
    trials, n_trials = tested[0][0], sum(len(test) for test, _ in tested)
    sets = [
        MapSet(
            kind="patterns",
            of=name,
            channels=list(trials.ch_names),
            maps=_maps(correlations, bands, threshold, trials),
            n_trials=n_trials,
            n_folds=len(tested),
        )
        for name, correlations in zip(trials.classes, total / weight, strict=True)
    ]
    return sets[1:] if len(sets) == 2 else sets


def _maps(correlations: np.ndarray, bands: Sequence[Band], threshold: float, trials: Trials) -> list[ScalpMap]:
    """Return a map of each band's power, after one of the amplitude in the time span where its pattern is strongest."""
    named = [(band, "power", values) for band, values in zip(bands, correlations.T, strict=False)]
    if (amplitudes := correlations[:, len(bands) :]).size:
        span = int(np.square(amplitudes).sum(axis=0).argmax())
        start = trials.tmin + span * _SPAN_SECONDS
        name = f"amplitude at {round(start, 2):g} to {round(min(start + _SPAN_SECONDS, trials.tmax), 2):g} s"
        named.insert(0, (bands[0], name, amplitudes[:, span]))
    thresholds = rounded(np.full(trials.n_chans, threshold))
    return [
        ScalpMap(band=band.name, name=name, values=rounded(one), thresholds=thresholds) for band, name, one in named
    ]
