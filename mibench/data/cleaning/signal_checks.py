"""Units that cannot be right, and channels that are flat, railed or missing."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.electrodes.positions import position
from mibench.data.readers.contents import MICROVOLTS_PER
from mibench.data.readers.events.flaws import stretches
from mibench.data.readers.guards import silence

_PLAUSIBLE_MICROVOLTS = (0.2, 2000.0)
_SURELY_TOO_LARGE = 2e5  # beyond the range of any EEG amplifier
_MOST_BAD_SHARE = 0.2
_SHORTEST_RAIL_SECONDS = 0.5
_FEWEST_AT_RAIL = 8
_NOISY_RATIO = 20
_NEIGHBOURS = 4


def amplitudes(signals: np.ndarray, sfreq: float) -> np.ndarray:
    """Each channel's typical standard deviation over half a second, which offsets and drift hardly touch."""
    length = min(signals.shape[-1], max(8, round(sfreq / 2)))
    count = signals.shape[-1] // length
    pieces = signals[..., : count * length].reshape(-1, signals.shape[-2], count, length)
    pieces = pieces[:: max(1, len(pieces) // 20), :, :: max(1, count // 60)]
    with silence():
        return np.nan_to_num(np.nanmedian(pieces.std(axis=-1), axis=(0, 2)))


def typical_amplitude(spread: np.ndarray) -> float:
    """The median of the `amplitudes` of the channels that are not flat."""
    return float(np.median(spread[spread > 0])) if spread.any() else 0.0


def is_plausible(microvolts: float) -> bool:
    """Whether EEG can have this `typical_amplitude`."""
    low, high = _PLAUSIBLE_MICROVOLTS
    return microvolts == 0 or low <= microvolts <= high


def unit_factor(amplitude: float, stated: str | None, chosen: str | None) -> tuple[float, list[str]]:
    """What to multiply signals of this amplitude by to get microvolts, and a note if that is in doubt."""
    low, high = _PLAUSIBLE_MICROVOLTS
    factor = MICROVOLTS_PER[chosen] / MICROVOLTS_PER[stated or "uV"] if chosen else 1.0
    if is_plausible(amplitude * factor):
        return factor, []
    size = "large" if amplitude * factor > high else "small"
    if chosen or high < amplitude < _SURELY_TOO_LARGE:
        unit = chosen or stated or "uV"
        return factor, [f"read as {unit}, its values are too {size} for EEG. If that unit is wrong, set dataset.unit."]
    # Volts taken for microvolts, or the reverse, is the usual slip, so a million is tried first.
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
    """Why each bad channel is bad, and notes. A short spell at the rail is made missing, in place."""
    spread = amplitudes(signals, sfreq)
    typical = typical_amplitude(spread)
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
        elif spread[row] < 1e-3 * typical:
            bad[name] = "flat"
        elif _blank_long_spells(
            channel, at_rail & (channel != 0), max(_FEWEST_AT_RAIL, round(_SHORTEST_RAIL_SECONDS * sfreq))
        ):
            clipped.append(name)
    notes = [f"spells at the rail in {listing(clipped)} count as missing."] if clipped else []
    if noisy := [
        name for name, one in zip(names, spread, strict=True) if one > _NOISY_RATIO * typical and name not in bad
    ]:
        notes.append(f"kept, but over {_NOISY_RATIO} times as large as the other channels: {listing(noisy)}.")
    return bad, notes


def _blank_long_spells(channel: np.ndarray, at_rail: np.ndarray, shortest: int) -> bool:
    if at_rail.sum() < shortest:
        return False
    edges = stretches(at_rail.ravel())
    spells = edges[edges[:, 1] - edges[:, 0] >= shortest]
    for first, last in spells:
        channel.flat[first:last] = np.nan
    return len(spells) > 0


def fill_bad_channels(signals: np.ndarray, names: Sequence[str], bad: Collection[str], source: str) -> None:
    """Replace each, in place, by its nearest good neighbours; by all good channels if sites are unknown."""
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
