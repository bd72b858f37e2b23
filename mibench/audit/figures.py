"""The figures of an audit."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mibench.audit.controls import outcome
from mibench.audit.record import Audit
from mibench.audit.scalp.figures import COLOURS, HEAD_RADIUS, PALE_COLOURS, draw_head, map_mark
from mibench.data.electrodes.positions import position
from mibench.evaluation.result import has_few_subjects
from mibench.reporting.style import BLUE, GREY, RED, figure_text, new_figure, set_title

Losses = dict[str, dict[str, Any]]
_MOST_NAMED_CHANNELS = 32
_LEAST_SCALE = 5.0  # In percentage points. A narrower scale would make noise look like a finding.


def controls_figure(audit: Audit) -> Figure:
    scores = {"the run": audit.run} | audit.controls
    figure, axes = new_figure(9.4, 1.2 + 0.3 * len(scores), left=1.6)
    for place, score in enumerate(scores.values()):
        if "skipped" in score:
            axes.text(0.02, place, "skipped", color=GREY, va="center")
            continue
        axes.vlines(score["chance"], place - 0.5, place + 0.5, linestyle=":", color=GREY)
        colour = RED if score.get("flagged") else BLUE if place else "black"
        if has_few_subjects(len(subjects := list(score.get("subjects", {}).values()))):
            axes.plot(subjects, [place] * len(subjects), "|", color=colour)
        else:
            axes.plot([score["accuracy_low"], score["accuracy_high"]], [place, place], color=colour)
        axes.plot(score["accuracy"], place, "o", color=colour)
        if place and outcome(score) != "ok":
            axes.text(0.02, place, outcome(score).lower(), color=RED if score["flagged"] else GREY, va="center")
    axes.set_yticks(range(len(scores)), list(scores))
    axes.set(xlabel="Accuracy (dotted: chance)", xlim=(0, 1.01), ylim=(len(scores) - 0.5, -0.5))
    spread = "a mark for each subject" if has_few_subjects(len(audit.run.get("subjects", {}))) else "95% intervals"
    set_title(axes, f"The run beside its controls, with {spread}", mark=audit.mark)
    return figure


def loss_figure(parts: Losses, title: str, limits: tuple[float, float], *, mark: str) -> Figure:
    names = [figure_text(name, 20) for name in parts]
    lost, low, high = (100 * np.array([part[f"lost{end}"] for part in parts.values()]) for end in ("", "_low", "_high"))
    figure, axes = new_figure(left=0.3 + 0.08 * max(map(len, names)))
    axes.barh(range(len(names)), lost, 0.6, xerr=(lost - low, high - lost), color=BLUE, ecolor=GREY)
    axes.axvline(0, color="black", linewidth=0.8)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="Accuracy lost (points)", xlim=limits, ylim=(len(names) - 0.5, -0.5))
    set_title(axes, title, mark=mark)
    return figure


def loss_limits(relevance: dict[str, Any]) -> tuple[float, float]:
    """Return the axis limits that the figures of regions, bands and time spans share."""
    parts = [part for kind in ("regions", "bands", "times") for part in relevance[kind].values()]
    return (
        min(-1.0, *(100 * part["lost_low"] - 1 for part in parts)),
        max(_LEAST_SCALE, *(100 * part["lost_high"] + 1 for part in parts)),
    )


def topography_figure(regions: Losses, *, mark: str, is_above_chance: bool) -> Figure | None:
    """Draw a scalp map of the accuracy lost per region. Return None if no channel has a known position."""
    placed = [
        (name, place, 100 * region["lost"])
        for region in regions.values()
        for name in region["channels"]
        if (place := position(name))
    ]
    if not placed:
        return None
    places, lost = np.array([place for _, place, _ in placed]), np.array([loss for *_, loss in placed])
    line = np.linspace(-HEAD_RADIUS, HEAD_RADIUS, 200)
    squared_distances = (line[:, None] - places[:, 0]) ** 2 + (line[:, None, None] - places[:, 1]) ** 2
    field = np.where(squared_distances.min(axis=-1) < 0.35**2, lost[squared_distances.argmin(axis=-1)], np.nan)
    figure, axes = new_figure(left=0.1, bottom=0.2)
    scale, extent = max(_LEAST_SCALE, np.abs(lost).max()), (line[0], line[-1], line[0], line[-1])
    colours = COLOURS if is_above_chance else PALE_COLOURS
    image = axes.imshow(field, cmap=colours, vmin=-scale, vmax=scale, origin="lower", extent=extent)
    image.set_clip_path(draw_head(axes))
    for name, (x, y), loss in placed:
        if len(placed) <= _MOST_NAMED_CHANNELS:
            colour = "w" if is_above_chance and abs(loss) > 0.6 * scale else "k"
            axes.text(x, y, name, ha="center", va="center", fontsize=8, color=colour)
        else:  # These are never white, which in the other maps marks a significant electrode.
            axes.plot(x, y, ".", color=GREY, markersize=3)
    figure.colorbar(image, ax=axes, shrink=0.75, label="Accuracy lost (points)")
    set_title(axes, "On the scalp, from above", mark=map_mark(mark, is_above_chance=is_above_chance))
    return figure
