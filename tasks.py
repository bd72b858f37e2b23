"""Sets mibench up in .venv and starts it, on Linux, macOS or Windows. It needs only Python 3.11 or later.

python tasks.py run      the main job, on simulated EEG
python tasks.py test     every test; further arguments go to pytest
python tasks.py install  only install; `install-dev` adds the test tools
"""

import os
import platform
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).absolute().parent
VENV = ROOT / os.environ.get("VENV", ".venv")
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")
FIRST_JOB = ["model=convnet_luelm", "dataset=simulated", "trainer.max_epochs=10", "trainer.batch_size=32"]


def obstacle(version: "tuple[int, ...]", system: str, machine: str) -> "str | None":
    if version < (3, 11):
        return "mibench needs Python 3.11 or later. Start this script with such a one."
    if (system, machine) == ("darwin", "x86_64"):
        return (
            "PyPI has no torch after 2.2 for Intel Macs, and mibench needs 2.9. "
            "On Apple silicon, use a Python built for arm64; on an Intel Mac, use a Linux container."
        )
    return None


def call(*command: object) -> None:
    if status := subprocess.call([str(part) for part in command], cwd=ROOT):
        sys.exit(status)


def in_venv(module: str, *arguments: str) -> None:
    call(SCRIPTS / "python", "-m", module, *arguments)


def install(*, dev: bool) -> None:
    """Does nothing if the requirements have not changed since the last time."""
    plain, full = VENV / ".installed", VENV / ".installed-dev"
    stamp = full if dev else plain
    changed = max((ROOT / name).stat().st_mtime for name in ("pyproject.toml", "constraints.txt"))
    if stamp.exists() and stamp.stat().st_mtime >= changed:
        return
    print(f"Installing into {VENV}. This takes a few minutes.", flush=True)
    call(sys.executable, "-m", "venv", VENV)
    in_venv("pip", "install", "--quiet", "-c", "constraints.txt", "-e", ".[dev]" if dev else ".")
    in_venv("compileall", "-q", "mibench")
    plain.touch()
    stamp.touch()


def main(task: str = "", *arguments: str) -> None:
    if task not in ("run", "test", "install", "install-dev"):
        sys.exit(__doc__)
    if problem := obstacle(sys.version_info[:2], sys.platform, platform.machine()):
        sys.exit(problem)
    install(dev=task in ("test", "install-dev"))
    if task == "run":
        in_venv("mibench", "run", *FIRST_JOB, *arguments)
    elif task == "test":
        in_venv("pytest", "-n", "2", "--dist", "worksteal", *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
