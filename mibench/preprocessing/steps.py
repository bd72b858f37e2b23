"""Steps that are fitted on a fold's training trials, and then applied to its training, validation and test trials."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from mibench.core.errors import InputError, counted
from mibench.core.state import Stateful
from mibench.data.trials import Trials

_MOST_ICA_SAMPLES = 60_000


@dataclass(kw_only=True)
class Step(Stateful):
    """Turns trials into other trials, or into features.

    A feature step that `uses_labels` is fitted again if the decoder is refitted on training and validation trials.
    """

    uses_labels: ClassVar[bool] = False

    def fit(self, train: Trials, seed: int) -> None:
        """Learn from the training trials. Many steps have nothing to learn."""

    def transform(self, trials: Trials) -> Trials:
        raise NotImplementedError

    def details(self) -> dict[str, Any]:
        """Return what `fit` chose, for the fold's record."""
        return {}

    def unused(self, train: Trials) -> dict[str, str]:
        """Return the settings that have no effect on these trials, each with the reason."""
        return {}


def as_features(trials: Trials, features: np.ndarray) -> Trials:
    """Return the trials with one feature vector each, for features that do not belong to a single channel."""
    return trials.with_signals(features.reshape(len(trials), 1, -1), ch_names=["features"])


def more_than_channels(key: str, count: int, train: Trials) -> dict[str, str]:
    """Return an entry for `Step.unused` if the setting `key` asks for more components than there are channels."""
    reason = f"the trials have only {counted(train.n_chans, 'channel')}, so as many are used"
    return {key: reason} if count > train.n_chans else {}


def _trial_moments(chunk: np.ndarray) -> np.ndarray:
    """Return the means and variances as (trials, channels, 2). The chunk is a copy, so it is centred in place."""
    mean = chunk.mean(axis=2)
    chunk -= mean[..., None]
    return np.stack([mean, np.square(chunk, out=chunk).mean(axis=2)], axis=2)


def channel_moments(trials: Trials) -> tuple[np.ndarray, np.ndarray]:
    """Return each channel's mean and standard deviation, as (channels, 1). A flat channel's deviation is set to 1."""
    moments = trials.derive("moments", _trial_moments).astype(float)
    mean = moments[..., 0].mean(axis=0)
    std = np.sqrt(moments[..., 1].mean(axis=0) + moments[..., 0].var(axis=0))
    std[std <= 1e-6 * max(std.max(), 1e-30)] = 1
    return mean[:, None].astype(np.float32), std[:, None].astype(np.float32)


def feature_moments(features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the mean and standard deviation over the first axis. A constant feature's deviation is set to 1."""
    std = features.std(axis=0)
    return features.mean(axis=0), np.where(std > 1e-6 * std.max(), std, 1).astype(features.dtype)


@dataclass(kw_only=True)
class NormaliseWindow(Step):
    """Scales each channel of each trial or window to zero mean and unit variance."""

    def transform(self, trials: Trials) -> Trials:
        def normalise(x: np.ndarray) -> np.ndarray:
            return (x - x.mean(axis=2, keepdims=True)) / np.maximum(x.std(axis=2, keepdims=True), 1e-12)

        return trials.with_signals(trials.apply(normalise))


@dataclass(kw_only=True)
class Standardise(Step):
    """Scales each channel by its mean and standard deviation over all training trials."""

    def fit(self, train: Trials, seed: int) -> None:
        self.mean_, self.spread_ = channel_moments(train)

    def transform(self, trials: Trials) -> Trials:
        return trials.with_signals(trials.apply(lambda x: (x - self.mean_) / self.spread_))


@dataclass(kw_only=True)
class _Unmixing(Step):
    """Replaces the channels by linear combinations of them. Unlike scikit-learn's PCA, it works in chunks."""

    matrix_: np.ndarray = field(init=False, repr=False)

    def _principal_axes(self, train: Trials) -> tuple[np.ndarray, np.ndarray]:
        """Set `mean_`, and return the principal variances in descending order and their axes as rows."""
        self.mean_, _ = channel_moments(train)
        centred = ((x - self.mean_).astype(float) for x in train.chunks())
        scatter = sum(np.tensordot(x, x, axes=([0, 2], [0, 2])) for x in centred)
        variances, axes = np.linalg.eigh(scatter / (len(train) * train.n_times))
        return variances[::-1], axes.T[::-1]

    def transform(self, trials: Trials) -> Trials:
        matrix = self.matrix_.astype(np.float32)
        names = [f"component {number + 1}" for number in range(len(matrix))]
        return trials.with_signals(trials.apply(lambda x: matrix @ (x - self.mean_)), ch_names=names)


@dataclass(kw_only=True)
class Pca(_Unmixing):
    """Keeps the first `components` principal components, or all of them if there are fewer channels."""

    components: int

    def fit(self, train: Trials, seed: int) -> None:
        self.matrix_ = self._principal_axes(train)[1][: self.components]

    def unused(self, train: Trials) -> dict[str, str]:
        return more_than_channels("preprocessing.pca", self.components, train)


@dataclass(kw_only=True)
class Ica(_Unmixing):
    """Infomax ICA as EEGLAB runs it: the signals are sphered, and then the unmixing weights are learned."""

    def fit(self, train: Trials, seed: int) -> None:
        from mne import use_log_level
        from mne.preprocessing import infomax

        variances, axes = self._principal_axes(train)
        kept = variances > 1e-8 * variances[0]
        if kept.sum() < 2:
            raise InputError("preprocessing.ica needs at least two independent channels. Set it to false.")
        sphering = axes[kept] / np.sqrt(variances[kept, None])
        rng = np.random.default_rng(seed)
        sample = train.read(rng.permutation(len(train))[: max(1, _MOST_ICA_SAMPLES // train.n_times)])
        sphered = np.concatenate(sphering @ (sample - self.mean_), axis=1)
        with use_log_level("error"):
            self.matrix_ = infomax(sphered.T, extended=False, random_state=rng) @ sphering


def balance_classes(train: Trials, seed: int) -> Trials:
    """Return a random subset with as many trials of each class as the rarest has."""
    rng, per_class = np.random.default_rng(seed), train.groups("y")
    fewest = min(map(len, per_class))
    return train.take(np.sort(np.concatenate([rng.permutation(rows)[:fewest] for rows in per_class])))


def cut_windows(trials: Trials, window: float, stride: float | None) -> Trials:
    """Return each trial's windows as consecutive rows. Times are in seconds, and `stride` defaults to `window`."""
    length = round(window * trials.sfreq)
    if not 1 <= length <= trials.n_times:
        raise InputError(
            f"preprocessing.window={window} s must be between one sample and the trial's "
            f"{trials.n_times / trials.sfreq:g} s."
        )
    return trials.windows(length, max(1, round((stride or window) * trials.sfreq)))


def check_class_repeats(train: Trials, method: str) -> None:
    """Raise `InputError` if no class has two trials, because the variance within a class cannot be estimated then."""
    if len(train) <= len(set(train.y.tolist())):
        raise InputError(
            f"{method} needs two training trials of some class, and a fold has one of each once validation has its "
            "share. Raise protocol.folds, pool more trials with protocol=kfold, or leave out whoever has so few with "
            "dataset.subjects."
        )
