"""Presents a meta-analysis as a leaderboard, as rows for the JSON and CSV files, and as a forest plot."""

from collections.abc import Iterator
from itertools import combinations
from statistics import fmean
from typing import Any

from matplotlib.figure import Figure

from mibench.compare.meta_analysis import Analysis, Effect
from mibench.compare.pairs import p_text
from mibench.core.errors import counted, listing
from mibench.reporting.caveats import SIMULATED_WARNING, caveat_lines
from mibench.reporting.leaderboard import Board
from mibench.reporting.style import BLUE, GREY, figure_text, new_figure, set_title
from mibench.reporting.tables import marks, mean_and_sd, number, with_notes

_MOST_MODELS_DRAWN = 12
COMBINED = "combined"
FileRow = dict[str, Any]


def _file_hashes(analysis: Analysis, dataset: str) -> set[str]:
    """Return the hashes of the dataset's files."""
    return set(analysis.study.datasets[dataset].entries[0].run.result.data.files.values())


def _warnings(analysis: Analysis) -> list[str]:
    study = analysis.study
    results = [entry.run.result for cells in study.cells.values() for cell in cells.values() for entry in cell.entries]
    lines = caveat_lines(one for result in results for one in result.caveats)
    lines += [SIMULATED_WARNING] if any(result.data.simulated for result in results) else []
    lines += [
        f"{first} and {second} share recordings, so the combined interval and p are too confident."
        for first, second in combinations(study.datasets, 2)
        if _file_hashes(analysis, first) & _file_hashes(analysis, second)
    ]
    if partial := [model for model, cells in study.cells.items() if len(cells) < len(study.datasets)]:
        lines.append(f"Not run on every dataset, so their mean ranks cover fewer datasets: {listing(partial)}.")
    if single := [name for name, group in study.datasets.items() if group.n_subjects == 1]:
        lines.append(f"With one subject, a dataset counts in the ranks but not in the effects: {listing(single)}.")
    if study.left_out:
        lines.append(f"Left out, since no other dataset has a run with the same settings: {listing(study.left_out)}.")
    return lines


def meta_board(analysis: Analysis) -> Board:
    """Return a leaderboard with each model's mean rank, its accuracy on each dataset, and its test against the best."""
    study, rows, notes = analysis.study, [], []
    for model, ranks in analysis.ranks.items():
        cells, tests = study.cells[model], ["-"] * 4
        if contrast := analysis.against_best.get(model):
            difference, size = contrast.combined.difference, contrast.combined.size
            span = " to ".join(number(0.0 - end) for end in reversed(difference.interval))
            tests = [
                number(0.0 - difference.value),
                span,
                f"{0.0 - size.value:.2f}" if size else "-",
                p_text(contrast.p_holm),
            ]
        dataset_cells = map(cells.get, study.datasets)
        scores = [mean_and_sd(cell.accuracy, cell.accuracy_sd) if cell else "-" for cell in dataset_cells]
        seconds = f"{sum(cell.seconds for cell in cells.values()):.0f}"
        rows.append([f"{fmean(ranks.values()):.1f}", model, *scores, *tests, seconds])
        notes.append(marks(*(entry.run.result for cell in cells.values() for entry in cell.entries)))
    header = ["mean rank", "run", *study.datasets, "vs best", "95% interval", "effect size", "p", "seconds"]
    spans_datasets = len(study.datasets) > 1
    method = (
        "A score is the mean of its seeds, with their SD if there are several. 'vs best' and Cohen's dz are paired "
    )
    method += "over subjects, and combined over datasets as MOABB does. " if spans_datasets else "over subjects. "
    method += f"p is two-sided, with Holm's correction for {counted(len(analysis.contrasts), 'pair')}."
    scope = f"Across {len(study.datasets)} datasets" if spans_datasets else "Over seeds"
    return Board(f"{scope}, {study.protocol}", with_notes((header, rows), notes), _warnings(analysis), [method])


