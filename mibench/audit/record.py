"""`audit.json` as a typed object. `docs/audit.md` describes its keys."""

from pathlib import Path
from typing import Any, Self

from msgspec import field

from mibench.audit.controls import Control
from mibench.audit.scalp.maps import MapSet
from mibench.core.records import as_record, read_complete
from mibench.evaluation.result import Record
from mibench.evaluation.stored import AUDIT


class Audit(Record, kw_only=True):
    n_folds: int
    run: Control
    controls: dict[str, Control]
    relevance: dict[str, Any]
    verdict: list[str]
    id: str = ""
    scalp: list[MapSet] = field(default_factory=list)  # Audits of earlier releases have none.

    @classmethod
    def read(cls, folder: Path) -> Self:
        return as_record(cls, read_complete(folder / AUDIT, "audit"), folder / AUDIT)
