"""EDF and GDF files whose channels have different rates. MNE brings all of them to the highest."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from mibench.core.errors import listing
from mibench.data.electrodes.names import names_a_site
from mibench.data.readers.contents import Contents


def to_rate_of_eeg(contents: Contents, per_record: Sequence[int]) -> int:
    """Bring all channels to the EEG's own rate, and return the EEG's number of samples in a data record.

    `per_record` has that number for each channel.
    """
    at_sites = [per_record[row] for row in contents.eeg_rows if names_a_site(contents.names[row])]
    counts = Counter(per_record[row] for row in contents.eeg_rows)
    most = max(per_record)
    own = max(at_sites) if at_sites else max(counts, key=lambda count: (counts[count], count), default=most)
    rate = contents.sfreq * own / most
    if others := [contents.names[row] for row in contents.eeg_rows if per_record[row] != own]:
        contents.notes.append(f"these channels have another rate, and are resampled to {rate:g} Hz: {listing(others)}.")
    if own == most:
        return own
    from scipy.signal import resample

    length = contents.signals.shape[1] * own // most
    # Each new sample stands for the old ones that are nearest to it.
    nearest = np.ceil((np.arange(length) - 0.5) * most / own).clip(0).astype(int)
    rows = [
        # A code that is briefer than a sample of the EEG must not be lost. For the other channels, this undoes MNE's
        # Fourier interpolation, and so gives back the stored values.
        np.maximum.reduceat(row, nearest) if kind == "trigger" else resample(row, length)
        for row, kind in zip(contents.signals, contents.kinds, strict=True)
    ]
    contents.notes.append(
        f"it is read at the {rate:g} Hz of its EEG, though other channels have {contents.sfreq:g} Hz."
    )
    contents.signals, contents.sfreq = np.array(rows), rate
    return own
