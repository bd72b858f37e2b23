"""Lays a figure out again for one column of a paper, and converts it to PDF, SVG or a PNG for printing.

What the author of a figure has to do:

- Make it with `new_figure`, or with `Figure(layout="constrained")` and its `subplots`. Place no axes by hand.
- Pass users' text through `figure_text`, and use no mathematical text, whose exponents would be too small.
- Name rows and columns with tick labels, lines with a legend, and the whole with `set_title` or `suptitle`. These and
  the axis labels are wrapped, turned or moved until they fit. Of more than 22 names along x, some may be left out. Text
  from `Axes.text` only gets a smaller font.
- Draw a smooth field with `contourf`. `imshow` and `pcolormesh` also work, but each of their cells becomes a rectangle.
- If the figure has more than three panels in a row, or much text from `Axes.text`, give `Picture.of` a function
  `narrow` that draws it in another arrangement. That figure is `COLUMN_WIDTH` wide, and its height is that of its
  panels with their labels. Room for its title and its legend is added.
"""

import copy
import io
import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import is_math_text
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, LogFormatter, StrMethodFormatter
from matplotlib.transforms import IdentityTransform, blended_transform_factory

from mibench.reporting.fonts import add_fallback_fonts
from mibench.reporting.style import COLUMN_WIDTH, GREY, default_style

FORMATS = ("pdf", "svg", "png")
_SMALLEST_FONT, _LARGEST_FONT = 7.0, 9.0
_SCALE = 0.8  # Fonts, lines and markers shrink by this factor, and so does the height of a page's figure.
_MARGIN, _WIDEST_TICK_LABEL, _TITLE_HEIGHT, _LEAST_HEIGHT = 0.04, 1.45, 0.45, 1.0  # These are in inches.
_SEAM_WIDTH = 0.5  # In points. Without an edge of their own colour, viewers show white lines between cells.
# A line breaks between words, else between the parts of a key, else after an underscore or hyphen, else anywhere.
_PIECES = (r"[^ ]+ *| +", r"[^.=,/]+[.=,/]*|[.=,/]+", r"[^_-]+[_-]*|[_-]+", r"\\\$|.")
_LAYOUT_DPI, _PRINT_DPI = 144, 600
_NO_DATE: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
# Hinting would make text wider or narrower while it is measured than it is in a vector file.
_SETTINGS = {"pdf.fonttype": 42, "svg.fonttype": "none", "svg.hashsalt": "mibench", "text.hinting": "no_hinting"}


def encode(figure: Figure, file_format: str) -> bytes:
    """Return the file of a figure from `fit_to_column`. The same figure always gives the same bytes."""
    file = io.BytesIO()
    with default_style(_SETTINGS):
        figure.savefig(file, format=file_format, dpi=_PRINT_DPI, metadata=_NO_DATE[file_format])
    return file.getvalue()


def fit_to_column(original: Figure, *, footnote: str = "") -> Figure:
    """Return a copy of the figure that is one column wide, has no text under 7 points, and holds no bitmap."""
    with default_style(_SETTINGS):
        # A copied artist's `remove` acts on the original's lists, so unwanted artists are hidden instead.
        figure = copy.deepcopy(original)
        FigureCanvasAgg(figure)
        figure.set_dpi(_LAYOUT_DPI)
        width, height = figure.get_size_inches()
        height = height if width <= COLUMN_WIDTH else _SCALE * (height - _TITLE_HEIGHT)
        figure.set_size_inches(COLUMN_WIDTH, height)
        panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
        for axes in figure.axes:
            _make_vector(axes)
            _free_labels(axes)
        _shrink(figure)
        add_fallback_fonts(figure)
        if len(panels) == 1:
            _free_lone_axes(figure, panels[0])
        above, below = _texts_around(figure, footnote)
        _lay_out(figure, panels, height, above, below)
    return figure


def _size(artist: Text | Legend | Axes) -> tuple[float, float]:
    """Return the width and the height in inches."""
    box = artist.get_window_extent()
    return box.width / _LAYOUT_DPI, box.height / _LAYOUT_DPI


