"""Loading MATLAB files of any version, and finding the arrays and structs in them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import import_extra
from mibench.data.readers.arrays.variables import Variables
from mibench.data.readers.common.event_fields import text_of, walk
from mibench.data.readers.guards import check_complete, check_shape

Tree = dict[str, Any]
_HEADER_BYTES = 128


def load_matlab(path: Path, names: Sequence[str] | None = None) -> Tree:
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


def as_list(cells: Any) -> list[Any]:
    """Return the items of a cell array. One with a single item is loaded as that item."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "OU":
        return list(cells.ravel())
    return cells if isinstance(cells, list) else [cells]


def texts(cells: Any) -> list[str]:
    return list(map(text_of, as_list(cells))) if np.size(np.asarray(cells, dtype=object)) else []


def records(structs: Any, key: str) -> list[Tree]:
    """Return the elements of a struct array. `key` is a field of which each element has one value.

    A file of version 7.3 is loaded as one list for each field.
    """
    if isinstance(structs, dict) and isinstance(structs.get(key), list):
        count = len(structs[key])
        columns = {name: values for name, values in structs.items() if isinstance(values, list)}
        return [{name: values[n] for name, values in columns.items() if len(values) == count} for n in range(count)]
    return [one for one in as_list(structs) if isinstance(one, dict)]


def number(struct: Tree, field: str) -> float | None:
    """Return the number in a field, or None if it is missing or empty."""
    values = np.ravel(struct.get(field, []))
    return float(values[0]) if values.size and values.dtype.kind in "iuf" and np.isfinite(values[0]) else None


def flatten(tree: Tree) -> Variables:
    """Return the numeric and text arrays by their dotted names. Each field of a struct array becomes one array."""
    values, fields = Tree(), Tree()
    for name, value in walk(tree):
        items = as_list(value)
        if items and all(isinstance(item, dict) for item in items) and not isinstance(value, dict):
            fields |= {f"{name}.{field}": [item.get(field) for item in items] for field in items[0]}
        elif not isinstance(value, dict):
            values[name] = value
    arrays = {name: _as_array(value) for name, value in (values | fields).items()}
    return {name: array for name, array in arrays.items() if array is not None and array.dtype.kind in "biufUS"}


def _as_array(value: Any) -> np.ndarray | None:
    """Return a value as an array, or None if it is a cell array whose items differ in shape."""
    if not isinstance(value, list) and getattr(value, "dtype", None) != np.dtype(object):
        return np.asarray(value)
    items = as_list(value)
    if any(isinstance(item, list) for item in items):
        items = [_as_array(item) for item in items]
    shapes = {np.shape(item) for item in items}
    if shapes == {(), (0,)}:  # Some cells are empty.
        is_text = any(isinstance(item, str) for item in items)
        return np.array([item if np.size(item) else "" if is_text else np.nan for item in items])
    return np.array(items) if len(shapes) == 1 else None
