"""Runs three of braindecode's networks through `model=braindecode`, and writes the table in docs/own-method.md.

MIBENCH_TEST_DATA=... make braindecode
"""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from manual import recordings, write_table
from measure import mibench
from torchaudio_copy import copy_without_libraries

NETWORKS = ("EEGNet", "ShallowFBCSPNet", "EEGITNet")
DATA = ("dataset=eegmmi", "dataset.subjects=1-20", "dataset.channels=[F7,F8,C3,Cz,C4]")
TRAINING = ("optimizer.lr=0.003", "trainer.max_epochs=40", "trainer.schedule=cosine")


def rows(folder: Path) -> Iterator[list[str]]:
    yield ["`model.name`", "Parameters", "Accuracy", "95% interval", "Caveats"]
    for name in NETWORKS:
        model = ["model=braindecode", f"model.name={name}", *TRAINING]
        mibench(folder, "run", *model, *DATA, f"dataset.root={recordings('eegmmi')}", f"output_dir={name}")
        result = json.loads((folder / name / "result.json").read_bytes())
        scores, codes = result["metrics"], [f"`{caveat['code']}`" for caveat in result["caveats"]]
        interval = f"{scores['accuracy_low']:.3f}-{scores['accuracy_high']:.3f}"
        yield [f"`{name}`", f"{result['n_parameters']:,}", f"{scores['accuracy']:.3f}", interval, ", ".join(codes)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["PYTHONPATH"] = str(copy_without_libraries(Path(scratch, "imports")))
        write_table("own-method.md", "braindecode", rows(Path(scratch)))
