"""Results that stay valid for as long as a module's weights do."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import torch
from torch import nn

from mibench.models.networks.layers.common import exporting

T = TypeVar("T")


class Memo:
    """Values computed from a module's weights. It is no part of the model: a copy or a pickle starts empty."""

    def __init__(self) -> None:
        self._stamp: list[tuple[int, int]] = []
        self._values: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[type[Memo], tuple[()]]:
        return Memo, ()

    def clear(self) -> None:
        self._values = {}

    def values(self, module: nn.Module) -> dict[Hashable, Any]:
        """The store for the module's present weights; it is empty after they were changed, loaded or moved."""
        tensors = [*module.parameters(), *module.buffers()]
        if any(tensor.is_inference() for tensor in tensors):  # these do not count their changes
            return {}
        stamp = [(tensor.data_ptr(), tensor._version) for tensor in tensors]  # noqa: SLF001 - torch's only count
        if stamp != self._stamp:
            self._stamp, self._values = stamp, {}
        return self._values

    def for_prediction(self, module: nn.Module, compute: Callable[[], T]) -> T:
        """`compute()`, reused between predictions that need no gradient."""
        if exporting():
            return compute()
        if module.training or torch.is_grad_enabled():
            self.clear()
            return compute()
        values = self.values(module)
        if "prediction" not in values:
            values["prediction"] = compute()
        return values["prediction"]
