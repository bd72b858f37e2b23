"""Built-in choices that need no composing, because their section is their file, on top of any that it names.

Hydra takes a twentieth of a second for a composition, and a paper's table has dozens that differ only in these.
"""

import functools
from collections.abc import Sequence

from omegaconf import OmegaConf

from mibench.config import catalog
from mibench.core.components import Section

FLAT_GROUPS = ("protocol", "optimizer", "preprocessing")


@functools.cache
def _keys_in(group: str, choice: str) -> Section:
    content = OmegaConf.to_container(OmegaConf.load(catalog.files(group)[choice]))
    assert isinstance(content, dict)
    return {str(key): value for key, value in content.items()}


def section_of(group: str, choice: str) -> Section:
    """Its values are shared, and must be copied before they are changed."""
    own, section = dict(_keys_in(group, choice)), Section()
    for name in own.pop("defaults", ["_self_"]):
        section |= own if name == "_self_" else section_of(group, name)
    return section


def flat_choices(overrides: Sequence[str]) -> dict[str, str]:
    """Those of the chosen groups into which no other file writes. Only for a composition of built-in files."""
    pairs = [text.partition("=")[::2] for text in overrides]
    is_plain = all(
        group in catalog.GROUPS and group != "experiment" and choice in catalog.files(group) for group, choice in pairs
    )
    chosen = dict(pairs)  # the last choice of a group wins, as in Hydra
    if not is_plain or "model" not in chosen:
        return {}
    written = _keys_in("model", chosen["model"])
    return {group: chosen[group] for group in FLAT_GROUPS if group in chosen and group not in written}
