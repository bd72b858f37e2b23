"""Rejection of training trials by their amplitude, as a sampler for `preprocessing.steps`."""

from dataclasses import dataclass

import numpy as np

from mibench.core.ranges import Positive


@dataclass(kw_only=True)
class RejectByAmplitude:
    """Leaves out of training each trial in which a channel spans more than `threshold` microvolts, as MNE's `reject`.

    It is a sampler for `preprocessing.steps`, so it never sees a test trial.
    """

    threshold: Positive = 150.0

    def fit_resample(self, X: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        import mne

        with mne.use_log_level("error"):
            epochs = mne.EpochsArray(X * 1e-6, mne.create_info(X.shape[1], 1.0, "eeg"), baseline=None)
            self.sample_indices_ = np.asarray(epochs.drop_bad({"eeg": self.threshold * 1e-6}).selection, dtype=int)
        return X[self.sample_indices_], y[self.sample_indices_]
