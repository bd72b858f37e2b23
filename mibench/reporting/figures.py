"""The figures of one run."""

import functools
from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import History
from mibench.reporting.style import BLUE, COLUMN_WIDTH, GREY, ORANGE, ReusableAxes, figure_text, new_figure, set_title

_MOST_NAMED_SUBJECTS = 50
# In a paper's column, the cells of a larger confusion matrix have no room for their share, and then for their count.
_MOST_CLASSES_WITH_SHARES, _MOST_CLASSES_WITH_COUNTS = 6, 9


def _empty_confusion(classes: tuple[str, ...], mark: str) -> tuple[Figure, Axes]:
    names, places = [figure_text(name, 20) for name in classes], np.arange(len(classes))
    longest, last = max(map(len, names)), len(names) - 0.5
    is_crowded = len(names) * longest > 30
    figure, axes = new_figure(left=0.55 + 0.085 * longest, bottom=0.95 if is_crowded else 0.6)
    axes.set_xticks(places, names, rotation=20 if is_crowded else 0)
    axes.set_yticks(places, names)
    axes.set(xlabel="Predicted", ylabel="True", xlim=(-0.5, last), ylim=(last, -0.5))
    set_title(axes, "Confusion matrix", mark=mark)
    return figure, axes


def _draw_confusion(axes: Axes, predictions: Predictions, label: str = "{count}\n{share:.0%}") -> list[Artist]:
    counts = metrics.confusion_matrix(predictions)
    shares, places = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1), np.arange(len(counts))
    artists: list[Artist] = [axes.pcolormesh(places, places, shares, cmap="Blues", vmin=0, vmax=1)]
    for (row, column), count in np.ndenumerate(counts) if label else ():
        share = shares[row, column]
        style = {"ha": "center", "va": "center", "color": "white" if share > 0.55 else "black"}
        artists.append(axes.text(column, row, label.format(count=count, share=share), style))
    return artists


@functools.lru_cache(maxsize=4)
def _confusion_background(classes: tuple[str, ...], mark: str) -> ReusableAxes:
    return ReusableAxes(*_empty_confusion(classes, mark))


def confusion_png(predictions: Predictions, *, mark: str = "") -> bytes:
    background = _confusion_background(predictions.classes, mark)
    return background.png_with(_draw_confusion(background.axes, predictions))


def confusion_figure(predictions: Predictions, *, mark: str = "") -> Figure:
    """Draw the confusion matrix for a paper's column."""
    figure, axes = _empty_confusion(predictions.classes, mark)
    if len(predictions.classes) <= _MOST_CLASSES_WITH_SHARES:
        _draw_confusion(axes, predictions)
    elif len(predictions.classes) <= _MOST_CLASSES_WITH_COUNTS:
        _draw_confusion(axes, predictions, "{count}")
    else:
        _draw_confusion(axes, predictions, "")
        figure.colorbar(axes.collections[0], ax=axes, label="Share of the true class")
    return figure


