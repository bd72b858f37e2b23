"""One command's work on a folder: the id under which it is recorded, and when it began and ended."""

import time
import uuid
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Self

from mibench.core.records import COMPLETE
from mibench.tracking.receipts import read_receipt


@dataclass
class Attempt:
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    is_new: bool = False  # Whether no earlier command, and no other process, has used this id.
    started: float | None = None  # A sweep's job starts with its first fold.
    ended: float | None = None  # It ends with its last fold. Other work ends when its record is written.
    replaces: list[str] = field(default_factory=list)

    @classmethod
    def starting_now(cls, folder: Path, earlier: dict[str, Any] | None, *, resumes: bool) -> Self:
        """Return the attempt that follows the folder's `earlier` record. If it resumes that record, it keeps its id."""
        attempt = cls(str(earlier["id"])) if resumes and earlier and earlier.get("id") else cls(is_new=True)
        attempt.start()
        attempt.follow(folder, earlier)
        return attempt

    @classmethod
    def of_run(cls, folder: Path, earlier: dict[str, Any] | None, *, fresh: bool) -> Self:
        """Like `starting_now`, for a run or an audit. Only an unfinished one is resumed."""
        return cls.starting_now(folder, earlier, resumes=not fresh and (earlier or {}).get("status") != COMPLETE)

    def follow(self, folder: Path, earlier: dict[str, Any] | None) -> None:
        """Remember the ids that the folder had before, so that MLflow is left with one run for it."""
        earlier = earlier or {}
        still_logged = [] if read_receipt(folder).get("finished") else earlier.get("replaces", [])
        self.replaces = [str(one) for one in (*still_logged, earlier.get("id")) if one and one != self.id]

    def start(self, when: float | None = None) -> float:
        """Return when the work began. If it has not begun yet, it does at `when`, or else now."""
        self.started = self.started or round(when or time.time(), 3)
        return self.started

    def fields(self) -> dict[str, Any]:
        """Return the keys that a record stores."""
        found: dict[str, Any] = {"id": self.id, "replaces": self.replaces}
        if self.started:
            found["started"] = datetime.fromtimestamp(self.started, UTC).isoformat(timespec="milliseconds")
            found["wall_seconds"] = round(max(0.0, (self.ended or time.time()) - self.started), 3)
        return found
