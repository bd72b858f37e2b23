"""Hashes a user's own code for the cache keys: the modules that define their targets, and all that those import."""

import ast
import functools
import importlib.util
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from mibench.core.components import TARGET, components_in, is_builtin, locate
from mibench.core.hashing import file_digest
from mibench.core.modules import distribution_of, find_module
from mibench.core.provenance import UsersFile
from mibench.core.tracebacks import is_installed
from mibench.core.versions import library_versions

_ALREADY_VERSIONED = ("mibench", "torch")  # `core.versions` covers these packages.
# These built-in targets run the code of an optional package, which `core.versions` does not cover.
_PACKAGE_BEHIND = {
    "mibench.models.networks.braindecode_network.BraindecodeNetwork": "braindecode",
    "mibench.data.moabb_dataset.Moabb": "moabb",
}
_MODULE, _PACKAGE = "module ", "package "
_hashes_at_import: dict[str, str] = {}  # The hash that each module's file had when this process imported it.
# The modules by name and hash. A run stores these, and so not what an editor has saved since it began.
_hashed_files: dict[tuple[str, str], UsersFile] = {}


def users_code_version(tree: Any) -> dict[str, str]:
    """Return hashes or versions of the code behind each `_target_` in `tree` that is from outside mibench and torch.

    They go into cache keys, so that an edit of that code causes a cache miss.
    """
    versions: dict[str, str] = {}
    for target in dotted_names_in(tree):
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
            *(_imports(Path(file).read_bytes(), "") if file and module == "__main__" else ()),
        ]
        versions |= _module_versions(names)
    return versions


def dotted_names_in(tree: Any) -> Iterator[str]:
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
    own = _of_kind(_MODULE, users_code_version(tree))
    edited = [name for name, version in own.items() if _was_edited(name, version)]
    for name in own if edited else ():
        sys.modules.pop(name, None)
    _hashes_at_import.update(own)
    return bool(edited)


def _was_edited(name: str, version: str) -> bool:
    if name in _hashes_at_import:
        return _hashes_at_import[name] != version
    return _runs_older_code(name)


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
        top, parent = name.partition(".")[0], name.rpartition(".")[0]
        if name in seen or top in _ALREADY_VERSIONED or top in sys.stdlib_module_names:
            continue
        seen.add(name)
        names.append(parent)
        if not (module := find_module(name)) or not module.file:
            continue
        if not is_installed(module.file):
            file = UsersFile(module.relative_path, module.file, module.file.read_bytes())
            versions[_MODULE + name] = file.sha256
            _hashed_files[name, file.sha256] = file
            names += _imports(file.content, module.package)
        elif not (parent and (above := find_module(parent)) and above.file):  # It may be in a namespace package.
            versions[_PACKAGE + name] = found[1] if (found := distribution_of(module)) else file_digest(module.file)
    return versions


def hashed_modules(versions: dict[str, str]) -> list[UsersFile]:
    """Return the user's modules in a result of `users_code_version`, with the content that was hashed for it."""
    return [_hashed_files[name, version] for name, version in _of_kind(_MODULE, versions).items()]


def imported_packages(versions: dict[str, str]) -> dict[str, tuple[str, str] | None]:
    """Return the distribution and the version of each package in a result of `users_code_version`, if pip knows it."""
    modules = {name: find_module(name) for name in _of_kind(_PACKAGE, versions)}
    return {name: distribution_of(module) if module else None for name, module in modules.items()}


def all_versions(versions: dict[str, str]) -> dict[str, str]:
    """Return `library_versions` with those of the packages in a result of `users_code_version`, by distribution."""
    return library_versions() | dict(sorted(filter(None, imported_packages(versions).values())))


def _of_kind(prefix: str, versions: dict[str, str]) -> dict[str, str]:
    return {name.removeprefix(prefix): version for name, version in versions.items() if name.startswith(prefix)}


def _imports(source: bytes, package: str) -> Iterator[str]:
    """Yield the dotted names that a module imports. Some name a module, and others an object in one."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                with suppress(ImportError):
                    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                    yield from (f"{base}.{alias.name}" for alias in node.names)
