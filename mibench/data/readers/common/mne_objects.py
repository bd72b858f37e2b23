"""Converting MNE's `Raw` and `Epochs` to `Contents`."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.common.event_fields import add_fields, text_of
from mibench.data.readers.contents import (
    CSD_UNIT,
    MICROVOLTS_PER,
    Contents,
    Mark,
    event_name,
    set_aside_by_unit,
    unit_of,
)
from mibench.data.readers.guards import check_shape
from mibench.data.recording import SIMULATED_MARK, SIMULATED_NOTE

ANNOTATIONS = "annotations"
# These types count as EEG. The factors turn volts into microvolts, and a current source density into mV/m², which is
# the unit that MNE shows it in.
MNE_SCALES = {"eeg": 1e6, "csd": 1e3}
_KINDS = {"eog": "eog", "stim": "trigger"}


def from_raw(raw: Any, source: str, *, unit: str | None, marks: list[Mark] | None = None) -> Contents:
    """Return a `Raw` as `Contents`. If `marks` is given, it replaces the annotations."""
    check_shape(source, (len(raw.ch_names), raw.n_times), len(raw.ch_names))
    contents = _contents(raw, raw.get_data(), unit)
    contents.events[ANNOTATIONS] = marks_of(raw.annotations, raw.first_time) if marks is None else marks
    if marks is None and any(extras := raw.annotations.extras):
        onsets, durations = (raw.annotations.onset - raw.first_time).tolist(), raw.annotations.duration.tolist()
        add_fields(contents, list(map(Mark, onsets, map(event_name, raw.annotations.description), durations)), extras)
    date, contents.first_time = raw.info["meas_date"], raw.first_time
    contents.start_time = (date.timestamp() if date else 0.0) + raw.first_time
    return contents


def marks_of(annotations: Any, origin: float) -> list[Mark]:
    """Return MNE annotations as marks, with onsets counted from `origin`.

    A bad span that affects only some channels gives one mark per channel, named as MNE does in EDF files:
    `BAD_pop@@C3`.
    """
    marks = []
    for onset, text, duration, channels in zip(
        annotations.onset.tolist(),
        annotations.description,
        annotations.duration.tolist(),
        annotations.ch_names,
        strict=True,
    ):
        name = event_name(text)
        names = [f"{name}@@{channel}" for channel in channels if name.lower().startswith("bad")]
        marks += [Mark(onset - origin, one, duration) for one in names or [name]]
    return marks


def from_epochs(epochs: Any, source: str, *, unit: str | None, onsets: list[float] | None = None) -> Contents:
    """Return `Epochs` as `Contents`. The event names, the codes and each metadata column become event sources.

    If `onsets` is given, it replaces the times of the events.
    """
    check_shape(source, (len(epochs.events), len(epochs.ch_names), len(epochs.times)), len(epochs.ch_names))
    contents = _contents(epochs, epochs.get_data(), unit)
    names = {code: event_name(name) for name, code in epochs.event_id.items()}
    codes = epochs.events[:, 2].tolist()
    onsets = onsets or (epochs.events[:, 0] / contents.sfreq).tolist()
    contents.events[ANNOTATIONS] = [
        Mark(at, names.get(code, str(code))) for at, code in zip(onsets, codes, strict=True)
    ]
    contents.alias_events["codes"] = [Mark(at, str(code)) for at, code in zip(onsets, codes, strict=True)]
    for title, column in () if epochs.metadata is None else epochs.metadata.items():
        contents.optional_events[str(title)] = list(map(Mark, onsets, map(text_of, column)))
    contents.tmin = float(epochs.tmin)
    return contents


def apply_header_units(contents: Contents, raw: Any, stated_units: Sequence[str]) -> None:
    """Rescale EDF or GDF signals by the units in their header, because MNE treats every unknown unit as volts."""
    set_aside_by_unit(contents, stated_units)
    units = list(map(unit_of, stated_units))
    volts_per_number = raw._raw_extras[0]["units"]  # noqa: SLF001 - MNE has no public record of what it applied
    for row, (kind, unit) in enumerate(zip(contents.kinds, units, strict=True)):
        applied = volts_per_number[row] * (1.0 if kind == "trigger" else 1e6)
        wanted = 1.0 if kind == "trigger" or unit is None else MICROVOLTS_PER[unit]
        if not math.isclose(wanted, applied, rel_tol=1e-5, abs_tol=1e-8):
            contents.signals[row] *= wanted / applied
    eeg_unit_counts = Counter(unit for unit, kind in zip(units, contents.kinds, strict=True) if kind == "eeg")
    contents.unit = eeg_unit_counts.most_common(1)[0][0] if eeg_unit_counts else None


def _contents(instance: Any, signals: np.ndarray, unit: str | None) -> Contents:
    names = [name.strip("\0 ") for name in instance.ch_names]  # Some EDF files pad their labels with zero bytes.
    mne_types = instance.get_channel_types()
    kinds = [_kind(name, mne_type) for name, mne_type in zip(names, mne_types, strict=True)]
    scales = [
        1.0 if kind == "trigger" else MNE_SCALES.get(one, 1e6) for kind, one in zip(kinds, mne_types, strict=True)
    ]
    signals *= np.array(scales)[:, None]
    sfreq, bad = float(instance.info["sfreq"]), list(instance.info["bads"])
    notes = [SIMULATED_NOTE] if instance.info.get("description") == SIMULATED_MARK else []
    if "csd" in mne_types:
        unit, notes = CSD_UNIT, [*notes, f"it is a current source density, which is read in {CSD_UNIT}."]
    return Contents(signals=signals, sfreq=sfreq, names=names, kinds=kinds, unit=unit, marked_bad=bad, notes=notes)


def _kind(name: str, mne_type: str) -> str:
    """Return a channel's kind from its MNE type and its name."""
    by_name = channel_kind(name)
    return _KINDS.get(mne_type, by_name if mne_type in MNE_SCALES or by_name != "eeg" else "other")
