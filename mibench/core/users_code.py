"""The version of a user's own code: of the modules that define their targets, and of all that those import."""

import ast
import functools
import importlib.util
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from mibench.core.components import TARGET, components_in, is_builtin, locate
from mibench.core.hashing import file_digest

_IN_EVERY_KEY = ("mibench", "torch")
_imported_as: dict[str, str] = {}  # the hash of each module's file when this process first met it


def foreign_code_version(tree: Any) -> dict[str, str]:
    """Hashes of the code behind the targets from outside mibench, so that editing any of it misses the cache."""
    versions: dict[str, str] = {}
    for target in _named_in(tree):
        if is_builtin(target) or target.startswith("torch."):
            continue
        found = locate(target, must_be_callable=False)
        home = getattr(found, "__module__", "")
        file = getattr(sys.modules.get(home), "__file__", None)
        versions[target] = file_digest(Path(file)) if file else _identity(found) if home == "__main__" else ""
        names = [target.rpartition(".")[0], home, *(_imports(Path(file), "") if file and home == "__main__" else ())]
        versions |= _with_imports(names)
    return versions


def _named_in(tree: Any) -> Iterator[str]:
    """Each target, and each `path` that one such as `hydra.utils.get_method` looks up."""
    for section in components_in(tree):
        yield (target := str(section[TARGET]))
        if target.startswith("hydra.utils.get_") and "path" in section:
            yield str(section["path"])


def forget_edited_modules(tree: Any) -> None:
    """Have the user's modules imported anew if one was edited. A notebook would else run old code under a new hash."""
    own = {name: version for name, version in foreign_code_version(tree).items() if name.startswith("module ")}
    if any(_imported_as.get(name, version) != version for name, version in own.items()):
        for name in own:
            sys.modules.pop(name.removeprefix("module "), None)
    _imported_as.update(own)


@functools.cache
def _identity(_: object) -> str:
    """A class that was typed into a notebook has no file, so it is the same only as itself."""
    return uuid.uuid4().hex


def _with_imports(names: list[str]) -> dict[str, str]:
    versions, seen = {}, {"", "__main__"}
    for name in names:
        top = name.partition(".")[0]
        if name in seen or top in _IN_EVERY_KEY or top in sys.stdlib_module_names:
            continue
        seen.add(name)
        names.append(name.rpartition(".")[0])
        if not (spec := _find(name)) or not spec.has_location:
            continue
        path = Path(str(spec.origin))
        if not {"site-packages", "dist-packages"} & set(path.parts):
            versions[f"module {name}"] = file_digest(path)
            names += _imports(path, spec.parent or "")
        elif name == top:
            versions[f"package {name}"] = _installed_version(name) or file_digest(path)
    return versions


def _find(name: str) -> ModuleSpec | None:
    """Where a module is. Nothing is imported, so one that is imported only within a function stays so."""
    package = name.rpartition(".")[0]
    with suppress(ImportError, ValueError, KeyError):
        if not package:
            return importlib.util.find_spec(name)
        if (above := _find(package)) and above.submodule_search_locations:
            return PathFinder.find_spec(name, list(above.submodule_search_locations))
    return None


def _imports(path: Path, package: str) -> Iterator[str]:
    """The names that a file imports. Some are not modules but things in them."""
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
