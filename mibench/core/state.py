"""Learned state as plain data, so that a fitted object is saved without pickle."""

from typing import Any


class Stateful:
    """An object that keeps what it learns in attributes whose names end in `_`. They hold arrays and JSON values."""

    def state(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name.endswith("_")}

    def restore(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value for name, value in state.items() if name.endswith("_")})
