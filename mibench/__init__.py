"""Config-driven, leak-proof experiments on motor-imagery EEG.

The names in `__all__` are the public API. Every submodule is private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mibench._api import load_model, run, sweep, train
    from mibench.core.errors import InputError, RunError
    from mibench.evaluation.record import Run, load_run
    from mibench.workflows.sweeps import Sweep
    from mibench.workflows.trained import Model

__version__ = "0.1.0"
__all__ = ["InputError", "Model", "Run", "RunError", "Sweep", "load_model", "load_run", "run", "sweep", "train"]

_HOMES = {
    "InputError": "core.errors",
    "RunError": "core.errors",
    "Run": "evaluation.record",
    "load_run": "evaluation.record",
    "Sweep": "workflows.sweeps",
    "Model": "workflows.trained",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `mibench --help` stays instant."""
    if name not in __all__:
        raise AttributeError(f"module 'mibench' has no attribute '{name}'")
    return getattr(importlib.import_module(f"mibench.{_HOMES.get(name, '_api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
