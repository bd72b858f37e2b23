"""Estimating a recording's sampling rate and gaps from timestamps that jitter, repeat or come in bursts.

An amplifier samples at regular intervals, and only the computer's timestamps are irregular. So samples are never moved
to their timestamps. A sample's delay is its timestamp minus the time that the regular rate predicts. A rise in the
delay counts as lost samples only if the delay does not fall again. A wireless link can take 30 s to catch up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.core.errors import counted

COMMON_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 1200, 2000, 2048)
_BURST_SECONDS, _CATCH_UP_SECONDS = 2.0, 60.0
# A sender that backdates its chunks makes the timestamps step back by less than this.
_MIN_RESTART_SECONDS = 0.25
_MAX_FITS = 8
_LONGEST_INTERPOLATED_SECONDS = 0.02
# A longer pause is shortened to this length, because no trial may span it anyway.
_LONGEST_GAP_SECONDS = 10.0
# A step in the timestamps may be a pause from one of these lengths on. Shorter ones can be the time between two bursts.
_PAUSE_SECONDS = (0.25, 0.75, 1.5, 3.0)
_SHORTEST_PIECE_SECONDS, _FEWEST_IN_A_PIECE = 0.5, 16


@dataclass(frozen=True)
class Timing:
    """A regular time grid for a recording, with room for the samples that were lost."""

    rate: float  # the measured sampling rate
    positions: np.ndarray  # the index of each recorded sample on the grid
    clock: np.ndarray  # the time of each grid sample
    is_exact: bool = True  # whether the timestamps were evenly spaced, as computed ones are

    @property
    def pauses(self) -> list[int]:
        """The recorded samples that follow a pause or a restart of the clock."""
        steps = np.diff(self.clock[self.positions])
        return list((np.flatnonzero((steps >= _PAUSE_SECONDS[0] + 1 / self.rate) | (steps < 0)) + 1).tolist())

    @property
    def nominal_rate(self) -> float:
        """The rate that the amplifier was most likely set to."""
        common = min(COMMON_RATES, key=lambda rate: abs(rate - self.rate))
        if abs(common / self.rate - 1) < 0.005:
            return float(common)
        return float(round(self.rate)) if abs(round(self.rate) / self.rate - 1) < 0.001 else round(self.rate, 3)

    def place_on_grid(self, signals: np.ndarray) -> np.ndarray:
        """Return (channels, samples) placed on the grid.

        Short gaps are interpolated linearly, and long ones are NaN.
        """
        if len(self.clock) == len(self.positions):
            return signals
        grid = np.full((len(signals), len(self.clock)), np.nan)
        grid[:, self.positions] = signals
        steps = np.diff(self.positions)
        is_short = (steps > 1) & (steps - 1 <= _LONGEST_INTERPOLATED_SECONDS * self.rate)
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
    """Estimate the sampling period in the timestamps' own unit. Return None if they do not advance."""
    rows = _rows_with_new_timestamp(times)
    if len(rows) < 2:
        return None
    steps = np.diff(times[rows])
    is_restart = steps < -10 * np.quantile(np.abs(steps), 0.9, method="lower")
    elapsed = np.r_[0, np.cumsum(np.where(is_restart, 0, steps))]
    elapsed = np.interp(np.arange(rows[0], rows[-1] + 1), rows, elapsed)
    lag = int(np.clip(len(elapsed) // 8, 1, 1024))
    slopes = (elapsed[lag:] - elapsed[:-lag]) / lag
    median = float(np.quantile(slopes, 0.5, method="lower"))
    return float(slopes[np.abs(slopes - median) <= 0.2 * median].mean()) if median > 0 else None


def in_seconds(times: np.ndarray, sfreq: float | None) -> np.ndarray | None:
    """Convert timestamps of an unknown unit to seconds. Return None if no unit gives `sfreq`, or any usual rate."""
    if not (period := rough_period(times)):
        return None
    if not sfreq and abs(period - 1) < 1e-6 and np.nanmax(times) < 1e11:
        return None  # Sample numbers cannot be told from milliseconds at 1 kHz.
    lowest, highest = (sfreq / 1.5, sfreq * 1.5) if sfreq else (8, 8000)
    units = (1, 1e3, 1e6, 1e9)
    fitting = [unit for unit in units if lowest <= unit / period < highest]
    fitting = fitting or [u for u in units if lowest <= 1 / (_period_between_pauses(times / u) or np.inf) < highest]
    return times / fitting[0] if fitting else None


def sampling_period(times: np.ndarray) -> float | None:
    """Return a first estimate of the period of timestamps in seconds, or None if they do not advance."""
    return _first_estimate(times)[0]


def _first_estimate(times: np.ndarray) -> tuple[float | None, bool]:
    """Return the `sampling_period`, and whether it was measured between pauses."""
    rough = rough_period(times)
    if rough is None:
        return None, False
    # Undetected losses make the period seem longer, and too long a period hides them. So the estimate comes from the
    # segments without losses.
    period = _regular_period(times, rough) or _commonest_period(times, rough)
    if not (between_pauses := _period_between_pauses(times)):
        return period, False
    # Pauses lengthen that estimate. If they take much of the time, it is unsure even where it is a little shorter.
    is_often_paused = np.nanmax(times) - np.nanmin(times) > 1.1 * len(times) * between_pauses
    is_better = between_pauses < period * (1.01 if is_often_paused else 0.98)
    return (between_pauses, True) if is_better else (period, False)


def fit_timing(times: np.ndarray, restarts: Sequence[int] = ()) -> Timing | None:
    """Fit a regular time grid to timestamps in seconds. Return None if they do not advance.

    `restarts` are the rows at which the recording is known to have started again.
    """
    first_estimate, is_between_pauses = _first_estimate(times)
    if not first_estimate:
        return None
    # Bursts and backlogs would bias a fit to the short pieces between pauses.
    period, tolerance = first_estimate, 0 if is_between_pauses else 0.02
    for _ in range(_MAX_FITS):
        breaks = np.union1d(_find_breaks(times, period), restarts).astype(np.int64)
        fitted = _fitted_period(times, breaks, period)
        # A fit that is further from the first estimate follows the bursts, and not the sampling rate.
        if fitted is None or fitted == period or abs(fitted / first_estimate - 1) > tolerance:
            break
        period = fitted
    rows = np.arange(len(times))
    segments = np.split(rows, breaks)
    fitted_times = rows * period + np.repeat(_offsets(times, segments, period), list(map(len, segments)))
    lost = np.zeros(len(times), dtype=np.int64)
    missing = np.round((fitted_times[breaks] - fitted_times[breaks - 1]) / period) - 1
    lost[breaks] = np.clip(missing, 1, max(1, _LONGEST_GAP_SECONDS / period))
    if lost.sum() > 10 * len(times):
        lost = np.minimum(lost, max(1, 10 * len(times) // len(breaks)))
    positions = rows + np.cumsum(lost)
    clock = np.interp(np.arange(positions[-1] + 1), positions, fitted_times)
    is_exact = not len(breaks) and bool(np.nanmax(np.abs(times - fitted_times)) < period)
    return Timing(1 / period, positions, clock, is_exact)


def onsets_on_grid(times: np.ndarray, clock: np.ndarray, sfreq: float) -> np.ndarray:
    """Convert times on a recording's clock to seconds from its first sample."""
    clock = np.maximum.accumulate(clock)
    outside = times - np.clip(times, clock[0], clock[-1])
    return np.interp(times, clock, np.arange(len(clock)) / sfreq) + outside


def _rows_with_new_timestamp(times: np.ndarray) -> np.ndarray:
    """Return the rows that have a timestamp which differs from the previous one."""
    known = np.flatnonzero(np.isfinite(times))
    return known[np.r_[True, np.diff(times[known]) != 0]] if len(known) else known


def _offsets(times: np.ndarray, segments: list[np.ndarray], period: float) -> np.ndarray:
    """Return the intercept of the line with slope `period` through each segment's timestamps."""
    rows = (segment[_rows_with_new_timestamp(times[segment])] for segment in segments)
    lowest, median = np.array([np.quantile(times[own] - own * period, [0.05, 0.5]) for own in rows]).T
    # A backlog can delay most of a short segment. Its least delayed timestamps then place it.
    usual = np.median(median - lowest)
    is_delayed = (median - lowest > 3 * usual + period / 2) & (usual < period / 2)
    return np.asarray(np.where(is_delayed, lowest + usual, median))


def _regular_period(times: np.ndarray, rough: float) -> float | None:
    """Return the period if the timestamps are regular, as those of an amplifier's own clock are, and otherwise None.

    Only the steps near the median count, so frequent small losses do not lengthen the estimate.
    """
    rows = np.flatnonzero(np.isfinite(times))
    steps = np.diff(times[rows]) / np.diff(rows)
    usual = np.median(steps)
    is_usual = np.abs(steps - usual) < 0.4 * usual
    return (
        float(steps[is_usual].mean())
        if 0.7 * rough < usual < 1.3 * rough and (steps < 0.6 * usual).mean() < 0.01
        else None
    )


def _period_between_pauses(times: np.ndarray) -> float | None:
    """Return the period within the pieces of a recording that was paused, as when only the trials are saved.

    Return None if it has no pauses. The samples of a burst are no such piece, because they arrive all but at once.
    """
    rows = np.flatnonzero(np.isfinite(times))
    steps = np.diff(times[rows])
    for shortest in _PAUSE_SECONDS:
        edges = np.r_[0, np.flatnonzero(np.abs(steps) > shortest) + 1, len(rows)]
        lengths = times[rows[edges[1:] - 1]] - times[rows[edges[:-1]]]
        is_piece = (lengths >= _SHORTEST_PIECE_SECONDS) & (np.diff(edges) >= _FEWEST_IN_A_PIECE)
        if len(edges) > 2 and np.diff(edges)[is_piece].sum() > 0.9 * len(rows):
            pieces = (rows[first:last] for first, last in zip(edges[:-1][is_piece], edges[1:][is_piece], strict=True))
            low, median, high = np.quantile([_period_of_piece(times, piece) for piece in pieces], [0.25, 0.5, 0.75])
            # After a stall, a wireless link catches up at any pace. After a pause, the pace is always the same.
            if high - low < 0.02 * median:
                return float(median)
    return None


def _period_of_piece(times: np.ndarray, rows: np.ndarray) -> float:
    """Return the period between the least delayed timestamps of the first and the last third of these rows."""
    period, third = (times[rows[-1]] - times[rows[0]]) / (rows[-1] - rows[0]), len(rows) // 3
    for _ in range(2):
        first, last = (part[np.argmin(times[part] - part * period)] for part in (rows[:third], rows[-third:]))
        period = (times[last] - times[first]) / (last - first)
    return float(period)


def _commonest_period(times: np.ndarray, rough: float) -> float:
    """Return the commonest period of segments a few seconds long, measured between their least delayed timestamps."""
    rows = np.flatnonzero(np.isfinite(times))
    pieces = np.array_split(rows, max(1, min(len(rows), round(len(times) * rough / _BURST_SECONDS))))
    least_delayed = np.array([piece[np.argmin(times[piece] - piece * rough)] for piece in pieces])
    lag = int(np.clip(len(least_delayed) // 8, 1, 4))
    slopes = np.sort(
        (times[least_delayed[lag:]] - times[least_delayed[:-lag]]) / (least_delayed[lag:] - least_delayed[:-lag])
    )
    slopes = slopes[slopes > rough / 2]
    if (quarter := len(slopes) // 4) < 2:
        return float(np.quantile(slopes, 0.5, method="lower")) if len(slopes) > 1 else rough
    widths = slopes[quarter:] - slopes[:-quarter]
    first = int(np.argmax(widths <= widths.min() + 0.001 * rough))
    return float(slopes[first : first + quarter + 1].mean())


def _find_breaks(times: np.ndarray, period: float) -> np.ndarray:
    """Return the rows that follow lost samples or a restart of the clock."""
    from scipy.ndimage import median_filter

    rows, changed_rows = np.flatnonzero(np.isfinite(times)), _rows_with_new_timestamp(times)
    jumps = np.diff(times[changed_rows]) - np.diff(changed_rows) * period
    jitter, backward_jump = np.quantile(np.abs(jumps), 0.9, method="lower"), -np.quantile(jumps, 0.005, method="higher")
    tolerance = float(
        max(0.6 * period, 3 * jitter, 2 * backward_jump if period < backward_jump < _MIN_RESTART_SECONDS else 0)
    )
    delay = times[rows] - times[rows[0]] - rows * period
    burst = int(np.clip(_BURST_SECONDS / period * len(rows) / len(times), 2, len(rows)))
    goes_back = np.diff(times[rows]) < -max(tolerance, _MIN_RESTART_SECONDS)
    if goes_back.any():
        delay = median_filter(delay, 5, mode="nearest")  # A single wrong timestamp is not a restart.
    restarts = [
        at
        for at in (np.flatnonzero(goes_back) + 1).tolist()
        if delay[max(0, at - burst) : at].min() - np.median(delay[at : at + burst]) > _MIN_RESTART_SECONDS / 2
    ]
    losses = [
        first + at
        for first, segment in zip([0, *restarts], np.split(delay, restarts), strict=True)
        for at in _lasting_delays(segment, tolerance, burst)
    ]
    return rows[sorted([*restarts, *losses])]


def _lasting_delays(delay: np.ndarray, tolerance: float, burst: int) -> list[int]:
    """Return the indices at which the delay jumps up and stays up, which means that samples were lost.

    `burst` is the number of timestamps that may arrive at once.
    """
    from scipy.ndimage import minimum_filter1d

    def forward_minimum(values: np.ndarray, window: int) -> np.ndarray:
        return minimum_filter1d(values, window, mode="nearest", origin=-(window // 2))

    window = round(burst * _CATCH_UP_SECONDS / _BURST_SECONDS)
    long_min_after, long_min_before = forward_minimum(delay, window), forward_minimum(delay[::-1], window)[::-1]
    short_min_after, short_min_before = forward_minimum(delay, burst), forward_minimum(delay[::-1], burst)[::-1]
    # If the link often falls behind by some amount and catches up, a smaller loss cannot be detected.
    min_loss = max(tolerance, float(np.quantile(short_min_after - long_min_after, 0.9)))
    # Near the end of the recording the link has no time to catch up, so the threshold is higher there.
    min_loss_at_end = max(min_loss, float((delay - long_min_after).max()) + tolerance)
    end_start = len(delay) - min(window // 4, len(delay) // 8)
    losses, level = [], -np.inf
    for at in (np.flatnonzero(np.diff(delay) > tolerance) + 1).tolist():
        rise = long_min_after[at] - max(level, long_min_before[at - 1])
        is_lasting = rise > (min_loss if at < end_start else min_loss_at_end)
        # A slightly wrong period makes the delay drift, so a sudden step is required. And any delay just before a large
        # loss seems to last, so the rise must be more than a fifth of the next one.
        is_step = short_min_after[at] - short_min_before[at - 1] > tolerance
        if is_lasting and is_step and 5 * rise > np.diff(long_min_after[at : at + burst]).max(initial=0):
            losses.append(at)
            level = long_min_after[at]
    return losses


def _fitted_period(times: np.ndarray, breaks: np.ndarray, period: float) -> float | None:
    """Return the least-squares slope that the segments between the breaks share, or None if it is not positive.

    Timestamps with an unusual delay, as during a stall of the link, are left out.
    """
    covariance = variance = 0.0
    for segment in np.split(np.arange(len(times)), breaks):
        rows, delay = (
            segment[_rows_with_new_timestamp(times[segment])],
            times[segment] - np.nanmin(times[segment]) - segment * period,
        )
        if len(rows) < len(segment) / 2:
            rows = rows[1:]  # A repeated timestamp may have first appeared before this segment.
        low, median = np.nanquantile(delay, [0.05, 0.5])
        rows = rows[np.abs(delay[rows - segment[0]] - median) <= max(3 * (median - low), period)]
        if len(rows) > 1:
            centred = rows - rows.mean()
            covariance += float(centred @ (times[rows] - times[rows[0]]))
            variance += float(centred @ centred)
    return covariance / variance if covariance > 0 else None
