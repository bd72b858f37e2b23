"""Decoding events from one value per sample: a trigger channel, a marker column or a label in every row."""

import re

import numpy as np

from mibench.data.readers.contents import Contents, Mark, event_name

_SETTLING_SECONDS = 0.002
_LARGEST_CODE = 2**32
_CODES_IN_A_CELL = re.compile(r"[\[(]?\s*\d+(\s*[:;|+, ]\s*\d+)+\s*[\])]?|[\[(]\s*\d+\s*[\])]")


def add_trigger_events(
    contents: Contents, name: str, values: np.ndarray, trial_numbers: np.ndarray | None = None
) -> None:
    """Decode a trigger channel or column, and add its events to `contents` under `name`.

    Transient values between two codes are removed, and independent groups of bits become separate events. If that
    changes anything, the events of the unchanged values are kept in `contents.as_stored`.
    """
    zero_is_idle = not zero_is_a_class(name)
    is_divided = trial_numbers is None and pauses_divide_trials(values, contents.pauses)
    if is_divided:
        trial_numbers = np.searchsorted(contents.pauses, np.arange(len(values)), side="right")
    stored_marks = marks_from_values(values, contents.sfreq, zero_is_idle=zero_is_idle, trial_numbers=trial_numbers)
    contents.events[name] = stored_marks
    # If the channel's resting value is not 0, or only the trials were saved, then 0 may be a class.
    if zero_is_idle and np.mean(values == 0) < (1 if is_divided else 0.5):
        contents.as_stored[name] = marks_from_values(
            values, contents.sfreq, zero_is_idle=False, trial_numbers=trial_numbers
        )
    if not zero_is_idle or (codes := _as_codes(values)) is None:
        return
    settled, n_transients = _remove_transients(codes, contents.sfreq)
    bit_fields = _bit_fields(settled)
    if n_transients or len(bit_fields) > 1:
        marks = (
            marks_from_values(settled & field, contents.sfreq, trial_numbers=trial_numbers) for field in bit_fields
        )
        contents.events[name] = sorted(mark for field_marks in marks for mark in field_marks)
        contents.as_stored.setdefault(name, stored_marks)
    if n_transients:
        contents.notes.append(
            f"brief values of {name} in the transition between two codes are ignored ({n_transients})."
        )
    if len(bit_fields) > 1:
        contents.notes.append(f"some bits of {name} change independently, and are read as separate codes.")


def pauses_divide_trials(values: np.ndarray, pauses: list[int], fewest_changes: int = 0) -> bool:
    """Whether a label that goes on after a pause is a new trial, and not one that lost some of its samples.

    That is so if most of the changes of label come at the pauses.
    """
    if len(pauses) < 2:
        return False
    changes = [round(mark.onset) for mark in marks_from_values(values, 1.0, zero_is_idle=False)[1:]]
    return 2 * len(set(changes) & set(pauses)) >= len(changes) >= fewest_changes


def marks_from_values(
    values: np.ndarray, sfreq: float, *, zero_is_idle: bool = True, trial_numbers: np.ndarray | None = None
) -> list[Mark]:
    """Return an event for each run of equal values. A change in `trial_numbers` also starts a new run.

    Missing values give no event. Nor does 0, if `zero_is_idle`.
    """
    if values.dtype.kind == "f":
        values = np.where(np.isfinite(values), _rounded(values), np.inf)
    changes = values[1:] != values[:-1]
    if trial_numbers is not None:
        changes |= trial_numbers[1:] != trial_numbers[:-1]
    starts = np.flatnonzero(np.r_[True, changes])[: len(values)]
    lengths = np.diff(np.r_[starts, len(values)])
    idle = {"", "inf", "0"} if zero_is_idle else {"", "inf"}
    names = map(event_name, values[starts])
    return [
        Mark(start / sfreq, name, length / sfreq)
        for start, name, length in zip(starts.tolist(), names, lengths.tolist(), strict=True)
        if name not in idle
    ]


def split_code_lists(marks: list[Mark]) -> list[Mark]:
    """Split each event whose name lists several codes, such as `769:33282` or `[1, 7]`, into one event per code."""
    return [
        mark._replace(name=event_name(code))
        for mark in marks
        for code in (re.findall(r"\d+", mark.name) if _CODES_IN_A_CELL.fullmatch(mark.name) else [mark.name])
    ]


def zero_is_a_class(column_name: str) -> bool:
    """Whether the column's name, such as `label`, says that 0 is a class and not the absence of a marker."""
    name = column_name.strip().lower()
    return name == "y" or any(word in name for word in ("label", "class", "target", "condition", "task"))


def _rounded(values: np.ndarray) -> np.ndarray:
    """Round the values that are within 0.05 of an integer. Codes that were stored as scaled integers are inexact."""
    whole = np.round(values)
    return np.where(np.abs(values - whole) < 0.05, whole, values)


def _as_codes(values: np.ndarray) -> np.ndarray | None:
    """Return the values as integers, or None unless all are whole numbers that fit 32 unsigned bits."""
    if values.dtype.kind not in "iuf" or not len(values):
        return None
    whole = _rounded(np.nan_to_num(values.astype(np.float64)))
    return whole.astype(np.int64) if ((whole % 1 == 0) & (whole >= 0) & (whole < _LARGEST_CODE)).all() else None


def _remove_transients(codes: np.ndarray, sfreq: float) -> tuple[np.ndarray, int]:
    """Replace transient values with the code that follows them. Return the codes and the number of transients.

    A transient is a brief value that occurs when the bits of a trigger port do not all change in the same sample.
    """
    edges = np.r_[0, np.flatnonzero(np.diff(codes)) + 1, len(codes)]
    values, lengths = codes[edges[:-1]], np.diff(edges)
    is_brief = lengths <= max(1, round(_SETTLING_SECONDS * sfreq))
    # If most codes are brief, a brief value is an event like the others.
    if not is_brief.any() or lengths[~is_brief & (values > 0)].size < 0.25 * (values > 0).sum():
        return codes, 0
    steady = np.flatnonzero(~is_brief)
    count = 0
    for before, after in steady[np.flatnonzero(np.diff(steady) > 1)[:, None] + [0, 1]].tolist():
        old, new, between = values[before], values[after], values[before + 1 : after]
        if old != new and len(between) <= 3 and not ((between ^ old) & ~(old ^ new)).any():
            count += int((between > 0).sum())
            values[before + 1 : after] = new
    return np.repeat(values, lengths), count


def _bit_fields(codes: np.ndarray) -> list[int]:
    """Return a bit mask for each group of adjacent bits that changes independently of the others.

    For example, a cue's code may be in the low bits, and a response button in a higher bit.
    """
    states = codes[np.r_[True, np.diff(codes) != 0]]
    varying = int(np.bitwise_or.reduce(states) & ~np.bitwise_and.reduce(states))
    changed, held = states[1:] ^ states[:-1], states[1:] & states[:-1] & varying
    for bit in range(varying.bit_length() - 1, 0, -1):
        low, high = varying & ((1 << bit) - 1), varying >> bit << bit
        in_low, in_high = (changed & low) != 0, (changed & high) != 0
        overlap = (in_low != in_high) & (held & np.where(in_low, high, low) != 0)
        if overlap.any() and (in_low & in_high).sum() <= 0.2 * min(in_low.sum(), in_high.sum()):
            return [field & mask for mask in (low, high) for field in _bit_fields(states & mask)]
    return [_LARGEST_CODE - 1]
