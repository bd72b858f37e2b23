"""Repairs to the signals that MOABB returns: joined epochs, zeros in place of samples, and wrong types and units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mibench.data.readers.contents import Contents, Flaw
from mibench.data.readers.events.flaws import true_runs

_FEWEST_ZEROS = 4  # A few channels of whole numbers may all be zero for a sample or two by chance.
_COMPARED_SAMPLES = 20_000
_LARGEST_EOG_RATIO = 1e4


class EpochLayout(NamedTuple):
    """How many samples of each stored epoch lie before MOABB's annotation, and how many from it on."""

    before: int
    after: int


def zero_spans(contents: Contents) -> np.ndarray:
    """Return the first sample and the exclusive end of each span in which all EEG channels are exactly zero."""
    is_zero = np.ones(contents.signals.shape[-1], dtype=bool)
    for row in contents.eeg_rows:
        is_zero &= contents.signals[row] == 0
    spans = true_runs(is_zero)
    return spans[spans[:, 1] - spans[:, 0] >= _FEWEST_ZEROS]


def padded_layout(zeros: np.ndarray, onsets: np.ndarray, n_times: int) -> EpochLayout | None:
    """Return the layout of epochs that were joined with zeros between them, or None if the signal is not made so.

    Each annotation must lie in a piece of its own, at the same place in pieces of the same length.
    """
    piece = np.searchsorted(zeros[:, 1], onsets, side="right")
    before, after = onsets - np.append(0, zeros[:, 1])[piece], np.append(zeros[:, 0], n_times)[piece] - onsets
    # One annotation has no others to agree with, so its piece must be all that the signal holds.
    is_enough = len(onsets) > 1 or (len(zeros) == 2 and zeros[0, 0] == 0 and zeros[1, 1] == n_times)
    if not is_enough or len(set(before)) != 1 or len(set(after)) != 1 or after[0] <= 0:
        return None
    return EpochLayout(int(before[0]), int(after[0]))


def unpadded_layout(onsets: np.ndarray, before: int, after: int, n_times: int) -> EpochLayout:
    """Return the layout of epochs that were joined end to end, which last at least `after` samples if there is room."""
    after = min(max(after, np.diff(onsets).min() - before if len(onsets) > 1 else 0), n_times - onsets[-1])
    return EpochLayout(int(max(0, np.min(np.diff(onsets) - after, initial=min(before, onsets[0])))), int(after))


def cut_epochs(contents: Contents, onsets: Sequence[int], layout: EpochLayout) -> None:
    """Turn the signal into epochs in place, so that neither a filter nor a trial reaches from one into the next."""
    contents.signals = np.stack([contents.signals[:, at - layout.before : at + layout.after] for at in onsets])


def as_gaps(zeros: np.ndarray, sfreq: float) -> list[Flaw]:
    """Return a gap for each span of zeros, which MOABB writes in place of missing samples."""
    return [Flaw("gap", first / sfreq, end / sfreq, "zeros in all channels") for first, end in zeros.tolist()]


def repair_eog(contents: Contents) -> None:
    """Convert any EOG that MOABB leaves in microvolts."""
    eog = [row for row, kind in enumerate(contents.kinds) if kind == "eog"]
    if not eog or not contents.eeg_rows:
        return
    steps = np.abs(np.diff(contents.signals[:, :_COMPARED_SAMPLES]))
    if np.nanmedian(steps[eog]) > _LARGEST_EOG_RATIO * np.nanmedian(steps[contents.eeg_rows]) > 0:
        contents.signals[eog] *= 1e-6
        contents.notes.append("MOABB converts only its EEG to volts, so its EOG is converted here.")


def scale_counts(contents: Contents, microvolts_per_count: float) -> None:
    """Convert an amplifier's counts that MOABB takes for microvolts. They are known by being whole numbers."""
    start = contents.signals[contents.eeg_rows, :_COMPARED_SAMPLES]
    if microvolts_per_count != 1 and np.allclose(start, start.round(), rtol=0, atol=1e-6):
        contents.signals[contents.eeg_rows] *= microvolts_per_count
        contents.notes.append(f"its values are steps of {microvolts_per_count:g} µV, which MOABB reads as 1 µV.")
