"""Converts between the plain sections of a configuration and the dataclasses that declare their keys."""

from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType
from typing import Any, TypeVar

from mibench.core.components import Component, Section
from mibench.core.declarations import annotations_of, declared_settings
from mibench.core.errors import InputError, listing, suggest
from mibench.core.ranges import alternatives, check_value

Settings = TypeVar("Settings", bound=Any)
# A field with this metadata has no key of its own. It holds the section's keys that no other field declares.
OTHER_KEYS = {"holds_other_keys": True}


def parse_settings(kind: type[Settings], section: Any, path: str = "") -> Settings:
    """Check a section's keys and ranges, and return it as the dataclass `kind`. Missing keys take their defaults."""
    known, prefix = annotations_of(kind), f"{path}." if path else ""
    if not isinstance(section, dict):
        raise InputError(f"{path} is a section. Set one of its keys, as in {prefix}{next(iter(known))}=...")
    if holder := next((one.name for one in fields(kind) if one.metadata == OTHER_KEYS), None):
        others = {key: value for key, value in section.items() if key not in known or key == holder}
        section = {key: value for key, value in section.items() if key not in others} | {holder: others or None}
    for key in section.keys() - known.keys():
        raise InputError(f"There is no setting '{prefix}{key}'.{suggest(key, known)}")
    required = (one.name for one in fields(kind) if one.default is one.default_factory is MISSING)
    if missing := [key for key in required if key not in section]:
        raise InputError(f"{path or 'The configuration'} has no {listing(missing)}. Start from a run's config.yaml.")
    return kind(**{key: _parse_value(prefix + key, value, known[key]) for key, value in section.items()})


def _parse_value(key: str, value: Any, annotation: Any) -> Any:
    kind, *others = alternatives(annotation)
    if value is None and NoneType in others:
        return None
    if kind is Component:
        return Component.parse(value, key)
    if isinstance(kind, type) and is_dataclass(kind):
        return parse_settings(kind, value, key)
    check_value(key, value, annotation)
    return value


def as_section(value: Any) -> Any:
    """Convert settings back to plain dicts. This is the inverse of `parse_settings`."""
    if isinstance(value, Component):
        return value.section()
    if not is_dataclass(value):
        return value
    section: Section = {}
    for one in fields(value):
        content = as_section(getattr(value, one.name))
        section |= (content or {}) if one.metadata == OTHER_KEYS else {one.name: content}
    return section


def check_ranges(component: Component, path: str, also: Section | None = None) -> None:
    """Check a component's settings against the ranges that its class declares, and those in `also`."""
    declared = declared_settings(component.target) | (also or {})
    for key, value in component.settings.items():
        check_value(f"{path}.{key}", value, declared.get(key))


def flattened(tree: Section, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each setting with its dotted key. A `classes` mapping counts as one value."""
    for key, value in tree.items():
        if isinstance(value, dict) and key != "classes":
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def is_within(key: str, section: str) -> bool:
    """Return whether a dotted key is this section, or a key at any depth in it."""
    return f"{key}.".startswith(f"{section}.")


def value_at(sections: Any, key: str) -> Any:
    """Return the value at a dotted key of nested mappings and lists, or None if there is none."""
    node = sections
    for part in key.split("."):
        if isinstance(node, list):
            node = {str(index): item for index, item in enumerate(node)}
        node = node.get(part) if isinstance(node, dict) else None
    return node
