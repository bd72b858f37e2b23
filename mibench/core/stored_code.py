"""Lets the modules in a trusted folder take the place of any others of their names, and takes that back."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from mibench.core.modules import name_and_parents


def module_name(relative_path: str) -> str:
    """Return "lab.nets" for "lab/nets.py", and "lab" for "lab/__init__.py"."""
    return relative_path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


class _SourceLoader(SourceFileLoader):
    """Writes no bytecode into the folder, and reads none: it need not match the source that the user has checked."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class _Finder:
    """Finds a folder's modules. On `sys.path` alone, a namespace package would lose to a package further on."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._files = {module_name(path.relative_to(folder).as_posix()): path for path in folder.rglob("*.py")}
        self._names = {parent for name in self._files for parent in name_and_parents(name)}
        self._replaced: dict[str, ModuleType] = {}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if file := self._files.get(name):
            return spec_from_file_location(name, file, loader=_SourceLoader(name, str(file)))
        if name not in self._names:
            return None
        other = PathFinder.find_spec(name, path)
        others = (other and other.submodule_search_locations) or ()
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = list(dict.fromkeys([str(self.folder.joinpath(*name.split("."))), *others]))
        return spec

    def _take_out_modules(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in self._names}

    def install(self) -> None:
        self._replaced = self._take_out_modules()
        sys.meta_path.insert(0, self)
        sys.path.insert(0, str(self.folder))  # A process that the user's code starts is given only this list.

    def uninstall(self) -> None:
        sys.meta_path.remove(self)
        sys.path[:] = [entry for entry in sys.path if entry != str(self.folder)]
        self._take_out_modules()
        sys.modules.update(self._replaced)


def _installed() -> _Finder | None:
    return next((finder for finder in sys.meta_path if isinstance(finder, _Finder)), None)


def stored_code_in_use() -> Path | None:
    return finder.folder if (finder := _installed()) else None


def use_stored_code(folder: Path | None) -> None:
    """Import from `folder` first, in place of the one that was used so far. None brings the user's own modules back."""
    if folder == stored_code_in_use():
        return
    if finder := _installed():
        finder.uninstall()
    if folder:
        _Finder(folder).install()
