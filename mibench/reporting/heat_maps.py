"""The heat maps of a sweep over two keys, with a panel for each combination of any further keys."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mibench.evaluation.swept_keys import is_setting
from mibench.reporting.seeds import Setting
from mibench.reporting.style import COLUMN_WIDTH, GREY, RED, figure_text
from mibench.reporting.swept_values import Values, as_numbers, has_interval

_PANELS_IN_A_ROW, _LONGEST_TICK, _COLOURS = 3, 42, "viridis"
# These sizes are in inches.
_FIGURE_WIDTH, _LETTER_WIDTH, _LINE_HEIGHT, _WIDEST_CELL, _PANEL_HEIGHTS = 11.0, 0.068, 0.17, 1.3, (1.2, 7.0)
_NARROW_PANELS_HEIGHT, _NARROWEST_PANEL = 6.0, 0.85


def _label_width(labels: Sequence[str]) -> float:
    """Return the width of the longest label plus one space, in inches."""
    return _LETTER_WIDTH * (1 + min(_LONGEST_TICK, max(map(len, labels))))


class HeatMaps:
    """Accuracy over the two keys with the most values, which can be drawn for a page or for a paper's column."""

    def __init__(self, settings: Sequence[Setting], values: Values, remark: str, mark: str) -> None:
        self.settings, self.values, self.remark, self.mark = settings, values, remark, mark
        first, second, *self.further = values
        # The key with the longer labels goes on the y axis, where they are easier to read.
        self.x, self.y = sorted(
            (first, second), key=lambda key: 0 if as_numbers(values[key]) else _label_width(values[key])
        )
        self.panels: dict[tuple[str, ...], list[Setting]] = defaultdict(list)
        for one in sorted(settings, key=lambda one: [values[key].index(one.swept[key]) for key in self.further]):
            self.panels[tuple(f"{key}={one.swept[key]}" for key in self.further)].append(one)
        # The colour scale spans at least one job's 95% interval. A narrower one would make noise look like an effect.
        scores, self.interval = [one.accuracy for one in settings], np.median([np.ptp(s.interval) for s in settings])
        margin = max(0.0, self.interval - np.ptp(scores)) / 2
        self.scale = Normalize(min(scores) - margin, max(scores) + margin)
        # Only cells that differ in settings alone compete. Nothing is chosen between models or datasets.
        self.reported_keys = [key for key in values if not is_setting(key)]
        rivals = defaultdict(list)
        for one in settings:
            rivals[tuple(one.swept[key] for key in self.reported_keys)].append(one)
        self.framed = [max(cells, key=lambda one: one.validation).swept for cells in rivals.values() if len(cells) > 1]

    def wide_figure(self) -> Figure:
        """Draw the figure of a page. It has fixed margins, because automatic layout is slow for many panels."""
        columns, rows = self.values[self.x], self.values[self.y]
        n_columns = 2 if len(self.panels) == 4 else min(len(self.panels), _PANELS_IN_A_ROW)
        n_rows = math.ceil(len(self.panels) / n_columns)
        left, right, top, gap = 0.6 + _label_width(rows), 1.1, 0.7, 0.2
        width = min((_FIGURE_WIDTH - left - right) / n_columns - gap, _WIDEST_CELL * len(columns))
        height = float(np.clip(len(rows) * np.clip(width / len(columns), _LINE_HEIGHT, 0.5), *_PANEL_HEIGHTS))
        is_rotated = not as_numbers(columns) and _label_width(columns) > width / len(columns)
        above, below = _LINE_HEIGHT * len(self.further) + 0.1, 0.65 + (_label_width(columns) if is_rotated else 0)
        size = (max(8.0, left + n_columns * (width + gap) + right), top + n_rows * (above + height + below))
        figure = Figure(figsize=size, dpi=110)

        def axes_at(*inches: float) -> Axes:
            """Add axes, given their distances from the left and top edges, their width and their height."""
            from_left, from_top, axes_width, axes_height = np.divide(inches, size * 2)
            return figure.add_axes((from_left, 1 - from_top - axes_height, axes_width, axes_height))

        for index, title in enumerate(self.panels):
            row, column = divmod(index, n_columns)
            axes = axes_at(left + column * (width + gap), top + row * (above + height + below) + above, width, height)
            self._draw_cells(axes, title, (width, height))
            self._label_x(axes, width / (_LINE_HEIGHT if is_rotated else _label_width(columns)), is_rotated)
            axes.set_xlabel(figure_text(self.x))
            if column == 0:
                self._label_y(axes, height / _LINE_HEIGHT)
                axes.set_ylabel(figure_text(self.y))
        colour_axes = axes_at(left + n_columns * (width + gap), top + above, 0.15, height)
        figure.colorbar(ScalarMappable(self.scale, _COLOURS), colour_axes, label="Accuracy")
        self._add_heading(figure)
        return figure

    def narrow_figure(self) -> Figure:
        """Draw the figure of a paper's column. Panels stand side by side only if one stack would be too tall."""
        columns, rows = self.values[self.x], self.values[self.y]
        room, above = COLUMN_WIDTH - 0.3 - min(1.5, _label_width(rows)), 0.13 * len(self.further) + 0.1
        for n_columns in range(1, max(1, int(room / _NARROWEST_PANEL)) + 1):
            n_rows, width = math.ceil(len(self.panels) / n_columns), room / n_columns - 0.1
            height = max(0.5, len(rows) * float(np.clip(width / len(columns), 0 if as_numbers(rows) else 0.13, 0.3)))
            if n_rows * (above + height) <= _NARROW_PANELS_HEIGHT:
                break
        figure = Figure(figsize=(COLUMN_WIDTH, n_rows * (above + height) + 0.9), layout="constrained")
        grid = figure.add_gridspec(n_rows, n_columns)
        for index, title in enumerate(self.panels):
            axes = figure.add_subplot(grid[index])
            self._draw_cells(axes, title, (width * 8 / 7, height * 8 / 7))  # Its 8-point text will shrink to 7.
            if index + n_columns >= len(self.panels):
                self._label_x(axes, width / _label_width(columns) if as_numbers(columns) else len(columns), False)
            if index % n_columns == 0:
                self._label_y(axes, height / _LINE_HEIGHT if as_numbers(rows) else len(rows))
        figure.supxlabel(figure_text(self.x), fontsize=10)
        figure.supylabel(figure_text(self.y), fontsize=10)
        colours, gap = ScalarMappable(self.scale, _COLOURS), 0.2 / figure.get_figheight()
        figure.colorbar(colours, ax=figure.axes, location="top", label="Accuracy", aspect=30, pad=gap)
        self._add_heading(figure)
        return figure

    def _add_heading(self, figure: Figure) -> None:
        settings, height = self.settings, figure.get_figheight()
        heading = f"{self.mark + ': ' if self.mark else ''}Test accuracy against {self.x} and {self.y}{self.remark}"
        chances = " to ".join(dict.fromkeys(f"{end(one.chance for one in settings):.2f}" for end in (min, max)))
        spread = f"A cell's 95% interval is about {self.interval:.2f} wide"
        spread = spread if all(map(has_interval, settings)) else "The subjects are too few for an interval"
        for_each = f" for each {' and '.join(self.reported_keys)}" if self.reported_keys else ""
        frames = f"Framed: best on validation{for_each}. " if self.framed else ""
        caption, colour = f"{frames}{spread}. Chance is {chances}.", RED if self.mark else "black"
        figure.text(0.5, 1 - 0.28 / height, figure_text(heading), ha="center", fontsize=11, color=colour)
        figure.text(0.5, 1 - 0.52 / height, figure_text(caption, 300), ha="center", fontsize=9, color=GREY)

    def _draw_cells(self, axes: Axes, title: tuple[str, ...], inches: tuple[float, float]) -> None:
        """Draw one heat map, with the scores if its cells have room for them. A cell with no score stays white."""
        columns, rows = self.values[self.x], self.values[self.y]
        grid = np.full((len(columns), len(rows)), np.nan)
        width, height = np.divide(inches, grid.shape)
        for one in self.panels[title]:
            column, row = columns.index(one.swept[self.x]), rows.index(one.swept[self.y])
            grid[column, row] = one.accuracy
            if text := _cell_text(one, width, height):
                text_colour = "black" if self.scale(one.accuracy) > 0.55 else "white"
                axes.text(column, row, text, ha="center", va="center", fontsize=8, color=text_colour)
            if one.swept in self.framed:
                corner = (column - 0.5, row - 0.5)
                axes.add_patch(Rectangle(corner, 1, 1, fill=False, color=RED, linewidth=2, clip_on=False, zorder=3))
        axes.imshow(grid.T, cmap=_COLOURS, norm=self.scale, aspect="auto", origin="upper", interpolation="nearest")
        if as_numbers(rows):
            axes.invert_yaxis()
        axes.set(xticks=[], yticks=[])
        axes.set_title("\n".join(figure_text(line, _LONGEST_TICK) for line in title), fontsize=10, y=1.0)

    def _label_x(self, axes: Axes, max_labels: float, is_rotated: bool) -> None:
        axes.set_xticks(*_ticks(self.values[self.x], max_labels), fontsize=8, rotation=90 if is_rotated else 0)

    def _label_y(self, axes: Axes, max_labels: float) -> None:
        axes.set_yticks(*_ticks(self.values[self.y], max_labels), fontsize=8)


def _cell_text(setting: Setting, width: float, height: float) -> str:
    """Return the fullest form of a score that fits a cell of this size in inches, or nothing."""
    mean, sd = f"{setting.accuracy:.3f}", [] if setting.accuracy_sd is None else [f"±{setting.accuracy_sd:.3f}"]
    forms = [mean, *sd], [" ".join([mean, *sd])], [mean], [f"{setting.accuracy:.2f}"]
    fitting = (lines for lines in forms if width >= _label_width(lines) and height >= 0.8 * _LINE_HEIGHT * len(lines))
    return "\n".join(next(fitting, []))


def _ticks(labels: Sequence[str], max_labels: float) -> tuple[range, list[str]]:
    """Return evenly spaced ticks and their labels, about as many as `max_labels` allows."""
    places = range(0, len(labels), max(1, math.ceil(len(labels) / max_labels - 0.05)))
    return places, [figure_text(labels[place], _LONGEST_TICK) for place in places]
