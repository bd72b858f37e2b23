"""Compares runs and writes the comparison's folder."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from mibench.compare.boards import model_board
from mibench.compare.figures import MOST_GROUPS_DRAWN, comparison_pictures
from mibench.compare.matching import studies
from mibench.compare.meta_analysis import analyse
from mibench.compare.meta_report import meta_board
from mibench.compare.metric import ACCURACY, ComparedMetric
from mibench.compare.record import COMPARISON, ComparisonRecord
from mibench.compare.rows import comparison_rows
from mibench.compare.sources import runs_in_experiment, runs_in_folders
from mibench.compare.standings import standings_of
from mibench.compare.writing import page_section, write_comparison_page, write_tables
from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.core.files import write_json
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION, as_record
from mibench.evaluation.ranking import group_runs
from mibench.reporting.leaderboard import Board
from mibench.reporting.pages import Picture
from mibench.runs.folders import claimed, earlier_record


@dataclass(frozen=True)
class Comparison:
    """The folder of a finished comparison, and what the terminal shows of it."""

    path: Path
    boards: list[Board]
    warnings: list[str]  # They concern the whole comparison, as that a run could not be used.
    pictures: dict[str, Picture]
    is_simulated: bool


def compare(
    folders: Sequence[Path],
    *,
    experiment: str | None = None,
    baseline: str | None = None,
    metric: str = ACCURACY,
    chooses_settings: bool = False,
    output_dir: Path | None = None,
    command: str = "",
) -> Comparison:
    """Rank and test the runs in `folders` and in an MLflow `experiment`, and write the results to a folder."""
    with tempfile.TemporaryDirectory() as scratch:
        found, warnings = runs_in_folders(folders)
        found += runs_in_experiment(experiment, Path(scratch)) if experiment else []
        runs = list({run.result.id: run for run in found}.values())  # A run that is named twice counts once.
        if not runs:
            raise InputError(" ".join(["There is no finished run to compare.", *warnings[:1]]))
        compared = ComparedMetric.parse(metric, runs)
        progress.status("Comparing")
        groups = standings_of(group_runs(runs), compared, baseline, chooses_settings=chooses_settings)
    if chooses_settings and not any(standings.selections for standings in groups):
        warnings.append("settings=chosen is ignored: these runs hold no sweep over a setting.")
    analyses = list(map(analyse, studies(groups)))
    meta_boards = [meta_board(analysis) for analysis in analyses if len(analysis.study.datasets) > 1]
    sections = [
        page_section(standings, model_board(standings, (number, len(groups)), wants_baseline=baseline is not None))
        for number, standings in enumerate(groups, 1)
    ]
    boards = [replace(one.board, notes=[*one.selection_sentences, *one.board.notes]) for one in sections]
    if max(len(groups), len(meta_boards)) > MOST_GROUPS_DRAWN:
        warnings.append(
            f"Only the first {MOST_GROUPS_DRAWN} tables of a kind get a figure. Compare fewer runs for others."
        )

    options = (baseline, metric, chooses_settings)
    fingerprint = digest(
        sorted(run.result.id for run in runs), *(() if options == (None, ACCURACY, False) else options)
    )
    folder = output_dir or Path("runs", f"compare-{fingerprint[:8]}")
    header = {"format_version": FORMAT_VERSION, "name": f"Comparison of {counted(len(runs), 'run')}"}
    header |= {"status": "running", "command": command, "warnings": warnings}
    # An earlier comparison may be overwritten, because it can be computed again from its runs.
    if not (folder / COMPARISON).is_file():
        earlier_record(folder, COMPARISON, fingerprint)
    record = header | {"status": COMPLETE, "metric": compared.name} | comparison_rows(groups, analyses)
    drawn = as_record(ComparisonRecord, record, folder / COMPARISON)
    pictures = comparison_pictures(drawn)
    with claimed(folder):
        write_json(folder / COMPARISON, header)
        write_tables(folder, record, groups, [*meta_boards, *boards])
        write_comparison_page(folder, record, sections, meta_boards, pictures)
        write_json(folder / COMPARISON, record)
    return Comparison(folder, [*boards, *meta_boards], warnings, pictures, drawn.is_simulated)
