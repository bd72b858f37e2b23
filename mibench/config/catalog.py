"""The configuration groups and their choices, read without Hydra so that listing them is instant."""

from pathlib import Path

import mibench

GROUPS = ("dataset", "preprocessing", "augmentation", "model", "optimizer", "protocol", "experiment")


def conf_dir() -> Path:
    """The folder of built-in choices: inside the package in a wheel, and beside it in a checkout."""
    package = Path(mibench.__file__).parent
    return package / "conf" if (package / "conf").is_dir() else package.parent / "conf"


def files(group: str, config_dir: Path | None = None) -> dict[str, Path]:
    """Each choice's file."""
    roots = filter(None, (config_dir, conf_dir()))
    return dict(sorted({path.stem: path for root in roots for path in (root / group).glob("*.yaml")}.items()))


def choices(group: str, config_dir: Path | None = None) -> dict[str, str]:
    """Each choice with its description: the first comment of its file."""
    found = {}
    for name, path in files(group, config_dir).items():
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        comments = (line.lstrip("# ") for line in lines if line.startswith("#") and "@package" not in line)
        found[name] = next(comments, "")
    return found
