"""The reader of MATLAB `.mat` files of any version."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import import_extra
from mibench.data.readers.arrays import biosig, graz, signal_arrays
from mibench.data.readers.arrays.variables import Variables, signal_variables
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import check_complete, check_shape

_HEADER_BYTES = 128


def read(path: Path, hints: Hints) -> list[Contents]:
    tree = load_matlab(path)
    if runs := graz.bnci_runs(tree, path.name, hints.epoch_start):
        return runs
    if berlin := biosig.from_berlin(tree):
        return [berlin]
    variables, header_files = _flatten(tree), biosig.header_files(path)
    if header := biosig.find_header(tree) or next(
        (biosig.find_header(load_matlab(other)) for other in header_files), None
    ):
        name = signal_variables(variables, hints.signals, path.name)[0]
        return [biosig.from_header(header, variables[name], path.name)]
    recordings = signal_arrays.from_variables(variables, hints, path.name)
    recordings[0].notes += [
        "the file beside it is named like a BioSig header but is not one, so it is ignored." for _ in header_files
    ]
    return recordings


def load_matlab(path: Path, names: Sequence[str] | None = None) -> dict[str, Any]:
    """Load all variables, or only those in `names`, with structs as dicts and cell arrays as lists."""
    if check_matlab_file(path):
        reader = import_extra("pymatreader", extra="formats", purpose="Reading MATLAB 7.3")
        return dict(reader.read_mat(path, variable_names=names and list(names)))
    from scipy.io import loadmat

    with path.open("rb") as file:
        variables = loadmat(file, simplify_cells=True, variable_names=names)
    return {name: value for name, value in variables.items() if name[:2] != "__"}


def check_matlab_file(path: Path) -> bool:
    """Refuse a truncated or oversized file before it is loaded. Return whether it is version 7.3."""
    from scipy.io.matlab import matfile_version, whosmat

    with path.open("rb") as file:
        version, size = matfile_version(file)[0], path.stat().st_size
        if version == 2:
            h5py = import_extra("h5py", extra="formats", purpose="Reading MATLAB 7.3")
            with h5py.File(path, "r") as store:
                store.visititems(lambda _, item: check_shape(path.name, getattr(item, "shape", None) or ()))
            return True
        if version == 1:
            file.seek(_HEADER_BYTES - 2)
            is_little_endian = file.read(2) == b"IM"
            while len(tag := file.read(8)) == 8:
                end = file.tell() + int.from_bytes(tag[4:], "little" if is_little_endian else "big")
                check_complete(path.name, end, size)
                file.seek(end)
        file.seek(0)
        for _, shape, _ in whosmat(file):
            check_shape(path.name, shape)
    return False


def _flatten(tree: dict[str, Any], prefix: str = "") -> Variables:
    """Return the numeric and text arrays in nested structs, under dotted names such as `EEG.data`."""
    variables: Variables = {}
    for name, value in tree.items():
        if isinstance(value, dict):
            variables |= _flatten(value, f"{prefix}{name}.")
            continue
        items = list(value.ravel()) if isinstance(value, np.ndarray) and value.dtype == object else value
        if isinstance(items, list) and items and all(isinstance(one, dict) and "latency" in one for one in items):
            for field in ("type", "latency"):  # These are EEGLAB's events.
                variables[f"{prefix}{name}.{field}"] = np.array([one.get(field, "") for one in items])
            continue
        if isinstance(items, list):
            # Of EEGLAB's `chanlocs` structs, only the channel names are needed.
            items = [item.get("labels") if isinstance(item, dict) else item for item in items]
            if len({np.shape(item) for item in items if not isinstance(item, list)}) != 1:
                continue
        if (array := np.asarray(items)).dtype.kind in "biufUS":
            variables[prefix + name] = array
    return variables
