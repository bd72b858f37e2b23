"""Detection of non-EEG channels that are not marked as such by their name, type or unit.

They must be left out because a force or light sensor can reveal the class.
"""

import re

import numpy as np

from mibench.core.errors import listing
from mibench.data.cleaning.signal_checks import amplitudes
from mibench.data.electrodes.headsets import default_sites
from mibench.data.electrodes.names import names_a_site
from mibench.data.readers.contents import Contents
from mibench.data.readers.events.flaws import marked_flaws
from mibench.data.readers.guards import silence

# This matches the other names of electrodes: mastoids, numbered inputs, references and bipolar pairs.
_ELECTRODE = re.compile(
    r"(eeg|ch(an\w*)?\W?_?\d|exg|e\d|[am][12]\b|v?ref|[lr]pa\b|[lr]m\b|mast|ear).*|\d+[a-z]{0,2}"
    r"|[a-z]{1,3}[\dz]+ ?- ?.*|(fp|af|f[ct]?|c[pb]?|tp?|p[og]?|o|sp)(z|\d+)\W?[a-z]?",
    re.IGNORECASE,
)
_EEG_PREFIX = re.compile(r"eeg[\s._:-]", re.IGNORECASE)
_QUIET_RATIO, _QUIET_MICROVOLTS = 20, 1.0
_FEWEST_SAMPLES, _SWITCHES_AT_SEAMS = 100, 8


def mark_non_eeg_by_name(contents: Contents) -> None:
    """If most channels are named for sites or start with `EEG`, mark those not named like electrodes as not EEG."""
    names = {row: contents.names[row] for row in contents.eeg_rows}
    sure = {row for row, name in names.items() if names_a_site(name) or _EEG_PREFIX.match(name)}
    if len(sure) >= max(2, len(names) / 2):
        for row in names.keys() - sure:
            if not _ELECTRODE.fullmatch(names[row].strip()):
                contents.kinds[row] = "other"


def mark_non_eeg_by_signal(contents: Contents) -> list[str]:
    """Mark channels whose signals look like counters, held values or other sensors as not EEG, and return their names.

    A channel that is named for a site, or is an electrode of a known device, stays EEG. It may later be found to be
    bad.
    """
    rows = contents.eeg_rows
    unsure = [row for row in rows if not names_a_site(contents.names[row])]
    is_known_device = contents.default_sites or default_sites([contents.names[row] for row in rows], contents.names)
    are_electrodes = is_known_device or contents.has_only_electrodes
    if not unsure or are_electrodes or contents.signals[..., 0, :].size < _FEWEST_SAMPLES:
        return []
    piece = _pieces(contents)
    with silence():
        signals = ((row, np.where(piece < 0, np.nan, contents.signals[..., row, :])) for row in unsure)
        found = {row: why for row, signal in signals if (why := _why_not_eeg(signal, piece, contents.sfreq))}
    remaining = [row for row in rows if row not in found]
    if len(remaining) > 2:
        channel_amplitudes = dict(
            zip(remaining, amplitudes(contents.signals, contents.sfreq)[remaining].tolist(), strict=True)
        )
        typical = np.quantile([one for one in channel_amplitudes.values() if one > 0] or [0], 0.5, method="higher")
        limit = min(typical / _QUIET_RATIO, _QUIET_MICROVOLTS) if typical > _QUIET_MICROVOLTS else 0
        # A channel below a thousandth of the typical amplitude is a flat electrode, not a sensor.
        quiet = [row for row in remaining if row in unsure and 1e-3 * typical < channel_amplitudes[row] < limit]
        found |= dict.fromkeys(quiet, "far too small")
    # If every channel looks like this, the cause is the way that the file was saved.
    if not found or len(found) == len(rows):
        return []
    has_events = contents.has_events  # This is read before the loop, which may turn a channel into a trigger channel.
    for row, why in found.items():
        contents.kinds[row] = "trigger" if why == "held values" and not has_events else "other"
    described = listing(f"{contents.names[row]} ({why})" for row, why in sorted(found.items()))
    contents.notes.append(f"taken as not EEG for their signals, unless dataset.channels names them: {described}.")
    return [contents.names[row] for row in sorted(found)]


def _pieces(contents: Contents) -> np.ndarray:
    """Number the stretches between the seams and gaps, and return each sample's number, or -1 within a gap.

    What fills a pause, and the new offset that a channel has after it, say nothing about what the channel measures.
    """
    shape, rate = contents.signals[..., 0, :].shape, contents.sfreq
    if len(shape) == 2:
        return np.zeros(shape, dtype=int)
    flaws = [flaw for flaw in (*contents.flaws, *marked_flaws(contents)) if flaw.kind in ("seam", "gap")]
    starts = np.sort([*contents.pauses, *(round(flaw.start * rate) for flaw in flaws)])
    piece = np.searchsorted(starts, np.arange(shape[0]), side="right")
    for flaw in flaws:
        piece[max(0, round(flaw.start * rate)) : max(0, round(flaw.end * rate))] = -1
    return piece


def _why_not_eeg(signal: np.ndarray, piece: np.ndarray, sfreq: float) -> str | None:
    """Return the reason why a channel's time course is not that of EEG, or None if it could be EEG."""
    steps = np.diff(signal).ravel()
    steps = steps[np.isfinite(steps)]
    if not (changes := steps != 0).any():
        return None
    if changes.mean() < 0.4 and (changes[1:] & changes[:-1]).sum() < 0.6 * changes.sum():
        is_between_rails = np.isclose(np.nanmin(signal), -np.nanmax(signal), rtol=0.01) and np.nanmax(signal) > 1e3
        return None if is_between_rails else "held values"
    some = steps[:: max(1, len(steps) // 5000)]
    usual = np.median(some)
    if usual != 0 and (np.abs(some - usual) <= 0.15 * abs(usual)).mean() > 0.8:
        return "a counter or ramp"
    return "switches between levels" if _switches(signal.ravel(), piece.ravel(), sfreq) else None


def _switches(signal: np.ndarray, piece: np.ndarray, sfreq: float) -> bool:
    """Return whether the signal stays at one level, and repeatedly leaves it by far more than its noise."""
    length = max(4, round(sfreq / 4))
    blocks = signal[: len(signal) // length * length].reshape(-1, length)
    first, last = piece[: blocks.size : length], piece[length - 1 : blocks.size : length]
    is_whole = np.isfinite(blocks).all(axis=1) & (first == last)
    blocks, piece = blocks[is_whole], first[is_whole]
    if len(blocks) < 40:
        return False
    noise, levels = np.median(blocks.std(axis=1)), blocks.mean(axis=1)
    low, high = np.quantile(levels, [0.05, 0.95])
    if not 0 < 20 * noise < high - low:
        return False
    height = (levels - low) / (high - low)
    is_clear = np.abs(height - 0.5) > 0.15
    is_switch, is_seam = np.diff(height[is_clear] > 0.5), np.diff(piece[is_clear]) != 0
    # An electrode's offset may jump at a seam, but it does not return to one level time and again.
    is_repeated = (is_switch & ~is_seam).sum() >= 3 or is_switch.sum() >= _SWITCHES_AT_SEAMS
    return bool(max((height < 0.05).mean(), (height > 0.95).mean()) > 0.3 and is_repeated)
