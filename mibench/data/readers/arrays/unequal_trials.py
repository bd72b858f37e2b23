"""Stacking trials that differ in length, or that start at different times from their cues."""

from collections.abc import Sequence

import numpy as np


def stack_trials(
    trials: Sequence[np.ndarray], starts: Sequence[float], sfreq: float
) -> tuple[np.ndarray, float, list[str]] | None:
    """Return the trials as (trials, channels, samples), their common start in seconds, and a note if they differed.

    They are cut to the span that nine in ten cover, and the shorter ones are padded with NaN. Return None if there is
    no such span.
    """
    firsts = np.round((np.asarray(starts) - starts[0]) * sfreq).astype(int)
    ends = firsts + [trial.shape[1] for trial in trials]
    first, end = int(np.quantile(firsts, 0.9, method="lower")), int(np.quantile(ends, 0.1, method="higher"))
    if end - first < 2:
        return None
    signals = np.full((len(trials), len(trials[0]), end - first), np.nan)
    for row, trial, own_first in zip(signals, trials, firsts.tolist(), strict=True):
        part = trial[:, max(0, first - own_first) : max(0, end - own_first)]
        row[:, max(0, own_first - first) :][:, : part.shape[1]] = part
    start = float(starts[0]) + first / sfreq
    note = f"its trials differ in length, and are cut to the {(end - first) / sfreq:.3g} s that nine in ten cover."
    return signals, start, [note] if np.ptp(firsts) or np.ptp(ends) else []
