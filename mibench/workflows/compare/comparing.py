"""Compares runs and writes the comparison's folder."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mibench.core import progress
from mibench.core.errors import InputError
from mibench.core.files import write_json
from mibench.core.hashing import digest
from mibench.evaluation.comparison import group_runs
from mibench.evaluation.integrity import checked_predictions
from mibench.evaluation.record import COMPLETE, FORMAT_VERSION
from mibench.reporting.comparison_files import comparison_record, write_comparison
from mibench.reporting.leaderboard import Board, boards
from mibench.reporting.methods import counted
from mibench.workflows.compare.sources import runs_in_experiment, runs_in_folders
from mibench.workflows.folders import claimed, earlier_record

COMPARISON = "compare.json"


@dataclass(frozen=True)
class Comparison:
    """`result` is its `compare.json`."""

    path: Path
    result: dict[str, Any]
    boards: list[Board]


def compare(
    folders: Sequence[Path], *, experiment: str | None = None, output_dir: Path | None = None, command: str = ""
) -> Comparison:
    with tempfile.TemporaryDirectory() as scratch:
        found, left_out = runs_in_folders(folders)
        found += runs_in_experiment(experiment, Path(scratch)) if experiment else []
        runs = list({run.result.get("id", run.path): run for run in found}.values())  # a run named twice counts once
        if not runs:
            raise InputError(" ".join(["There is no finished run to compare.", *left_out[:1]]))
        progress.status("Comparing")
        groups = group_runs(runs, [checked_predictions(run) for run in runs])
        fingerprint = digest(sorted(run.result["id"] for run in runs))
        folder = output_dir or Path("runs", f"compare-{fingerprint[:8]}")
        header = {"format_version": FORMAT_VERSION, "name": f"Comparison of {counted(len(runs), 'run')}"}
        header |= {"status": "running", "command": command, "warnings": left_out}
        if not (folder / COMPARISON).is_file():  # an earlier comparison holds nothing that its runs do not
            earlier_record(folder, COMPARISON, fingerprint)
        result = header | {"status": COMPLETE} | comparison_record(groups)
        with claimed(folder):
            write_json(folder / COMPARISON, header)
            write_comparison(folder, groups, result)
            write_json(folder / COMPARISON, result)
        return Comparison(folder, result, boards(groups))
