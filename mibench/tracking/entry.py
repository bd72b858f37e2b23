"""What MLflow should show for one run, sweep, audit or model, as plain data that can pass between processes."""

from typing import Literal, Self

from msgspec import Struct
from msgspec.structs import replace

Point = tuple[str, float, int]  # The name, the value and the step of a metric.
Status = Literal["RUNNING", "FINISHED", "FAILED", "KILLED"]
ID_TAG, KIND_TAG, FOLDER_TAG, SWEPT_TAG = "mibench.id", "mibench.kind", "mibench.folder", "mibench.swept"
NAME_TAG, PARENT_TAG, DESCRIPTION_TAG = "mlflow.runName", "mlflow.parentRunId", "mlflow.note.content"
SOURCE_TAG, SOURCE = "mlflow.source.name", "mibench"


class DatasetFacts(Struct, frozen=True):
    """The arguments of MLflow's `Dataset`."""

    name: str
    digest: str
    source: str
    profile: str


class Entry(Struct, frozen=True, kw_only=True):
    """The whole state of one MLflow run. A later entry with the same `id` takes the place of an earlier one."""

    id: str  # The id in the folder's record. It finds the MLflow run again, in any store and after any interruption.
    kind: Literal["run", "sweep", "audit", "model"]
    name: str
    status: Status
    started: float  # When the latest command began to work on it, in seconds since 1970.
    seconds: float = 0  # How long that command worked on it. It is 0 while the status is RUNNING.
    description: str = ""  # In Markdown.
    parameters: dict[str, str] = {}
    tags: dict[str, str] = {}
    users_tags: dict[str, str] = {}  # A change to these also reaches a run that MLflow already has in full.
    points: list[Point] = []
    dataset: DatasetFacts | None = None
    folder: str | None = None  # An absolute path.
    has_results: bool = False  # Whether the folder's files are ready to be uploaded.
    parent: "Entry | None" = None
    replaces: list[str] = []  # The ids of the runs that the folder held before `fresh=true`.
    is_new: bool = False  # Whether `id` was just made, so that no store needs to be searched for it.

    def ended(self, status: Status, now: float, remark: str) -> Self:
        """Return this entry as that of a run which has stopped early. `remark` leads its description."""
        description = f"{remark}\n\n{self.description}"
        return replace(self, status=status, seconds=max(0, now - self.started), description=description)
