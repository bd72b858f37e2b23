"""Tells from two datasets' settings whether their subject ids mean the same people."""

import re

from mibench.core.components import Component
from mibench.core.directories import with_home
from mibench.data.paths.ids import SUBJECT_PREFIXES

EEGMMI = "Eegmmi"
_BUILT_IN_OF_MOABB = {"PhysionetMI": EEGMMI, "BNCI2014_001": "BciIv2a", "BNCI2014_004": "BciIv2b"}


def population_of(dataset: Component) -> str | None:
    """Return a name that two datasets share if their subject ids mean the same people, or None if that is unknown."""
    settings = dataset.settings
    if dataset.class_name == "Simulated":
        return f"Simulated {settings.get('seed', 0)}"
    if dataset.class_name == "Moabb":
        return _BUILT_IN_OF_MOABB.get(str(settings.get("name")), str(settings.get("name")))
    return dataset.class_name if dataset.class_name in _BUILT_IN_OF_MOABB.values() else None


def folder_of(dataset: Component) -> str | None:
    """Return the absolute path of the dataset's folder, or None if it has none."""
    return str(with_home(str(root)).resolve()) if (root := dataset.settings.get("root")) else None


def share_ids(one: Component, other: Component) -> bool | None:
    """Return whether an id means the same person in both datasets, or None if their settings do not tell."""
    if (population := population_of(one)) and (others := population_of(other)):
        return population == others
    return True if folder_of(one) and folder_of(one) == folder_of(other) else None


def comparable_id(subject: str) -> str:
    """Return an id without a prefix that `dataset.pattern` may keep or leave out, so that "sub-02" equals "2"."""
    return re.sub(rf"^(sub-|({SUBJECT_PREFIXES})[ _-]?(?=\d))?0*", "", subject.casefold())
