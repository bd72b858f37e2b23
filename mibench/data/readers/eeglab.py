"""EEGLAB `.set` files, continuous or epoched, with their signals inside or in a `.fdt`."""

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
    except TypeError:  # how MNE says that the file holds epochs
        contents = from_epochs(mne.read_epochs_eeglab(path, verbose="error"), path.name, unit="uV")
        _describe_epochs(contents, _fields(path, ("epoch", "reject")))
        return [contents]
    signal_file, frame, notes = Path(raw.filenames[0]), 4 * len(raw.ch_names), []
    check_shape(path.name, (len(raw.ch_names), raw.n_times))
    if signal_file.suffix.lower() == ".fdt":
        size = signal_file.stat().st_size
        check_complete(signal_file.name, frame, size)
        if notes := check_end(signal_file.name, frame * int(raw.n_times), size, hints):
            raw.crop(tmax=raw.times[size // frame - 1])
    contents = from_raw(raw, path.name, unit="uV")
    contents.notes += notes
    contents.flaws += flaws_among(contents.events[ANNOTATIONS], _NUMERIC_BOUNDARY)
    # clean_rawdata's mask is of the original samples, so it fits only if nothing was cut out.
    kept = _array(_fields(path, ("etc",)).get("etc"), "clean_sample_mask")
    if len(kept) == contents.signals.shape[-1]:
        contents.flaws += flagged_spans(kept == 0, contents.sfreq, "clean_sample_mask")
    return [contents]


def _fields(path: Path, names: tuple[str, ...]) -> dict[str, Any]:
    """The fields stand in a struct named EEG, or in newer files as variables."""
    tree = load_matlab(path, ("EEG", *names))
    return dict(tree.get("EEG", tree))


def _array(struct: Any, field: str) -> np.ndarray:
    return np.ravel(struct.get(field, []) if isinstance(struct, dict) else [])


def _describe_epochs(contents: Contents, fields: dict[str, Any]) -> None:
    """Name each epoch for its events at time 0, and take over the marks of epochs that are to be rejected."""
    count, epochs = len(contents.signals), fields.get("epoch", [])
    if isinstance(epochs, dict) and count > 1:  # version 7.3 comes as a list per field
        epochs = [{name: values[number] for name, values in epochs.items()} for number in range(count)]
    joined = contents.events[ANNOTATIONS]  # MNE names an epoch for all its events: left/button
    if len(epochs) == count > 1:
        locked = [Mark(mark.onset, _at_zero(epoch) or mark.name) for mark, epoch in zip(joined, epochs, strict=True)]
        if len({mark.name for mark in locked}) > 1:
            contents.events[ANNOTATIONS], contents.spare_events["all events"] = locked, joined
        elif len({mark.name for mark in joined}) > 1:
            text = (
                f"all its epochs have '{locked[0].name}' at time 0, so they are named for all their events. "
                "If the cue comes later, place it with dataset.epoch_start."
            )
            contents.doubts.append(Doubt("unplaced_cue", text))
    for name in _REJECTIONS:
        if len(flags := _array(fields.get("reject"), name)) == count:
            contents.flaws += [Flaw("trial", number, number, name) for number in np.flatnonzero(flags).tolist()]


def _at_zero(epoch: dict[str, Any]) -> str:
    names, latencies = _array(epoch, "eventtype"), np.abs(_array(epoch, "eventlatency").astype(np.float64))
    if not len(names) or len(names) != len(latencies):
        return ""
    return "/".join(dict.fromkeys(map(event_name, names[latencies <= latencies.min() + 1e-6])))
