"""Small datasets with faults that the simulator has no setting for, and a model that memorises."""

from dataclasses import dataclass

import numpy as np

from mibench.data.dataset import Dataset, Inventory
from mibench.data.recording import Event, Recording


@dataclass(kw_only=True)
class Noise(Dataset):
    """White noise, as ready epochs."""

    fault: str = ""
    sfreq: float = 128.0
    names: tuple = ("F7", "F8", "C3", "C4")
    n_subjects: int = 6

    def inventory(self):
        return Inventory()

    def class_names(self):
        return ("a", "b")

    def recordings(self):
        for subject in range(self.n_subjects):
            rng = np.random.default_rng(subject)
            y = rng.permutation(40) % 2
            signals = rng.normal(0, 10, (40, len(self.names), round(2 * self.sfreq)))
            if self.fault == "fingerprint":  # Each trial has its own gains, as with drifting impedances.
                signals *= np.exp(rng.normal(0, 1, (40, len(self.names), 1)))
            if self.fault in ("uneven", "personal"):  # Each subject has their own gain.
                signals[:, 0] *= 2**subject
            if self.fault == "uneven":
                y = ((rng.permutation(40) < 4) + subject) % 2
            if self.fault == "personal":  # The effect has the opposite sign in every other subject.
                signals[(y + subject) % 2 == 1, 2] *= 3
            if self.fault == "filtered":
                spectrum, freqs = np.fft.rfft(signals), np.fft.rfftfreq(signals.shape[-1], 1 / self.sfreq)
                signals = np.fft.irfft(spectrum * ((freqs > 8) & (freqs < 25)))
            events = tuple(Event(np.nan, "ab"[label], "ab"[label]) for label in y)
            yield Recording(
                signals=signals, sfreq=self.sfreq, ch_names=tuple(self.names), events=events, subject=str(subject)
            )


def nearest_neighbour():
    from sklearn.neighbors import KNeighborsClassifier
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import FunctionTransformer

    return make_pipeline(FunctionTransformer(lambda x: np.log(x.std(axis=-1))), KNeighborsClassifier(1))


def network_with_gradient(n_chans, n_times, n_outputs, gradient):
    """A linear network that gives a gradient for its input that is "whole", "half" or "none"."""
    from torch import nn

    class Linear(nn.Linear):
        def forward(self, x):
            return super().forward({"whole": x, "half": (x + x.detach()) / 2, "none": x.detach()}[gradient].flatten(1))

    return Linear(n_chans * n_times, n_outputs)
