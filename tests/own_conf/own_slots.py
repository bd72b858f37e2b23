"""A user's parts for the slots outside the model. The spies append what they are given to `SEEN`."""

import mne
import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.model_selection import GroupKFold

SEEN = []


# Signal steps


def spy_on_signal(raw):
    SEEN.append(("signal", raw.copy()))
    return raw


def scale(raw, factor):
    return raw.apply_function(lambda signal: signal * factor)


def square(raw):
    return raw.apply_function(lambda signal: 1e5 * signal**2)


def rebuild(raw):
    if isinstance(raw, mne.BaseEpochs):
        return mne.EpochsArray(raw.get_data(), raw.info, tmin=raw.tmin)
    return mne.io.RawArray(raw.get_data(), raw.info)


def remove_annotations(raw):
    return raw.set_annotations(None)


def cut_start_by_hand(raw):
    return mne.io.RawArray(raw.get_data()[:, 500:], raw.info)


def splice(raw):
    return mne.concatenate_raws([raw.copy().crop(0, 10), raw.copy().crop(20)])


def mark(raw, onset=None, duration=1.0, channel=None, bads=()):
    if onset is not None:
        raw.annotations.append(onset, duration, "BAD_mine", [[channel] if channel else []])
    raw.info["bads"] = list(bads)
    return raw


def drop_some_epochs(epochs):
    return epochs.drop([1, 4])[::-1]


def flatten(raw, channels):
    return raw.apply_function(lambda signal: 0 * signal, picks=channels)


def replace_by_noise(raw, channels):
    return raw.apply_function(lambda signal: np.random.permutation(signal), picks=channels)


def drop_loudest(raw):
    return raw.drop_channels(raw.ch_names[raw.get_data().std(axis=1).argmax()])


def forget_to_return(raw):
    raw.filter(1, None)


def divide_by_zero(*_):
    return 1 / 0


# Fitted steps


class SpyOnTrials(TransformerMixin, BaseEstimator):
    def fit(self, X, y):
        SEEN.append(("fit", X.copy(), y.copy()))
        return self

    def transform(self, X):
        SEEN.append(("transform", X.copy()))
        return X


class SpySampler:
    def fit_resample(self, X, y):
        SEEN.append(("fit", X.copy(), y.copy()))
        self.sample_indices_ = np.arange(1, len(X))
        return X[1:], y[1:]


class SpyClassifier:
    def fit(self, X, y):
        SEEN.append(("classifier", X.copy(), y.copy()))
        return self

    def predict_proba(self, X):
        return np.full((len(X), 2), 0.5)


class Gain(TransformerMixin, BaseEstimator):
    """It learns a gain for each channel, and needs the size that it names."""

    def __init__(self, n_chans, power=1.0):
        self.n_chans, self.power = n_chans, power

    def fit(self, X, y):
        self.gains_ = X.std(axis=(0, 2)).reshape(self.n_chans, 1) ** -self.power
        return self

    def transform(self, X):
        return X * self.gains_


def log_variance(X, offset=0.0):
    return np.log(X.var(axis=2) + offset)


def covariances(X):
    return X @ X.transpose(0, 2, 1)


def first_channels(X, count):
    return X[:, :count]


def centre_on_batch(X):
    return X - X.mean(axis=0)


def drop_first_trial(X):
    return X[1:]


# Splitters


class SpySplitter(GroupKFold):
    def split(self, X, y, groups):
        SEEN.append(("split", X))
        return super().split(X, y, groups)


class Faulty:
    def __init__(self, fault):
        self.fault = fault

    def split(self, X, y=None, groups=None):
        rows = np.arange(len(X))
        faults = {
            "overlap": (rows, rows[::4]),
            "range": (rows[:-9], rows[-9:] + 1),
            "twice": ([0, *rows[:-9]], rows[-9:]),
        }
        return [faults[self.fault]] if self.fault in faults else []


# Metrics


def brier(labels, probabilities, power=2):
    return np.mean(np.abs(probabilities[:, 1] - labels) ** power)


def vandal(labels, probabilities):
    probabilities[:], labels[:] = 0.5, 0
    return 1


def needs_many(labels, probabilities):
    if len(labels) < 30:
        raise ValueError("too few")
    return len(labels)


def per_class(labels, probabilities):
    return probabilities.mean(axis=0)


# Readers


def read_npz_as_raw(path, unit=1e-6):
    """The files are NumPy's, under a suffix that no built-in reader takes."""
    with np.load(path) as file:
        raw = mne.io.RawArray(file["signals"] * unit, mne.create_info(file["names"].tolist(), 128, "eeg"))
        return raw.set_annotations(mne.Annotations(file["onsets"], 0, file["events"]))


def read_npz_as_epochs(path):
    return mne.Epochs(read_npz_as_raw(path), tmin=0, tmax=3, baseline=None)


def read_without_eeg(path):
    raw = read_npz_as_raw(path)
    return raw.set_channel_types(dict.fromkeys(raw.ch_names, "misc"))
