"""The colours and layout that all figures share, and their conversion to PNG."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from mibench.core.files import atomic_path

BLUE, ORANGE, GREY, RED = "#2563a8", "#d97b1f", "#6b7280", "#b3261e"
COLUMN_WIDTH = 3.5  # In inches. It is the width of one column of a two-column paper.


def figure_text(text: object, max_length: int = 200) -> str:
    """Shorten and escape a user's text for a figure.

    matplotlib would otherwise read `$...$` as mathematics, and hide a legend entry that starts with an underscore.
    Control characters become spaces, because an SVG file must not hold them.
    """
    full_text = re.sub(r"[\x00-\x09\x0b-\x1f]", " ", str(text))
    escaped = (full_text if len(full_text) <= max_length else full_text[: max_length - 1] + "…").replace("$", r"\$")
    return f" {escaped}" if escaped.startswith("_") else escaped


def new_figure(
    width: float = 4.6, height: float = 4.0, *, left: float = 0.75, right: float = 0.2, bottom: float = 0.6
) -> tuple[Figure, Axes]:
    """Return a figure and its axes, with fixed margins in inches. Automatic layout would draw the figure twice."""
    figure = Figure(figsize=(width, height), dpi=110)
    axes = figure.add_axes((left / width, bottom / height, 1 - (left + right) / width, 1 - (bottom + 0.45) / height))
    axes.spines[["top", "right"]].set_visible(False)
    # With the axis labels at fixed positions, matplotlib need not measure every tick label.
    box = axes.get_position()
    axes.xaxis.set_label_coords(box.intervalx.mean(), 0.27 / height, figure.transFigure)
    axes.yaxis.set_label_coords(0.25 / width, box.intervaly.mean(), figure.transFigure)
    return figure, axes


def set_title(axes: Axes, text: str, *, mark: str = "") -> None:
    """Set the title. If the score is invalid, the title is red and starts with its `mark`."""
    axes.set_title(
        figure_text(f"{mark}: {text}" if mark else text), y=1.01, fontsize=11, color=RED if mark else "black"
    )


@contextmanager
def _ignore_missing_glyphs() -> Iterator[None]:
    """Silence matplotlib's warning about characters that its font lacks."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


@contextmanager
def default_style(settings: Mapping[Any, Any] | None = None) -> Iterator[None]:
    """Use matplotlib's default settings and these, whatever the user's matplotlibrc says. Then restore the user's.

    matplotlib reads most settings when an artist is made. So make figures inside this block, which is also a decorator.
    """
    with matplotlib.rc_context(), _ignore_missing_glyphs():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings or {})
        yield


def _encode(canvas: FigureCanvasAgg) -> bytes:
    file = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(file, "png", compress_level=2)
    return file.getvalue()


def as_png(figure: Figure) -> bytes:
    """Draw the figure once and return it as PNG. `savefig` would obey the user's matplotlibrc, and may draw twice."""
    canvas = FigureCanvasAgg(figure)
    with _ignore_missing_glyphs():
        canvas.draw()
    return _encode(canvas)


class ReusableAxes:
    """Empty axes that are drawn once and reused as a background.

    Ticks and labels take most of the time to draw a figure, and they are the same for all the jobs of a sweep.
    """

    def __init__(self, figure: Figure, axes: Axes) -> None:
        self.axes, self._canvas = axes, FigureCanvasAgg(figure)
        axes.set_autoscale_on(False)
        with _ignore_missing_glyphs():
            self._canvas.draw()
        self._empty = self._canvas.copy_from_bbox(figure.bbox)

    def png_with(self, artists: Iterable[Artist]) -> bytes:
        """Return a PNG of the background with `artists`, which were just added to the axes and are then removed."""
        self._canvas.restore_region(self._empty)
        with _ignore_missing_glyphs():
            for artist in artists:
                self.axes.draw_artist(artist)
                artist.remove()
        return _encode(self._canvas)


def save(picture: Figure | bytes, path: Path) -> None:
    with atomic_path(path) as partial:
        partial.write_bytes(picture if isinstance(picture, bytes) else as_png(picture))
