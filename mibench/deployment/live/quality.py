"""Whether the electrodes give EEG, judged on the last seconds of the raw signal."""

from dataclasses import dataclass

import numpy as np

from mibench.data.cleaning.signal_checks import amplitudes, find_bad_channels

_SECONDS = 2.0
_NOISY_RATIO, _NOISY_MICROVOLTS = 5, 200


@dataclass(frozen=True)
class Quality:
    microvolts: float  # a typical channel's standard deviation
    bad: dict[str, str]  # why, by channel


class QualityWatch:
    def __init__(self, ch_names: tuple[str, ...]) -> None:
        self._names, self._pieces, self._count = ch_names, list[np.ndarray](), 0
        self.latest: Quality | None = None

    def add(self, signals: np.ndarray, sfreq: float) -> None:
        self._pieces.append(signals)
        self._count += signals.shape[1]
        if self._count < _SECONDS * sfreq:
            return
        recent, self._pieces, self._count = np.hstack(self._pieces).astype(float), [], 0
        spread = amplitudes(recent, sfreq)
        typical = float(np.median(spread))
        limit = min(_NOISY_RATIO * typical, _NOISY_MICROVOLTS) if typical else _NOISY_MICROVOLTS
        noisy = {name: "noisy" for name, one in zip(self._names, spread, strict=True) if one > limit}
        self.latest = Quality(typical, noisy | find_bad_channels(recent, sfreq, self._names)[0])