def model_rows(analysis: Analysis) -> Iterator[FileRow]:
    """Yield the rows of `models.csv`, one for each model on each dataset."""
    for model, ranks in analysis.ranks.items():
        for dataset, rank in ranks.items():
            cell, group = analysis.study.cells[model][dataset], analysis.study.datasets[dataset]
            yield {
                "protocol": analysis.study.protocol,
                "model": model,
                "mean_rank": fmean(ranks.values()),
                "dataset": dataset,
                "rank": rank,
                "accuracy": cell.accuracy,
                "accuracy_sd": cell.accuracy_sd,
                "seeds": len(cell.entries),
                "n_subjects": group.n_subjects,
                "seconds": cell.seconds,
                "note": marks(*(entry.run.result for entry in cell.entries)),
            }


def _effect_row(effect: Effect) -> FileRow:
    row: FileRow = {"n": effect.n}
    for name, estimate in (("difference", effect.difference), ("effect_size", effect.size)):
        values = (estimate.value, *estimate.interval) if estimate else (None,) * 3
        row |= dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    return row | {"p_greater": effect.p_greater, "p_less": effect.p_less, "p": effect.p}


def effect_rows(analysis: Analysis) -> Iterator[FileRow]:
    """Yield the rows of `effects.csv`: for each pair of models, one per dataset and one for the combined effect."""
    for one in analysis.contrasts:
        pair = {"protocol": analysis.study.protocol, "model": one.first, "against": one.second}
        for dataset, effect in one.by_dataset.items():
            yield pair | {"dataset": dataset} | _effect_row(effect) | {"p_holm": None}
        yield pair | {"dataset": COMBINED} | _effect_row(one.combined) | {"p_holm": one.p_holm}


def forest_figure(analysis: Analysis) -> Figure:
    """Plot the effect of each model minus the best one, with a line per dataset and a diamond for the combination."""
    contrasts, best = list(analysis.against_best.values())[:_MOST_MODELS_DRAWN], next(iter(analysis.ranks))
    lines: list[tuple[str, Effect | None, float | None]] = []
    for one in contrasts:
        lines.append((figure_text(one.second, 50), None, None))
        lines += [(figure_text(f"{name} ({effect.n})", 40), effect, None) for name, effect in one.by_dataset.items()]
        lines.append((COMBINED, one.combined, one.p_holm))
    left = 0.3 + 0.085 * max(len(label) for label, _, _ in lines)
    figure, axes = new_figure(9.4, 1.3 + 0.2 * len(lines), left=left, right=2.3)
    text_style: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center", "fontsize": 9}
    for place, (label, effect, p) in enumerate(lines):
        axes.text(-0.01, place, label, ha="right", weight="normal" if effect else "bold", **text_style)
        if not effect:
            continue
        points = f"{0.0 - 100 * effect.difference.value:+.1f} points"
        axes.text(1.02, place, points if p is None else f"{points}, p {p_text(p)}", **text_style)
        if effect.size:
            centre, (high, low) = -effect.size.value, (-end for end in effect.size.interval)
            if p is None:
                axes.plot([low, high], [place, place], color=GREY, linewidth=1)
                axes.plot(centre, place, "s", color=GREY, markersize=min(9, 2 + effect.n**0.5 * 0.7))
            else:
                axes.fill([low, centre, high, centre], [place, place - 0.4, place, place + 0.4], color=BLUE)
    axes.axvline(0, linestyle=":", color=GREY)
    axes.spines["left"].set_visible(False)
    axes.set(yticks=[], ylim=(len(lines) - 0.3, -0.7), xlabel="Cohen's dz with its 95% interval; below 0 is worse")
    title_suffix = f": the next {len(contrasts)}" if len(contrasts) < len(analysis.against_best) else ""
    set_title(axes, f"Against {best}, {analysis.study.protocol}{title_suffix}")
    return figure
