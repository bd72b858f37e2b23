"""The configuration groups and their choices, read without Hydra so that listing them is instant."""

from pathlib import Path

import mibench

GROUPS = ("dataset", "preprocessing", "augmentation", "model", "optimizer", "loss", "protocol", "experiment")
# Several choices of these groups can be made at once, and each adds a named entry to its section.
PART_GROUPS = ("preprocessing/signal", "preprocessing/steps", "metrics")
ALL_GROUPS = (*GROUPS, *PART_GROUPS)


def conf_dir() -> Path:
    """Return the folder of built-in choices. It is inside the package in a wheel, and beside it in a checkout."""
    package = Path(mibench.__file__).parent
    return package / "conf" if (package / "conf").is_dir() else package.parent / "conf"


def files(group: str, *folders: Path | None) -> dict[str, Path]:
    """Return the YAML file of each choice in a group."""
    roots = filter(None, (*folders, conf_dir()))
    return dict(sorted({path.stem: path for root in roots for path in (root / group).glob("*.yaml")}.items()))


def choices(group: str, config_dir: Path | None = None) -> dict[str, str]:
    """Return each choice in a group with its description, which is the first comment in its file."""
    found = {}
    for name, path in files(group, config_dir).items():
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        comments = (line.lstrip("# ") for line in lines if line.startswith("#") and "@package" not in line)
        found[name] = next(comments, "")
    return found
