"""Finds Python modules, and the installed distributions that provide them, without importing anything."""

import functools
import importlib.util
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from importlib.machinery import PathFinder
from itertools import chain
from pathlib import Path


@dataclass(frozen=True)
class Module:
    name: str
    file: Path | None  # A namespace package has none, and nor has a module that is built into Python.
    folders: tuple[str, ...] = ()  # Where a package's submodules are.

    @property
    def package(self) -> str:
        """The name from which the module's relative imports start."""
        return self.name if self.folders else self.name.rpartition(".")[0]

    @property
    def relative_path(self) -> str:
        """The file's path from a folder on `sys.path`, such as "lab/nets.py" or "lab/__init__.py"."""
        ending = "".join(self.file.suffixes) if self.file else ""
        return self.name.replace(".", "/") + ("/__init__" if self.folders else "") + ending


def find_module(name: str) -> Module | None:
    """Return the module that an import of this name would give, if there is one."""
    package, _, last = name.rpartition(".")
    spec = None
    with suppress(ImportError, ValueError):
        if not package:
            spec = importlib.util.find_spec(name)
        elif (parent := find_module(package)) and parent.folders:
            # Under its whole name, a namespace package would be found only after its parent has been imported.
            spec = PathFinder.find_spec(last, list(parent.folders))
    if spec is None:
        return None
    file = Path(str(spec.origin)) if spec.has_location else None
    return Module(name, file, tuple(spec.submodule_search_locations or ()))


def name_and_parents(name: str) -> list[str]:
    """Return ["a", "a.b", "a.b.c"] for "a.b.c"."""
    parts = name.split(".")
    return [".".join(parts[:end]) for end in range(1, len(parts) + 1)]


@functools.cache
def distribution_of(module: Module) -> tuple[str, str] | None:
    """Return the name and the version under which pip knows an installed module: scikit-learn's for `sklearn`."""
    top = module.name.partition(".")[0]
    # The distribution of the same name is tried first, because `packages_distributions` takes a third of a second.
    for one in chain(metadata.distributions(name=top), metadata.distributions()):
        if f"\n{module.relative_path}," in f"\n{one.read_text('RECORD')}":
            return one.name, one.version
    # Debian's packages, and some of conda's, have no list of their files.
    names = metadata.packages_distributions().get(top, [top])
    return next(((name, version) for name in names if (version := installed_version(name))), None)


def installed_version(distribution: str) -> str | None:
    with suppress(metadata.PackageNotFoundError, ValueError):
        return metadata.version(distribution)
    return None
