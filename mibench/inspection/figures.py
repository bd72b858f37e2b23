"""Figures of the signals themselves: spectra, and ERD/ERS over time, frequency and the scalp.

Each has a `narrow` arrangement for a paper's column, where the longer side of its grid of panels runs down the page.
"""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from mibench.data.electrodes.positions import position
from mibench.inspection.erd import Rhythms
from mibench.reporting.style import BLUE, COLUMN_WIDTH, GREY, ORANGE, RED, figure_text

BANDS = {"mu, 8-12 Hz": (8, 12), "beta, 13-30 Hz": (13, 30)}
MIN_TOPOGRAPHY_CHANNELS = 5  # A topography needs this many channels with a known position.
MAX_CLASSES = 8
_COLOURS = (BLUE, ORANGE, "#2e8b57", RED, "#7c4dab", GREY, "#17a2b8", "#8c6d31")
_MOTOR_SITES = {"C3": (-0.5, 0.0), "Cz": (0.0, 0.0), "C4": (0.5, 0.0)}
_CHANGE_LABEL, _TIME_LABEL, _COLOUR_MAP = "Power change (%)", "Time from the cue (s)", "RdBu_r"
_CONTOUR_LEVELS = 41
_TALLEST_COLUMN = 7.5  # In inches.


def motor_channels(ch_names: tuple[str, ...]) -> list[int]:
    """Return the indices of C3, Cz and C4, or of the nearest channel to each.

    If no channel has a known position, return the first three.
    """
    placed = {row: place for row, name in enumerate(ch_names) if (place := position(name))}
    if not placed:
        return list(range(min(3, len(ch_names))))
    nearest = (min(placed, key=lambda row: math.dist(placed[row], site)) for site in _MOTOR_SITES.values())
    return list(dict.fromkeys(nearest))


def _grid(
    rows: int, columns: int, title: str, heights: tuple[float, float], *, narrow: bool
) -> tuple[Figure, np.ndarray]:
    """Return a figure and its axes by row and column. `heights` are a row's inches on a page and in a column."""
    is_turned = narrow and columns > rows
    rows, columns = (columns, rows) if is_turned else (rows, columns)
    if narrow:
        size = (COLUMN_WIDTH, min(heights[1] * rows + 0.6, _TALLEST_COLUMN))
    else:
        size = (max(6.5, 3.0 * columns + 1), heights[0] * rows + 1)
    figure = Figure(figsize=size, dpi=110, layout="constrained")
    figure.suptitle(title, fontsize=11)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    return figure, grid.T if is_turned else grid


def _label_outer_axes(grid: np.ndarray, x_label: str, y_label: str) -> None:
    for axes in grid.flat:
        axes.set(xlabel=x_label, ylabel=y_label)
        axes.label_outer()


def _add_colour_bar(figure: Figure, limit: float, *, narrow: bool) -> None:
    colours, location = ScalarMappable(Normalize(-limit, limit), _COLOUR_MAP), "bottom" if narrow else "right"
    gap = 0.05 / figure.get_figheight() if narrow else 0.05
    figure.colorbar(colours, ax=figure.axes, location=location, label=_CHANGE_LABEL, extend="both", aspect=30, pad=gap)


def _class_labels(rhythms: Rhythms) -> list[str]:
    return [figure_text(f"{name[:24]} ({count})") for name, count in zip(rhythms.classes, rhythms.counts, strict=True)]


def _reference_label(rhythms: Rhythms) -> str:
    return f"against {rhythms.reference[0]:.2g} to {rhythms.reference[1]:.2g} s"


def _draw_lines(axes: Axes, x: np.ndarray, lines: np.ndarray, rhythms: Rhythms) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    for line, label, colour in zip(lines, _class_labels(rhythms), _COLOURS, strict=False):
        axes.plot(x, line, color=colour, label=label, linewidth=1.5)


def _add_legend(figure: Figure, axes: Axes) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)


def _colour_limit(values: np.ndarray) -> float:
    """Return the limit of a colour scale that is symmetric about zero, between 10 and 100 percent."""
    return float(np.clip(np.quantile(np.abs(values), 0.98), 10, 100))


def spectra_figure(rhythms: Rhythms, *, narrow: bool = False) -> Figure:
    rows = motor_channels(rhythms.ch_names)
    title = f"Spectra, {rhythms.task[0]:.2g} to {rhythms.task[1]:.2g} s from the cue"
    figure, grid = _grid(1, len(rows), title, (2.8, 1.1), narrow=narrow)
    shown = (rhythms.spectrum_freqs >= 1) & (rhythms.spectrum_freqs <= 70)
    for axes, row in zip(grid[0], rows, strict=True):
        _draw_lines(axes, rhythms.spectrum_freqs[shown], rhythms.spectra[:, row][:, shown], rhythms)
        axes.set(yscale="log", title=figure_text(rhythms.ch_names[row]))
    _label_outer_axes(grid, "Frequency (Hz)", "Power (µV²/Hz)")
    _add_legend(figure, grid[0, 0])
    return figure


