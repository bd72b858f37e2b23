"""A sweep's plot: a curve over one key, or heat maps over two, with a panel for each value of any others."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mibench.evaluation.result import Result
from mibench.reporting.seeds import SEED, Setting, by_setting
from mibench.reporting.style import GREY, RED, new_figure, plain, set_title

_MOST_LEGEND_LINES, _MOST_PANELS, _PANELS_IN_A_ROW = 10, 36, 3
_LEAST_FILLED = 0.5  # a search leaves most of its grid empty
# In inches
_WIDTH, _LETTER, _LINE, _WIDEST_CELL, _PANEL_HEIGHTS = 11.0, 0.068, 0.17, 1.3, (1.2, 7.0)
_LONGEST_TICK, _COLOURS = 42, "viridis"
Values = dict[str, list[str]]  # per key, in the order in which they are drawn


def _as_numbers(values: Sequence[str]) -> list[float] | None:
    try:
        numbers = [float(value) for value in values]
    except ValueError:
        return None
    return numbers if all(map(math.isfinite, numbers)) else None


def _values(settings: Sequence[Setting]) -> Values:
    """The keys that vary, those with the most values first."""
    found = {key: list(dict.fromkeys(one.swept[key] for one in settings)) for key in settings[0].swept}
    keys = sorted(found, key=lambda key: -len(found[key]))
    varying = [key for key in keys if len(found[key]) > 1] or keys[:1]
    return {key: sorted(found[key], key=float) if _as_numbers(found[key]) else found[key] for key in varying}


def sweep_figure(results: Sequence[Result]) -> Figure:
    """Invalid scores are drawn only if there are no others."""
    sound = [result for result in results if not result.leaky]
    drawn = sound or results
    settings = by_setting(drawn, pool_seeds=list(drawn[0].swept) != [SEED])
    if not settings[0].swept:
        settings = [Setting({"job": str(number)}, one.results) for number, one in enumerate(settings)]
    values, seeds = _values(settings), max(len(one.results) for one in settings)
    remarks = [f"mean and SD of {seeds} seeds"] if seeds > 1 else []
    remarks += ["invalid jobs left out"] if len(drawn) < len(results) else []
    remark, mark = f" ({'; '.join(remarks)})" if remarks else "", max(result.mark for result in drawn)
    counts = [len(one) for one in values.values()]
    if len(counts) > 1 and len(settings) > _LEAST_FILLED * math.prod(counts) and math.prod(counts[2:]) <= _MOST_PANELS:
        return _heat_maps(settings, values, remark, mark)
    return _curves(settings, values, remark, mark)


def _curves(settings: Sequence[Setting], values: Values, remark: str, mark: str) -> Figure:
    """Accuracy against the key with the most values; any other keys make one line each."""
    (key, labels), *others = values.items()
    numbers = _as_numbers(labels)
    place = dict(zip(labels, numbers or range(len(labels)), strict=True))
    names = [", ".join(f"{other}={one.swept[other]}" for other, _ in others) for one in settings]
    lines = defaultdict(list)
    for name, one in zip(names, settings, strict=True):
        lines[name if len(set(names)) <= _MOST_LEGEND_LINES else ""].append(one)
    figure, axes = new_figure(9.4, 4.4, bottom=0.6 if numbers else 1.2)
    for index, (name, members) in enumerate(lines.items()):
        members.sort(key=lambda one: place[one.swept[key]])
        x = np.array([place[one.swept[key]] for one in members], dtype=float)
        x += 0 if numbers else 0.06 * (index - (len(lines) - 1) / 2)
        test, low, high = np.array([(one.accuracy, *one.interval) for one in members]).T
        colour, label = f"C{index}", plain(name) or "test, with its 95% interval"
        if numbers and len(set(x)) == len(x) > 1:
            axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
            axes.plot(x, test, ".-", color=colour, label=label)
        else:
            axes.errorbar(x, test, (test - low, high - test), fmt="o", color=colour, capsize=3, label=label)
        if any(len(one.results) > 1 for one in members):
            sd = np.array([one.accuracy_sd or 0 for one in members])
            axes.vlines(x, test - sd, test + sd, colour, linewidth=9, alpha=0.4, label="" if index else "SD over seeds")
        # Under calibration the validation trials are other people's, and say nothing of the curve.
        if len(alone := [one.alone for one in members if one.alone is not None]) == len(x):
            style = "s--" if numbers else "s"
            axes.plot(x, alone, style, color=colour, markersize=3, label=None if index else "own trials alone")
        else:
            validation = [one.validation for one in members]
            axes.plot(x, validation, "x", color=colour, markersize=4, alpha=0.7, label=None if index else "validation")
    for index, chance in enumerate({round(one.chance, 2) for one in settings}):
        axes.axhline(chance, linestyle=":", color=GREY, label=None if index else "chance")
    if not numbers:
        axes.set_xticks(range(len(labels)), [plain(label, 20) for label in labels], rotation=20, ha="right")
    elif min(numbers) > 0 and max(numbers) / min(numbers) >= 50:
        axes.set_xscale("log")
    axes.set(xlabel=plain(key), ylabel="Accuracy")
    axes.legend(frameon=False, fontsize=9)
    set_title(axes, f"Accuracy against {key}{remark}", mark=mark)
    return figure


def _longest(labels: Sequence[str]) -> float:
    """The width of the longest label and a space, in inches."""
    return _LETTER * (1 + min(_LONGEST_TICK, max(map(len, labels))))


def _heat_maps(settings: Sequence[Setting], values: Values, remark: str, mark: str) -> Figure:
    first, second, *further = values
    # Long names read better down the side.
    x, y = sorted((first, second), key=lambda key: 0 if _as_numbers(values[key]) else _longest(values[key]))
    panels = defaultdict(list)
    for one in sorted(settings, key=lambda one: [values[key].index(one.swept[key]) for key in further]):
        panels["\n".join(plain(f"{key}={one.swept[key]}", _LONGEST_TICK) for key in further)].append(one)
    n_columns = 2 if len(panels) == 4 else min(len(panels), _PANELS_IN_A_ROW)
    n_rows = math.ceil(len(panels) / n_columns)
    left, right, top, gap = 0.6 + _longest(values[y]), 1.1, 0.7, 0.2
    width = min((_WIDTH - left - right) / n_columns - gap, _WIDEST_CELL * len(values[x]))
    height = float(np.clip(len(values[y]) * np.clip(width / len(values[x]), _LINE, 0.5), *_PANEL_HEIGHTS))
    is_upright = not _as_numbers(values[x]) and _longest(values[x]) > width / len(values[x])
    above, below = _LINE * len(further) + 0.1, 0.65 + (_longest(values[x]) if is_upright else 0)
    size = (max(8.0, left + n_columns * (width + gap) + right), top + n_rows * (above + height + below))
    figure = Figure(figsize=size, dpi=110)

    def axes_at(*inches: float) -> Axes:
        across, down, wide, high = inches
        return figure.add_axes((across / size[0], 1 - (down + high) / size[1], wide / size[0], high / size[1]))

    # Stretched over less than one job's interval, the colours would make noise look like a landscape.
    scores, interval = [one.accuracy for one in settings], np.median([np.ptp(one.interval) for one in settings])
    margin = max(0.0, interval - np.ptp(scores)) / 2
    scale = Normalize(min(scores) - margin, max(scores) + margin)
    for index, (title, members) in enumerate(panels.items()):
        row, column = divmod(index, n_columns)
        axes = axes_at(left + column * (width + gap), top + row * (above + height + below) + above, width, height)
        _draw_cells(axes, members, {x: values[x], y: values[y]}, scale, (width, height))
        axes.set_title(title, fontsize=10, y=1.0)
        axes.set_xlabel(plain(x))
        _set_ticks(axes, "x", values[x], width / (_LINE if is_upright else _longest(values[x])), is_upright)
        _set_ticks(axes, "y", values[y] if column == 0 else [], height / _LINE, False)
        if column == 0:
            axes.set_ylabel(plain(y))
    figure.colorbar(
        ScalarMappable(scale, _COLOURS),
        axes_at(left + n_columns * (width + gap), top + above, 0.15, height),
        label="Accuracy",
    )
    heading = f"{mark + ': ' if mark else ''}Test accuracy against {x} and {y}{remark}"
    chances = " to ".join(dict.fromkeys(f"{end(one.chance for one in settings):.2f}" for end in (min, max)))
    key = f"Framed: best on validation. A cell's 95% interval is about {interval:.2f} wide. Chance is {chances}."
    figure.text(0.5, 1 - 0.28 / size[1], plain(heading), ha="center", fontsize=11, color=RED if mark else "black")
    figure.text(0.5, 1 - 0.52 / size[1], key, ha="center", fontsize=9, color=GREY)
    return figure


def _draw_cells(
    axes: Axes, settings: Sequence[Setting], values: Values, scale: Normalize, inches: tuple[float, float]
) -> None:
    """A cell with no score stays white."""
    cells = {tuple(labels.index(one.swept[key]) for key, labels in values.items()): one for one in settings}
    grid = np.full([len(labels) for labels in values.values()], np.nan)
    width, height = np.divide(inches, grid.shape)
    for (column, row), one in cells.items():
        grid[column, row] = one.accuracy
        lines = [f"{one.accuracy:.3f}", *([] if one.accuracy_sd is None else [f"±{one.accuracy_sd:.3f}"])]
        text = "\n".join(lines) if height >= 0.8 * _LINE * len(lines) else " ".join(lines)
        if width >= _longest(text.splitlines()) and height >= 0.8 * _LINE:
            ink = "black" if scale(one.accuracy) > 0.55 else "white"
            axes.text(column, row, text, ha="center", va="center", fontsize=8, color=ink)
    axes.imshow(grid.T, cmap=_COLOURS, norm=scale, aspect="auto", origin="upper", interpolation="nearest")
    if _as_numbers([*values.values()][1]):
        axes.invert_yaxis()
    column, row = max(cells, key=lambda cell: cells[cell].validation)
    axes.add_patch(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, edgecolor=RED, linewidth=2, clip_on=False))


def _set_ticks(axes: Axes, side: str, labels: Sequence[str], room: float, is_upright: bool) -> None:
    """As many evenly spaced labels as there is `room` for."""
    places = range(0, len(labels), max(1, math.ceil(len(labels) / room - 0.05)))
    shown = [plain(labels[place], _LONGEST_TICK) for place in places]
    (axes.xaxis if side == "x" else axes.yaxis).set_ticks(places, shown, fontsize=8, rotation=90 if is_upright else 0)
