"""Looks up what a built-in class declares: the ranges of its settings, and its base class.

Networks and optimizers are parsed from their source, because importing them imports torch. That would double the time
to check a configuration or to find a finished run. A test compares what is parsed here with the imported classes.
"""

import ast
import functools
from collections.abc import Callable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any, Literal, get_type_hints

from mibench.core import ranges
from mibench.core.components import is_builtin, locate

_TORCH_PACKAGES = ("mibench.models.networks.", "mibench.training.")
_ROOT = Path(__file__).parent.parent.parent
annotations_of: Callable[[type], dict[str, Any]] = functools.cache(
    functools.partial(get_type_hints, include_extras=True)
)


@functools.cache
def _torch_class(target: str) -> ast.ClassDef | None:
    """Return the parsed definition of a built-in network or optimizer, or None for any other target."""
    *module, name = target.split(".")
    path = _ROOT.joinpath(*module).with_suffix(".py") if target.startswith(_TORCH_PACKAGES) else None
    definitions = ast.parse(path.read_bytes()).body if path and path.is_file() else []
    return next((node for node in definitions if isinstance(node, ast.ClassDef) and node.name == name), None)


def has_torch_base(target: str, base: str) -> bool:
    """Return whether `target` is a built-in network or optimizer that derives directly from the class named `base`."""
    definition = _torch_class(target)
    return definition is not None and base in map(ast.unparse, definition.bases)


@functools.cache
def declared_settings(target: str) -> dict[str, Any]:
    """Return the annotation of each setting of a built-in class. A user's class is not imported, and gives none."""
    if definition := _torch_class(target):
        constructors = (
            node for node in definition.body if isinstance(node, ast.FunctionDef) and node.name == "__init__"
        )
        arguments = (argument for node in constructors for argument in node.args.kwonlyargs)
        texts = {argument.arg: ast.unparse(argument.annotation) for argument in arguments if argument.annotation}
        stand_in = type(definition.name, (), {"__annotations__": texts})
        return get_type_hints(stand_in, vars(ranges) | {"Literal": Literal}, include_extras=True)
    kind = locate(target) if is_builtin(target) else None
    return annotations_of(kind) if isinstance(kind, type) and is_dataclass(kind) else {}
