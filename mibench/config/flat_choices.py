"""Built-in choices that need no composing, because their file is their whole section.

Hydra takes a twentieth of a second for a composition, and a paper's table has dozens that differ only in these.
"""

import functools
from collections.abc import Sequence

from omegaconf import OmegaConf

from mibench.config import catalog
from mibench.core.components import Section

FLAT_GROUPS = ("protocol", "optimizer")


@functools.cache
def section_of(group: str, choice: str) -> Section:
    """The file's own keys. They are shared, and must be copied before they are changed."""
    content = OmegaConf.to_container(OmegaConf.load(catalog.files(group)[choice]))
    assert isinstance(content, dict)
    return {str(key): value for key, value in content.items()}


def flat_choices(overrides: Sequence[str]) -> dict[str, str]:
    """Those of the chosen groups into which no other file writes. Only for a composition of built-in files."""
    pairs = [text.partition("=")[::2] for text in overrides]
    is_plain = all(
        group in catalog.GROUPS and group != "experiment" and choice in catalog.files(group) for group, choice in pairs
    )
    chosen = dict(pairs)  # the last choice of a group wins, as in Hydra
    if not is_plain or "model" not in chosen:
        return {}
    written = section_of("model", chosen["model"])
    return {group: chosen[group] for group in FLAT_GROUPS if group in chosen and group not in written}