def _make_vector(axes: Axes) -> None:
    for image in axes.images:
        _replace_image(axes, image)
    for artist in axes.get_children():
        if artist.get_rasterized():  # matplotlib asks for this in a colour bar.
            artist.set_rasterized(False)
        if isinstance(artist, QuadMesh | ContourSet) and getattr(artist, "filled", True):
            artist.set(edgecolor="face", linewidth=_SEAM_WIDTH, snap=False)


def _replace_image(axes: Axes, image: AxesImage) -> None:
    """Replace an image by one path for each colour. Neighbours of one colour in a row become one rectangle."""
    colours = image.to_rgba(np.ma.asarray(image.get_array()))
    left, right, bottom, top = image.get_extent()
    x, y = np.linspace(left, right, colours.shape[1] + 1), np.linspace(bottom, top, len(colours) + 1)
    rectangles: dict[tuple[float, ...], list[Path]] = {}
    for row, (low, high) in zip(colours[:: 1 if image.origin == "lower" else -1], itertools.pairwise(y), strict=True):
        edges = [0, *(np.flatnonzero(np.diff(row, axis=0).any(axis=1)) + 1), len(row)]
        for start, end in itertools.pairwise(edges):
            if row[start, 3]:
                corners = [(x[start], low), (x[end], low), (x[end], high), (x[start], high), (x[start], low)]
                rectangles.setdefault(tuple(row[start]), []).append(Path(corners, closed=True))
    paths = [Path.make_compound_path(*same) for same in rectangles.values()]
    cells = PathCollection(paths, facecolor=list(rectangles), edgecolor="face", linewidth=_SEAM_WIDTH)
    cells.set(zorder=image.get_zorder(), clip_path=image.get_clip_path(), in_layout=False)
    axes.add_collection(cells, autolim=False)
    image.set_visible(False)


def _free_labels(axes: Axes) -> None:
    """Let the axis labels follow the tick labels again, and write the ticks of a logarithmic axis without exponents."""
    transforms = (axes.transAxes, IdentityTransform())
    for axis, order in ((axes.xaxis, 1), (axes.yaxis, -1)):
        # No public call undoes `set_label_coords`.
        axis._autolabelpos = True  # type: ignore[union-attr]  # noqa: SLF001
        axis.label.set(transform=blended_transform_factory(*transforms[::order]), position=(0.5, 0)[::order])
        if isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(LogFormatter())


def _small(font_size: float | str) -> float:
    return float(np.clip(round(_SCALE * float(font_size), 1), _SMALLEST_FONT, _LARGEST_FONT))


def _shrink(figure: Figure) -> None:
    for text in figure.findobj(Text):
        text.set_fontsize(_small(text.get_fontsize()))
    for axes in figure.axes:
        axes.tick_params(which="both", labelsize=_SMALLEST_FONT, pad=2, width=0.6)
        axes.tick_params(length=2.5)
        axes.spines[:].set_linewidth(0.6)
        axes.xaxis.labelpad = axes.yaxis.labelpad = 3
        for artist in axes.get_children():
            if isinstance(artist, Line2D):
                artist.set(linewidth=_SCALE * artist.get_linewidth(), markersize=_SCALE * artist.get_markersize())
            elif isinstance(artist, Collection):
                artist.set(linewidth=_SCALE * np.asarray(artist.get_linewidth()))


def _free_lone_axes(figure: Figure, axes: Axes) -> None:
    """Hand a figure's only axes over to the layout, and make their title the figure's, which has the whole width."""
    if axes.get_subplotspec() is None:
        axes.set_subplotspec(figure.add_gridspec()[0])
        axes.set_in_layout(True)
    if not figure.get_suptitle() and axes.get_title():
        figure.text(0, 0, axes.get_title(), font=axes.title.get_fontproperties(), color=axes.title.get_color())
        axes.set_title("")


