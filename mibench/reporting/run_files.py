"""Writes the figures and the HTML page of one run."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import asdict

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import PAGE, StoredRun
from mibench.reporting import figures
from mibench.reporting.caveats import page_warnings
from mibench.reporting.generator_figure import draw_generator, read_generator_arrays, write_generator_arrays
from mibench.reporting.members import member_table
from mibench.reporting.methods import run_methods
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.repeating import how_to_repeat
from mibench.reporting.style import default_style, save
from mibench.reporting.tables import Table, interval_sentence, number, run_table, subject_accuracies

_GENERATOR_ARRAYS = "generator.npz"
_ONLY_ON_THE_PAGE = ("subjects", "calibration")


@default_style()
def draw_run(run: StoredRun, predictions: Predictions, *, generator: dict[str, np.ndarray]) -> None:
    """Write the figures and the page into the run's folder.

    A job of a sweep gets no page and no learning curves, because the sweep has one page for all its jobs. `generator`
    holds the arrays of `draw_generator`, and is empty if no trials were generated.
    """
    if generator:
        write_generator_arrays(run.path / _GENERATOR_ARRAYS, generator)
    if run.result.swept:
        pictures = _confusion_and_roc(predictions, run.result.mark) | _model_pictures(run, with_history=False)
    else:
        pictures = write_run_page(run, run.path / PAGE)
    for stem, picture in pictures.items():
        if stem not in _ONLY_ON_THE_PAGE:
            save(picture.png, run.path / f"{stem}.png")


def _confusion_and_roc(predictions: Predictions, mark: str) -> dict[str, Picture]:
    """Return the two pictures that every job of a sweep has. Their whole figures are drawn only when asked for."""
    kinds = {
        "confusion": ("Confusion matrix", figures.confusion_png, figures.confusion_figure),
        "roc": ("ROC", figures.roc_png, figures.roc_figure),
    }
    return {
        stem: Picture(description, png(predictions, mark=mark), draw=partial(figure, predictions, mark=mark))
        for stem, (description, png, figure) in kinds.items()
    }


def prediction_pictures(predictions: Predictions, chance: float, *, mark: str) -> dict[str, Picture]:
    """Return the pictures that are drawn from predictions, by their file's stem. `mark` labels an invalid score."""
    subjects = partial(figures.subject_figure, predictions, chance, mark=mark)
    return {
        "subjects": Picture.of("Accuracy per subject", subjects(), narrow=partial(subjects, narrow=True)),
        **_confusion_and_roc(predictions, mark),
        "calibration": Picture.of("Calibration", figures.reliability_figure(predictions, mark=mark)),
    }


def _model_pictures(run: StoredRun, *, with_history: bool) -> dict[str, Picture]:
    """Return the learning curves, the accuracy over time and the generated trials, where the run has them."""
    result, pictures = run.result, {}
    if with_history and (history := run.history()):
        pictures["learning_curves"] = Picture.of("Learning curves", figures.learning_figure(history, mark=result.mark))
    if result.accuracy_over_time:
        figure = figures.time_figure(result.accuracy_over_time, result.chance, mark=result.mark)
        pictures["accuracy_over_time"] = Picture.of("Accuracy over time", figure)
    description = "Real and generated trials"
    if (arrays := run.path / _GENERATOR_ARRAYS).exists():
        trials = partial(draw_generator, read_generator_arrays(arrays))
        pictures["generator"] = Picture.of(description, trials(), narrow=partial(trials, narrow=True))
    elif (png := run.path / "generator.png").exists():  # Older releases stored only the picture.
        pictures["generator"] = Picture(description, png.read_bytes(), is_wide=True)
    return pictures


def _score_table(title: str, scores: Mapping[str, Mapping[str, Any]], columns: dict[str, str]) -> Table:
    """Return a table with a row for each name in `scores`. `columns` maps the fields to show to their headings."""
    rows = [
        [name, *(str(values[key]) if key == "n_trials" else number(values.get(key)) for key in columns)]
        for name, values in scores.items()
    ]
    return [title, *columns.values()], rows


def write_run_page(run: StoredRun, path: Path) -> dict[str, Picture]:
    """Write the run's page. Return its pictures, by their file's stem."""
    result = run.result
    pictures = prediction_pictures(run.predictions(), result.chance, mark=result.mark)
    pictures |= _model_pictures(run, with_history=True)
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
        members=member_table(result),
        repeating=how_to_repeat(run.path),
        pictures=list(pictures.values()),
        classes=_score_table("class", by_class, per_class),
        subjects=_score_table("subject", subjects, common),
        folds=_score_table("fold", folds, common | {"validation_accuracy": "validation accuracy"}),
        methods=run_methods(run),
        config=run.config.as_yaml(),
    )
    return pictures
