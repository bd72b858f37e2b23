"""Draws scalp maps, seen from above with the nose at the top."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from mibench.audit.scalp.maps import MapSet, ScalpMap
from mibench.data.electrodes.positions import position
from mibench.reporting.style import RED, figure_text

HEAD_RADIUS = 1.25
COLOURS = "RdBu_r"
MOST_DRAWN_MAPS = 24
_REACH = 0.4  # The scalp is left blank further than this from every electrode.
_COLUMNS = 3
_LEVELS = 21  # The number is odd, so that the values around zero share one neutral colour.
_LEAST_SCALE = 2  # In thresholds. Noise then stays in the pale half of the colours.
PALE_COLOURS = ListedColormap(colormaps[COLOURS](np.linspace(0.38, 0.62, _LEVELS)))


def map_mark(mark: str, *, is_above_chance: bool) -> str:
    """Return the warning with which the title of a scalp map starts, if it needs one."""
    return ", ".join(filter(None, (mark, "" if is_above_chance else "NOT CLEARLY ABOVE CHANCE")))


def draw_head(axes: Axes) -> Circle:
    """Draw the outline of the head, and return its circle."""
    axes.plot([-0.13, 0, 0.13], HEAD_RADIUS + np.array([0, 0.14, 0]), color="black", linewidth=1)
    axes.set(xlim=(-1.3, 1.3), ylim=(-1.3, 1.42), aspect="equal")
    axes.set_axis_off()
    axes.add_patch(outline := Circle((0, 0), HEAD_RADIUS, fill=False, zorder=2))
    return outline


def placed_channels(one: MapSet) -> dict[int, tuple[float, float]]:
    return {index: place for index, name in enumerate(one.channels) if (place := position(name))}


def _fields(places: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return a grid's coordinates along one side, and the values (channels, maps) on it as (maps, front, right).

    MNE's `plot_topomap` would colour the whole head from three electrodes, and imports pyplot.
    """
    from scipy.interpolate import RBFInterpolator

    line = np.linspace(-HEAD_RADIUS, HEAD_RADIUS, 81)
    grid = np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)
    # The smoothing allows two channels at one position.
    fields = RBFInterpolator(places, values, kernel="linear", smoothing=1e-6)(grid)
    fields[np.linalg.norm(grid[:, None] - places, axis=-1).min(axis=1) > _REACH] = np.nan
    return line, fields.T.reshape(-1, len(line), len(line))


def _panel_title(one: MapSet, scalp_map: ScalpMap) -> str:
    if one.kind == "components":
        title = f"{scalp_map.name.removeprefix('component ')}: {scalp_map.band}"
        return f"{title}\nin {scalp_map.found_in_folds} of {one.n_folds} folds" if one.n_folds > 1 else title
    if one.kind == "attributions":
        return scalp_map.band
    measure, _, span = scalp_map.name.partition(" at ")
    return f"{span or scalp_map.band}\n{measure}"


def maps_figure(one: MapSet, title: str, label: str, *, mark: str, is_above_chance: bool) -> Figure | None:
    """Draw a set of maps on one colour scale with this label. Return None if no channel has a known position.

    A model has patterns even if it has fitted only noise. So unless it is above chance, they are pale and unmarked.
    """
    if not (placed := placed_channels(one)):
        return None
    maps, places = one.maps[:MOST_DRAWN_MAPS], np.array(list(placed.values()))
    values = np.array([scalp_map.values for scalp_map in maps]).T[list(placed)]
    noise = max(scalp_map.thresholds[index] if scalp_map.thresholds else 0 for scalp_map in maps for index in placed)
    scale = max(np.abs(values).max(), _LEAST_SCALE * noise, 1e-12)
    n_rows, n_columns = math.ceil(len(maps) / _COLUMNS), min(len(maps), _COLUMNS)
    n_columns = 2 if len(maps) == 4 else n_columns
    figure = Figure(figsize=(4.6, 1.15 + 1.85 * n_rows), dpi=110, layout="constrained")
    panels = [figure.add_subplot(n_rows, n_columns, number + 1) for number in range(len(maps))]
    line, fields = _fields(places, values)
    levels = np.linspace(-scale, scale, _LEVELS + 1)
    colours = ScalarMappable(Normalize(-scale, scale), COLOURS if is_above_chance else PALE_COLOURS)
    for axes, scalp_map, field in zip(panels, maps, fields, strict=True):
        filled = axes.contourf(line, line, field, levels, cmap=colours.cmap, norm=colours.norm, extend="both")
        filled.set_clip_path(draw_head(axes))
        axes.plot(*places.T, ".", color="0.35", markersize=1.2)
        if is_above_chance and (clear := [placed[index] for index in scalp_map.clear_channels() if index in placed]):
            axes.plot(*np.transpose(clear), "o", markersize=3, color="white", mec="black", mew=0.6)
        axes.set_title(_panel_title(one, scalp_map), fontsize=9, pad=2)
    figure.colorbar(colours, ax=panels, location="bottom", aspect=30, shrink=0.8, label=label, ticks=MaxNLocator(5))
    warning = map_mark(mark, is_above_chance=is_above_chance)
    text = figure_text(f"{warning}:\n{title}" if warning else title)
    figure.suptitle(text, fontsize=11, color=RED if warning else "black")
    return figure
