"""Models as a user would write them, and one that misbehaves on request."""

import os
import signal
import time
from pathlib import Path

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin


def log_variance(signals):
    return np.log(signals.var(axis=2))


class Moody(ClassifierMixin, BaseEstimator):
    """Nearest class mean of log variance. Each fit appends a line to the file named by FITS_LOG."""

    def __init__(self, mood="fine", pause=0.0, gain=1.0):
        self.mood, self.pause, self.gain = mood, pause, gain

    def fit(self, X, y):
        if log := os.environ.get("FITS_LOG"):
            with Path(log).open("a") as file:
                file.write(f"{os.getpid()}\n")
        if self.mood == "raise":
            raise ZeroDivisionError("on request")
        if self.mood == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        time.sleep(self.pause)
        self.means_ = np.stack([log_variance(X[y == label]).mean(axis=0) for label in np.unique(y)])
        return self

    def decision_function(self, X):
        closeness = -((log_variance(X)[:, None] - self.means_) ** 2).sum(axis=2)
        return closeness * (np.nan if self.mood == "blank" else self.gain)
