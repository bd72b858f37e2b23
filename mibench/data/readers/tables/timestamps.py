"""The rate and the gaps of a recording, from timestamps that jitter, repeat or come in bursts.

Amplifiers sample evenly; it is the computer's stamps that do not. So samples are never moved to their
stamps. Only a delay that is not caught up counts as lost samples. A wireless link may take half a minute over that.
"""

from dataclasses import dataclass

import numpy as np

from mibench.core.errors import counted

COMMON_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)
_BURST_SECONDS, _CATCH_UP_SECONDS = 2.0, 60.0
_LEAST_RESTART_SECONDS = 0.25  # a sender that dates its chunks backwards takes smaller steps back
_MOST_FITS = 8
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
        common = min(COMMON_RATES, key=lambda rate: abs(rate - self.rate))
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

    def notes(self) -> list[str]:
        if not (gaps := int((np.diff(self.positions) > 1).sum())):
            return []
        lost = 1 - len(self.positions) / len(self.clock)
        return [
            f"the timestamps show {counted(gaps, 'gap')}, {lost:.1%} of its length. "
            "Those up to 20 ms are bridged; the rest count as missing."
        ]


def rough_period(times: np.ndarray) -> float | None:
    """The time from one row to the next, in the stamps' own unit, or None if they do not advance."""
    rows = _fresh_rows(times)
    if len(rows) < 2:
        return None
    steps = np.diff(times[rows])
    is_restart = steps < -10 * np.quantile(np.abs(steps), 0.9, method="lower")
    elapsed = np.r_[0, np.cumsum(np.where(is_restart, 0, steps))]
    elapsed = np.interp(np.arange(rows[0], rows[-1] + 1), rows, elapsed)
    reach = int(np.clip(len(elapsed) // 8, 1, 1024))
    slopes = (elapsed[reach:] - elapsed[:-reach]) / reach
    middle = float(np.quantile(slopes, 0.5, method="lower"))
    return float(slopes[np.abs(slopes - middle) <= 0.2 * middle].mean()) if middle > 0 else None


def fit_timing(times: np.ndarray) -> Timing | None:
    """Fit an even grid to stamps in seconds. None if they say nothing."""
    period = rough_period(times)
    if period is None:
        return None
    # Losses that are not yet found lengthen the period, which hides them, so it starts from the stretches with none.
    period = start = _even_period(times, period) or _commonest_period(times, period)
    for _ in range(_MOST_FITS):
        breaks = _find_breaks(times, period)
        fitted = _fitted_period(times, breaks, period)
        if fitted is None or fitted == period or abs(fitted / start - 1) > 0.02:  # so far off, it fits the bursts
            break
        period = fitted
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


def _even_period(times: np.ndarray, rough: float) -> float | None:
    """The period of stamps that the amplifier's own clock gave, which frequent small losses do not lengthen."""
    rows = np.flatnonzero(np.isfinite(times))
    steps = np.diff(times[rows]) / np.diff(rows)
    usual = np.median(steps)
    is_usual = np.abs(steps - usual) < 0.4 * usual
    return (
        float(steps[is_usual].mean())
        if 0.7 * rough < usual < 1.3 * rough and (steps < 0.6 * usual).mean() < 0.01
        else None
    )


def _commonest_period(times: np.ndarray, rough: float) -> float:
    """The period that most stretches of some seconds have, measured between their least delayed stamps."""
    rows = np.flatnonzero(np.isfinite(times))
    pieces = np.array_split(rows, max(1, min(len(rows), round(len(times) * rough / _BURST_SECONDS))))
    prompt = np.array([piece[np.argmin(times[piece] - piece * rough)] for piece in pieces])
    lag = int(np.clip(len(prompt) // 8, 1, 4))
    slopes = np.sort((times[prompt[lag:]] - times[prompt[:-lag]]) / (prompt[lag:] - prompt[:-lag]))
    slopes = slopes[slopes > rough / 2]
    if (quarter := len(slopes) // 4) < 2:
        return float(np.quantile(slopes, 0.5, method="lower")) if len(slopes) > 1 else rough
    widths = slopes[quarter:] - slopes[:-quarter]
    first = int(np.argmax(widths <= widths.min() + 0.001 * rough))
    return float(slopes[first : first + quarter + 1].mean())


def _find_breaks(times: np.ndarray, period: float) -> np.ndarray:
    """The rows that follow lost samples or a restart of the clock."""
    from scipy.ndimage import median_filter

    rows, fresh = np.flatnonzero(np.isfinite(times)), _fresh_rows(times)
    jumps = np.diff(times[fresh]) - np.diff(fresh) * period
    jitter, fall = np.quantile(np.abs(jumps), 0.9, method="lower"), -np.quantile(jumps, 0.005, method="higher")
    tolerance = float(max(0.6 * period, 3 * jitter, 2 * fall if period < fall < _LEAST_RESTART_SECONDS else 0))
    delay = times[rows] - times[rows[0]] - rows * period
    burst = int(np.clip(_BURST_SECONDS / period * len(rows) / len(times), 2, len(rows)))
    goes_back = np.diff(times[rows]) < -max(tolerance, _LEAST_RESTART_SECONDS)
    if goes_back.any():
        delay = median_filter(delay, 5, mode="nearest")  # a stray stamp is no restart
    restarts = [
        at
        for at in (np.flatnonzero(goes_back) + 1).tolist()
        if delay[max(0, at - burst) : at].min() - np.median(delay[at : at + burst]) > _LEAST_RESTART_SECONDS / 2
    ]
    losses = [
        first + at
        for first, part in zip([0, *restarts], np.split(delay, restarts), strict=True)
        for at in _lasting_delays(part, tolerance, burst)
    ]
    return rows[sorted([*restarts, *losses])]


def _lasting_delays(delay: np.ndarray, tolerance: float, burst: int) -> list[int]:
    """Where the delay jumps and does not come down again. `burst` is the number of stamps that may arrive at once."""
    from scipy.ndimage import minimum_filter1d

    def least_ahead(values: np.ndarray, reach: int) -> np.ndarray:
        return minimum_filter1d(values, reach, mode="nearest", origin=-(reach // 2))

    reach = round(burst * _CATCH_UP_SECONDS / _BURST_SECONDS)
    ahead, behind = least_ahead(delay, reach), least_ahead(delay[::-1], reach)[::-1]
    soon, lately = least_ahead(delay, burst), least_ahead(delay[::-1], burst)[::-1]
    # A link that is often this far behind and catches up cannot show a smaller loss.
    least_loss = max(tolerance, float(np.quantile(soon - ahead, 0.9)))
    # Nor has it time to catch up at the very end.
    least_at_end = max(least_loss, float((delay - ahead).max()) + tolerance)
    end = len(delay) - min(reach // 4, len(delay) // 8)
    found, level = [], -np.inf
    for at in (np.flatnonzero(np.diff(delay) > tolerance) + 1).tolist():
        rise = ahead[at] - max(level, behind[at - 1])
        is_lasting = rise > (least_loss if at < end else least_at_end)
        # A period that is a little off makes a slope, not a step. And just before a large loss, any delay lasts.
        is_step = soon[at] - lately[at - 1] > tolerance
        if is_lasting and is_step and 5 * rise > np.diff(ahead[at : at + burst]).max(initial=0):
            found.append(at)
            level = ahead[at]
    return found


def _fitted_period(times: np.ndarray, breaks: np.ndarray, period: float) -> float | None:
    """The least-squares slope that the stretches between breaks share, less the stamps of a stall."""
    covariance = variance = 0.0
    for part in np.split(np.arange(len(times)), breaks):
        rows, delay = part[_fresh_rows(times[part])], times[part] - np.nanmin(times[part]) - part * period
        if len(rows) < len(part) / 2:
            rows = rows[1:]  # a stamp that is repeated may have begun before this stretch
        low, middle = np.nanquantile(delay, [0.05, 0.5])
        rows = rows[np.abs(delay[rows - part[0]] - middle) <= max(3 * (middle - low), period)]
        if len(rows) > 1:
            centred = rows - rows.mean()
            covariance += float(centred @ (times[rows] - times[rows[0]]))
            variance += float(centred @ centred)
    return covariance / variance if covariance > 0 else None
