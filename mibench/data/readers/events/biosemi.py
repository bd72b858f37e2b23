"""BioSemi's status word, which is the channel `Status` of a BDF file and `Trig1` of its LSL stream."""

import numpy as np

from mibench.data.readers.contents import Flaw
from mibench.data.readers.events.flaws import flagged_spans, true_runs

_NEW_EPOCH, _CMS_IN_RANGE = 1 << 16, 1 << 20


def decode_status(values: np.ndarray) -> np.ndarray:
    """Return the trigger codes.

    They are the low 16 bits, without those of the upper eight inputs that stay high because no cable is connected.
    """
    status = np.round(values).astype(np.int64)
    return np.asarray(status & 0xFFFF & ~(np.bitwise_and.reduce(status) & 0xFF00))


def status_flaws(values: np.ndarray, sfreq: float) -> list[Flaw]:
    """Return where a BDF recording was resumed, and where its reference (CMS) had lost contact."""
    status = np.round(values).astype(np.int64)
    flaws = [Flaw("seam", at, at, "Status") for at in (true_runs(status & _NEW_EPOCH != 0)[:, 0] / sfreq).tolist()]
    if (out_of_range := status & _CMS_IN_RANGE == 0).mean() < 0.5:  # Other vendors never set this bit.
        flaws += flagged_spans(out_of_range, sfreq, "CMS out of range")
    return flaws
