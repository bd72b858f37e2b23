"""The versions of the code and the libraries behind a result. They are found without importing that code."""

import functools
import platform
from importlib import metadata
from pathlib import Path

import mibench
from mibench.core.hashing import digest, file_digest

_DATA_LIBRARIES = ("numpy", "scipy", "mne")
_MODEL_LIBRARIES = (*_DATA_LIBRARIES, "scikit-learn", "torch", "pytorch-lightning")
_LIBRARIES = (*_MODEL_LIBRARIES, "hydra-core", "mlflow")

# A cache key covers every file of the package except the folders and files named here. New code is therefore in every
# key until somebody shows that it cannot change the result. A test checks what the covered code imports.
CANNOT_CHANGE_FOLDS = frozenset(
    {"tracking", "reporting", "audit", "compare", "papers", "inspection", "deployment", "cli", "_api"}
    | {"__main__.py", "_pyfunc.py"}
    # These schedule the folds and store their results. The rest of `runs` decides what is fitted, and with which seed.
    | {"runs/engines", "runs/launchers", "runs/uploads", "runs/fitting.py", "runs/runner.py", "runs/sweeps.py"}
    | {"runs/folders.py", "runs/status.py", "runs/writing.py", "runs/epoch_progress.py", "runs/grid.py"}
    | {"runs/manifests.py", "runs/record_fields.py", "runs/saved_model.py", "runs/attempts.py", "runs/sweep_folder.py"}
    | {"runs/storing_code.py", "runs/reruns.py", "runs/planning.py", "runs/differences.py", "runs/model_code.py"}
)
CANNOT_CHANGE_TRIALS = CANNOT_CHANGE_FOLDS | {"runs", "augmentation", "training", "models", "config", "evaluation"}


@functools.cache
def library_versions() -> dict[str, str]:
    """Return the versions of mibench, Python and the main libraries, by name."""
    found = {"mibench": mibench.__version__, "python": platform.python_version()}
    return found | {name: metadata.version(name) for name in _LIBRARIES}


def covered_files(left_out: frozenset[str]) -> dict[str, Path]:
    """Return the package's files that are not in `left_out`, by their path within the package."""
    package = Path(mibench.__file__).parent
    # Only a wheel has `conf` inside the package, and a key holds the settings that were composed from it anyway.
    prefixes = tuple(f"{name}/" for name in (*left_out, "conf"))
    paths = {path.relative_to(package).as_posix(): path for path in package.rglob("*")}
    return {
        name: path
        for name, path in paths.items()
        if not f"{name}/".startswith(prefixes) and not _is_generated(name) and path.is_file()
    }


def _is_generated(name: str) -> bool:
    """Return whether the path is bytecode, or a hidden file such as editors and file managers leave behind."""
    return any(part == "__pycache__" or part.startswith(".") for part in name.split("/"))


@functools.cache
def _code_version(left_out: frozenset[str], libraries: tuple[str, ...]) -> str:
    """Hash the source itself, so that nobody has to remember to raise a version number."""
    sources = {name: file_digest(path) for name, path in covered_files(left_out).items()}
    return digest(sources, [library_versions()[name] for name in libraries])


def data_code_version() -> str:
    """Return the version of the code that turns recordings into trials."""
    return _code_version(CANNOT_CHANGE_TRIALS, _DATA_LIBRARIES)


def model_code_version() -> str:
    """Return the version of the code that turns recordings into a fold's predictions."""
    return _code_version(CANNOT_CHANGE_FOLDS, _MODEL_LIBRARIES)


def record_code_version() -> str:
    """Return the version of all the code, since nearly all of it can change a result folder or its report."""
    return _code_version(frozenset(), _MODEL_LIBRARIES)
