"""The reader of EEGLAB `.set` files, continuous or epoched, with their signals inside or in a `.fdt` file."""

from pathlib import Path

import numpy as np

from mibench.data.readers.arrays.eeglab_struct import add_details, field_values
from mibench.data.readers.arrays.mat_files import Tree, check_matlab_file, load_matlab, records
from mibench.data.readers.common.mne_objects import ANNOTATIONS, from_epochs, from_raw
from mibench.data.readers.contents import Contents, Hints, Mark, event_name
from mibench.data.readers.guards import check_complete, check_end, check_shape
from mibench.data.recording import Doubt

_FIELDS = ("event", "epoch", "reject", "etc", "subject")


def companions(path: Path) -> list[Path]:
    return [path.with_suffix(".fdt")]


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    check_matlab_file(path)
    try:
        raw = mne.io.read_raw_eeglab(path, verbose="error")
    except TypeError:  # MNE raises this if the file holds epochs.
        contents = from_epochs(mne.read_epochs_eeglab(path, verbose="error"), path.name, unit="uV")
        _name_epochs(contents, fields := _fields(path))
        add_details(contents, fields)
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
    add_details(contents, _fields(path))
    return [contents]


def _fields(path: Path) -> Tree:
    """Load the fields that MNE ignores. They are in a struct named EEG, or are top-level variables in newer files."""
    tree = load_matlab(path, ("EEG", *_FIELDS))
    return dict(tree.get("EEG", tree))


def _name_epochs(contents: Contents, fields: Tree) -> None:
    """Name each epoch after its events at time 0."""
    n_epochs, epochs = len(contents.signals), records(fields.get("epoch"), "eventtype")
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


def _time_locking_event(epoch: Tree) -> str:
    """Return the names of the epoch's events that are nearest to time 0, joined by slashes, or "" if it has none."""
    names, latencies = (
        field_values(epoch, "eventtype"),
        np.abs(field_values(epoch, "eventlatency").astype(np.float64)),
    )
    if not len(names) or len(names) != len(latencies):
        return ""
    return "/".join(dict.fromkeys(map(event_name, names[latencies <= latencies.min() + 1e-6])))
