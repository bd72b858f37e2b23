"""Writes the tables, the plot and the HTML page of a sweep.

Paired tests are left to `mibench compare`, because they are many: 46 jobs make 1,035 pairs.
"""

from collections.abc import Sequence
from pathlib import Path

from mibench.core.files import write_csv
from mibench.evaluation.compared_models import models_of, single_runs
from mibench.evaluation.ranking import Group
from mibench.evaluation.result import Metrics
from mibench.evaluation.selected import SEARCHED, selections_of
from mibench.evaluation.stored import PAGE, StoredSweep
from mibench.evaluation.swept_keys import SEED
from mibench.reporting.caveats import caveat_lines
from mibench.reporting.leaderboard import leaderboard
from mibench.reporting.pages import Picture, write_page
from mibench.reporting.repeating import how_to_repeat
from mibench.reporting.run_files import prediction_pictures
from mibench.reporting.sections import TEMPLATE, PageSection
from mibench.reporting.seeds import by_setting
from mibench.reporting.style import default_style, save
from mibench.reporting.sweep_figures import sweep_picture
from mibench.reporting.tables import own_metric_names, skipped_lines, sweep_table


@default_style()
def draw_sweep(sweep: StoredSweep, groups: Sequence[Group]) -> None:
    """Write `sweep.csv`, the page and the plot into the sweep's folder, and `settings.csv` if the seed was swept."""
    _write_jobs(sweep)
    if SEED in sweep.record.swept:
        _write_settings(sweep)
    if plot := write_sweep_page(sweep, groups, sweep.path / PAGE).get("sweep"):
        save(plot.png, sweep.path / "sweep.png")


def _write_jobs(sweep: StoredSweep) -> None:
    """Write `sweep.csv`. The metrics that `Metrics` has no field for come last, so that no column ever moves."""
    results = {run.path.name: run.result for run in sweep.runs}
    fields = [name for name in Metrics.__struct_fields__ if name != "others"]
    others = list(dict.fromkeys(name for result in results.values() for name in result.metrics.others))
    own, has_alone = own_metric_names(results.values()), any(result.alone for result in results.values())
    rows: list[list[object]] = []
    for job in sweep.record.jobs:
        row: list[object] = [job.folder, *job.swept.values(), job.status, job.error]
        if result := results.get(job.folder):
            scores = result.metrics.by_name()
            row += [result.validation.accuracy, *map(scores.get, fields), result.chance, result.n_trials]
            row += [result.leaky, result.uses_unlabelled_test_signal, " ".join(one.code for one in result.caveats)]
            row += [result.alone and result.alone.accuracy] * has_alone
            row += [*map(scores.get, others), *map(result.validation.others.get, own)]
        rows.append(row)
    rows += [["", *job.swept.values(), "skipped", job.reason] for job in sweep.record.skipped]
    header = ["folder", *sweep.record.swept, "status", "error", "validation_accuracy", *fields, "chance", "n_trials"]
    header += ["leaky", "uses_unlabelled_test_signal", "caveats", *["alone_accuracy"] * has_alone]
    header += [*others, *(f"validation_{name}" for name in own)]
    write_csv(sweep.path / "sweep.csv", header, (row + [""] * (len(header) - len(row)) for row in rows))


def _write_settings(sweep: StoredSweep) -> None:
    """Write `settings.csv`, which has a row for each setting with its mean over the seeds."""
    header = [*(key for key in sweep.record.swept if key != SEED), "seeds", "validation_accuracy", "accuracy"]
    header += ["accuracy_sd", "accuracy_low", "accuracy_high", "chance", "leaky", "caveats"]
    rows, own = [], own_metric_names(run.result for run in sweep.runs)
    for one in by_setting(run.result for run in sweep.runs):
        codes = dict.fromkeys(caveat.code for result in one.results for caveat in result.caveats)
        scores = [one.validation, one.accuracy, one.accuracy_sd, *one.interval, one.chance]
        rows.append([*one.swept.values(), len(one.results), *scores, one.results[0].leaky, " ".join(codes)])
        rows[-1] += map(one.own_metric, own)
    write_csv(sweep.path / "settings.csv", [*header, *own], rows)


def _section(group: Group, place: tuple[int, int]) -> PageSection:
    board = leaderboard(group, single_runs(group), place, heading="run")
    return PageSection(group, models_of(group), board, selections_of(group))


def write_sweep_page(sweep: StoredSweep, groups: Sequence[Group], path: Path) -> dict[str, Picture]:
    """Write the sweep's page. Return its pictures by their file's stem. There are none if no job finished."""
    sections = [_section(group, (number, len(groups))) for number, group in enumerate(groups, 1)]
    results = [run.result for run in sweep.runs]
    by_stem = {"sweep": sweep_picture(results)} if results else {}
    means = sweep_table(results) if results and SEED in sweep.record.swept else None
    pictures = list(by_stem.values())
    if len(sections) == 1 and sections[0].headline and len((selection := sections[0].scores[0][0]).by_seed) == 1:
        # The sweep has a single score, so the page also shows the figures of the predictions behind it.
        by_stem |= prediction_pictures(selection.predictions, groups[0].chances[-1], mark=groups[0].mark)
        sections[0].pictures, pictures = list(by_stem.values()), []
    warnings = [f"Job {folder} failed: {cause}" for folder, cause in sweep.failures.items()]
    warnings += skipped_lines(sweep.record.skipped)
    warnings += dict.fromkeys(line for run in sweep.runs for line in run.result.warnings if " is ignored" in line)
    warnings += caveat_lines(
        one for selected in sweep.record.shown_scores for one in selected.caveats if one.code == SEARCHED.code
    )
    repeating = how_to_repeat(sweep.path)
    header = {"kind": "sweep", "title": sweep.record.name, "command": sweep.record.command, "warnings": warnings}
    write_page(
        path, TEMPLATE, sections=sections, pictures=pictures, means=means, combined=[], repeating=repeating, **header
    )
    return by_stem
