"""The figures of a comparison. They are drawn from its record, so that `mibench report` can draw them again."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from mibench.compare.findings import p_text
from mibench.compare.metric import ACCURACY, ComparedMetric
from mibench.compare.record import ComparisonRecord, EffectRow, GroupScores, Reference
from mibench.evaluation.result import has_few_subjects
from mibench.reporting.pages import Picture
from mibench.reporting.style import BLUE, GREY, ORANGE, default_style, figure_text, new_figure, set_title

MOST_GROUPS_DRAWN = 12
_MOST_MODELS_RANKED, _MOST_LINES_IN_FOREST = 24, 40


def _without_shared_start(names: Sequence[str]) -> tuple[str, list[str]]:
    """Return the first part of the names and their other parts, if all are settings of one model."""
    starts, _, rests = zip(*(name.partition(", ") for name in names), strict=True)
    return (starts[0], list(rests)) if len(set(starts)) == 1 and all(rests) else ("", list(names))


def ranking_figure(group: GroupScores, metric: ComparedMetric) -> Figure:
    """Plot the scores of the best models and of the baseline, with 95% intervals and a dot for each subject."""
    models = [one for n, one in enumerate(group.models) if n < _MOST_MODELS_RANKED or one.model == group.baseline]
    (shared, labels), count = _without_shared_start([one.model for one in models]), len(group.subjects)
    names = [figure_text(label, 80) for label in labels]
    figure, axes = new_figure(9.4, 1.4 + 0.3 * len(models), left=0.3 + 0.075 * max(map(len, names)))
    has_intervals = not has_few_subjects(count) and models[0].interval is not None
    offsets = np.linspace(-0.25, 0.25, count + 2)[1:-1]
    for place, one in enumerate(models):
        colour = ORANGE if one.model == group.baseline else BLUE
        axes.plot(one.by_subject, place + offsets, ".", color=GREY, alpha=0.4, markersize=4)
        if has_intervals and one.interval:
            axes.plot(one.interval, [place, place], color=colour)
        axes.plot(one.score, place, "o", color=colour)
    chances = group.chances if metric.name == ACCURACY else {"auc": [0.5], "kappa": [0.0]}.get(metric.name, [])
    for chance in chances:
        axes.axvline(chance, linestyle=":", color=GREY)
    axes.set_yticks(range(len(models)), names)
    key = ["grey: subjects", *["dotted: chance"] * bool(chances), *["orange: baseline"] * bool(group.baseline)]
    axes.set(xlabel=figure_text(f"{metric.heading} ({'; '.join(key)})"), ylim=(len(models) - 0.5, -0.5))
    title = f"{shared} on {group.dataset}" if shared else group.dataset
    title += ", with 95% intervals" if has_intervals else ", with too few subjects for an interval"
    suffix = f": the best {_MOST_MODELS_RANKED} of {len(group.models):,}" if len(models) < len(group.models) else ""
    set_title(axes, title + suffix, mark=group.mark)
    return figure


def forest_figure(effects: Sequence[EffectRow], reference: Reference, metric: ComparedMetric) -> Figure:
    """Plot the effect of each model minus the reference, with a line per dataset and a diamond for the combination."""
    by_model = defaultdict(list)
    for row in effects:
        by_model[row.against if row.model == reference.model else row.model].append(row)
    labels, lines, n_drawn = list[str](), dict[int, EffectRow](), 0
    for model, rows in by_model.items():
        if n_drawn and len(labels) + len(rows) >= _MOST_LINES_IN_FOREST:
            break
        n_drawn += 1
        labels.append(model)
        for row in rows[-_MOST_LINES_IN_FOREST:]:
            lines[len(labels)] = row
            labels.append(row.dataset + (f" (n = {row.n})" if row.p_holm is None else f", p {p_text(row.p_holm)}"))
    labels = [figure_text(label, 60) for label in labels]
    figure, axes = new_figure(9.4, 1.3 + 0.22 * len(labels), left=0.3 + 0.085 * max(map(len, labels)))
    for place, row in lines.items():
        if row.effect_size is None:
            continue
        sign = -1 if row.model == reference.model else 1
        low, centre, high = sign * np.array([row.effect_size_low, row.effect_size, row.effect_size_high], dtype=float)
        if row.p_holm is None:
            axes.plot([low, high], [place, place], color=GREY, linewidth=1)
            axes.plot(centre, place, "s", color=GREY, markersize=min(9, 2 + row.n**0.5 * 0.7))
        else:
            axes.fill([low, centre, high, centre], [place, place - 0.4, place, place + 0.4], color=BLUE)
    axes.axvline(0, linestyle=":", color=GREY)
    axes.spines["left"].set_visible(False)
    axes.set_yticks(range(len(labels)), labels)
    axes.tick_params(axis="y", length=0)
    for place, label in enumerate(axes.get_yticklabels()):
        label.set_fontweight("normal" if place in lines else "bold")
    axes.set(ylim=(len(labels) - 0.3, -0.7), xlabel="Cohen's dz with uncorrected 95% intervals; p is corrected")
    suffix = f": {n_drawn} of {len(by_model):,} models" if n_drawn < len(by_model) else ""
    set_title(axes, f"{metric.heading} minus that of {reference.model}, {reference.protocol}{suffix}")
    return figure


@default_style()
def comparison_pictures(record: ComparisonRecord) -> dict[str, Picture]:
    """Return the pictures by their file's stem, which ends in the number of the group or of the protocol."""
    metric, pictures = ComparedMetric(record.metric), {}
    for group in record.groups[:MOST_GROUPS_DRAWN]:
        pictures[f"ranking-{group.group}"] = Picture.of("The score of each model", ranking_figure(group, metric))
    for number, reference in enumerate(record.references[:MOST_GROUPS_DRAWN], 1):
        of_protocol = (row for row in record.effects if row.protocol == reference.protocol)
        if effects := [row for row in of_protocol if reference.model in (row.model, row.against)]:
            figure = forest_figure(effects, reference, metric)
            pictures[f"forest-{number}"] = Picture.of("Each model against the reference", figure)
    return pictures
