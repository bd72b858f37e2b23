"""Runs the commands of docs/tutorial.md in an empty folder, and writes their output and pictures into it."""

from __future__ import annotations

import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

PAGE = Path(__file__).absolute().parents[1] / "docs" / "tutorial.md"
PICTURES = {"tutorial-erd.png": "figures/erd_time_course.png", "tutorial-audit.png": "runs/audit/controls.png"}
_STEP = re.compile(r"(?<=```console\n)\$ (mibench .*)\n(?s:.*?)(?=```\n)")


def output_of(command: str, folder: Path) -> str:
    """What a terminal would keep: without the lines of progress, and with the folder's place left out."""
    done = subprocess.run(
        [sys.executable, "-m", *shlex.split(command)],
        cwd=folder,
        env=os.environ | {"MIBENCH_CACHE": str(folder / ".cache"), "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )
    if done.returncode:
        raise RuntimeError(f"`{command}` ended with {done.returncode}:\n{done.stdout}")
    lines = done.stdout.replace(folder.as_posix(), "...").splitlines()
    return "".join(f"{line.rstrip()}\n" for line in lines if not line.endswith(" ...")).strip("\n") + "\n"


def followed(folder: Path) -> str:
    """The page, with what its commands print now."""
    return _STEP.sub(lambda step: f"$ {step[1]}\n{output_of(step[1], folder)}", PAGE.read_text("utf-8"))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        PAGE.write_text(followed(Path(folder)), "utf-8")
        for name, source in PICTURES.items():
            Image.open(Path(folder, source)).convert("RGB").quantize(64).save(PAGE.with_name(name), optimize=True)


if __name__ == "__main__":
    main()
