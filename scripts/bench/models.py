"""The main models on four datasets, on unseen subjects and per subject. Writes the tables of docs/choosing.md.

    MIBENCH_TEST_DATA=... make models

Run it on a quiet machine. It keeps its runs in runs/, and goes on from them when repeated.
"""

from __future__ import annotations

import itertools
import json
import shutil
import subprocess
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from manual import DOCS, recordings, write_table

import mibench

MODELS = {
    "rhythms": [
        "experiment=best_rhythm",
        "experiment=bci",
        "model=csp_lda preprocessing=rhythm",
        "model=tangent_lr preprocessing=rhythm",
        "model=eegnet preprocessing=rhythm",
        "model=shallow_convnet preprocessing=rhythm",
    ],
    "broadband": ["experiment=best", "model=slow_ridge", "model=convnet_luelm", "model=eegnet"],
}
DATASETS = {
    "eegmmi": ["dataset=eegmmi", "dataset.subjects=1-20"],
    "eegmmi16": ["dataset=recordings", "dataset.classes=[left_hand,right_hand]"],
    "graz2b": ["dataset=recordings"],
    "peterson": [
        "dataset=recordings",
        "dataset.runs=1-4",
        "dataset.classes={grasp:[OVTK_GDF_Right],rest:[OVTK_GDF_Tongue]}",
    ],
}
PROTOCOLS = ("subject_independent", "within_subject")


def run_everywhere(models: list[str], protocol: str) -> dict[str, list[Path]]:
    """The run folders, by dataset."""
    folders: dict[str, list[Path]] = {name: [] for name in DATASETS}
    for model, (name, dataset) in itertools.product(models, DATASETS.items()):
        print(model, name, protocol, flush=True)
        where = [*dataset, f"dataset.root={recordings(name)}", "mlflow.enabled=false"]
        folders[name].append(mibench.run(*model.split(), *where, f"protocol={protocol}").path)
    return folders


def compare(folders: Iterable[list[Path]], output: Path) -> dict[str, Any]:
    runs = itertools.chain(*folders)
    subprocess.run([sys.executable, "-m", "mibench", "compare", *runs, f"output_dir={output}"], check=True)
    return json.loads((output / "compare.json").read_bytes())


def table(everyone: dict[str, Any], distinct: dict[str, Any]) -> Iterator[list[str]]:
    """Scores from all datasets; ranks and effects from those that hold different people."""
    cells = {(row["model"], row["dataset"]): row for row in everyone["models"]}
    ranks = {row["model"]: row["mean_rank"] for row in distinct["models"]}
    gaps = {(row["model"], row["against"]): row for row in distinct["effects"] if row["dataset"] == "combined"}
    yield ["Model", *(f"`{name}`" for name in DATASETS), "Mean rank", "Points behind the first"]
    for model, rank in ranks.items():
        behind = ""
        if gap := gaps.get((next(iter(ranks)), model)):
            points = (100 * gap[f"difference{end}"] for end in ("", "_low", "_high"))
            behind = "{:.1f} ({:.1f} to {:.1f})".format(*points)
        yield [f"`{model}`", *(score(cells[model, name]) for name in DATASETS), f"{rank:.1f}", behind]


def score(row: dict[str, Any]) -> str:
    return f"{row['accuracy']:.3f}{'†' if 'untrained' in row['note'] else ''}, {row['seconds']:.0f} s"


def main() -> None:
    for protocol, reads in itertools.product(PROTOCOLS, MODELS):
        folders, output = run_everywhere(MODELS[reads], protocol), Path("runs", f"{reads}-{protocol}")
        everyone = compare(folders.values(), output.with_name(f"{output.name}-all"))
        del folders["eegmmi"]  # most of its people are in eegmmi16, and would count twice
        write_table("choosing.md", f"{reads} {protocol}", table(everyone, compare(folders.values(), output)))
        if (reads, protocol) == ("rhythms", PROTOCOLS[0]):
            shutil.copy(output / "forest-1.png", DOCS / "forest.png")


if __name__ == "__main__":
    main()
