"""Compares runs and writes the comparison's folder."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from mibench.compare.matching import studies
from mibench.compare.meta_analysis import analyse
from mibench.compare.meta_report import meta_board
from mibench.compare.pairs import pairs_of, with_tests
from mibench.compare.sources import runs_in_experiment, runs_in_folders
from mibench.compare.writing import COMPARISON, comparison_rows, group_section, meta_section, write_comparison
from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.core.files import write_json
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, FORMAT_VERSION
from mibench.evaluation.ranking import group_runs
from mibench.reporting import leaderboard
from mibench.runs.folders import claimed, earlier_record


@dataclass(frozen=True)
class Comparison:
    """The folder of a finished comparison, and what the terminal shows of it."""

    path: Path
    boards: list[leaderboard.Board]
    left_out: list[str]  # A sentence for each run that could not be used.


def compare(
    folders: Sequence[Path], *, experiment: str | None = None, output_dir: Path | None = None, command: str = ""
) -> Comparison:
    """Rank and test the runs in `folders` and in an MLflow `experiment`, and write the results to a folder."""
    with tempfile.TemporaryDirectory() as scratch:
        found, left_out = runs_in_folders(folders)
        found += runs_in_experiment(experiment, Path(scratch)) if experiment else []
        runs = {run.result.id: run for run in found}  # A run that is named twice counts once.
        if not runs:
            raise InputError(" ".join(["There is no finished run to compare.", *left_out[:1]]))
        progress.status("Comparing")
        groups, fingerprint = group_runs(list(runs.values())), digest(sorted(runs))
        pairs = [pairs_of(group) for group in groups]
        boards = list(map(with_tests, leaderboard.boards(groups), groups, pairs))
        analyses = list(map(analyse, studies(groups)))
        meta_boards = list(map(meta_board, analyses))
        folder = output_dir or Path("runs", f"compare-{fingerprint[:8]}")
        header = {"format_version": FORMAT_VERSION, "name": f"Comparison of {counted(len(runs), 'run')}"}
        header |= {"status": "running", "command": command, "warnings": left_out}
        # An earlier comparison may be overwritten, because it can be computed again from its runs.
        if not (folder / COMPARISON).is_file():
            earlier_record(folder, COMPARISON, fingerprint)
        record = header | {"status": COMPLETE} | comparison_rows(groups, pairs, analyses)
        with claimed(folder):
            write_json(folder / COMPARISON, header)
            sections = list(map(group_section, groups, boards, pairs))
            write_comparison(folder, record, sections, list(map(meta_section, analyses, meta_boards)))
            write_json(folder / COMPARISON, record)
        return Comparison(folder, [*boards, *meta_boards], left_out)
