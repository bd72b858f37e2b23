"""The rate and the gaps of a recording, from timestamps that jitter, repeat or come in bursts.

Amplifiers sample evenly; it is the computer's stamps that do not. So samples are never moved to their
stamps. Only a delay that is not caught up counts as lost samples.
"""

from dataclasses import dataclass

import numpy as np

_COMMON_RATES = (100, 125, 128, 160, 200, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)
_CATCH_UP_SECONDS = 2.0
_LONGEST_BRIDGE_SECONDS = 0.02
_LONGEST_GAP_SECONDS = 10.0  # a longer pause is shortened: no trial may span it anyway


@dataclass(frozen=True)
class Timing:
    rate: float  # as measured
    positions: np.ndarray  # of each row on the even grid
    clock: np.ndarray  # the time of each grid sample

    @property
    def nominal_rate(self) -> float:
        """The rate that the amplifier was most likely set to."""
        common = min(_COMMON_RATES, key=lambda rate: abs(rate - self.rate))
        if abs(common / self.rate - 1) < 0.005:
            return float(common)
        return float(round(self.rate)) if abs(round(self.rate) / self.rate - 1) < 0.001 else round(self.rate, 3)

    def spread(self, signals: np.ndarray) -> np.ndarray:
        """Put (channels, rows) on the grid. Short gaps are bridged; long ones are NaN."""
        if len(self.clock) == len(self.positions):
            return signals
        grid = np.full((len(signals), len(self.clock)), np.nan)
        grid[:, self.positions] = signals
        steps = np.diff(self.positions)
        is_short = (steps > 1) & (steps - 1 <= _LONGEST_BRIDGE_SECONDS * self.rate)
        for row in np.flatnonzero(is_short & (np.diff(self.clock[self.positions]) > 0)):
            line = np.linspace(signals[:, row], signals[:, row + 1], steps[row] + 1, axis=1)
            grid[:, self.positions[row] : self.positions[row + 1] + 1] = line
        return grid

    def notes(self, sfreq: float) -> list[str]:
        notes = []
        if gaps := int((np.diff(self.positions) > 1).sum()):
            notes.append(
                f"the timestamps show {gaps} gap(s). Those up to 20 ms are bridged; the rest count as missing."
            )
        if abs(self.rate / sfreq - 1) > 0.02:
            notes.append(
                f"read at {sfreq:g} Hz, but the timestamps give {self.rate:.4g} Hz. "
                "If they are right, set dataset.sfreq."
            )
        return notes


def rough_period(times: np.ndarray) -> float | None:
    """The time from one row to the next, in the stamps' own unit, or None if they do not advance."""
    rows = _fresh_rows(times)
    if len(rows) < 2:
        return None
    steps = np.diff(times[rows])
    elapsed = np.r_[0, np.cumsum(np.where(steps > 0, steps, 0))]  # a clock may restart
    reach = int(np.clip(len(rows) // 8, 1, 1024))
    slopes = (elapsed[reach:] - elapsed[:-reach]) / (rows[reach:] - rows[:-reach])
    middle = float(np.quantile(slopes, 0.5, method="lower"))
    return float(slopes[np.abs(slopes - middle) <= 0.2 * middle].mean()) if middle > 0 else None


def fit_timing(times: np.ndarray) -> Timing | None:
    """Fit an even grid to stamps in seconds. None if they say nothing."""
    period = rough_period(times)
    if period is None:
        return None
    for _ in range(2):
        breaks = _find_breaks(times, period)
        period = _fitted_period(times, breaks) or period
    rows = np.arange(len(times))
    smooth = np.concatenate([part * period + _offset(times, part, period) for part in np.split(rows, breaks)])
    lost = np.zeros(len(times), dtype=np.int64)
    missing = np.round((smooth[breaks] - smooth[breaks - 1]) / period) - 1
    lost[breaks] = np.clip(missing, 1, max(1, _LONGEST_GAP_SECONDS / period))
    if lost.sum() > 10 * len(times):
        lost = np.minimum(lost, max(1, 10 * len(times) // len(breaks)))
    positions = rows + np.cumsum(lost)
    return Timing(1 / period, positions, np.interp(np.arange(positions[-1] + 1), positions, smooth))


def onsets_on_grid(times: np.ndarray, clock: np.ndarray, sfreq: float) -> np.ndarray:
    """Turn times on a recording's clock into seconds from its first sample."""
    clock = np.maximum.accumulate(clock)
    outside = times - np.clip(times, clock[0], clock[-1])
    return np.interp(times, clock, np.arange(len(clock)) / sfreq) + outside


def _fresh_rows(times: np.ndarray) -> np.ndarray:
    """The rows whose stamp is not a repeat of the one before."""
    known = np.flatnonzero(np.isfinite(times))
    return known[np.r_[True, np.diff(times[known]) != 0]] if len(known) else known


def _offset(times: np.ndarray, part: np.ndarray, period: float) -> float:
    rows = part[_fresh_rows(times[part])]
    return float(np.median(times[rows] - rows * period))


def _find_breaks(times: np.ndarray, period: float) -> np.ndarray:
    """The rows that follow lost samples or a restart of the clock."""
    rows = _fresh_rows(times)
    delay = times[rows] - times[rows[0]] - rows * period
    jumps = np.diff(delay)
    tolerance = max(0.6 * period, 3 * float(np.quantile(np.abs(jumps), 0.95, method="lower")))
    is_exact = tolerance <= 0.6 * period and (jumps < -0.4 * period).mean() < 0.01
    reach = 1 if is_exact else max(2, round(_CATCH_UP_SECONDS / period * len(rows) / len(times)))
    breaks = []
    for at in np.flatnonzero(np.abs(jumps) > tolerance) + 1:
        before, after = delay[max(0, at - reach) : at], delay[at : at + reach]
        lasting = np.median(after) - np.median(before)
        is_alone = abs(jumps[at - 1]) >= 0.5 * np.abs(jumps[max(0, at - reach) : at + reach - 1]).max()
        if is_alone and lasting / jumps[at - 1] > 0.6:
            breaks.append(rows[at])
    return np.array(breaks, dtype=np.int64)


def _fitted_period(times: np.ndarray, breaks: np.ndarray) -> float | None:
    """The least-squares slope that the stretches between breaks share."""
    covariance = variance = 0.0
    for part in np.split(np.arange(len(times)), breaks):
        rows = part[_fresh_rows(times[part])]
        centred = rows - rows.mean()
        covariance += float(centred @ (times[rows] - times[rows[0]]))
        variance += float(centred @ centred)
    return covariance / variance if covariance > 0 else None
