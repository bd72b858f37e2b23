"""Measures of how much generated trials resemble real ones, and of whether they hold class information."""

import numpy as np

from mibench.data.trials import Trials

_SEGMENT_SECONDS = 1.0
_TIME_BINS = 8
_MAX_TRIALS = 2000
_PREFERRED_CHANNEL = "C3"
_TINY = 1e-20


def compare_spectra(
    real: Trials, generated: Trials, rng: np.random.Generator
) -> tuple[dict[str, float], dict[str, np.ndarray]]:
    """Return the spectral distances, and the arrays that `draw_generator` plots.

    `spectral_distance` is the root mean square, over channels and frequencies, of the difference in mean log power (dB)
    between the generated trials and half of the real ones. `spectral_distance_real` puts the other half in place of the
    generated trials: it is what a perfect generator would score.
    """
    real = real.take(np.sort(rng.permutation(len(real))[:_MAX_TRIALS]))
    frequencies, _ = _log_spectra(real.read(slice(1)), real.sfreq)
    real_power, generated_power = (
        trials.apply(lambda x: _log_spectra(x, real.sfreq)[1]) for trials in (real, generated)
    )
    reference, other = (real_power[rows].mean(0) for rows in _halves(real, rng))
    scores = {
        "spectral_distance": _root_mean_square(generated_power.mean(0) - reference),
        "spectral_distance_real": _root_mean_square(other - reference),
    }
    channel = real.ch_names.index(_PREFERRED_CHANNEL) if _PREFERRED_CHANNEL in real.ch_names else 0
    labels = np.intersect1d(real.y, generated.y)
    arrays = {
        "frequencies": frequencies,
        "times": real.tmin + np.arange(real.n_times) / real.sfreq,
        "classes": np.array(real.classes)[labels],
        "channel": np.array([real.ch_names[channel]]),
    }
    for name, trials, power in (("real", real, real_power), ("generated", generated, generated_power)):
        class_rows = [np.flatnonzero(trials.y == label) for label in labels]
        arrays[f"{name}_spectra"] = np.stack([power[rows, channel].mean(0) for rows in class_rows])
        arrays[f"{name}_examples"] = trials.read(np.array([rng.choice(rows) for rows in class_rows]))[:, channel]
    return scores, arrays


def _log_spectra(x: np.ndarray, sfreq: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the frequencies and Welch's power spectra in dB.

    The mean of each segment is removed, so 0 Hz is left out unless it is the only frequency.
    """
    from scipy.signal import welch

    length = min(x.shape[2], max(8, round(_SEGMENT_SECONDS * sfreq)))
    frequencies, power = welch(x, sfreq, np.hanning(length + 2)[1:-1], noverlap=length - max(1, length // 2))
    if length % 2 == 0:
        power[..., -1] *= 2  # SciPy leaves the Nyquist bin at half the level of the others.
    kept = slice(1 if length > 1 else 0, None)
    return frequencies[kept], 10 * np.log10(power[..., kept] + _TINY)


def _halves(trials: Trials, rng: np.random.Generator) -> list[np.ndarray]:
    """Split the rows into two random halves. A trial's views and windows are near copies, so they stay together."""
    groups = trials.groups("subject", "session", "run", "trial")
    order = rng.permutation(len(groups))
    return [np.concatenate([groups[index] for index in half]) for half in (order[::2], order[len(groups) > 1 :: 2])]


def _root_mean_square(x: np.ndarray) -> float:
    return float(np.sqrt(np.square(x).mean()))


def _features(x: np.ndarray) -> np.ndarray:
    """Return each channel's log variance and coarse time course, which show a rhythm and a slow potential."""
    course = [part.mean(2) for part in np.array_split(x, min(_TIME_BINS, x.shape[2]), axis=2)]
    return np.concatenate([np.log(x.var(2) + _TINY), *course], axis=1).astype(np.float64)


def classifier_accuracies(real: Trials, generated: Trials, valid: Trials) -> dict[str, float]:
    """Return the validation accuracy of a ridge classifier that is fitted on generated trials, and on real ones.

    The generator's own training trials would give too high a score, because it learns their class means, noise
    included.
    """
    # Only one row of each trial is used. With its near copies left in, leave-one-out would choose far too weak a
    # penalty.
    rows = np.array([rows[-1] for rows in real.groups("subject", "session", "run", "trial")])
    sources = {"train_on_generated": generated, "train_on_real": real.take(np.sort(rows))}
    features = valid.apply(_features)
    return {name: _accuracy(trials, features, valid.y) for name, trials in sources.items()}


def _accuracy(train: Trials, features: np.ndarray, y: np.ndarray) -> float:
    from sklearn.linear_model import RidgeClassifierCV
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    classifier = make_pipeline(StandardScaler(), RidgeClassifierCV(alphas=np.logspace(0, 5, 6)))
    return float(classifier.fit(train.apply(_features), train.y).score(features, y))