def time_course_figure(rhythms: Rhythms, *, narrow: bool = False) -> Figure:
    rows = motor_channels(rhythms.ch_names)
    title = f"ERD (below 0) and ERS (above), {_reference_label(rhythms)} (shaded)"
    figure, grid = _grid(len(BANDS), len(rows), title, (2.3, 1.05), narrow=narrow)
    for axes_row, (band, edges) in zip(grid, BANDS.items(), strict=True):
        percent = rhythms.band_percent(*edges)
        for axes, row in zip(axes_row, rows, strict=True):
            axes.axvspan(*rhythms.reference, color=GREY, alpha=0.15, linewidth=0)
            axes.axhline(0, color=GREY, linewidth=0.8)
            axes.axvline(0, color=GREY, linewidth=0.8, linestyle="--")
            _draw_lines(axes, rhythms.times, percent[:, row], rhythms)
            axes.set_title(figure_text(f"{rhythms.ch_names[row]}: {band}"), fontsize=10)
    _label_outer_axes(grid, _TIME_LABEL, _CHANGE_LABEL)
    _add_legend(figure, grid[0, 0])
    return figure


def time_frequency_figure(rhythms: Rhythms, *, narrow: bool = False) -> Figure:
    rows = motor_channels(rhythms.ch_names)
    percent = rhythms.percent()[:MAX_CLASSES, rows]
    title = f"ERD (blue) and ERS (red), {_reference_label(rhythms)}"
    figure, grid = _grid(len(percent), len(rows), title, (2.3, 1.05), narrow=narrow)
    limit = _colour_limit(percent)
    for axes_row, maps, label in zip(grid, percent, _class_labels(rhythms), strict=False):
        for axes, values, row in zip(axes_row, maps, rows, strict=True):
            axes.pcolormesh(rhythms.times, rhythms.freqs, values, cmap=_COLOUR_MAP, vmin=-limit, vmax=limit)
            axes.axvline(0, color="black", linewidth=0.8, linestyle="--")
            axes.set_title(f"{figure_text(rhythms.ch_names[row])}: {label}", fontsize=10)
    _label_outer_axes(grid, _TIME_LABEL, "Frequency (Hz)")
    _add_colour_bar(figure, limit, narrow=narrow)
    return figure


def topography_figure(rhythms: Rhythms, *, narrow: bool = False) -> Figure | None:
    """Return scalp maps of ERD/ERS, or None if too few channels have a known position."""
    from scipy.interpolate import RBFInterpolator

    placed = {place: row for row, name in enumerate(rhythms.ch_names) if (place := position(name))}
    points, rows = np.array(list(placed)), list(placed.values())
    if len(placed) < MIN_TOPOGRAPHY_CHANNELS:
        return None
    start, end = rhythms.task[0] + (rhythms.task[1] - rhythms.task[0]) / 4, rhythms.task[1]
    during = (rhythms.times >= min(start, rhythms.times[-1])) & (rhythms.times <= end)
    values = np.stack(
        [rhythms.band_percent(*edges)[:MAX_CLASSES, rows][..., during].mean(-1) for edges in BANDS.values()]
    )
    title = f"ERD (blue) and ERS (red), {start:.2g} to {end:.2g} s {_reference_label(rhythms)}"
    figure, grid = _grid(len(BANDS), values.shape[1], title, (2.7, 1.6), narrow=narrow)
    axis = np.linspace(-1.25, 1.25, 161)
    mesh = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    # Points far from every electrode stay blank, because no data supports an interpolation there.
    is_far = np.linalg.norm(mesh[:, None] - points, axis=-1).min(axis=1) > 0.4
    limit = _colour_limit(values)
    levels = np.linspace(-limit, limit, _CONTOUR_LEVELS + 1)
    for axes_row, band, maps in zip(grid, BANDS, values, strict=True):
        for axes, at_points, label in zip(axes_row, maps, _class_labels(rhythms), strict=False):
            surface = np.ma.array(RBFInterpolator(points, at_points, kernel="linear")(mesh), mask=is_far)
            image = axes.contourf(axis, axis, surface.reshape(len(axis), -1), levels, cmap=_COLOUR_MAP, extend="both")
            image.set_clip_path(axes.add_patch(Circle((0, 0), 1.2, fill=False, linewidth=1)))
            axes.plot([-0.14, 0, 0.14], [1.19, 1.34, 1.19], color="black", linewidth=1)
            axes.plot(*points.T, "k.", markersize=2.5)
            for text, x in (("L", -1.45), ("R", 1.45)):
                axes.text(x, 0, text, ha="center", va="center", color=GREY)
            axes.set(aspect="equal", xlim=(-1.5, 1.5), ylim=(-1.3, 1.4))
            axes.set_title(f"{label}\n{band}", fontsize=10)
            axes.set_axis_off()
    _add_colour_bar(figure, limit, narrow=narrow)
    return figure
