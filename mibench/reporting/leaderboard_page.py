"""The page of leaderboards that a sweep and a comparison share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from mibench.evaluation.ranking import Group
from mibench.reporting.caveats import gaze_warnings
from mibench.reporting.leaderboard import Board
from mibench.reporting.methods import run_methods
from mibench.reporting.pages import Picture
from mibench.reporting.tables import Table

TEMPLATE = "reporting/templates/leaderboards.html"


@dataclass
class PageSection:
    group: Group
    board: Board
    pictures: Sequence[Picture] = ()
    pairs: Table | None = None

    @property
    def warnings(self) -> list[str]:
        return self.board.warnings + gaze_warnings(entry.run for entry in self.group.entries)

    @property
    def methods(self) -> str:
        return run_methods(self.group.entries[0].run)
