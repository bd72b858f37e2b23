"""The versions of the code behind a result, found without importing it."""

import functools
import platform
from importlib import metadata
from pathlib import Path

import mibench
from mibench.core.hashing import digest, file_digest

_LIBRARIES = ("numpy", "scipy", "mne", "scikit-learn", "torch", "pytorch-lightning", "hydra-core", "mlflow")
_SOURCES = (".py", ".html")
# A cache key covers all of the source except the packages named here. A new folder is therefore in every key until
# somebody shows that it cannot change the result. A test checks that no covered code imports what is left out.
CANNOT_CHANGE_FOLDS = frozenset(
    ["tracking", "reporting", "runs", "audit", "compare", "papers", "inspection", "deployment", "cli", "_api"]
)
CANNOT_CHANGE_TRIALS = CANNOT_CHANGE_FOLDS | {"augmentation", "training", "models", "config", "evaluation"}


@functools.cache
def library_versions() -> dict[str, str]:
    found = {"mibench": mibench.__version__, "python": platform.python_version()}
    return found | {name: metadata.version(name) for name in _LIBRARIES}


@functools.cache
def _code_version(left_out: frozenset[str], libraries: tuple[str, ...]) -> str:
    """Hash the source itself, so that nobody has to remember to raise a version number."""
    package = Path(mibench.__file__).parent
    sources = sorted(path for path in package.rglob("*") if path.suffix in _SOURCES)
    sources = [path for path in sources if path.relative_to(package).parts[0] not in left_out]
    return digest([file_digest(path) for path in sources], [library_versions()[name] for name in libraries])


def data_code_version() -> str:
    """The version of the code that turns recordings into trials."""
    return _code_version(CANNOT_CHANGE_TRIALS, _LIBRARIES[:3])


def model_code_version() -> str:
    """The version of the code that turns recordings into a fold's predictions."""
    return _code_version(CANNOT_CHANGE_FOLDS, _LIBRARIES[:6])


def record_code_version() -> str:
    """The version of all the code, since nearly all of it can change a result folder or its report."""
    return _code_version(frozenset(), _LIBRARIES[:6])