def _texts_around(figure: Figure, footnote: str) -> tuple[list[Text], list[Text | Legend]]:
    """Return what stands above the panels and what stands below them, wrapped to the column."""
    texts = [text for text in figure.texts if text.get_text() not in ("", figure.get_supylabel())]
    x_labels = [text for text in texts if text.get_text() == figure.get_supxlabel()]
    notes = [figure.text(0, 0, footnote, fontsize=_SMALLEST_FONT, color=GREY)] if footnote else []
    for text in (*texts, *notes):
        text.set(ha="center", va="top", in_layout=False)
        _wrap(text, COLUMN_WIDTH - 2 * _MARGIN)
    return [text for text in texts if text not in x_labels], [*x_labels, *_move_legends(figure), *notes]


def _move_legends(figure: Figure) -> list[Legend]:
    """Replace every legend by one for below the panels, where it hides no data, with as many columns as fit."""
    entries: dict[str, Any] = {}
    font = {"family": figure.axes[0].title.get_fontfamily(), "size": _SMALLEST_FONT}
    for legend in [*figure.legends, *(found for axes in figure.axes if (found := axes.get_legend()))]:
        legend.set_visible(False)
        entries |= dict.fromkeys(text.get_text() for text in legend.get_texts())
    figure.legends.clear()
    for axes in reversed(figure.axes):
        handles, labels = axes.get_legend_handles_labels()
        entries |= {label: handle for handle, label in zip(handles, labels, strict=True) if label in entries}
    style: dict[str, Any] = {"frameon": False, "prop": font, "borderpad": 0, "borderaxespad": 0, "columnspacing": 1.2}
    for n_columns in range(min(len(entries), 4), 0, -1):
        legend = figure.legend(entries.values(), entries, loc="upper center", ncols=n_columns, **style)
        legend.set_in_layout(False)
        for text in legend.get_texts():
            _wrap(text, COLUMN_WIDTH - 0.45)
        if n_columns == 1 or _size(legend)[0] <= COLUMN_WIDTH - 2 * _MARGIN:
            return [legend]
        legend.remove()
    return []


def _wrap(text: Text, inches: float) -> str:
    """Break a text into lines of at most this length, and return it. It breaks at spaces, and within a word if it must.

    matplotlib's own wrapping knows only the figure's edges, and never breaks a word, such as a long key.
    """
    if is_math_text(whole := text.get_text()):
        return whole
    rotation = text.get_rotation()
    text.set_rotation(0)

    def fits(line: str) -> bool:
        text.set_text(line.rstrip())
        return _size(text)[0] <= inches

    def pieces(part: str, patterns: Sequence[str]) -> list[str]:
        if not patterns or fits(part):
            return [part]
        return [piece for smaller in re.findall(patterns[0], part) for piece in pieces(smaller, patterns[1:])]

    lines = []
    for paragraph in whole.split("\n"):
        lines.append("")
        for piece in pieces(paragraph, _PIECES):
            if lines[-1] and not fits(lines[-1] + piece):
                lines.append("")
            lines[-1] += piece
    text.set(text="\n".join(line.rstrip() for line in lines), rotation=rotation)
    return text.get_text()


def _names(axis: Axis) -> list[Text]:
    """Return the tick labels that the author has set. matplotlib fits the number of the others to the axis."""
    is_named = axis.axes.axison and isinstance(axis.get_major_locator(), FixedLocator)
    return axis.get_majorticklabels() if is_named else []


def _crowding(axis: Axis) -> float:
    """Return by what factor the axis would have to grow to part its tick labels. It is at most 1 if they are apart."""
    side = int(axis is axis.axes.yaxis)
    boxes = [label.get_window_extent() for label in _names(axis) if label.get_text()]
    spans = sorted((box.get_points()[:, side].mean(), box.size[side]) for box in boxes)
    # Single lines may stand close above each other. Labels of several lines, or side by side, need a visible gap.
    are_lines = all((side or label.get_rotation()) and "\n" not in label.get_text() for label in _names(axis))
    gap = _LAYOUT_DPI * (0.015 if are_lines else _MARGIN)
    return max((((a + b) / 2 + gap) / max(to - at, 1) for (at, a), (to, b) in itertools.pairwise(spans)), default=0)


