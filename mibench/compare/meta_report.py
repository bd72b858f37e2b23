"""Presents a meta-analysis as a leaderboard."""

from itertools import combinations
from statistics import fmean

from mibench.compare.boards import P_COLUMN, UNCORRECTED_COLUMN
from mibench.compare.findings import correction_sentence, findings, p_text
from mibench.compare.meta_analysis import Analysis, Contrast
from mibench.core.errors import listing
from mibench.reporting.caveats import caveat_lines_of, simulated_lines
from mibench.reporting.leaderboard import Board
from mibench.reporting.tables import marks, mean_and_sd, number, with_notes


def _warnings(analysis: Analysis) -> list[str]:
    study = analysis.study
    results = [result for cells in study.cells.values() for model in cells.values() for result in model.results]
    lines = caveat_lines_of(
        {f"{name} on {dataset}": one.caveats for name, cells in study.cells.items() for dataset, one in cells.items()}
    )
    lines += simulated_lines(results)
    data = {name: standings.group.entries[0].data for name, standings in study.datasets.items()}
    pairs = combinations(data, 2)
    if sharing := [f"{one} and {other}" for one, other in pairs if data[one].shares_tested_files(data[other])]:
        lines.append(f"{listing(sharing, 3)} share recordings, so the combined interval and p are too confident.")
    if partial := [model for model, cells in study.cells.items() if len(cells) < len(study.datasets)]:
        lines.append(f"Not run on every dataset, so their mean ranks cover fewer datasets: {listing(partial)}.")
    if single := [name for name, standings in study.datasets.items() if len(standings.subjects) == 1]:
        lines.append(f"With one subject, a dataset counts in the ranks but not in the effects: {listing(single)}.")
    if study.left_out:
        reason = "no other dataset has a run with the same settings, or a later run takes their place"
        lines.append(f"Left out, since {reason}: {listing(study.left_out)}.")
    return lines


def _test_cells(contrast: Contrast, sign: int) -> list[str]:
    """Format the combined difference with its interval, the effect size and p. Adding 0.0 turns -0.0 into 0.0."""
    difference, size = contrast.combined.difference, contrast.combined.size
    span = " to ".join(map(number, sorted(sign * end + 0.0 for end in difference.interval)))
    effect = f"{sign * size.value + 0.0:.2f}" if size else "-"
    return [number(sign * difference.value + 0.0), span, effect, p_text(contrast.p_holm)]


def meta_board(analysis: Analysis) -> Board:
    """Return a leaderboard with each model's mean rank, its scores, and its test against the reference."""
    study, reference, metric, rows, notes = analysis.study, analysis.reference, analysis.metric, [], []
    tests = {one.second: _test_cells(one, -1) for one in analysis.contrasts if one.first == reference}
    tests |= {one.first: _test_cells(one, 1) for one in analysis.contrasts if one.second == reference}
    for name, ranks in analysis.ranks.items():
        cells = study.cells[name]
        scores = [
            mean_and_sd(*standings.mean_and_sd(cells[dataset])) if dataset in cells else "-"
            for dataset, standings in study.datasets.items()
        ]
        seconds = sum(fmean(result.seconds for result in model.results) for model in cells.values())
        rows.append([f"{fmean(ranks.values()):.1f}", name, *scores, *tests.get(name, ["-"] * 4), f"{seconds:.0f}"])
        notes.append(marks(*(result for model in cells.values() for result in model.results)))
    difference = "vs baseline" if study.baseline else "vs best"
    header = ["mean rank", "model", *study.datasets, difference, UNCORRECTED_COLUMN, "effect size", P_COLUMN, "seconds"]
    caption = f"Mean ± SD of {metric.label} over subjects. {correction_sentence(analysis.n_tests, study.baseline)}"
    method = (
        f"Each subject's score is first averaged over the seeds. '{difference}' and Cohen's dz are paired over "
        "subjects, and combined over datasets as MOABB does. The interval is not corrected, so it can leave out 0 "
        "although the difference is not significant. A dataset whose subjects vary less weighs more in dz and p, so "
        "those can point the other way than a small mean difference."
    )
    tested = ((one.first, one.second, one.combined.difference.value, one.p_holm) for one in analysis.contrasts)
    title, table = f"Across {len(study.datasets)} datasets, {study.protocol}", with_notes((header, rows), notes)
    return Board(title, table, _warnings(analysis), [f"{caption} {method}"], findings(tested, metric), caption)
