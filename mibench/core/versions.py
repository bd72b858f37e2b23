"""The versions of the code behind a result, found without importing it."""

import functools
import platform
from importlib import metadata
from pathlib import Path

import mibench
from mibench.core.hashing import digest, file_digest

_LIBRARIES = ("numpy", "scipy", "mne", "scikit-learn", "torch", "pytorch-lightning", "hydra-core", "mlflow")
_SOURCES = (".py", ".html")
_DATA_LAYERS = ("core", "data", "preprocessing")
_MODEL_LAYERS = (*_DATA_LAYERS, "augmentation", "training", "models", "config", "evaluation")


@functools.cache
def library_versions() -> dict[str, str]:
    found = {"mibench": mibench.__version__, "python": platform.python_version()}
    return found | {name: metadata.version(name) for name in _LIBRARIES}


@functools.cache
def _code_version(layers: tuple[str, ...], libraries: tuple[str, ...]) -> str:
    # Hashing the source needs no version number that somebody has to remember to raise.
    package = Path(mibench.__file__).parent
    sources = sorted(path for layer in layers for path in (package / layer).rglob("*") if path.suffix in _SOURCES)
    return digest([file_digest(path) for path in sources], [library_versions()[name] for name in libraries])


def data_code_version() -> str:
    return _code_version(_DATA_LAYERS, _LIBRARIES[:3])


def model_code_version() -> str:
    return _code_version(_MODEL_LAYERS, _LIBRARIES[:6])


def record_code_version() -> str:
    """The version of whatever shapes a record or its page: nearly all the code, so all of it is taken."""
    return _code_version((".",), _LIBRARIES[:6])
