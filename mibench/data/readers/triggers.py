"""Events from a value per sample: a trigger channel, a marker column or a label on every row."""

import numpy as np

from mibench.data.readers.contents import Mark, event_name


def marks_from_values(
    values: np.ndarray, sfreq: float, *, zero_is_idle: bool = True, trial_numbers: np.ndarray | None = None
) -> list[Mark]:
    """One mark per stretch of equal values. A change in `trial_numbers` also starts a new one."""
    if values.dtype.kind == "f":
        # Codes stored as scaled integers come back a little off.
        whole = np.round(values)
        values = np.where(np.abs(values - whole) < 0.05, whole, values)
        values = np.where(np.isfinite(values), values, np.inf)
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


def names_classes(column: str) -> bool:
    """Whether 0 is a class in this column, as under `label`, and not the lack of a marker."""
    name = column.strip().lower()
    return name == "y" or any(word in name for word in ("label", "class", "target", "condition", "task"))
