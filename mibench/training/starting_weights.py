"""Reads the weights that `trainer.init` names, and fits them to a network. No code is run, and no pickle is read."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core import archive
from mibench.core.components import TARGET, Section, components_in, is_builtin
from mibench.core.directories import with_home
from mibench.core.errors import InputError, import_extra, listing
from mibench.core.hashing import file_digest
from mibench.core.records import MANIFEST, STATE, read_complete

Weights = dict[str, np.ndarray]
_SAFETENSORS = ".safetensors"
_WEIGHT_SUFFIXES = (_SAFETENSORS, ".pt", ".pth", ".ckpt", ".pth.tar", ".bin", ".onnx", ".pkl", ".joblib")
_SCALING = ("mean", "gain")


def is_saved_model(folder: Path) -> bool:
    return (folder / MANIFEST).is_file() and (folder / STATE).is_file()


def weights_file(init: str) -> Path:
    """Return the file that holds the weights: a saved model's state, or a safetensors file."""
    path = Path(init)
    if is_saved_model(path):
        return path / STATE
    found = sorted(path.glob(f"*{_SAFETENSORS}")) if path.is_dir() else [path]
    if len(found) != 1 or found[0].suffix != _SAFETENSORS or not found[0].is_file():
        problem = "does not exist" if not path.exists() else "is not a saved model, and not one .safetensors file"
        raise InputError(
            f"trainer.init={init} {problem}. Name a folder that `mibench train` wrote, a run's folds/N/model, or a "
            ".safetensors file. Other checkpoints are pickles, which can run code: convert one with "
            "safetensors.torch.save_file."
        )
    return found[0]


def checkpoints_in(tree: Any) -> dict[str, Path]:
    """Return the weights that the arguments of a user's class or function name, for it to load itself.

    The result maps each such argument, which is a file or a model's folder, to the file that holds the weights.
    """
    own = (section for section in components_in(tree) if not is_builtin(str(section[TARGET])))
    return {text: file for section in own for text in _texts_in(section) if text and (file := _checkpoint_at(text))}


def _checkpoint_at(text: str) -> Path | None:
    path = with_home(text)
    with suppress(OSError):  # Any text comes here, also one that is too long for a path.
        if is_saved_model(path):
            return path / STATE
        file = path if text.endswith(_WEIGHT_SUFFIXES) else path / f"model{_SAFETENSORS}"
        return file if file.is_file() else None
    return None


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts_in(item)


def weights_versions(tree: Any, inits: Iterable[str | None]) -> dict[str, str]:
    """Return the hash of each of the starting weights, and of each checkpoint that the sections in `tree` name."""
    paths = [*(weights_file(init) for init in inits if init), *checkpoints_in(tree).values()]
    return {f"weights {path}": file_digest(path) for path in paths}


def read_weights(init: str) -> tuple[Weights, Section]:
    """Return the tensors under their names in the network's `state_dict`, and what is known of its input's sizes."""
    path = weights_file(init)
    if path.suffix == _SAFETENSORS:
        return _read_safetensors(path), {}
    if file_digest(path) != read_complete(path.with_name(MANIFEST), "model").get("state_sha256"):
        raise InputError(f"{path} is damaged. Copy the model's folder again, or train again.")
    decoder = archive.load(path)["decoder"]
    decoder = decoder.get("backbone", decoder)
    weights = decoder.get("weights_")
    if not isinstance(weights, dict):
        raise InputError(f"trainer.init={init} is a classical model or an ensemble. Name a model with one network.")
    # `network.` is the prefix in a `ScaledNetwork`. The scaling is left out, because each fold measures its own.
    tensors = {name.removeprefix("network."): value for name, value in weights.items() if name not in _SCALING}
    return tensors, decoder["shape_"]


def _read_safetensors(path: Path) -> Weights:
    safetensors = import_extra("safetensors.torch", extra="braindecode", purpose="Reading a .safetensors file")
    try:
        tensors = safetensors.load_file(path)
    except Exception as error:  # The library's own error class derives directly from `Exception`.
        raise InputError(f"{path} is damaged, or is not a safetensors file ({error}). Download it again.") from error
    return {name: (one.double() if one.is_floating_point() else one).numpy() for name, one in tensors.items()}


def _renamed(given: Weights, names: list[str]) -> Weights:
    """Add or remove a prefix such as "net." if no name fits without. A module may have been wrapped in another."""
    if given.keys() & set(names):
        return given
    added = Counter(name.removesuffix(one) for one in given for name in names if name.endswith(f".{one}"))
    removed = Counter(one.removesuffix(name) for one in given for name in names if one.endswith(f".{name}"))
    prefix = max([*added, *removed], key=(added + removed).__getitem__, default="")
    return {prefix + one if prefix in added else one.removeprefix(prefix): value for one, value in given.items()}


def fitting_weights(init: str, given: Weights, shapes: dict[str, tuple[int, ...]]) -> tuple[Weights, list[str]]:
    """Return those of the weights that fit a network's tensors by name and shape, and a note on any that do not."""
    given = _renamed(given, list(shapes))
    fitting = {name: given[name] for name, shape in shapes.items() if name in given and given[name].shape == shape}
    if not any(value.dtype.kind == "f" for value in fitting.values()):
        raise InputError(
            f"None of the weights of trainer.init={init} fits this network. They have names such as "
            f"{listing(given, 3)}, and the network has {listing(shapes, 3)}. Choose the same model and settings."
        )
    notes = []
    if missing := [name for name in shapes if name not in fitting]:
        notes.append(f"trainer.init has no weights of the right shape for {listing(missing, 6)}, which start anew.")
    if spare := [name for name in given if name not in shapes]:
        notes.append(f"The network has no place for these weights of trainer.init: {listing(spare, 6)}.")
    return fitting, notes
