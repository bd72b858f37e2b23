"""Runs three of braindecode's networks through `model=braindecode`, and writes the table in docs/own-method.md.

MIBENCH_TEST_DATA=... make braindecode
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from manual import recordings, write_table
from measure import mibench

NETWORKS = ("EEGNet", "ShallowFBCSPNet", "EEGITNet")
DATA = ("dataset=eegmmi", "dataset.subjects=1-20", "dataset.channels=[F7,F8,C3,Cz,C4]")
TRAINING = ("optimizer.lr=0.003", "trainer.max_epochs=40", "trainer.schedule=cosine")
_STAND_IN = """import sys
from unittest.mock import MagicMock

for name in ("torchaudio", "torchaudio.functional", "torchaudio.transforms"):
    sys.modules[name] = MagicMock()
"""


def _make_importable(folder: Path) -> None:
    """braindecode imports torchaudio, of which no build may fit this torch. These networks never call it."""
    if subprocess.run([sys.executable, "-c", "import torchaudio"], capture_output=True).returncode:
        print("torchaudio does not load here, so an empty module stands in for it.")
        (folder / "torchaudio.py").write_text(_STAND_IN)
        os.environ["PYTHONPATH"] = str(folder)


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
        _make_importable(Path(scratch))
        write_table("own-method.md", "braindecode", rows(Path(scratch)))
