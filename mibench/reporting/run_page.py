"""The page of one run."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.record import Run, dump_config, read_history
from mibench.reporting import figures
from mibench.reporting.caveats import run_warnings
from mibench.reporting.methods import methods_paragraph
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.tables import Table, number, run_table


def prediction_pictures(predictions: Predictions, *, leaky: bool) -> list[Picture]:
    return [
        Picture.of("Accuracy per subject", figures.subject_figure(predictions, leaky=leaky)),
        Picture("Confusion matrix", figures.confusion_png(predictions, leaky=leaky)),
        Picture("ROC", figures.roc_png(predictions, leaky=leaky)),
        Picture.of("Calibration", figures.calibration_figure(predictions, leaky=leaky)),
    ]


def _pictures(run: Run, predictions: Predictions, reuse_figures: bool) -> list[Picture]:
    leaky = run.result["leaky"]

    def picture(description: str, draw: Callable[[], Figure]) -> Picture:
        drawn = run.path / f"{description.lower().replace(' ', '_')}.png"
        return Picture(description, drawn.read_bytes()) if reuse_figures else Picture.of(description, draw())

    pictures = prediction_pictures(predictions, leaky=leaky)
    if history := read_history(run):
        pictures.append(picture("Learning curves", lambda: figures.learning_figure(history, leaky=leaky)))
    if over_time := run.result.get("accuracy_over_time"):
        chance = run.result["chance"]
        pictures.append(picture("Accuracy over time", lambda: figures.time_figure(over_time, chance, leaky=leaky)))
    if (generated := run.path / "generator.png").exists():  # its arrays are not kept, so it cannot be drawn again
        pictures.append(Picture("Real and generated trials", generated.read_bytes(), is_wide=True))
    return pictures


def _scores(title: str, scores: dict[str, dict[str, float | None]], columns: dict[str, str]) -> Table:
    rows = [
        [name, *(str(one[key]) if key == "n_trials" else number(one[key]) for key in columns)]
        for name, one in scores.items()
    ]
    return [title, *columns.values()], rows


def write_run_page(run: Run, predictions: Predictions, path: Path, *, reuse_figures: bool = False) -> None:
    """`reuse_figures` takes the figures that were just drawn into the run's folder."""
    result = run.result
    common = {"n_trials": "trials", "accuracy": "accuracy", "kappa": "kappa", "auc": "AUC"}
    per_class = {"recall": "recall", "precision": "precision", "specificity": "specificity", "f1": "F1", "auc": "AUC"}
    write_page(
        path,
        "run.html",
        title=run.name,
        result=result,
        warnings=run_warnings(run),
        scores=run_table(run),
        pictures=_pictures(run, predictions, reuse_figures),
        classes=_scores("class", result["class_metrics"], per_class),
        subjects=_scores("subject", result["subjects"], common),
        folds=_scores("fold", result["folds"], common | {"validation_accuracy": "validation accuracy"}),
        methods=methods_paragraph(run.config, result),
        config=dump_config(run.config),
    )
