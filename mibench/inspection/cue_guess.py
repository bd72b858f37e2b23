"""Guesses the time of the cue in epochs whose files do not state it.

The guess comes from the files' own time axis, or in long epochs from the onset of ERD. Mu and beta power fall after the
cue in every class, so no labels are used.
"""

import numpy as np

from mibench.data.recording import Recording
from mibench.inspection.erd import frame_times, short_time_power
from mibench.preprocessing.epoching import LONG_EPOCH_SECONDS

_FREQS = np.arange(8.0, 31, 2)
_MAX_EPOCHS = 600
_COMPARED_SECONDS = 1.5  # The power is averaged over this long before and after each candidate time.
_REACTION_SECONDS = 0.25  # ERD is assumed to begin this long after the cue.
# The fall must exceed both of these. The first is in log power, and the second in standard errors over the epochs.
_MIN_FALL, _MIN_T = 0.15, 6.0


class CueFinder:
    """Collects the time course of 8-30 Hz power in epochs as they are read, and guesses the cue's time from it."""

    def __init__(self) -> None:
        self._log_powers: list[np.ndarray] = []
        self._sfreq = 0.0
        self._time_axis_starts: set[float | None] = set()

    def add(self, recording: Recording) -> None:
        self._time_axis_starts.add(recording.likely_tmin)
        if recording.knows_cue or recording.seconds <= LONG_EPOCH_SECONDS or recording.sfreq <= 2 * _FREQS[-1]:
            return
        self._sfreq = self._sfreq or recording.sfreq
        for epoch in recording.signals[: max(0, _MAX_EPOCHS - len(self._log_powers))]:
            if recording.sfreq == self._sfreq and np.isfinite(epoch).all():
                power = short_time_power(epoch, recording.sfreq, _FREQS).sum(axis=-2)
                self._log_powers.append(np.log(power + 1e-12).mean(axis=0))

    def guess(self) -> tuple[float, str] | None:
        """Return the seconds from the epochs' start to the cue and the reason for that guess, or None."""
        if len(self._time_axis_starts) == 1 and (start := next(iter(self._time_axis_starts))):
            return -start, f"The files' time axis starts at {start:g} s"
        if at := self._cue_from_erd():
            return at, f"Nothing says where the cue is. Over all classes, mu and beta power falls after {at:g} s"
        return None

    def _cue_from_erd(self) -> float | None:
        """Return the cue's time from the epochs' start, to the nearest half second, or None without a clear ERD."""
        if len(self._log_powers) < 10:
            return None
        times = frame_times(min(map(len, self._log_powers)), self._sfreq)
        log_powers = np.array([course[: len(times)] for course in self._log_powers])

        def fall(at: float) -> np.ndarray:
            before, after = (
                np.abs(times - at - side * _COMPARED_SECONDS / 2) < _COMPARED_SECONDS / 2 for side in (-1, 1)
            )
            return log_powers[:, before].mean(axis=1) - log_powers[:, after].mean(axis=1)

        candidate_times = times[(times >= _COMPARED_SECONDS) & (times <= times[-1] - _COMPARED_SECONDS)]
        erd_onset = max(candidate_times.tolist(), key=lambda at: fall(at).mean())
        falls = fall(erd_onset)
        is_clear = falls.mean() > max(_MIN_FALL, _MIN_T * falls.std() / np.sqrt(len(falls)))
        return round(2 * (erd_onset - _REACTION_SECONDS)) / 2 if is_clear else None
