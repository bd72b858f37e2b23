"""Where the cue lies in long epochs that do not say. The rhythms fall after it in any class, so no label is used."""

import numpy as np

from mibench.data.recording import Recording
from mibench.inspection.erd import frame_times, short_time_power
from mibench.preprocessing.epoching import LONG_EPOCH_SECONDS

_FREQS = np.arange(8.0, 31, 2)
_MOST_EPOCHS = 600
_COMPARED_SECONDS, _REACTION_SECONDS = 1.5, 0.25
_LEAST_FALL, _LEAST_T = 0.15, 6.0  # in log power, and in standard errors over epochs


class CueFinder:
    def __init__(self) -> None:
        self._courses: list[np.ndarray] = []
        self._sfreq = 0.0
        self._by_axis: set[float | None] = set()

    def add(self, recording: Recording) -> None:
        self._by_axis.add(recording.likely_tmin)
        if recording.knows_cue or recording.seconds <= LONG_EPOCH_SECONDS or recording.sfreq <= 2 * _FREQS[-1]:
            return
        self._sfreq = self._sfreq or recording.sfreq
        for epoch in recording.signals[: max(0, _MOST_EPOCHS - len(self._courses))]:
            if recording.sfreq == self._sfreq and np.isfinite(epoch).all():
                power = short_time_power(epoch, recording.sfreq, _FREQS).sum(axis=-2)
                self._courses.append(np.log(power + 1e-12).mean(axis=0))

    def guess(self) -> tuple[float, str] | None:
        """Seconds from the epochs' start to the cue, and the reason to think so."""
        if len(self._by_axis) == 1 and (start := next(iter(self._by_axis))):
            return -start, f"The files' time axis starts at {start:g} s"
        if at := self._fall_time():
            return at, f"Nothing says where the cue is. In all classes together the rhythms fall after {at:g} s"
        return None

    def _fall_time(self) -> float | None:
        """Seconds from the epochs' start, to the half second; None if the rhythms show no clear fall."""
        if len(self._courses) < 10:
            return None
        times = frame_times(min(map(len, self._courses)), self._sfreq)
        courses = np.array([course[: len(times)] for course in self._courses])

        def fall(at: float) -> np.ndarray:
            before, after = (
                np.abs(times - at - side * _COMPARED_SECONDS / 2) < _COMPARED_SECONDS / 2 for side in (-1, 1)
            )
            return courses[:, before].mean(axis=1) - courses[:, after].mean(axis=1)

        inside = times[(times >= _COMPARED_SECONDS) & (times <= times[-1] - _COMPARED_SECONDS)]
        moment = max(inside.tolist(), key=lambda at: fall(at).mean())
        falls = fall(moment)
        is_clear = falls.mean() > max(_LEAST_FALL, _LEAST_T * falls.std() / np.sqrt(len(falls)))
        return round(2 * (moment - _REACTION_SECONDS)) / 2 if is_clear else None
