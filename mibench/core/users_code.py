"""Hashes a user's own code for the cache keys: the modules that define their targets, and all that those import."""

import ast
import functools
import importlib.util
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from mibench.core.components import TARGET, components_in, is_builtin, locate
from mibench.core.hashing import file_digest
from mibench.core.tracebacks import is_installed

_ALREADY_VERSIONED = ("mibench", "torch")  # `core.versions` covers these packages.
# These built-in targets run the code of an optional package, which `core.versions` does not cover.
_PACKAGE_BEHIND = {"mibench.models.networks.braindecode_network.BraindecodeNetwork": "braindecode"}
_hashes_at_import: dict[str, str] = {}  # The hash that each module's file had when this process imported it.


def users_code_version(tree: Any) -> dict[str, str]:
    """Return hashes or versions of the code behind each `_target_` in `tree` that is from outside mibench and torch.

    They go into cache keys, so that an edit of that code causes a cache miss.
    """
    versions: dict[str, str] = {}
    for target in _dotted_names_in(tree):
        if target in _PACKAGE_BEHIND:
            versions |= _module_versions([_PACKAGE_BEHIND[target]])
        if is_builtin(target) or target.startswith("torch."):
            continue
        found = locate(target, must_be_callable=False)
        module = getattr(found, "__module__", "")
        file = getattr(sys.modules.get(module), "__file__", None)
        versions[target] = file_digest(Path(file)) if file else _random_version(found) if module == "__main__" else ""
        names = [
            target.rpartition(".")[0],
            module,
            *(_imports(Path(file), "") if file and module == "__main__" else ()),
        ]
        versions |= _module_versions(names)
    return versions


def _dotted_names_in(tree: Any) -> Iterator[str]:
    """Yield each target, each `dataset.reader`, and each `path` that `hydra.utils.get_method` and its like look up."""
    for section in components_in(tree):
        yield (target := str(section[TARGET]))
        if target.startswith("hydra.utils.get_") and "path" in section:
            yield str(section["path"])
        if is_builtin(target) and isinstance(section.get("reader"), str):
            yield section["reader"]


def forget_edited_modules(tree: Any) -> bool:
    """If one of the user's modules was edited, remove them all from `sys.modules`, so that they are imported again.

    A notebook would otherwise run the old code, and cache its results under the hash of the new code. Return whether
    any module was edited.
    """
    own = {name: version for name, version in users_code_version(tree).items() if name.startswith("module ")}
    edited = [name for name, version in own.items() if _was_edited(name, version)]
    for name in own if edited else ():
        sys.modules.pop(name.removeprefix("module "), None)
    _hashes_at_import.update(own)
    return bool(edited)


def _was_edited(name: str, version: str) -> bool:
    if name in _hashes_at_import:
        return _hashes_at_import[name] != version
    return _runs_older_code(name.removeprefix("module "))


def _runs_older_code(name: str) -> bool:
    """Return whether a module that the caller imported has a function or method that its file no longer has."""
    module = sys.modules.get(name)
    if module is None or type(loader := module.__loader__) is not SourceFileLoader:
        return False
    try:
        in_file = set(_code_objects(loader.source_to_code(Path(loader.path).read_bytes(), loader.path)))
    except SyntaxError:
        return True
    members = list(vars(module).values())
    members += [one for kind in members if isinstance(kind, type) for one in vars(kind).values()]
    loaded = (one.__code__ for one in members if isinstance(one, FunctionType))
    return any(code.co_filename == loader.path and code not in in_file for code in loaded)


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


@functools.cache
def _random_version(_: object) -> str:
    """Return a random version that stays with this object. A class defined in a notebook has no file to hash."""
    return uuid.uuid4().hex


def _module_versions(names: list[str]) -> dict[str, str]:
    """Return the hash of each named module and of all that it imports, or the version if it is an installed package.

    The imported names are appended to `names` as they are found.
    """
    versions, seen = {}, {"", "__main__"}
    for name in names:
        top = name.partition(".")[0]
        if name in seen or top in _ALREADY_VERSIONED or top in sys.stdlib_module_names:
            continue
        seen.add(name)
        names.append(name.rpartition(".")[0])
        if not (spec := _find(name)) or not spec.has_location:
            continue
        path = Path(str(spec.origin))
        if not is_installed(path):
            versions[f"module {name}"] = file_digest(path)
            names += _imports(path, spec.parent or "")
        elif name == top:
            versions[f"package {name}"] = _installed_version(name) or file_digest(path)
    return versions


def _find(name: str) -> ModuleSpec | None:
    """Find a module without importing it, because the user may import it only within a function."""
    package = name.rpartition(".")[0]
    with suppress(ImportError, ValueError, KeyError):
        if not package:
            return importlib.util.find_spec(name)
        if (parent := _find(package)) and parent.submodule_search_locations:
            return PathFinder.find_spec(name, list(parent.submodule_search_locations))
    return None


def _imports(path: Path, package: str) -> Iterator[str]:
    """Yield the dotted names that a file imports. Some name a module, and others an object in one."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    yield from (f"{base}.{alias.name}" for alias in node.names)


@functools.cache
def _installed_version(name: str) -> str | None:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(name)
    return None
