"""The reader of MATLAB `.mat` files. A known layout is read by its specification, and only the rest is guessed."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from mibench.data.readers.arrays import biosig, eeglab_struct, fieldtrip, graz, gtec, signal_arrays
from mibench.data.readers.arrays.mat_files import Tree, as_list, flatten, load_matlab
from mibench.data.readers.arrays.unequal_trials import stack_trials
from mibench.data.readers.arrays.variables import Variables, signal_variables
from mibench.data.readers.common.event_fields import walk
from mibench.data.readers.contents import Contents, Hints, NotARecording

# Each of these modules has `matches`, `read`, the field with the `SIGNALS`, and the `OWN_FIELDS` that hold no labels.
_STRUCTS: tuple[Any, ...] = (fieldtrip, gtec, eeglab_struct)


def read(path: Path, hints: Hints) -> list[Contents]:
    tree = load_matlab(path)
    if runs := graz.bnci_runs(tree, path.name, hints.epoch_start):
        return runs
    if berlin := biosig.from_berlin(tree):
        return [berlin]
    variables, header_files = flatten(tree), biosig.header_files(path)
    if header := biosig.find_header(tree) or next(
        (biosig.find_header(load_matlab(other)) for other in header_files), None
    ):
        name = signal_variables(variables, hints, path.name)[0]
        return [biosig.from_header(header, variables[name], path.name)]
    known = _known_structs(tree, variables, hints, path.name)
    try:
        recordings = signal_arrays.from_variables(variables, hints, path.name, known)
    except NotARecording:
        recordings = signal_arrays.from_variables(variables | _unequal_trials(tree), hints, path.name)
        for contents in recordings:
            contents.notes.append("its trials differ in length, and are cut to the length that nine in ten reach.")
    recordings[0].notes += [
        "the file beside it is named like a BioSig header but is not one, so it is ignored." for _ in header_files
    ]
    return recordings


def _known_structs(tree: Tree, variables: Variables, hints: Hints, source: str) -> dict[str, Contents]:
    """Read the structs that have a specification, and return them by the name of their signals.

    In `variables`, each is left with those signals and with the vectors that its user has added, which may be labels.
    """
    known = {}
    for name, owner, struct in _all_structs(tree):
        for layout in (one for one in _STRUCTS if one.matches(struct)):
            try:
                # FieldTrip's events are usually saved as a variable of their own.
                contents = layout.read({"event": tree.get("event")} | struct, name or "data", source)
            except ValueError:
                if hints.axes is None:
                    raise
                continue  # The struct has been rearranged, and the user has said how.
            prefix, own = f"{owner}." * bool(owner), "|".join((*layout.OWN_FIELDS, r".*\..*"))
            for key in [key for key in variables if key.startswith(prefix) and key not in known]:
                if owner != name or variables[key].ndim > 1 or re.fullmatch(own, key.removeprefix(prefix), re.I):
                    del variables[key]
            signal_name = f"{name}." * bool(name) + layout.SIGNALS
            variables[signal_name], known[signal_name] = contents.signals, contents
    return known


def _all_structs(tree: Tree) -> Iterator[tuple[str, str, Tree]]:
    """Yield each struct with its name and that of its variable. Those in an array are numbered, as in `ALLEEG.2`."""
    for name, value in [("", tree), *walk(tree)]:
        for number, struct in enumerate(as_list(value), 1):
            if isinstance(struct, dict):
                yield name if struct is value else f"{name}.{number}", name, struct


def _unequal_trials(tree: Tree) -> Variables:
    """Return the cell arrays that hold a matrix for each trial and that differ only in their lengths."""
    found = {}
    for name, value in walk(tree):
        trials = as_list(value)
        if len(trials) > 1 and all(isinstance(trial, np.ndarray) and trial.ndim == 2 for trial in trials):
            trials = trials if len({len(trial) for trial in trials}) == 1 else [trial.T for trial in trials]
            is_regular = len({len(trial) for trial in trials}) == 1 and all(one.dtype.kind in "iuf" for one in trials)
            if is_regular and (stacked := stack_trials(trials, [0.0] * len(trials), 1.0)):
                found[name] = stacked[0]
    return found
