"""Makes torchaudio, and so braindecode, importable beside a CPU build of torch."""

import importlib.util
import shutil
from pathlib import Path


def copy_without_libraries(folder: Path) -> Path:
    """Copy torchaudio into `folder` without its compiled libraries, and return `folder` for use on the import path.

    PyPI's libraries need CUDA. Without them, torchaudio falls back on its own Python code.
    """
    spec = importlib.util.find_spec("torchaudio")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("torchaudio is not installed. It comes with braindecode.")
    shutil.copytree(Path(spec.origin).parent, folder / "torchaudio", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    return folder
