"""The figures of one run."""

import functools

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import History
from mibench.reporting.style import BLUE, GREY, ORANGE, ReusableAxes, figure_text, new_figure, set_title

_MOST_NAMED_SUBJECTS = 50


@functools.lru_cache(maxsize=4)
def _confusion_axes(classes: tuple[str, ...], mark: str) -> ReusableAxes:
    names, places = [figure_text(name, 20) for name in classes], np.arange(len(classes))
    longest, last = max(map(len, names)), len(names) - 0.5
    is_crowded = len(names) * longest > 30
    figure, axes = new_figure(left=0.55 + 0.085 * longest, bottom=0.95 if is_crowded else 0.6)
    axes.set_xticks(places, names, rotation=20 if is_crowded else 0)
    axes.set_yticks(places, names)
    axes.set(xlabel="Predicted", ylabel="True", xlim=(-0.5, last), ylim=(last, -0.5))
    set_title(axes, "Confusion matrix", mark=mark)
    return ReusableAxes(figure, axes)


def confusion_png(predictions: Predictions, *, mark: str = "") -> bytes:
    background, counts = _confusion_axes(predictions.classes, mark), metrics.confusion_matrix(predictions)
    shares, places = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1), np.arange(len(counts))
    artists: list[Artist] = [background.axes.pcolormesh(places, places, shares, cmap="Blues", vmin=0, vmax=1)]
    for (row, column), count in np.ndenumerate(counts):
        share = shares[row, column]
        style = {"ha": "center", "va": "center", "color": "white" if share > 0.55 else "black"}
        artists.append(background.axes.text(column, row, f"{count}\n{share:.0%}", style))
    return background.png_with(artists)


@functools.cache
def _roc_axes(mark: str) -> ReusableAxes:
    figure, axes = new_figure()
    axes.plot([0, 1], [0, 1], ":", color=GREY)
    axes.set(xlabel="False positive rate", ylabel="True positive rate", xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    axes.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    set_title(axes, "ROC", mark=mark)
    return ReusableAxes(figure, axes)


def roc_png(predictions: Predictions, *, mark: str = "") -> bytes:
    """Draw one ROC curve for two classes. For more, draw each class against the rest, and their micro-average."""
    truth, scores = metrics.one_hot(predictions), predictions.probabilities
    curves = [(name, truth[:, index], scores[:, index]) for index, name in enumerate(predictions.classes)]
    curves = curves[:1] if len(curves) == 2 else [*curves, ("micro-average", truth.ravel(), scores.ravel())]
    background, artists = _roc_axes(mark), list[Artist]()
    for index, (name, is_positive, score) in enumerate(curves):
        if (area := metrics.area_under_roc(is_positive, score)) is not None:
            artists += background.axes.plot(*metrics.roc_curve(is_positive, score), color=f"C{index}")
            label, height = f"{figure_text(name, 28)} (AUC {area:.3f})", 0.02 + 0.065 * (len(curves) - 1 - index)
            artists.append(background.axes.text(1, height, label, ha="right", color=f"C{index}", fontsize=9))
    return background.png_with(artists)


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


def subject_figure(predictions: Predictions, chance: float, *, mark: str = "") -> Figure:
    """Plot each subject's accuracy with its own 95% interval, from the worst subject to the best."""
    subjects = sorted(predictions.by("subject"), key=lambda item: item[1].accuracy)
    accuracy = np.array([rows.accuracy for _, rows in subjects])
    low, high = np.transpose([metrics.accuracy_interval(rows) for _, rows in subjects])
    places = np.arange(len(subjects))
    names = [figure_text(name, 12) for name, _ in subjects] if len(subjects) <= _MOST_NAMED_SUBJECTS else []
    longest = max(map(len, names), default=0)
    is_crowded = longest * len(names) > 100
    figure, axes = new_figure(9.4, 3.6, bottom=0.5 + 0.07 * longest if is_crowded else 0.6)
    axes.vlines(places, low, high, color=BLUE, alpha=0.35, linewidth=2)
    axes.plot(places, accuracy, "o", color=BLUE, markersize=4)
    axes.axhline(predictions.accuracy, color=ORANGE, linewidth=1, label="all trials")
    axes.axhline(chance, linestyle=":", color=GREY, label="chance")
    axes.set_xticks([])
    for place, name in enumerate(names):  # Text is much faster to draw than a tick for each subject.
        style = {"ha": "center", "va": "top", "fontsize": 8, "rotation": 90 if is_crowded else 0}
        axes.text(place, -0.02, name, style, transform=axes.get_xaxis_transform())
    axes.set(xlabel="Subject", ylabel="Accuracy", ylim=(0, 1.02), xlim=(-1, len(subjects)))
    axes.legend(loc="lower right", frameon=False, fontsize=9, ncols=2)
    set_title(axes, "Accuracy per subject, with 95% intervals", mark=mark)
    return figure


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
