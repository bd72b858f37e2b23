"""Reading the rejected trials that a dataset's files list, and that MOABB does not pass on."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from mibench.data.readers.contents import Contents, Mark

# Given one of MOABB's runs, its marks at the times of the files' own events, and the subject's files, this returns the
# indices of the marks whose trials are rejected.
FlagReader = Callable[[Contents, Sequence[Mark], Sequence[str]], list[int]]
_COMPARED_SAMPLES = 1000


def bnci_flags(contents: Contents, marks: Sequence[Mark], files: Sequence[str]) -> list[int]:
    """Read the field `artifacts` of a run from Graz. The run is found by its samples, since MOABB renumbers them."""
    start = contents.signals[0, :_COMPARED_SAMPLES]
    for run in (run for file in files for run in np.atleast_1d(_variable(file, "data"))):
        if len(run.X) == contents.signals.shape[1] and np.allclose(run.X[: len(start), 0], start, equal_nan=True):
            trials = zip(np.atleast_1d(run.trial), np.atleast_1d(getattr(run, "artifacts", [])), strict=False)
            flagged = {int(sample) - 1 for sample, flag in trials if flag}
            return [index for index, mark in enumerate(marks) if round(mark.onset * contents.sfreq) in flagged]
    return []


def cho_flags(_: Contents, marks: Sequence[Mark], files: Sequence[str]) -> list[int]:
    """Read the trials with large amplitudes or with EMG, which are numbered from 1 within each class."""
    listed, found = _variable(files[0], "eeg").bad_trial_indices, set()
    for by_class in (listed.bad_trial_idx_voltage, listed.bad_trial_idx_mi):
        for name, numbers in zip(("left_hand", "right_hand"), by_class, strict=False):
            of_class = [index for index, mark in enumerate(marks) if mark.name == name]
            found |= {index for number, index in enumerate(of_class, 1) if number in np.atleast_1d(numbers)}
    return sorted(found)


def _variable(file: str, name: str) -> Any:
    from scipy.io import loadmat

    # Some of Cho2017's files fail SciPy's check of compressed data, and are sound.
    return loadmat(file, squeeze_me=True, struct_as_record=False, verify_compressed_data_integrity=False)[name]
