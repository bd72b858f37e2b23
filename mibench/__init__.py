"""Config-driven experiments on motor-imagery EEG.

The names in `__all__` are the public API. Every submodule is private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from mibench.core.errors import InputError, RunError

if TYPE_CHECKING:
    from mibench._api.commands import run, sweep, train
    from mibench._api.model import Model, load_model
    from mibench._api.results import Run, Sweep, load_run
    from mibench._api.scikit import estimator

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "Model",
    "Run",
    "RunError",
    "Sweep",
    "estimator",
    "load_model",
    "load_run",
    "run",
    "sweep",
    "train",
]

_MODULE_OF_NAME = {
    "estimator": "scikit",
    "Model": "model",
    "load_model": "model",
    "Run": "results",
    "Sweep": "results",
    "load_run": "results",
}


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that `mibench --help` starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'mibench' has no attribute '{name}'")
    return getattr(importlib.import_module(f"mibench._api.{_MODULE_OF_NAME.get(name, 'commands')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
