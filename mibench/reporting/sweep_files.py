"""The table, the plot and the one page of a sweep. Paired tests are left to `compare`: 46 jobs make 1,035 pairs."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from msgspec.structs import astuple

from mibench.core.files import write_csv
from mibench.evaluation.ranking import Group
from mibench.evaluation.result import Metrics
from mibench.evaluation.selected import SEARCHED
from mibench.evaluation.stored import StoredRun, StoredSweep
from mibench.reporting.caveats import caveat_lines
from mibench.reporting.leaderboard import TEMPLATE, PageSection, boards
from mibench.reporting.pages import PAGE, Picture, write_page
from mibench.reporting.run_files import prediction_pictures
from mibench.reporting.style import GREY, new_figure, plain, save, set_title

_MOST_LEGEND_LINES = 10


def draw_sweep(sweep: StoredSweep, groups: Sequence[Group]) -> None:
    by_folder, rows = {run.path.name: run.result for run in sweep.runs}, []
    for job in sweep.record.jobs:
        row: list[object] = [job.folder, *job.swept.values(), job.status, job.error]
        if result := by_folder.get(job.folder):
            row += [result.validation.accuracy, *astuple(result.metrics), result.chance, result.n_trials]
            row += [result.leaky, result.uses_unlabelled_test_signal, " ".join(one.code for one in result.caveats)]
            row += [result.alone.accuracy] if result.alone else []
        rows.append(row)
    header = ["folder", *sweep.record.swept, "status", "error", "validation_accuracy", *Metrics.__struct_fields__]
    header += ["chance", "n_trials", "leaky", "uses_unlabelled_test_signal", "caveats"]
    header += ["alone_accuracy"] if any(run.result.alone for run in sweep.runs) else []
    write_csv(sweep.path / "sweep.csv", header, (row + [""] * (len(header) - len(row)) for row in rows))
    if plot := write_sweep_page(sweep, groups, sweep.path / PAGE):
        save(plot.png, sweep.path / "sweep.png")


def write_sweep_page(sweep: StoredSweep, groups: Sequence[Group], path: Path) -> Picture | None:
    """Write the page. Returns the sweep's plot, if any job finished."""
    sections = list(map(PageSection, groups, boards(groups)))
    plot = Picture.of("Accuracy against the swept setting", sweep_figure(sweep.runs)) if sweep.runs else None
    pictures = [plot] if plot else []
    if len(groups) == 1 and len(groups[0].selections) == 1:  # then the sweep has one score, and its figures
        chosen = prediction_pictures(groups[0].selections[0].predictions, groups[0].chances[-1], mark=groups[0].mark)
        sections[0].pictures, pictures = [*pictures, *chosen], []
    warnings = [f"Job {folder} failed: {cause}" for folder, cause in sweep.failures.items()]
    warnings += dict.fromkeys(line for run in sweep.runs for line in run.result.warnings if " is ignored" in line)
    warnings += caveat_lines(
        one for selected in sweep.record.selections for one in selected.caveats if one.code == SEARCHED.code
    )
    opening = {"kind": "sweep", "title": sweep.record.name, "command": sweep.record.command, "warnings": warnings}
    write_page(path, TEMPLATE, sections=sections, pictures=pictures, **opening)
    return plot


def _as_numbers(values: Sequence[str]) -> list[float] | None:
    try:
        numbers = [float(value) for value in values]
    except ValueError:
        return None
    return numbers if all(map(math.isfinite, numbers)) else None


def sweep_figure(runs: Sequence[StoredRun]) -> Figure:
    """Accuracy against the swept key with the most values; the other keys make one line each.

    Invalid scores are drawn only if there are no others.
    """
    sound = [run for run in runs if not run.result.leaky]
    left_out, runs = " (invalid jobs left out)" if 0 < len(sound) < len(runs) else "", sound or runs
    swept = [run.result.swept or {"job": run.path.name} for run in runs]
    key = max(swept[0], key=lambda name: len({values[name] for values in swept}))
    labels = list(dict.fromkeys(values[key] for values in swept))
    numbers = _as_numbers(labels)
    place = dict(zip(labels, numbers or range(len(labels)), strict=True))
    lines: dict[str, list[tuple[float, StoredRun]]] = {}
    for values, run in zip(swept, runs, strict=True):
        others = ", ".join(f"{name}={value}" for name, value in values.items() if name != key)
        name = others if len(set(map(str, swept))) <= len(labels) * _MOST_LEGEND_LINES else ""
        lines.setdefault(name, []).append((place[values[key]], run))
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
        # Under calibration the validation trials are other people's, and say nothing of the curve.
        if len(alone := [run.result.alone.accuracy for _, run in members if run.result.alone]) == len(x):
            style = "s--" if numbers else "s"
            axes.plot(x, alone, style, color=colour, markersize=3, label=None if index else "own trials alone")
        else:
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
    set_title(axes, f"Accuracy against {key}{left_out}", mark=max(run.result.mark for run in runs))
    return figure
