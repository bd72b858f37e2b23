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
from collections.abc import Iterator
from pathlib import Path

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


def compared(reads: str, protocol: str) -> Path:
    folders, comparison = [], Path("runs", f"{reads}-{protocol}")
    for model, (name, dataset) in itertools.product(MODELS[reads], DATASETS.items()):
        print(model, name, protocol, flush=True)
        where = [*dataset, f"dataset.root={recordings(name)}", "mlflow.enabled=false"]
        folders.append(mibench.run(*model.split(), *where, f"protocol={protocol}").path)
    subprocess.run([sys.executable, "-m", "mibench", "compare", *folders, f"output_dir={comparison}"], check=True)
    return comparison


def table(comparison: Path) -> Iterator[list[str]]:
    record = json.loads((comparison / "compare.json").read_bytes())
    cells = {(row["model"], row["dataset"]): row for row in record["models"]}
    best = record["models"][0]["model"]
    gaps = {row["against"]: row for row in record["effects"] if (row["model"], row["dataset"]) == (best, "combined")}
    yield ["Model", *(f"`{name}`" for name in DATASETS), "Mean rank", "Points behind the first"]
    for model in dict.fromkeys(model for model, _ in cells):
        rows, behind = [cells[model, name] for name in DATASETS], ""
        if gap := gaps.get(model):
            behind = "{:.1f} ({:.1f} to {:.1f})".format(
                *(100 * gap[f"difference{end}"] for end in ("", "_low", "_high"))
            )
        scores = [
            f"{row['accuracy']:.3f}{'†' if 'untrained' in row['note'] else ''}, {row['seconds']:.0f} s" for row in rows
        ]
        yield [f"`{model}`", *scores, f"{rows[0]['mean_rank']:.1f}", behind]


def main() -> None:
    for protocol, reads in itertools.product(PROTOCOLS, MODELS):
        comparison = compared(reads, protocol)
        write_table("choosing.md", f"{reads} {protocol}", table(comparison))
        if (reads, protocol) == ("rhythms", PROTOCOLS[0]):
            shutil.copy(comparison / "forest-1.png", DOCS / "forest.png")


if __name__ == "__main__":
    main()
