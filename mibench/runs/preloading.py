"""Imports a helper process's libraries ahead of its work, less two large parts that the work does not use."""

import gc
import importlib
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any


@contextmanager
def _pandas_absent() -> Iterator[None]:
    """MLflow and scikit-learn import it if it is installed, for tables that a helper never gives them."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault("pandas", None)
    try:
        yield
    finally:
        if modules["pandas"] is None:
            del modules["pandas"]


class _DeferredSignal(ModuleType):
    """Stands in for `scipy.signal` until it is used. torchmetrics, which Lightning imports, only looks for a name."""

    hamming = None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        self.step_aside()
        return getattr(importlib.import_module(self.__name__), name)

    def step_aside(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def _signal_deferred() -> Iterator[None]:
    stand_in = _DeferredSignal("scipy.signal")
    sys.modules.setdefault(stand_in.__name__, stand_in)
    try:
        yield
    finally:
        stand_in.step_aside()


def preload(modules: Sequence[str]) -> None:
    """For a new process that will run no code of a user's. Both parts can still be imported afterwards."""
    with _pandas_absent(), _signal_deferred():
        preload_whole(modules)


def preload_whole(modules: Sequence[str]) -> None:
    gc.disable()
    for module in modules:
        with suppress(Exception):  # the task that needs it will say why it fails
            importlib.import_module(module)
    gc.freeze()  # a collection would take a tenth of a second over these, and make a fork copy their pages
    gc.enable()
