"""The setting `figures=` of the commands that write figures for a paper, and what they print about the files."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from mibench.cli import display
from mibench.core.errors import InputError
from mibench.reporting.column import FORMATS

FIGURES = "figures"


def figure_formats(settings: Mapping[str, str]) -> list[str]:
    """Return the formats that `figures=pdf` or `figures=[pdf,svg]` names. There are none without it, or with `null`."""
    value = settings.get(FIGURES, "null")
    if value == "null":
        return []
    formats = [name.strip(" '\"").lower() for name in value.removeprefix("[").removesuffix("]").split(",")]
    if not set(formats) <= set(FORMATS):
        raise InputError(f'{FIGURES}={value} names no format. Use pdf, svg or png, or a list: "{FIGURES}=[pdf,svg]".')
    return list(dict.fromkeys(formats))


def show_figures(paths: Sequence[Path], notes: Sequence[str]) -> None:
    """Print what `write_figures` returned."""
    if paths:
        display.show(f"Figures in {paths[0].parent}: {', '.join(path.name for path in paths)}")
    for note in notes:
        display.warn(f"Note: {note}")
