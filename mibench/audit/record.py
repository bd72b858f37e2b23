"""`audit.json` as a typed object. `docs/audit.md` describes its keys."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mibench.audit.controls import Control
from mibench.config.schema import Config
from mibench.core.errors import InputError
from mibench.core.records import COMPLETE, as_record, read_versioned
from mibench.evaluation.result import Record

AUDIT = "audit.json"


class Audit(Record, kw_only=True):
    n_folds: int
    run: Control
    controls: dict[str, Control]
    relevance: dict[str, Any]
    verdict: list[str]


@dataclass(frozen=True)
class StoredAudit:
    path: Path
    record: Audit
    config: Config

    @classmethod
    def open(cls, folder: Path) -> StoredAudit:
        content = read_versioned(folder / AUDIT)
        if content.get("status") != COMPLETE:
            raise InputError(f"The audit in {folder} is not complete. Repeat its command to finish it.")
        return cls(folder, as_record(Audit, content, folder / AUDIT), Config.read(folder))
