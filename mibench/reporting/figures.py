"""The figures of one run."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.reporting.style import BLUE, GREY, ORANGE, new_figure, plain, set_title


def confusion_figure(predictions: Predictions, *, leaky: bool = False) -> Figure:
    counts = metrics.confusion_matrix(predictions)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    names, places = [plain(name) for name in predictions.classes], np.arange(len(counts))
    figure, axes = new_figure(left=0.55 + 0.085 * min(20, max(map(len, names))), bottom=0.85 if len(names) > 3 else 0.6)
    axes.pcolormesh(places, places, shares, cmap="Blues", vmin=0, vmax=1)
    for (row, column), count in np.ndenumerate(counts):
        colour = "white" if shares[row, column] > 0.55 else "black"
        axes.text(column, row, f"{count}\n{shares[row, column]:.0%}", ha="center", va="center", color=colour)
    axes.set_xticks(places, names, rotation=25 if len(names) > 3 else 0)
    axes.set_yticks(places, names)
    axes.set(xlabel="Predicted", ylabel="True", ylim=(len(names) - 0.5, -0.5))
    set_title(axes, "Confusion matrix", leaky=leaky)
    return figure


def roc_figure(predictions: Predictions, *, leaky: bool = False) -> Figure:
    """One curve for two classes; else one per class against the rest, and their micro-average."""
    truth, scores = metrics.one_hot(predictions), predictions.probabilities
    curves = [(name, truth[:, index], scores[:, index]) for index, name in enumerate(predictions.classes)]
    curves = curves[:1] if len(curves) == 2 else [*curves, ("micro-average", truth.ravel(), scores.ravel())]
    figure, axes = new_figure()
    axes.plot([0, 1], [0, 1], ":", color=GREY, label="chance")
    for name, is_positive, score in curves:
        if (area := metrics.area_under_roc(is_positive, score)) is not None:
            axes.plot(*metrics.roc_curve(is_positive, score), label=f"{plain(name)} (AUC {area:.3f})")
    ticks = [0, 0.5, 1]
    axes.set(xlabel="False positive rate", ylabel="True positive rate", xticks=ticks, yticks=ticks)
    axes.legend(loc="lower right", frameon=False, fontsize=9)
    set_title(axes, "ROC", leaky=leaky)
    return figure


def learning_figure(history: dict[int, dict[str, list[float]]], *, leaky: bool = False) -> Figure:
    figure, axes = new_figure()
    opacity = max(0.15, len(history) ** -0.3)
    for place, curves in enumerate(history.values()):
        for side, colour in (("train", BLUE), ("validation", ORANGE)):
            label = None if place else side
            marker = "o" if len(curves["epoch"]) == 1 else None
            axes.plot(curves["epoch"], curves[f"{side}_loss"], color=colour, alpha=opacity, label=label, marker=marker)
    axes.set(xlabel="Epoch", ylabel="Loss")
    axes.locator_params(axis="x", integer=True)
    axes.legend(frameon=False, fontsize=9)
    set_title(axes, "Learning curves, one per fold", leaky=leaky)
    return figure


def time_figure(accuracy_by_time: dict[str, float], chance: float, *, leaky: bool = False) -> Figure:
    figure, axes = new_figure()
    axes.plot([float(time) for time in accuracy_by_time], list(accuracy_by_time.values()), ".-", color=BLUE)
    axes.axhline(chance, linestyle=":", color=GREY, label="chance")
    axes.set(xlabel="End of the window (s after the cue)", ylabel="Accuracy of single windows", ylim=(0, 1.02))
    axes.legend(loc="lower right", frameon=False, fontsize=9)
    set_title(axes, "Accuracy over time", leaky=leaky)
    return figure
