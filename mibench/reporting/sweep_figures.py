"""The plot of a sweep: a curve over one swept key, a learning curve, or heat maps over two keys or more."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mibench.evaluation.result import Result
from mibench.evaluation.swept_keys import SEED
from mibench.reporting.heat_maps import HeatMaps
from mibench.reporting.pages import Picture
from mibench.reporting.seeds import Setting, by_setting
from mibench.reporting.style import COLUMN_WIDTH, GREY, figure_text, new_figure, set_title
from mibench.reporting.swept_values import Values, as_numbers, has_interval, swept_values

_MOST_LEGEND_LINES, _MOST_PANELS, _MOST_TICKS, _MOST_NAMES_IN_A_COLUMN = 10, 36, 10, 22
_MIN_FILLED_SHARE = 0.5  # A heat map needs more than this share of its cells. A search leaves most of them empty.
_TRAINING_SIZES = {"protocol.max_subjects": "Training subjects", "protocol.max_trials": "Training trials"}


def sweep_picture(results: Sequence[Result]) -> Picture:
    draw = partial(sweep_figure, results)
    return Picture.of("Accuracy against the swept settings", draw(), narrow=partial(draw, narrow=True))


def sweep_figure(results: Sequence[Result], *, narrow: bool = False) -> Figure:
    """Plot test accuracy against the swept keys. Invalid scores are drawn only if there are no valid ones."""
    valid = [result for result in results if not result.leaky]
    drawn = valid or results
    settings = by_setting(drawn, pool_seeds=list(drawn[0].swept) != [SEED])
    if not settings[0].swept:
        settings = [Setting({"job": str(number)}, one.results) for number, one in enumerate(settings)]
    values, seeds = swept_values(settings), max(len(one.results) for one in settings)
    remarks = [f"mean and SD of {seeds} seeds"] if seeds > 1 else []
    remarks += ["invalid jobs left out"] if len(drawn) < len(results) else []
    remark, mark = f" ({'; '.join(remarks)})" if remarks else "", max(result.mark for result in drawn)
    if size_key := next((key for key in values if key in _TRAINING_SIZES), None):
        sized = _with_true_sizes(settings, size_key)
        # A user's protocol may have such a key of its own, and then the size of `null` is not known.
        if as_numbers([one.swept[size_key] for one in sized]):
            return _learning_curves(sized, size_key, remark, mark)
    counts = [len(one) for one in values.values()]
    if (
        len(counts) > 1
        and len(settings) > _MIN_FILLED_SHARE * math.prod(counts)
        and math.prod(counts[2:]) <= _MOST_PANELS
    ):
        maps = HeatMaps(settings, values, remark, mark)
        return maps.narrow_figure() if narrow else maps.wide_figure()
    key, labels = next(iter(values.items()))
    if narrow and not as_numbers(labels) and len(labels) > _MOST_NAMES_IN_A_COLUMN:
        return _curves_in_rows(settings, values, f"Accuracy against {key}{remark}", mark)
    figure, axes = new_figure(9.4, 4.4, left=0.9, bottom=0.6 if as_numbers(labels) else 1.2)
    _draw_curves(axes, settings, values)
    set_title(axes, f"Accuracy against {key}{remark}", mark=mark)
    return figure


def _curves_in_rows(settings: Sequence[Setting], values: Values, title: str, mark: str) -> Figure:
    """Continue the x axis over several rows, so that every value keeps its name in a paper's column."""
    n_values = len(next(iter(values.values())))
    n_rows = math.ceil(n_values / _MOST_NAMES_IN_A_COLUMN)
    figure, per_row = Figure(figsize=(COLUMN_WIDTH, 1.7 * n_rows)), math.ceil(n_values / n_rows)
    for row, axes in enumerate(figure.subplots(n_rows)):
        _draw_curves(axes, settings, values)
        names = [name.get_text() for name in axes.get_xticklabels()]
        shown = range(row * per_row, min((row + 1) * per_row, n_values))
        axes.set_xticks(shown, [names[place] for place in shown])
        axes.set_xlim(shown.start - 0.5, shown.start + per_row - 0.5)
        axes.spines[["top", "right"]].set_visible(False)
    set_title(figure.axes[0], title, mark=mark)
    return figure


def _lines(settings: Sequence[Setting], values: Values, key: str) -> dict[str, list[Setting]]:
    """Group the settings by their values of every key but `key`, and name each group for a legend."""
    lines = defaultdict(list)
    for one in settings:
        lines[", ".join(f"{other}={one.swept[other]}" for other in values if other != key)].append(one)
    return lines


def _scores(settings: Sequence[Setting]) -> np.ndarray:
    """Return three rows: the test accuracies, and the ends of their intervals, which are NaN where none is shown."""
    return np.array([(one.accuracy, *(one.interval if has_interval(one) else (np.nan, np.nan))) for one in settings]).T


def _draw_spread(axes: Axes, x: np.ndarray, members: Sequence[Setting], colour: str) -> None:
    """Draw the SD over seeds, and each subject's score where the subjects are too few for an interval."""
    for position, one in zip(x, members, strict=True):
        if not has_interval(one):
            scores = list(one.subject_accuracies.values())
            axes.plot([position] * len(scores), scores, "_", color=colour, alpha=0.6)
    if any(len(one.results) > 1 for one in members):
        test, sd = np.array([(one.accuracy, one.accuracy_sd or 0) for one in members]).T
        axes.vlines(x, test - sd, test + sd, colour, linewidth=9, alpha=0.4)


