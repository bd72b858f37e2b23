"""Draws the figures and the page that go into a run's folder."""

from __future__ import annotations

import numpy as np

from mibench.evaluation.record import Run, read_history, read_table
from mibench.reporting import figures
from mibench.reporting.style import save


def draw_run(run: Run, *, generator: dict[str, np.ndarray], in_sweep: bool) -> None:
    """A sweep's job gets only the quick figures; the sweep has one page for all its jobs."""
    predictions, leaky = read_table(run), run.result["leaky"]
    save(figures.confusion_png(predictions, leaky=leaky), run.path / "confusion.png")
    save(figures.roc_png(predictions, leaky=leaky), run.path / "roc.png")
    if over_time := run.result.get("accuracy_over_time"):
        save(figures.time_figure(over_time, run.result["chance"], leaky=leaky), run.path / "accuracy_over_time.png")
    if generator:
        from mibench.reporting.generator_figure import draw_generator

        save(draw_generator(generator), run.path / "generator.png")
    if in_sweep:
        return
    if history := read_history(run):
        save(figures.learning_figure(history, leaky=leaky), run.path / "learning_curves.png")
    from mibench.reporting.run_page import write_run_page

    write_run_page(run, predictions, run.path / "report.html", reuse_figures=True)
