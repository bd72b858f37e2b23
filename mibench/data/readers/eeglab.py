"""The reader of EEGLAB `.set` files, continuous or epoched, with their signals inside or in a `.fdt` file."""

from pathlib import Path
from typing import Any

import numpy as np

from mibench.data.readers.contents import Contents, Flaw, Hints, Mark, event_name
from mibench.data.readers.events.flaws import flagged_spans, flaws_among
from mibench.data.readers.guards import check_complete, check_end, check_shape
from mibench.data.readers.matlab import check_matlab_file, load_matlab
from mibench.data.readers.mne_objects import ANNOTATIONS, from_epochs, from_raw
from mibench.data.recording import Doubt

_NUMERIC_BOUNDARY = {"-99": "seam"}
_REJECTIONS = ("rejmanual", "rejthresh", "rejconst", "rejjp", "rejkurt", "rejfreq", "rejglobal")


def companions(path: Path) -> list[Path]:
    return [path.with_suffix(".fdt")]


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    check_matlab_file(path)
    try:
        raw = mne.io.read_raw_eeglab(path, verbose="error")
    except TypeError:  # MNE raises this if the file holds epochs.
        contents = from_epochs(mne.read_epochs_eeglab(path, verbose="error"), path.name, unit="uV")
        _add_epoch_events(contents, _fields(path, ("epoch", "reject")))
        return [contents]
    signal_file, frame_bytes, notes = Path(raw.filenames[0]), 4 * len(raw.ch_names), []
    check_shape(path.name, (len(raw.ch_names), raw.n_times))
    if signal_file.suffix.lower() == ".fdt":
        size = signal_file.stat().st_size
        check_complete(signal_file.name, frame_bytes, size)
        if notes := check_end(signal_file.name, frame_bytes * int(raw.n_times), size, hints):
            raw.crop(tmax=raw.times[size // frame_bytes - 1])
    contents = from_raw(raw, path.name, unit="uV")
    contents.notes += notes
    contents.flaws += flaws_among(contents.events[ANNOTATIONS], _NUMERIC_BOUNDARY)
    # The mask of clean_rawdata covers the original samples, so it applies only if none were removed.
    kept = _field_values(_fields(path, ("etc",)).get("etc"), "clean_sample_mask")
    if len(kept) == contents.signals.shape[-1]:
        contents.flaws += flagged_spans(kept == 0, contents.sfreq, "clean_sample_mask")
    return [contents]


def _fields(path: Path, names: tuple[str, ...]) -> dict[str, Any]:
    """Load these fields of the dataset. They are in a struct named EEG, or are top-level variables in newer files."""
    tree = load_matlab(path, ("EEG", *names))
    return dict(tree.get("EEG", tree))


def _field_values(struct: Any, field: str) -> np.ndarray:
    return np.ravel(struct.get(field, []) if isinstance(struct, dict) else [])


def _add_epoch_events(contents: Contents, fields: dict[str, Any]) -> None:
    """Name each epoch after its events at time 0, and add a flaw for each epoch that is marked for rejection."""
    n_epochs, epochs = len(contents.signals), fields.get("epoch", [])
    # A MATLAB 7.3 file is loaded as one list for each field.
    if isinstance(epochs, dict) and n_epochs > 1:
        epochs = [{name: values[number] for name, values in epochs.items()} for number in range(n_epochs)]
    joined = contents.events[ANNOTATIONS]  # MNE joins the names of all events in an epoch, as in left/button.
    if len(epochs) == n_epochs > 1:
        time_locked = [
            Mark(mark.onset, _time_locking_event(epoch) or mark.name)
            for mark, epoch in zip(joined, epochs, strict=True)
        ]
        if len({mark.name for mark in time_locked}) > 1:
            contents.events[ANNOTATIONS], contents.alias_events["all events"] = time_locked, joined
        elif len({mark.name for mark in joined}) > 1:
            text = (
                f"all its epochs have '{time_locked[0].name}' at time 0, so they are named for all their events. "
                "If the cue comes later, place it with dataset.epoch_start."
            )
            contents.doubts.append(Doubt("unplaced_cue", text))
    for name in _REJECTIONS:
        if len(flags := _field_values(fields.get("reject"), name)) == n_epochs:
            contents.flaws += [Flaw("trial", number, number, name) for number in np.flatnonzero(flags).tolist()]


def _time_locking_event(epoch: dict[str, Any]) -> str:
    """Return the names of the epoch's events that are nearest to time 0, joined by slashes, or "" if it has none."""
    names, latencies = (
        _field_values(epoch, "eventtype"),
        np.abs(_field_values(epoch, "eventlatency").astype(np.float64)),
    )
    if not len(names) or len(names) != len(latencies):
        return ""
    return "/".join(dict.fromkeys(map(event_name, names[latencies <= latencies.min() + 1e-6])))
