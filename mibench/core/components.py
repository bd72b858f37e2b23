"""Configuration sections that name a class in `_target_`, and the objects that they describe."""

from __future__ import annotations

import functools
import inspect
import pydoc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from mibench.core.errors import InputError, RunError, describe, import_extra, listing, suggest
from mibench.core.tracebacks import users_frames

Section = dict[str, Any]
TARGET = "_target_"
_EXTRA_OF_PACKAGE = {"pyriemann": "riemann"}  # Built-in YAML files name the classes of these optional packages.


@dataclass(frozen=True)
class Component:
    """A class's dotted name and its arguments. Nothing is imported until it is built."""

    target: str
    settings: Section = field(default_factory=dict)

    @classmethod
    def parse(cls, section: Any, key: str) -> Component:
        """Return the component that a section describes. `key` names the section in the error message."""
        if not isinstance(section, dict) or not isinstance(section.get(TARGET), str):
            raise InputError(f"The {key} section needs a _target_ that names its class or function.")
        return cls(section[TARGET], section).without(TARGET)

    @property
    def class_name(self) -> str:
        return self.target.rpartition(".")[2]

    def section(self) -> Section:
        return {TARGET: self.target} | self.settings

    def with_settings(self, /, **changes: Any) -> Component:
        return Component(self.target, self.settings | changes)

    def without(self, *keys: str) -> Component:
        return Component(self.target, {key: value for key, value in self.settings.items() if key not in keys})

    def accepts(self, argument: str) -> bool:
        """Return whether the target has a parameter of this name. This imports the target."""
        return argument in _parameters(self.target)

    @property
    def takes_any_keyword(self) -> bool:
        return any(one.kind is one.VAR_KEYWORD for one in _parameters(self.target).values())

    def takes_data(self, sizes: Section) -> bool:
        """Return whether the target is a function that still lacks an argument, and so is to be called with data.

        Any other target, such as a class or scikit-learn's `make_pipeline`, builds an object.
        """
        if inspect.isclass(locate(self.target)) or "_args_" in self.settings:
            return False
        given = self.settings.keys() | sizes.keys()
        return any(
            one.default is one.empty and one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD) and name not in given
            for name, one in _parameters(self.target).items()
        )

    def with_sizes(self, sizes: Section) -> Component:
        """Return a copy in which the target, and each target within its settings, has those sizes that it names.

        A size that the configuration sets is kept. An inner target also keeps its own default, unless that is None.
        """
        named = {name: size for name, size in sizes.items() if self.accepts(name)}
        return Component(self.target, named | {key: _with_sizes(value, sizes) for key, value in self.settings.items()})

    def build(self, **extra: Any) -> Any:
        """Call the target with the settings and `extra`."""
        factory = locate(self.target)
        # A name such as mibench.core.files.os.system is left to Hydra, which refuses the best known of such functions.
        if is_builtin(self.target) and is_builtin(str(getattr(factory, "__module__", ""))):
            known = _parameters(self.target)
            for key in () if self.takes_any_keyword else self.settings.keys() - known.keys():
                hint = f"{suggest(key, known)} It has: {listing(known)}."
                raise InputError(f"{self.class_name} has no setting '{key}'.{hint}")
            return factory(**self.settings, **extra)
        return self._instantiate(**extra)

    def as_partial(self) -> functools.partial[Any]:
        """Return the target with the settings as its keyword arguments, without calling it."""
        locate(self.target)
        return self._instantiate(_partial_=True)

    def _instantiate(self, **extra: Any) -> Any:
        from hydra.errors import InstantiationException
        from hydra.utils import instantiate

        try:
            return instantiate(self.section(), _convert_="all", **extra)
        except InstantiationException as error:
            raise InputError(f"{self.target} could not be built: {error.__cause__ or error}") from error

    def as_function(self, sizes: Section) -> Callable[..., Any]:
        """Return something to call with data: an instance if the target is a class, or else the function itself."""
        sized = self.with_sizes(sizes).without("_partial_")
        function = sized.build() if inspect.isclass(locate(self.target)) else sized.as_partial()
        if not callable(function):
            raise InputError(f"{self.target} cannot be called with data. Give the class a __call__ or forward method.")
        return function