def _wrap_names(axis: Axis) -> None:
    if names := _names(axis):
        before, after = [name.get_text() for name in names], [_wrap(name, _WIDEST_TICK_LABEL) for name in names]
        if before != after:
            axis.set_ticks(axis.get_majorticklocs(), after)


def _turn_names(axes: Axes) -> float:
    """Turn the x axis's tick labels upright if they touch, and then thin them out. Return the height that this adds."""
    if _crowding(axes.xaxis) <= 1:
        return 0
    before = max(_size(name)[1] for name in _names(axes.xaxis))
    axes.tick_params(axis="x", labelrotation=90)
    if (step := int(np.ceil(_crowding(axes.xaxis)))) > 1:
        axes.set_xticks(axes.get_xticks()[::step], [name.get_text() for name in _names(axes.xaxis)[::step]])
    return max(_size(name)[1] for name in _names(axes.xaxis)) - before


def _wrap_labels(axes: Axes, is_alone: bool) -> float:
    """Wrap the title and the axis labels to the size of the axes. Return the height that this adds."""
    box, texts = axes.get_position(original=True), (axes.title, axes.xaxis.label)
    width = COLUMN_WIDTH * (2 * min(box.intervalx.mean(), 1 - box.intervalx.mean()) if is_alone else box.width)
    before = sum(_size(text)[1] for text in texts)
    for text in texts:
        _wrap(text, width - _MARGIN * is_alone)
    _wrap(axes.yaxis.label, _size(axes)[1] + 0.2)
    return sum(_size(text)[1] for text in texts) - before


def _lay_out(
    figure: Figure, panels: Sequence[Axes], height: float, above: Sequence[Text], below: Sequence[Text | Legend]
) -> None:
    """Place the panels between the texts above and below them. `height` is theirs, until their labels need more."""
    top, bottom = (sum(_size(one)[1] + _MARGIN for one in part) for part in (above, below))
    rows: dict[float, list[Axes]] = {}
    for axes in panels:
        rows.setdefault(round(axes.get_position(original=True).y1, 3), []).append(axes)
        _wrap_names(axes.xaxis)
        _wrap_names(axes.yaxis)
        for name in _names(axes.xaxis):
            name.set(rotation=0, ha="center", rotation_mode="default")

    def arrange(height: float) -> float:
        total = top + height + bottom
        figure.set_size_inches(COLUMN_WIDTH, total)
        rect = (0, bottom / total, 1, height / total)
        ConstrainedLayoutEngine(h_pad=_MARGIN, w_pad=_MARGIN, hspace=0, wspace=0, rect=rect).execute(figure)
        return height

    def spare_height(axes: Axes) -> float:
        """Return the height that axes of a fixed shape leave empty, or, as a negative number, that their rows lack."""
        used, crowding = _size(axes)[1], _crowding(axes.yaxis)
        given = axes.get_position(original=True).height * figure.get_figheight()
        return used * (1 - crowding) if crowding > 1 else given - used

    height = arrange(max(height, _LEAST_HEIGHT))
    if spare := sum(min(map(spare_height, row)) for row in rows.values()):
        height = arrange(height - spare)
    added = sum(max(_turn_names(one) + _wrap_labels(one, len(row) == 1) for one in row) for row in rows.values())
    for axes in figure.axes:
        if axes not in panels:
            _wrap_labels(axes, is_alone=True)
    height = arrange(height + added)
    figure.set_layout_engine("none")
    for text in figure.texts:
        if text.get_text() == figure.get_supylabel():
            text.set_y((bottom + height / 2) / figure.get_figheight())
    for stack, level in ((above, top + height + bottom - _MARGIN), (below, bottom)):
        for one in stack:
            place = (0.5, level / figure.get_figheight())
            one.set_bbox_to_anchor(place) if isinstance(one, Legend) else one.set_position(place)
            level -= _size(one)[1] + _MARGIN
