"""The plot of a sweep: a curve over one swept key, or heat maps over two, with panels for any further keys."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mibench.evaluation.result import Result, has_few_subjects
from mibench.reporting.seeds import SEED, Setting, by_setting
from mibench.reporting.style import GREY, RED, figure_text, new_figure, set_title

_MOST_LEGEND_LINES, _MOST_PANELS, _PANELS_IN_A_ROW = 10, 36, 3
_MIN_FILLED_SHARE = 0.5  # A heat map needs more than this share of its cells. A search leaves most of them empty.
# These sizes are in inches.
_FIGURE_WIDTH, _LETTER_WIDTH, _LINE_HEIGHT, _WIDEST_CELL, _PANEL_HEIGHTS = 11.0, 0.068, 0.17, 1.3, (1.2, 7.0)
_LONGEST_TICK, _COLOURS = 42, "viridis"
Values = dict[str, list[str]]  # The values of each swept key, in the order in which they are drawn.


def _as_numbers(values: Sequence[str]) -> list[float] | None:
    """Return the values as numbers, or None unless all are finite numbers."""
    try:
        numbers = [float(value) for value in values]
    except ValueError:
        return None
    return numbers if all(map(math.isfinite, numbers)) else None


def _swept_values(settings: Sequence[Setting]) -> Values:
    """Return the values of the keys that vary, starting with the key that has the most. Numbers are sorted."""
    found = {key: list(dict.fromkeys(one.swept[key] for one in settings)) for key in settings[0].swept}
    keys = sorted(found, key=lambda key: -len(found[key]))
    varying = [key for key in keys if len(found[key]) > 1] or keys[:1]
    return {key: sorted(found[key], key=float) if _as_numbers(found[key]) else found[key] for key in varying}


def sweep_figure(results: Sequence[Result]) -> Figure:
    """Plot test accuracy against the swept keys. Invalid scores are drawn only if there are no valid ones."""
    valid = [result for result in results if not result.leaky]
    drawn = valid or results
    settings = by_setting(drawn, pool_seeds=list(drawn[0].swept) != [SEED])
    if not settings[0].swept:
        settings = [Setting({"job": str(number)}, one.results) for number, one in enumerate(settings)]
    values, seeds = _swept_values(settings), max(len(one.results) for one in settings)
    remarks = [f"mean and SD of {seeds} seeds"] if seeds > 1 else []
    remarks += ["invalid jobs left out"] if len(drawn) < len(results) else []
    remark, mark = f" ({'; '.join(remarks)})" if remarks else "", max(result.mark for result in drawn)
    counts = [len(one) for one in values.values()]
    if (
        len(counts) > 1
        and len(settings) > _MIN_FILLED_SHARE * math.prod(counts)
        and math.prod(counts[2:]) <= _MOST_PANELS
    ):
        return _heat_maps(settings, values, remark, mark)
    return _curves(settings, values, remark, mark)


def _has_interval(setting: Setting) -> bool:
    return not has_few_subjects(setting.results[0].n_subjects)


def _curves(settings: Sequence[Setting], values: Values, remark: str, mark: str) -> Figure:
    """Plot accuracy against the key with the most values, with a line for each combination of the other keys."""
    (key, labels), *others = values.items()
    numbers = _as_numbers(labels)
    place = dict(zip(labels, numbers or range(len(labels)), strict=True))
    names = [", ".join(f"{other}={one.swept[other]}" for other, _ in others) for one in settings]
    lines = defaultdict(list)
    for name, one in zip(names, settings, strict=True):
        lines[name if len(set(names)) <= _MOST_LEGEND_LINES else ""].append(one)
    figure, axes = new_figure(9.4, 4.4, left=0.9, bottom=0.6 if numbers else 1.2)
    test_label = "test, with its 95% interval" if any(map(_has_interval, settings)) else "test"
    for index, (name, members) in enumerate(lines.items()):
        members.sort(key=lambda one: place[one.swept[key]])
        x = np.array([place[one.swept[key]] for one in members], dtype=float)
        x += 0 if numbers else 0.06 * (index - (len(lines) - 1) / 2)
        test = np.array([one.accuracy for one in members])
        low, high = np.array([one.interval if _has_interval(one) else (np.nan, np.nan) for one in members]).T
        colour, label = f"C{index}", figure_text(name) or test_label
        if numbers and len(set(x)) == len(x) > 1:
            axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
            axes.plot(x, test, ".-", color=colour, label=label)
        else:
            axes.errorbar(x, test, (test - low, high - test), fmt="o", color=colour, capsize=3, label=label)
        for position, one in zip(x, members, strict=True):
            if not _has_interval(one):
                scores = list(one.subject_accuracies.values())
                axes.plot([position] * len(scores), scores, "_", color=colour, alpha=0.6)
        if any(len(one.results) > 1 for one in members):
            sd = np.array([one.accuracy_sd or 0 for one in members])
            axes.vlines(x, test - sd, test + sd, colour, linewidth=9, alpha=0.4, label="" if index else "SD over seeds")
        # Under calibration the validation trials come from other subjects, so their accuracy is not drawn.
        if len(alone := [one.alone for one in members if one.alone is not None]) == len(x):
            style = "s--" if numbers else "s"
            axes.plot(x, alone, style, color=colour, markersize=3, label=None if index else "own trials alone")
        else:
            validation = [one.validation for one in members]
            axes.plot(x, validation, "x", color=colour, markersize=4, alpha=0.7, label=None if index else "validation")
    if not all(map(_has_interval, settings)):
        axes.plot([], [], "_", color=GREY, label="each subject (too few for an interval)")
    for index, chance in enumerate({round(one.chance, 2) for one in settings}):
        axes.axhline(chance, linestyle=":", color=GREY, label=None if index else "chance")
    if not numbers:
        axes.set_xticks(range(len(labels)), [figure_text(label, 20) for label in labels], rotation=20, ha="right")
    elif min(numbers) > 0 and max(numbers) / min(numbers) >= 50:
        axes.set_xscale("log")
    axes.set(xlabel=figure_text(key), ylabel="Accuracy")
    axes.legend(frameon=False, fontsize=9)
    set_title(axes, f"Accuracy against {key}{remark}", mark=mark)
    return figure


def _label_width(labels: Sequence[str]) -> float:
    """Return the width of the longest label plus one space, in inches."""
    return _LETTER_WIDTH * (1 + min(_LONGEST_TICK, max(map(len, labels))))


def _heat_maps(settings: Sequence[Setting], values: Values, remark: str, mark: str) -> Figure:
    """Draw accuracy over the two keys with the most values, with a panel for each combination of the other keys."""
    first, second, *further = values
    # The key with the longer labels goes on the y axis, where they are easier to read.
    x, y = sorted((first, second), key=lambda key: 0 if _as_numbers(values[key]) else _label_width(values[key]))
    panels = defaultdict(list)
    for one in sorted(settings, key=lambda one: [values[key].index(one.swept[key]) for key in further]):
        title = "\n".join(figure_text(f"{key}={one.swept[key]}", _LONGEST_TICK) for key in further)
        panels[title].append(one)
    n_columns = 2 if len(panels) == 4 else min(len(panels), _PANELS_IN_A_ROW)
    n_rows = math.ceil(len(panels) / n_columns)
    left, right, top, gap = 0.6 + _label_width(values[y]), 1.1, 0.7, 0.2
    width = min((_FIGURE_WIDTH - left - right) / n_columns - gap, _WIDEST_CELL * len(values[x]))
    height = float(np.clip(len(values[y]) * np.clip(width / len(values[x]), _LINE_HEIGHT, 0.5), *_PANEL_HEIGHTS))
    is_rotated = not _as_numbers(values[x]) and _label_width(values[x]) > width / len(values[x])
    above, below = _LINE_HEIGHT * len(further) + 0.1, 0.65 + (_label_width(values[x]) if is_rotated else 0)
    size = (max(8.0, left + n_columns * (width + gap) + right), top + n_rows * (above + height + below))
    figure = Figure(figsize=size, dpi=110)

    def axes_at(*inches: float) -> Axes:
        """Add axes, given their distances from the left and top edges, their width and their height."""
        from_left, from_top, axes_width, axes_height = inches
        return figure.add_axes(
            (from_left / size[0], 1 - (from_top + axes_height) / size[1], axes_width / size[0], axes_height / size[1])
        )

    # The colour scale spans at least one job's 95% interval. A narrower one would make noise look like an effect.
    scores, interval = [one.accuracy for one in settings], np.median([np.ptp(one.interval) for one in settings])
    margin = max(0.0, interval - np.ptp(scores)) / 2
    scale = Normalize(min(scores) - margin, max(scores) + margin)
    for index, (title, members) in enumerate(panels.items()):
        row, column = divmod(index, n_columns)
        axes = axes_at(left + column * (width + gap), top + row * (above + height + below) + above, width, height)
        _draw_cells(axes, members, {x: values[x], y: values[y]}, scale, (width, height))
        axes.set_title(title, fontsize=10, y=1.0)
        axes.set_xlabel(figure_text(x))
        _set_ticks(axes, "x", values[x], width / (_LINE_HEIGHT if is_rotated else _label_width(values[x])), is_rotated)
        _set_ticks(axes, "y", values[y] if column == 0 else [], height / _LINE_HEIGHT, False)
        if column == 0:
            axes.set_ylabel(figure_text(y))
    figure.colorbar(
        ScalarMappable(scale, _COLOURS),
        axes_at(left + n_columns * (width + gap), top + above, 0.15, height),
        label="Accuracy",
    )
    heading = f"{mark + ': ' if mark else ''}Test accuracy against {x} and {y}{remark}"
    chances = " to ".join(dict.fromkeys(f"{end(one.chance for one in settings):.2f}" for end in (min, max)))
    spread = f"A cell's 95% interval is about {interval:.2f} wide"
    spread = spread if all(map(_has_interval, settings)) else "The subjects are too few for an interval"
    caption = f"Framed: best on validation. {spread}. Chance is {chances}."
    figure.text(0.5, 1 - 0.28 / size[1], figure_text(heading), ha="center", fontsize=11, color=RED if mark else "black")
    figure.text(0.5, 1 - 0.52 / size[1], caption, ha="center", fontsize=9, color=GREY)
    return figure


def _draw_cells(
    axes: Axes, settings: Sequence[Setting], values: Values, scale: Normalize, inches: tuple[float, float]
) -> None:
    """Draw one heat map, and frame the cell with the best validation accuracy. A cell with no score stays white."""
    cells = {tuple(labels.index(one.swept[key]) for key, labels in values.items()): one for one in settings}
    grid = np.full([len(labels) for labels in values.values()], np.nan)
    width, height = np.divide(inches, grid.shape)
    for (column, row), one in cells.items():
        grid[column, row] = one.accuracy
        lines = [f"{one.accuracy:.3f}", *([] if one.accuracy_sd is None else [f"±{one.accuracy_sd:.3f}"])]
        text = "\n".join(lines) if height >= 0.8 * _LINE_HEIGHT * len(lines) else " ".join(lines)
        if width >= _label_width(text.splitlines()) and height >= 0.8 * _LINE_HEIGHT:
            text_colour = "black" if scale(one.accuracy) > 0.55 else "white"
            axes.text(column, row, text, ha="center", va="center", fontsize=8, color=text_colour)
    axes.imshow(grid.T, cmap=_COLOURS, norm=scale, aspect="auto", origin="upper", interpolation="nearest")
    if _as_numbers([*values.values()][1]):
        axes.invert_yaxis()
    column, row = max(cells, key=lambda cell: cells[cell].validation)
    axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, edgecolor=RED, linewidth=2, clip_on=False))


def _set_ticks(axes: Axes, axis: str, labels: Sequence[str], max_labels: float, is_rotated: bool) -> None:
    """Set evenly spaced tick labels on the x or y axis, about as many as `max_labels` allows."""
    places = range(0, len(labels), max(1, math.ceil(len(labels) / max_labels - 0.05)))
    shown = [figure_text(labels[place], _LONGEST_TICK) for place in places]
    (axes.xaxis if axis == "x" else axes.yaxis).set_ticks(places, shown, fontsize=8, rotation=90 if is_rotated else 0)
