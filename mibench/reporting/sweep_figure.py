"""The plot of a sweep."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from mibench.evaluation.stored import StoredRun
from mibench.reporting.style import GREY, new_figure, plain, set_title

_MOST_LEGEND_LINES = 10


def _as_numbers(values: Sequence[str]) -> list[float] | None:
    try:
        numbers = [float(value) for value in values]
    except ValueError:
        return None
    return numbers if all(map(math.isfinite, numbers)) else None


def sweep_figure(runs: Sequence[StoredRun]) -> Figure:
    """Accuracy against the swept key with the most values; the other keys make one line each."""
    swept = [run.result.swept or {"job": run.path.name} for run in runs]
    key = max(swept[0], key=lambda name: len({values[name] for values in swept}))
    labels = list(dict.fromkeys(values[key] for values in swept))
    numbers = _as_numbers(labels)
    place = dict(zip(labels, numbers or range(len(labels)), strict=True))
    lines: dict[str, list[tuple[float, StoredRun]]] = {}
    for values, run in zip(swept, runs, strict=True):
        others = ", ".join(f"{name}={value}" for name, value in values.items() if name != key)
        lines.setdefault(others if len(set(map(str, swept))) <= len(labels) * _MOST_LEGEND_LINES else "", []).append(
            (place[values[key]], run)
        )
    figure, axes = new_figure(9.4, 4.4, bottom=0.6 if numbers else 1.2)
    for index, (name, members) in enumerate(lines.items()):
        members.sort(key=lambda member: member[0])
        x = np.array([position for position, _ in members]) + (0 if numbers else 0.06 * (index - (len(lines) - 1) / 2))
        scores = [run.result.metrics for _, run in members]
        test, low, high = np.array([(one.accuracy, one.accuracy_low, one.accuracy_high) for one in scores]).T
        colour, label = f"C{index}", plain(name) or "test, with its 95% interval"
        if numbers and len(set(x)) == len(x) > 1:
            axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
            axes.plot(x, test, ".-", color=colour, label=label)
        else:
            axes.errorbar(x, test, (test - low, high - test), fmt="o", color=colour, capsize=3, label=label)
        validation = [run.result.validation.accuracy for _, run in members]
        axes.plot(x, validation, "x", color=colour, markersize=4, alpha=0.7, label=None if index else "validation")
    for index, chance in enumerate({round(run.result.chance, 2) for run in runs}):
        axes.axhline(chance, linestyle=":", color=GREY, label=None if index else "chance")
    if not numbers:
        axes.set_xticks(range(len(labels)), [plain(label, 20) for label in labels], rotation=20, ha="right")
    elif min(numbers) > 0 and max(numbers) / min(numbers) >= 50:
        axes.set_xscale("log")
    axes.set(xlabel=plain(key), ylabel="Accuracy")
    axes.legend(frameon=False, fontsize=9)
    set_title(axes, f"Accuracy against {key}", leaky=any(run.result.leaky for run in runs))
    return figure
