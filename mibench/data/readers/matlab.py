"""MATLAB `.mat` files of any version."""

from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import import_extra
from mibench.data.readers import arrays, graz
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import check_complete, check_shape

_HEADER_BYTES = 128


def read(path: Path, hints: Hints) -> list[Contents]:
    tree = load_matlab(path)
    if runs := graz.bnci_runs(tree, path.name):
        return runs
    return arrays.from_variables(_flatten(tree), hints, path.name)


def load_matlab(path: Path) -> dict[str, Any]:
    """The variables, with structs as dicts and cell arrays as lists."""
    if check_matlab_file(path):
        return dict(import_extra("pymatreader", extra="formats", purpose="Reading MATLAB 7.3").read_mat(path))
    from scipy.io import loadmat

    with path.open("rb") as file:
        return {name: value for name, value in loadmat(file, simplify_cells=True).items() if name[:2] != "__"}


def check_matlab_file(path: Path) -> bool:
    """Refuse a truncated or oversized file before it is loaded. Returns whether it is version 7.3."""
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
            is_little = file.read(2) == b"IM"
            while len(tag := file.read(8)) == 8:
                end = file.tell() + int.from_bytes(tag[4:], "little" if is_little else "big")
                check_complete(path.name, end, size)
                file.seek(end)
        file.seek(0)
        for _, shape, _ in whosmat(file):
            check_shape(path.name, shape)
    return False


def _flatten(tree: dict[str, Any], prefix: str = "") -> arrays.Variables:
    variables: arrays.Variables = {}
    for name, value in tree.items():
        if isinstance(value, dict):
            variables |= _flatten(value, f"{prefix}{name}.")
            continue
        items = list(value.ravel()) if isinstance(value, np.ndarray) and value.dtype == object else value
        if isinstance(items, list):
            items = [item.get("labels") if isinstance(item, dict) else item for item in items]  # EEGLAB's chanlocs
            if len({np.shape(item) for item in items if not isinstance(item, list)}) != 1:
                continue
        if (array := np.asarray(items)).dtype.kind in "biufUS":
            variables[prefix + name] = array
    return variables
