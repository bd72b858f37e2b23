"""Where the real recordings are, and how a measured table gets into the manual."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path

DOCS = Path(__file__).absolute().parents[2] / "docs"


def recordings(name: str) -> Path:
    if not os.environ.get("MIBENCH_TEST_DATA"):
        sys.exit("Set MIBENCH_TEST_DATA to the folder of test recordings; docs/development.md lists them.")
    return Path(os.environ["MIBENCH_TEST_DATA"], name).absolute()


def write_table(page: str, name: str, lines: Iterable[list[str]]) -> None:
    """Replace what stands between `<!-- name -->` and the next `<!-- end -->`."""
    header, *rows = lines
    table = "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))
    print(table, flush=True)
    between_marks = rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
    (DOCS / page).write_text(re.sub(between_marks, f"\n{table}\n", (DOCS / page).read_text(), count=1))