def _draw_chance_and_legend(axes: Axes, settings: Sequence[Setting]) -> None:
    if any(len(one.results) > 1 for one in settings):
        axes.plot([], [], "s", color=GREY, alpha=0.4, label="SD over seeds")
    if not all(map(has_interval, settings)):
        axes.plot([], [], "_", color=GREY, label="each subject (too few for an interval)")
    for index, chance in enumerate({round(one.chance, 2): one.chance for one in settings}.values()):
        axes.axhline(chance, linestyle=":", color=GREY, label=None if index else "chance")
    axes.legend(frameon=False, fontsize=9)


def _draw_curves(axes: Axes, settings: Sequence[Setting], values: Values) -> None:
    """Plot accuracy against the key with the most values, with a line for each combination of the other keys."""
    key, labels = next(iter(values.items()))
    numbers = as_numbers(labels)
    place = dict(zip(labels, numbers or range(len(labels)), strict=True))
    lines = _lines(settings, values, key)
    lines = lines if len(lines) <= _MOST_LEGEND_LINES else {"": list(settings)}
    test_label = "test, with its 95% interval" if any(map(has_interval, settings)) else "test"
    for index, (name, members) in enumerate(lines.items()):
        members.sort(key=lambda one: place[one.swept[key]])
        x = np.array([place[one.swept[key]] for one in members], dtype=float)
        x += 0 if numbers else 0.06 * (index - (len(lines) - 1) / 2)
        test, low, high = _scores(members)
        colour, label = f"C{index}", figure_text(name) or test_label
        if numbers and len(set(x)) == len(x) > 1:
            axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
            axes.plot(x, test, ".-", color=colour, label=label)
        else:
            axes.errorbar(x, test, (test - low, high - test), fmt="o", color=colour, capsize=3, label=label)
        _draw_spread(axes, x, members, colour)
        # Under calibration the validation trials come from other subjects, so their accuracy is not drawn.
        if len(alone := [one.alone for one in members if one.alone is not None]) == len(x):
            style = "s--" if numbers else "s"
            axes.plot(x, alone, style, color=colour, markersize=3, label=None if index else "own trials alone")
        else:
            validation = [one.validation for one in members]
            axes.plot(x, validation, "x", color=colour, markersize=4, alpha=0.7, label=None if index else "validation")
    _draw_chance_and_legend(axes, settings)
    if not numbers:
        axes.set_xticks(range(len(labels)), [figure_text(label, 20) for label in labels], rotation=20, ha="right")
    elif min(numbers) > 0 and max(numbers) / min(numbers) >= 50:
        axes.set_xscale("log")
    elif all(number.is_integer() for number in numbers):
        axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set(xlabel=figure_text(key), ylabel="Accuracy")


def _with_true_sizes(settings: Sequence[Setting], key: str) -> list[Setting]:
    """Replace `null`, and a limit that no fold has reached, by the size of the largest training side."""
    found = {}
    for one in settings:
        sizes = [result.split.available.get(key.removeprefix("protocol.")) for result in one.results if result.split]
        size = min([*(as_numbers([one.swept[key]]) or ()), max(filter(None, sizes), default=math.inf)])
        swept = one.swept | {key: f"{size:.0f}"}
        found[tuple(swept.values())] = Setting(swept, one.results)
    return list(found.values())


def _learning_curves(settings: Sequence[Setting], key: str, remark: str, mark: str) -> Figure:
    """Plot test accuracy against the size of the training side, with a line for each combination of the other keys.

    Nothing is chosen here, so the validation accuracy is not drawn.
    """
    figure, axes = new_figure(9.4, 4.4, left=0.9)
    _draw_size_axis(axes, np.unique([float(one.swept[key]) for one in settings]))
    lines = _lines(settings, swept_values(settings), key)
    are_named = len(lines) <= _MOST_LEGEND_LINES
    for index, (name, members) in enumerate(lines.items()):
        members.sort(key=lambda one: float(one.swept[key]))
        x, (test, low, high) = np.array([float(one.swept[key]) for one in members]), _scores(members)
        colour, label = f"C{index}", figure_text(name) or "test"
        if not are_named:
            colour, label = "C0", "" if index else f"each of {len(lines)} settings"
        axes.plot(x, test, "o-", color=colour, markersize=4, label=label)
        opacity = 0.15 if are_named else 1 / len(lines)
        axes.fill_between(x, low, high, color=colour, alpha=opacity, linewidth=0)
        if len(x) == 1:
            axes.vlines(x, low, high, colour)
        _draw_spread(axes, x, members, colour)
    _draw_chance_and_legend(axes, settings)
    axes.set(xlabel=_TRAINING_SIZES[key], ylabel="Test accuracy")
    intervals = ", with 95% intervals" if any(map(has_interval, settings)) else ""
    set_title(axes, f"Learning curve{intervals}{remark}", mark=mark)
    return figure


def _draw_size_axis(axes: Axes, sizes: np.ndarray) -> None:
    """Put ticks at these sorted sizes. Sizes that grow by factors get a logarithmic axis."""
    is_log = len(sizes) > 2 and sizes[0] > 0 and _smallest_step(np.log(sizes)) > 1.4 * _smallest_step(sizes)
    scaled = np.log(sizes) if is_log else sizes
    ticks, last = list[float](), np.inf
    for size, position in zip(sizes[::-1], scaled[::-1], strict=True):
        if last - position >= np.ptp(scaled) / _MOST_TICKS - 1e-9:
            ticks, last = [size, *ticks], position
    axes.set_xscale("log" if is_log else "linear")
    axes.set_xticks(ticks, [f"{size:.0f}" for size in ticks])
    axes.set_xticks(sizes, [""] * len(sizes), minor=True)


def _smallest_step(positions: np.ndarray) -> float:
    """Return the smallest distance between sorted positions, as a share of their range."""
    return float(np.diff(positions).min() / np.ptp(positions))
