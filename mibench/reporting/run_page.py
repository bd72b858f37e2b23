"""The page of one run."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path

from matplotlib.figure import Figure
from msgspec import Struct
from msgspec.structs import asdict

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import StoredRun
from mibench.reporting import figures
from mibench.reporting.caveats import gaze_warnings, page_warnings
from mibench.reporting.methods import run_methods
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.tables import Table, number, run_table


def prediction_pictures(predictions: Predictions, *, leaky: bool) -> list[Picture]:
    return [
        Picture.of("Accuracy per subject", figures.subject_figure(predictions, leaky=leaky)),
        Picture("Confusion matrix", figures.confusion_png(predictions, leaky=leaky)),
        Picture("ROC", figures.roc_png(predictions, leaky=leaky)),
        Picture.of("Calibration", figures.calibration_figure(predictions, leaky=leaky)),
    ]


def _pictures(run: StoredRun, reuse_figures: bool) -> list[Picture]:
    leaky = run.result.leaky

    def picture(description: str, draw: Callable[[], Figure]) -> Picture:
        drawn = run.path / f"{description.lower().replace(' ', '_')}.png"
        return Picture(description, drawn.read_bytes()) if reuse_figures else Picture.of(description, draw())

    pictures = prediction_pictures(run.predictions(), leaky=leaky)
    if history := run.history():
        pictures.append(picture("Learning curves", lambda: figures.learning_figure(history, leaky=leaky)))
    if over_time := run.result.accuracy_over_time:
        chance = run.result.chance
        pictures.append(picture("Accuracy over time", lambda: figures.time_figure(over_time, chance, leaky=leaky)))
    if (generated := run.path / "generator.png").exists():  # its arrays are not kept, so it cannot be drawn again
        pictures.append(Picture("Real and generated trials", generated.read_bytes(), is_wide=True))
    return pictures


def _scores(title: str, scores: Mapping[str, Struct], columns: dict[str, str]) -> Table:
    """A row for each name in `scores`, with the fields that `columns` gives headings for."""
    rows = [
        [name, *(str(values[key]) if key == "n_trials" else number(values[key]) for key in columns)]
        for name, values in zip(scores, map(asdict, scores.values()), strict=True)
    ]
    return [title, *columns.values()], rows


def write_run_page(run: StoredRun, path: Path, *, reuse_figures: bool = False) -> None:
    """Write the page. `reuse_figures` takes the figures that were just drawn into the run's folder."""
    result = run.result
    common = {"n_trials": "trials", "accuracy": "accuracy", "kappa": "kappa", "auc": "AUC"}
    per_class = {"recall": "recall", "precision": "precision", "specificity": "specificity", "f1": "F1", "auc": "AUC"}
    write_page(
        path,
        "reporting/templates/run.html",
        title=result.name,
        result=result,
        warnings=page_warnings(result) + gaze_warnings([run]),
        scores=run_table(result),
        pictures=_pictures(run, reuse_figures),
        classes=_scores("class", result.class_metrics, per_class),
        subjects=_scores("subject", result.subjects, common),
        folds=_scores("fold", result.folds, common | {"validation_accuracy": "validation accuracy"}),
        methods=run_methods(run),
        config=run.config.as_yaml(),
    )
