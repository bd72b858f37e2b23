"""Measures the signal quality of each electrode on the latest seconds of the raw signal."""

from dataclasses import dataclass

import numpy as np

from mibench.data.cleaning.signal_checks import amplitudes, find_bad_channels

_INTERVAL_SECONDS = 2.0
# A channel is noisy if its amplitude is above this multiple of the median channel's, or above this many microvolts.
_NOISY_RATIO, _NOISY_MICROVOLTS = 5, 200


@dataclass(frozen=True)
class Quality:
    microvolts: float  # a typical channel's standard deviation
    bad: dict[str, str]  # maps each bad channel to the reason, such as "flat" or "noisy"


class QualityMonitor:
    """Collects chunks of signal, and updates `latest` after every `_INTERVAL_SECONDS` of them."""

    def __init__(self, ch_names: tuple[str, ...]) -> None:
        self._names, self._chunks, self._count = ch_names, list[np.ndarray](), 0
        self.latest: Quality | None = None

    def add(self, signals: np.ndarray, sfreq: float) -> None:
        self._chunks.append(signals)
        self._count += signals.shape[1]
        if self._count < _INTERVAL_SECONDS * sfreq:
            return
        recent, self._chunks, self._count = np.hstack(self._chunks).astype(float), [], 0
        channel_amplitudes = amplitudes(recent, sfreq)
        typical = float(np.median(channel_amplitudes))
        limit = min(_NOISY_RATIO * typical, _NOISY_MICROVOLTS) if typical else _NOISY_MICROVOLTS
        noisy = {name: "noisy" for name, one in zip(self._names, channel_amplitudes, strict=True) if one > limit}
        self.latest = Quality(typical, noisy | find_bad_channels(recent, sfreq, self._names)[0])
