"""Draws the figures and the page that go into a run's folder."""

from __future__ import annotations

import numpy as np

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import StoredRun
from mibench.reporting import figures
from mibench.reporting.generator_figure import draw_generator
from mibench.reporting.pages import PAGE
from mibench.reporting.run_page import write_run_page
from mibench.reporting.style import save


def draw_run(run: StoredRun, predictions: Predictions, *, generator: dict[str, np.ndarray]) -> None:
    """Draw into the run's folder. A sweep's job gets only the quick figures, since the sweep has one page for all."""
    result, leaky = run.result, run.result.leaky
    save(figures.confusion_png(predictions, leaky=leaky), run.path / "confusion.png")
    save(figures.roc_png(predictions, leaky=leaky), run.path / "roc.png")
    if over_time := result.accuracy_over_time:
        save(figures.time_figure(over_time, result.chance, leaky=leaky), run.path / "accuracy_over_time.png")
    if generator:
        save(draw_generator(generator), run.path / "generator.png")
    if result.swept:
        return
    if history := run.history():
        save(figures.learning_figure(history, leaky=leaky), run.path / "learning_curves.png")
    write_run_page(run, run.path / PAGE, reuse_figures=True)
