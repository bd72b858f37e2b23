"""Figures of the signals themselves: spectra, and ERD/ERS over time, frequency and the scalp."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from mibench.data.electrodes.positions import position
from mibench.inspection.erd import Rhythms
from mibench.reporting.style import BLUE, GREY, ORANGE, RED, figure_text

BANDS = {"mu, 8-12 Hz": (8, 12), "beta, 13-30 Hz": (13, 30)}
MIN_TOPOGRAPHY_CHANNELS = 5  # A topography needs this many channels with a known position.
MAX_CLASSES = 8
_COLOURS = (BLUE, ORANGE, "#2e8b57", RED, "#7c4dab", GREY, "#17a2b8", "#8c6d31")
_MOTOR_SITES = {"C3": (-0.5, 0.0), "Cz": (0.0, 0.0), "C4": (0.5, 0.0)}
_CHANGE_LABEL = "Power change (%)"


def motor_channels(ch_names: tuple[str, ...]) -> list[int]:
    """Return the indices of C3, Cz and C4, or of the nearest channel to each.

    If no channel has a known position, return the first three.
    """
    placed = {row: place for row, name in enumerate(ch_names) if (place := position(name))}
    if not placed:
        return list(range(min(3, len(ch_names))))
    nearest = (min(placed, key=lambda row: math.dist(placed[row], site)) for site in _MOTOR_SITES.values())
    return list(dict.fromkeys(nearest))


def _grid(rows: int, columns: int, title: str, *, height: float = 2.3, share: bool = True) -> tuple[Figure, np.ndarray]:
    figure = Figure(figsize=(max(6.5, 3.0 * columns + 1), height * rows + 1), dpi=110, layout="constrained")
    figure.suptitle(title, fontsize=11)
    return figure, figure.subplots(rows, columns, sharex=share, sharey=share, squeeze=False)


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


def spectra_figure(rhythms: Rhythms) -> Figure:
    rows = motor_channels(rhythms.ch_names)
    figure, grid = _grid(
        1, len(rows), f"Spectra, {rhythms.task[0]:.2g} to {rhythms.task[1]:.2g} s from the cue", height=2.8
    )
    shown = (rhythms.spectrum_freqs >= 1) & (rhythms.spectrum_freqs <= 70)
    for axes, row in zip(grid[0], rows, strict=True):
        _draw_lines(axes, rhythms.spectrum_freqs[shown], rhythms.spectra[:, row][:, shown], rhythms)
        axes.set(yscale="log", title=figure_text(rhythms.ch_names[row]), xlabel="Frequency (Hz)")
    grid[0, 0].set_ylabel("Power (µV²/Hz)")
    _add_legend(figure, grid[0, 0])
    return figure


def time_course_figure(rhythms: Rhythms) -> Figure:
    rows = motor_channels(rhythms.ch_names)
    figure, grid = _grid(len(BANDS), len(rows), f"ERD (below 0) and ERS (above), {_reference_label(rhythms)} (shaded)")
    for axes_row, (band, edges) in zip(grid, BANDS.items(), strict=True):
        percent = rhythms.band_percent(*edges)
        for axes, row in zip(axes_row, rows, strict=True):
            axes.axvspan(*rhythms.reference, color=GREY, alpha=0.15, linewidth=0)
            axes.axhline(0, color=GREY, linewidth=0.8)
            axes.axvline(0, color=GREY, linewidth=0.8, linestyle="--")
            _draw_lines(axes, rhythms.times, percent[:, row], rhythms)
            axes.set_title(figure_text(f"{rhythms.ch_names[row]}: {band}"), fontsize=10)
        axes_row[0].set_ylabel(_CHANGE_LABEL)
    for axes in grid[-1]:
        axes.set_xlabel("Time from the cue (s)")
    _add_legend(figure, grid[0, 0])
    return figure


def time_frequency_figure(rhythms: Rhythms) -> Figure:
    rows = motor_channels(rhythms.ch_names)
    percent = rhythms.percent()[:MAX_CLASSES, rows]
    figure, grid = _grid(len(percent), len(rows), f"ERD (blue) and ERS (red), {_reference_label(rhythms)}")
    limit = _colour_limit(percent)
    for axes_row, maps, label in zip(grid, percent, _class_labels(rhythms), strict=False):
        for axes, values, row in zip(axes_row, maps, rows, strict=True):
            mesh = axes.pcolormesh(rhythms.times, rhythms.freqs, values, cmap="RdBu_r", vmin=-limit, vmax=limit)
            axes.axvline(0, color="black", linewidth=0.8, linestyle="--")
            axes.set_title(f"{figure_text(rhythms.ch_names[row])}: {label}", fontsize=10)
        axes_row[0].set_ylabel("Frequency (Hz)")
    for axes in grid[-1]:
        axes.set_xlabel("Time from the cue (s)")
    figure.colorbar(mesh, ax=grid, label=_CHANGE_LABEL, extend="both", aspect=30)
    return figure


def topography_figure(rhythms: Rhythms) -> Figure | None:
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
    figure, grid = _grid(len(BANDS), values.shape[1], title, height=2.7)
    axis = np.linspace(-1.25, 1.25, 161)
    mesh = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    # Points far from every electrode stay blank, because no data supports an interpolation there.
    is_far = np.linalg.norm(mesh[:, None] - points, axis=-1).min(axis=1) > 0.4
    limit = _colour_limit(values)
    for axes_row, band, maps in zip(grid, BANDS, values, strict=True):
        for axes, at_points, label in zip(axes_row, maps, _class_labels(rhythms), strict=False):
            surface = np.ma.array(RBFInterpolator(points, at_points, kernel="linear")(mesh), mask=is_far)
            image = axes.pcolormesh(axis, axis, surface.reshape(len(axis), -1), cmap="RdBu_r", vmin=-limit, vmax=limit)
            image.set_clip_path(axes.add_patch(Circle((0, 0), 1.2, fill=False, linewidth=1)))
            axes.plot([-0.14, 0, 0.14], [1.19, 1.34, 1.19], color="black", linewidth=1)
            axes.plot(*points.T, "k.", markersize=2.5)
            for text, x in (("L", -1.4), ("R", 1.4)):
                axes.text(x, 0, text, ha="center", va="center", color=GREY)
            axes.set(aspect="equal", xlim=(-1.5, 1.5), ylim=(-1.3, 1.4))
            axes.set_title(f"{label}\n{band}", fontsize=10)
            axes.set_axis_off()
    figure.colorbar(image, ax=grid, label=_CHANGE_LABEL, extend="both", aspect=30, shrink=0.8)
    return figure
