"""The look shared by all figures, and how they are saved."""

from __future__ import annotations

import warnings
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mibench.core.files import atomic_path

BLUE, ORANGE, GREY, RED = "#2563a8", "#d97b1f", "#6b7280", "#b3261e"


def plain(text: object) -> str:
    """Users' text for a figure: matplotlib would read `$...$` as mathematics, and hide a legend's `_x`."""
    escaped = str(text).replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def new_figure(
    width: float = 4.6, height: float = 4.0, *, left: float = 0.75, bottom: float = 0.6
) -> tuple[Figure, Axes]:
    """A figure with fixed margins, in inches. Automatic layout would draw it twice."""
    figure = Figure(figsize=(width, height), dpi=110)
    axes = figure.add_axes((left / width, bottom / height, 1 - (left + 0.2) / width, 1 - (bottom + 0.45) / height))
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def set_title(axes: Axes, text: str, *, leaky: bool = False) -> None:
    axes.set_title(plain(f"LEAKY: {text}" if leaky else text), y=1.01, fontsize=11, color=RED if leaky else "black")


def save(figure: Figure, path: Path) -> None:
    with atomic_path(path) as partial, warnings.catch_warnings(), matplotlib.rc_context({"savefig.bbox": None}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(partial, format="png", pil_kwargs={"compress_level": 3})
