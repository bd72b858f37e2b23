"""Writes the figures and the HTML page of one run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import asdict

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import PAGE, StoredRun
from mibench.reporting import figures
from mibench.reporting.caveats import page_warnings
from mibench.reporting.generator_figure import draw_generator
from mibench.reporting.methods import run_methods
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.style import save
from mibench.reporting.tables import Table, interval_sentence, number, run_table, subject_accuracies


def draw_run(run: StoredRun, predictions: Predictions, *, generator: dict[str, np.ndarray]) -> None:
    """Write the figures and the page into the run's folder.

    A job of a sweep gets no page and no learning curves, because the sweep has one page for all its jobs. `generator`
    holds the arrays of `draw_generator`, and is empty if no trials were generated.
    """
    mark, in_sweep = run.result.mark, bool(run.result.swept)
    save(figures.confusion_png(predictions, mark=mark), run.path / "confusion.png")
    save(figures.roc_png(predictions, mark=mark), run.path / "roc.png")
    if generator:
        save(draw_generator(generator), run.path / "generator.png")
    curves = _curves(run, with_history=False) if in_sweep else write_run_page(run, run.path / PAGE)
    for name, picture in curves.items():
        save(picture.png, run.path / f"{name}.png")


def prediction_pictures(predictions: Predictions, chance: float, *, mark: str) -> list[Picture]:
    """Return the figures that are drawn from predictions. `mark` is the word that labels an invalid score."""
    return [
        Picture.of("Accuracy per subject", figures.subject_figure(predictions, chance, mark=mark)),
        Picture("Confusion matrix", figures.confusion_png(predictions, mark=mark)),
        Picture("ROC", figures.roc_png(predictions, mark=mark)),
        Picture.of("Calibration", figures.reliability_figure(predictions, mark=mark)),
    ]


def _curves(run: StoredRun, *, with_history: bool) -> dict[str, Picture]:
    """Return the learning curves and the accuracy over time, where the run has them, by their file's stem."""
    result, curves = run.result, {}
    if with_history and (history := run.history()):
        curves["learning_curves"] = Picture.of("Learning curves", figures.learning_figure(history, mark=result.mark))
    if result.accuracy_over_time:
        figure = figures.time_figure(result.accuracy_over_time, result.chance, mark=result.mark)
        curves["accuracy_over_time"] = Picture.of("Accuracy over time", figure)
    return curves


def _score_table(title: str, scores: Mapping[str, Mapping[str, Any]], columns: dict[str, str]) -> Table:
    """Return a table with a row for each name in `scores`. `columns` maps the fields to show to their headings."""
    rows = [
        [name, *(str(values[key]) if key == "n_trials" else number(values.get(key)) for key in columns)]
        for name, values in scores.items()
    ]
    return [title, *columns.values()], rows


def write_run_page(run: StoredRun, path: Path) -> dict[str, Picture]:
    """Write the run's page. Return its figures of the learning curves and of accuracy over time, by name."""
    result, curves = run.result, _curves(run, with_history=True)
    pictures = [*prediction_pictures(run.predictions(), result.chance, mark=result.mark), *curves.values()]
    # This figure is read from its file, because the arrays that it was drawn from are not stored.
    if (generated := run.path / "generator.png").exists():
        pictures.append(Picture("Real and generated trials", generated.read_bytes(), is_wide=True))
    common = {"n_trials": "trials", "accuracy": "accuracy", "kappa": "kappa", "auc": "AUC"}
    common |= {name: name for name in result.metrics.others}
    by_class = {name: asdict(scores) for name, scores in result.class_metrics.items()}
    subjects, folds = ({name: one.by_name() for name, one in part.items()} for part in (result.subjects, result.folds))
    per_class = {"recall": "recall", "precision": "precision", "specificity": "specificity", "f1": "F1", "auc": "AUC"}
    write_page(
        path,
        "reporting/templates/run.html",
        title=result.name,
        result=result,
        warnings=page_warnings(result),
        spread=interval_sentence(result.metrics.accuracy_low, result.metrics.accuracy_high, subject_accuracies(result)),
        scores=run_table(result),
        pictures=pictures,
        classes=_score_table("class", by_class, per_class),
        subjects=_score_table("subject", subjects, common),
        folds=_score_table("fold", folds, common | {"validation_accuracy": "validation accuracy"}),
        methods=run_methods(run),
        config=run.config.as_yaml(),
    )
    return curves