def _empty_roc(mark: str) -> tuple[Figure, Axes]:
    figure, axes = new_figure()
    axes.plot([0, 1], [0, 1], ":", color=GREY)
    axes.set(xlabel="False positive rate", ylabel="True positive rate", xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    axes.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    set_title(axes, "ROC", mark=mark)
    return figure, axes


def _draw_roc(axes: Axes, predictions: Predictions) -> list[Line2D]:
    """Draw one ROC curve for two classes. For more, draw each class against the rest, and their micro-average."""
    truth, scores = metrics.one_hot(predictions), predictions.probabilities
    curves = [(name, truth[:, index], scores[:, index]) for index, name in enumerate(predictions.classes)]
    curves = curves[:1] if len(curves) == 2 else [*curves, ("micro-average", truth.ravel(), scores.ravel())]
    lines = []
    for index, (name, is_positive, score) in enumerate(curves):
        if (area := metrics.area_under_roc(is_positive, score)) is not None:
            label = f"{figure_text(name, 28)} (AUC {area:.3f})"
            lines += axes.plot(*metrics.roc_curve(is_positive, score), color=f"C{index}", label=label)
    return lines


@functools.cache
def _roc_background(mark: str) -> ReusableAxes:
    return ReusableAxes(*_empty_roc(mark))


def roc_png(predictions: Predictions, *, mark: str = "") -> bytes:
    background = _roc_background(mark)
    lines = _draw_roc(background.axes, predictions)
    labels = [  # Text is much faster to draw than a legend.
        background.axes.text(1, 0.02 + 0.065 * row, str(one.get_label()), ha="right", color=one.get_color(), fontsize=9)
        for row, one in enumerate(reversed(lines))
    ]
    return background.png_with([*lines, *labels])


def roc_figure(predictions: Predictions, *, mark: str = "") -> Figure:
    """Draw the ROC curves for a paper's column."""
    figure, axes = _empty_roc(mark)
    if _draw_roc(axes, predictions):
        axes.legend()
    return figure


def learning_figure(history: History, *, mark: str = "") -> Figure:
    figure, axes = new_figure()
    opacity = max(0.15, len(history) ** -0.3)
    for place, curves in enumerate(history.values()):
        for side, colour in (("train", BLUE), ("validation", ORANGE)):
            label = None if place else side
            epochs, losses = np.array(curves["epoch"]), np.array(curves[f"{side}_loss"])
            epochs, losses = epochs[np.isfinite(losses)], losses[np.isfinite(losses)]  # Validation may skip epochs.
            marker = "o" if len(epochs) == 1 else None
            axes.plot(epochs, losses, color=colour, alpha=opacity, label=label, marker=marker)
    axes.set(xlabel="Epoch", ylabel="Loss")
    axes.locator_params(axis="x", integer=True)
    axes.legend(frameon=False, fontsize=9)
    set_title(axes, "Learning curves, one per fold", mark=mark)
    return figure


def time_figure(accuracy_by_time: dict[str, float], chance: float, *, mark: str = "") -> Figure:
    figure, axes = new_figure()
    axes.plot([float(time) for time in accuracy_by_time], list(accuracy_by_time.values()), ".-", color=BLUE)
    axes.axhline(chance, linestyle=":", color=GREY, label="chance")
    axes.set(xlabel="End of the window (s after the cue)", ylabel="Accuracy of single windows", ylim=(0, 1.02))
    axes.legend(loc="lower right", frameon=False, fontsize=9)
    set_title(axes, "Accuracy over time", mark=mark)
    return figure


def subject_figure(predictions: Predictions, chance: float, *, mark: str = "", narrow: bool = False) -> Figure:
    """Plot each subject's accuracy with its own 95% interval, from the worst subject to the best.

    In a `narrow` figure, subjects that are few enough to be named get a row each.
    """
    subjects = sorted(predictions.by("subject"), key=lambda item: item[1].accuracy)
    accuracy = np.array([rows.accuracy for _, rows in subjects])
    low, high = np.transpose([metrics.accuracy_interval(rows) for _, rows in subjects])
    places = np.arange(len(subjects))
    names = [figure_text(name, 12) for name, _ in subjects] if len(subjects) <= _MOST_NAMED_SUBJECTS else []
    draw_intervals: Callable[..., Artist]
    draw_level: Callable[..., Artist]
    if narrow and names:
        figure, axes = new_figure(COLUMN_WIDTH, 1.1 + 0.105 * len(names))
        axes.set_yticks(places, names)
        axes.set(xlabel="Accuracy", ylabel="Subject", xlim=(0, 1.02), ylim=(-1, len(subjects)))
        points, draw_intervals, draw_level = (accuracy, places), axes.hlines, axes.axvline
    else:
        figure, axes = _subjects_side_by_side(names, len(subjects))
        points, draw_intervals, draw_level = (places, accuracy), axes.vlines, axes.axhline
    size = min(1.0, _MOST_NAMED_SUBJECTS / len(subjects)) if narrow else 1.0
    draw_intervals(places, low, high, color=BLUE, alpha=0.35, linewidth=2 * size)
    axes.plot(*points, "o", color=BLUE, markersize=4 * size)
    draw_level(predictions.accuracy, color=ORANGE, linewidth=1, label="all trials")
    draw_level(chance, linestyle=":", color=GREY, label="chance")
    axes.legend(loc="lower right", frameon=False, fontsize=9, ncols=2)
    set_title(axes, "Accuracy per subject, with 95% intervals", mark=mark)
    return figure


def _subjects_side_by_side(names: list[str], n_subjects: int) -> tuple[Figure, Axes]:
    longest = max(map(len, names), default=0)
    is_crowded = longest * len(names) > 100
    figure, axes = new_figure(9.4, 3.6, bottom=0.5 + 0.07 * longest if is_crowded else 0.6)
    axes.set_xticks([])
    for place, name in enumerate(names):  # Text is much faster to draw than a tick for each subject.
        style = {"ha": "center", "va": "top", "fontsize": 8, "rotation": 90 if is_crowded else 0}
        axes.text(place, -0.02, name, style, transform=axes.get_xaxis_transform())
    label = "Subject" if names else f"The {n_subjects} subjects"
    axes.set(xlabel=label, ylabel="Accuracy", ylim=(0, 1.02), xlim=(-1, n_subjects))
    return figure, axes


def reliability_points(predictions: Predictions) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the points of a reliability diagram: the mean confidence, the accuracy and the number of rows per bin.

    The confidence is the probability of the predicted class. It is divided into ten bins, and empty bins are left out.
    This is tested against scikit-learn's `calibration_curve`, which is slow to import and gives no counts.
    """
    confidence = predictions.probabilities.max(axis=1)
    bins = metrics.confidence_bins(confidence)
    counts = np.bincount(bins)
    confidence_sum, n_correct = (np.bincount(bins, values)[counts > 0] for values in (confidence, predictions.correct))
    counts = counts[counts > 0]
    return confidence_sum / counts, n_correct / counts, counts


def reliability_figure(predictions: Predictions, *, mark: str = "") -> Figure:
    """Draw a reliability diagram, with the expected calibration error in its title."""
    confidence, accuracy, counts = reliability_points(predictions)
    figure, axes = new_figure()
    axes.plot([0, 1], [0, 1], ":", color=GREY)
    axes.plot(confidence, accuracy, color=BLUE, linewidth=1)
    axes.scatter(confidence, accuracy, 8 + 250 * counts / counts.sum(), color=BLUE, clip_on=False)
    ticks = [0, 0.5, 1]
    axes.set(xlabel="Confidence (area: number of trials)", ylabel="Accuracy", xticks=ticks, yticks=ticks)
    error = metrics.calibration_error(predictions.y, predictions.probabilities)
    set_title(axes, f"Calibration (mean error {error:.3f})", mark=mark)
    return figure
