"""Checks for implausible units, and for channels that are flat, railed (saturated) or missing."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.positions import position
from mibench.data.readers.contents import CSD_UNIT, MICROVOLTS_PER
from mibench.data.readers.events.flaws import true_runs
from mibench.data.readers.guards import silence

_PLAUSIBLE_MICROVOLTS = (0.2, 2000.0)
_SURELY_TOO_LARGE = 2e5  # This many microvolts is beyond the range of any EEG amplifier.
_MOST_BAD_SHARE = 0.2
_SHORTEST_RAIL_SECONDS = 0.5
_FEWEST_AT_RAIL = 8
_NOISY_RATIO = 20
_NEIGHBOURS = 4


def amplitudes(signals: np.ndarray, sfreq: float) -> np.ndarray:
    """Return each channel's median standard deviation over half-second segments, which drift hardly affects."""
    length = min(signals.shape[-1], max(8, round(sfreq / 2)))
    count = signals.shape[-1] // length
    pieces = signals[..., : count * length].reshape(-1, signals.shape[-2], count, length)
    pieces = pieces[:: max(1, len(pieces) // 20), :, :: max(1, count // 60)]
    with silence():
        return np.nan_to_num(np.nanmedian(pieces.std(axis=-1), axis=(0, 2)))


def typical_amplitude(channel_amplitudes: np.ndarray) -> float:
    """Return the median of the `amplitudes` of the channels that are not flat."""
    return float(np.median(channel_amplitudes[channel_amplitudes > 0])) if channel_amplitudes.any() else 0.0


def is_plausible(microvolts: float) -> bool:
    """Return whether EEG can have this `typical_amplitude`. Zero is accepted, since it says nothing about the unit."""
    low, high = _PLAUSIBLE_MICROVOLTS
    return microvolts == 0 or low <= microvolts <= high


def unit_factor(amplitude: float, stated: str | None, chosen: str | None) -> tuple[float, list[str]]:
    """Return the factor that converts signals of this amplitude to microvolts, and a note if it is in doubt.

    `stated` is the unit that the file states, which the reader has already applied. `chosen` is `dataset.unit`.
    """
    if stated == CSD_UNIT:
        return 1.0, ["dataset.unit is ignored: it is not a voltage."] if chosen else []
    low, high = _PLAUSIBLE_MICROVOLTS
    factor = MICROVOLTS_PER[chosen] / MICROVOLTS_PER[stated or "uV"] if chosen else 1.0
    if is_plausible(amplitude * factor):
        return factor, []
    size = "large" if amplitude * factor > high else "small"
    if chosen or high < amplitude < _SURELY_TOO_LARGE:
        unit = chosen or stated or "uV"
        return factor, [f"read as {unit}, its values are too {size} for EEG. If that unit is wrong, set dataset.unit."]
    # Confusing volts with microvolts is the usual mistake, so a factor of a million is tried first.
    factors = [1e6, 1e-6, 1e3, 1e12, 1e9, 1e-12, 1e-9]
    factor = next((one for one in factors if low <= amplitude * one <= high), 1.0)
    units = [
        unit for unit, scale in MICROVOLTS_PER.items() if math.isclose(scale, factor * MICROVOLTS_PER[stated or "uV"])
    ]
    action = f"are read as {units[0]}" if units else f"are multiplied by {factor:g}"
    return factor, [
        f"its values are too {size} for EEG in {stated or 'uV'}, so they {action}; dataset.unit overrides that."
    ]


def find_bad_channels(signals: np.ndarray, sfreq: float, names: Sequence[str]) -> tuple[dict[str, str], list[str]]:
    """Return the reason why each bad channel is bad, and notes.

    In the other channels, saturation that lasts half a second or more is set to NaN in place.
    """
    channel_amplitudes = amplitudes(signals, sfreq)
    typical = typical_amplitude(channel_amplitudes)
    recorded = np.isfinite(signals).any(axis=-2)
    bad, clipped = {}, []
    for row, name in enumerate(names):
        channel = signals[..., row, :]
        values = channel[np.isfinite(channel)]
        if len(values) <= (1 - _MOST_BAD_SHARE) * recorded.sum() or not len(values):
            bad[name] = "missing"
            continue
        low, high = values.min(), values.max()
        at_rail = (channel == low) | (channel == high)
        if low == high:
            bad[name] = "railed" if abs(low) > _PLAUSIBLE_MICROVOLTS[1] else "flat"
        elif (at_rail[..., 1:] & at_rail[..., :-1]).sum() > max(_FEWEST_AT_RAIL, _MOST_BAD_SHARE * len(values)):
            bad[name] = "railed"
        elif channel_amplitudes[row] < 1e-3 * typical:
            bad[name] = "flat"
        elif _blank_saturation(
            channel, at_rail & (channel != 0), max(_FEWEST_AT_RAIL, round(_SHORTEST_RAIL_SECONDS * sfreq))
        ):
            clipped.append(name)
    notes = [f"periods of saturation in {listing(clipped)} count as missing."] if clipped else []
    if noisy := [
        name
        for name, one in zip(names, channel_amplitudes, strict=True)
        if one > _NOISY_RATIO * typical and name not in bad
    ]:
        notes.append(f"kept, but over {_NOISY_RATIO} times as large as the other channels: {listing(noisy)}.")
    return bad, notes


def _blank_saturation(channel: np.ndarray, at_rail: np.ndarray, shortest: int) -> bool:
    """Set each period of at least `shortest` samples at the rail to NaN, and return whether there was any."""
    if at_rail.sum() < shortest:
        return False
    edges = true_runs(at_rail.ravel())
    periods = edges[edges[:, 1] - edges[:, 0] >= shortest]
    for first, last in periods:
        channel.flat[first:last] = np.nan
    return len(periods) > 0


def fill_bad_channels(signals: np.ndarray, names: Sequence[str], bad: Collection[str], source: str) -> None:
    """Interpolate each bad channel in place from its nearest good neighbours, weighted by inverse squared distance.

    If the electrode positions are unknown, the mean of all good channels is used.
    """
    good = [row for row, name in enumerate(names) if name not in bad]
    if not good:
        raise InputError(
            f"Every EEG channel of {source} is flat, railed or missing. Remove the file, or export it again."
        )
    placed = {row: place for row in good if (place := position(names[row]))}
    for row, name in enumerate(names):
        if name not in bad:
            continue
        weights = dict.fromkeys(good, 1.0)
        if placed and (here := position(name)):
            nearest = sorted((math.dist(here, place), other) for other, place in placed.items())[:_NEIGHBOURS]
            weights = {other: 1 / (distance**2 + 1e-6) for distance, other in nearest}
        mixed = np.tensordot(list(weights.values()), signals[..., list(weights), :], (0, -2)) / sum(weights.values())
        signals[..., row, :] = mixed - np.nanmean(mixed)
