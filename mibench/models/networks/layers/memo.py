"""A cache of values that stay valid until a module's weights change. It replaces no layer and changes no result."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import torch
from torch import nn

from mibench.models.networks.layers.common import exporting

T = TypeVar("T")


class Memo:
    """A cache of values computed from a module's weights. A copy or a pickle of it is empty."""

    def __init__(self) -> None:
        self._stamp: list[tuple[int, int]] = []
        self._values: dict[Hashable, Any] = {}

    def __reduce__(self) -> tuple[type[Memo], tuple[()]]:
        return Memo, ()

    def clear(self) -> None:
        self._values = {}

    def values(self, module: nn.Module) -> dict[Hashable, Any]:
        """Return the cached values. The cache is emptied if the weights have been changed, loaded or moved."""
        tensors = [*module.parameters(), *module.buffers()]
        if any(tensor.is_inference() for tensor in tensors):  # Inference tensors do not count their changes.
            return {}
        # `_version` is private, but torch has no other count of a tensor's changes.
        stamp = [(tensor.data_ptr(), tensor._version) for tensor in tensors]  # noqa: SLF001
        if stamp != self._stamp:
            self._stamp, self._values = stamp, {}
        return self._values

    def for_prediction(self, module: nn.Module, compute: Callable[[], T]) -> T:
        """Return `compute()`. The result is cached between predictions that need no gradient."""
        if exporting():
            return compute()
        if module.training or torch.is_grad_enabled():
            self.clear()
            return compute()
        values = self.values(module)
        if "prediction" not in values:
            values["prediction"] = compute()
        return values["prediction"]
