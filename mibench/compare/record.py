"""The parts of `compare.json` from which the figures are drawn. `rows` makes the whole record."""

from pathlib import Path
from typing import Self

from msgspec import Struct

from mibench.core.errors import InputError
from mibench.core.records import as_record, read_complete

COMPARISON = "compare.json"
COMBINED = "combined"  # The name in place of a dataset's, for an effect over all datasets.


class ModelScores(Struct):
    model: str
    seeds: int
    score: float
    interval: tuple[float, float] | None
    by_subject: list[float]


class GroupScores(Struct, kw_only=True):
    """The models of one group, from the best to the worst."""

    group: int
    dataset: str
    mark: str
    simulated: bool
    chances: list[float]
    baseline: str | None
    subjects: list[str]
    models: list[ModelScores]


class EffectRow(Struct):
    protocol: str
    model: str
    against: str
    dataset: str
    n: int
    effect_size: float | None
    effect_size_low: float | None
    effect_size_high: float | None
    p_holm: float | None


class Reference(Struct):
    """The baseline, or else the best model, of a comparison across datasets."""

    protocol: str
    model: str


class ComparisonRecord(Struct):
    metric: str
    groups: list[GroupScores]
    effects: list[EffectRow]
    references: list[Reference]

    @classmethod
    def read(cls, folder: Path) -> Self:
        content = read_complete(folder / COMPARISON, "comparison")
        if "groups" not in content:
            raise InputError(
                f"The release that wrote {folder} did not store the data of its figures. Repeat its command with "
                f"figures=pdf: {content.get('command')}"
            )
        return as_record(cls, content, folder / COMPARISON)

    @property
    def is_simulated(self) -> bool:
        return any(group.simulated for group in self.groups)