def named_components(sections: Any, key: str) -> dict[str, Component]:
    """Return the component under each name of a section such as `callbacks`, in order. A null one is left out."""
    if sections is None:
        return {}
    if not isinstance(sections, dict) or TARGET in sections:
        raise InputError(f"Each entry of {key} needs a name and a _target_, as in {key}.NAME._target_=module.name.")
    return {str(name): Component.parse(one, f"{key}.{name}") for name, one in sections.items() if one is not None}


@contextmanager
def naming_failures(what: str, advice: str = "") -> Iterator[None]:
    """Begin the message of any error with `what`, such as "preprocessing.signal.clean failed on S1.edf".

    An error in the user's own code is a failure of the run. Any other comes from how the library was configured.
    """
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        kind = RunError if users_frames(error) and not isinstance(error, InputError) else InputError
        raise kind(f"{what}: {describe(error).rstrip('.')}. {advice}".rstrip()) from error


def _parameters(target: str) -> Mapping[str, inspect.Parameter]:
    found = locate(target)
    with suppress(ValueError):  # A function that is written in C may have no signature.
        return inspect.signature(found).parameters
    return {}


def _with_sizes(value: Any, sizes: Section) -> Any:
    if isinstance(value, list):
        return [_with_sizes(item, sizes) for item in value]
    if not isinstance(value, dict):
        return value
    parameters = _parameters(value[TARGET]) if isinstance(value.get(TARGET), str) else {}
    unset = [name for name, one in parameters.items() if one.default is None or one.default is one.empty]
    named = {} if "_args_" in value else {name: sizes[name] for name in unset if name in sizes}
    return named | {key: _with_sizes(item, sizes) for key, item in value.items()}


def is_builtin(target: str) -> bool:
    return target.startswith("mibench.")


def locate(target: str, *, must_be_callable: bool = True) -> Any:
    """Import and return the object with this dotted name, or raise `InputError`."""
    try:
        found = pydoc.locate(target)
    except pydoc.ErrorDuringImport as error:
        raise InputError(f"_target_ {target} could not be imported: {error.value!r}") from error.value
    if found is None and (package := target.partition(".")[0]) in _EXTRA_OF_PACKAGE:
        import_extra(package, extra=_EXTRA_OF_PACKAGE[package], purpose=target)
    if found is None and target.startswith("__main__."):
        raise InputError(
            f"{target} belongs to the script or notebook in which it was defined, and this one has no such name. "
            "Define it here too. To use it from the command line, move it to a module of its own, and run again."
        )
    if found is None or (must_be_callable and not callable(found)):
        raise InputError(
            f"_target_ {target} was not found. Name a class as module.Class, and keep the module in the "
            "working folder, in the --config-dir folder or on PYTHONPATH."
        )
    return found


def is_own_class(target: str, packages: str | tuple[str, ...]) -> bool:
    """Return whether `target` is a class that is defined in `packages`.

    Checking the prefix is not enough, because a dotted name can also reach whatever a module imports.
    """
    found = locate(target) if target.startswith(packages) else None
    return isinstance(found, type) and f"{found.__module__}.{found.__name__}" == target


def components_in(tree: Any) -> Iterator[Mapping[str, Any]]:
    """Yield every section that names a target, at any depth."""
    if isinstance(tree, Mapping):
        if TARGET in tree:
            yield tree
        tree = list(tree.values())
    if isinstance(tree, list):
        for item in tree:
            yield from components_in(item)


def targets_in(tree: Any) -> Iterator[str]:
    return (str(section[TARGET]) for section in components_in(tree))
