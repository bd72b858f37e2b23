"""`result.json` as typed objects, and the part of it that an audit's and a model's records share.

`docs/formats.md` describes the keys. A key that is added later needs a default here, so that older folders open.
"""

from collections.abc import Sequence
from typing import Any, Literal

from msgspec import Struct, field

from mibench.data.trials import Dropped


class ClassScores(Struct, kw_only=True):
    """One class against the rest. A rate of no cases is None."""

    auc: float | None
    precision: float | None
    recall: float | None
    specificity: float | None
    npv: float | None
    f1: float | None


class Scores(Struct, kw_only=True):
    """The scores of any table of predictions. One that its rows do not define is None."""

    accuracy: float
    balanced_accuracy: float
    kappa: float | None
    auc: float | None
    precision: float | None
    recall: float | None
    specificity: float | None
    npv: float | None
    f1: float | None
    mse: float


class WindowScores(Scores, kw_only=True):
    n_windows: int


class Metrics(Scores, kw_only=True):
    """The scores of test predictions, with a 95% interval and the means over subjects."""

    accuracy_low: float
    accuracy_high: float
    auc_micro: float | None
    subject_mean_accuracy: float
    subject_mean_auc: float | None


class SubjectMetrics(Metrics, kw_only=True):
    confusion_matrix: list[list[int]]
    n_trials: int


class FoldMetrics(SubjectMetrics, kw_only=True):
    validation_accuracy: float
    seconds: float
    details: dict[str, Any]  # what the fit chose or measured


class DataFacts(Struct, kw_only=True):
    dataset: str | None
    simulated: bool
    subjects: list[str]
    sfreq: float
    channels: list[str]
    tmin: float
    tmax: float
    dataset_hash: str
    trials_hash: str
    files: dict[str, str]  # the SHA-256 of each


class Caveat(Struct, frozen=True):
    """`invalid`: the score does not estimate accuracy on new trials. `caution`: it does, but read this first."""

    code: str
    severity: Literal["invalid", "caution"]
    text: str

    @property
    def is_invalid(self) -> bool:
        return self.severity == "invalid"


SPLIT_WINDOWS = Caveat(
    "split_windows", "invalid", "LEAKY: windows of one trial are on both sides of the split, so the score is inflated."
)


def _splits_windows(caveats: Sequence[Caveat]) -> bool:
    # By its code, since a stored caveat keeps the wording of the release that wrote it.
    return any(one.code == SPLIT_WINDOWS.code for one in caveats)


def mark_of(caveats: Sequence[Caveat]) -> str:
    """The word that stands before an invalid score wherever it is shown. Empty for a sound one."""
    return "LEAKY" if _splits_windows(caveats) else "INVALID" if any(one.is_invalid for one in caveats) else ""


class SplitFacts(Struct, kw_only=True):
    """What the folds came to, which need not be what the protocol's keys asked for."""

    validation_share: float
    validation_units: list[str]  # "subject", "session", "run", "block" or "trial"


class Record(Struct, kw_only=True, omit_defaults=True):
    """What was asked for, on which data, and the marks that travel with any score from it."""

    format_version: int
    status: str
    name: str
    fingerprint: str
    command: str
    time: str
    leaky: bool  # whether any caveat is invalid
    uses_unlabelled_test_signal: bool
    warnings: list[str]
    classes: list[str]
    n_subjects: int
    notes: list[str]
    dropped: list[Dropped]
    data: DataFacts
    versions: dict[str, str]
    # msgspec would leave out an empty list if `list` itself made the default.
    caveats: list[Caveat] = field(default_factory=lambda: [])
    split: SplitFacts | None = None
    gaze_accuracy: float | None = None
    device: str | None = None  # on which its networks trained

    def __post_init__(self) -> None:
        if self.leaky and not self.is_judged:
            self.caveats = [SPLIT_WINDOWS]

    @property
    def is_judged(self) -> bool:
        """Records from before there was a judge know of no fault but split windows."""
        return self.split is not None

    @property
    def mark(self) -> str:
        return mark_of(self.caveats)

    @property
    def scores_windows(self) -> bool:
        return _splits_windows(self.caveats)


class Result(Record, kw_only=True):
    id: str
    swept: dict[str, str]
    published: dict[str, float | None]  # a paper's figures, by metric
    n_trials: int
    chance: float
    metrics: Metrics
    confusion_matrix: list[list[int]]
    class_metrics: dict[str, ClassScores]
    validation: Scores
    subjects: dict[str, SubjectMetrics]
    folds: dict[str, FoldMetrics]
    n_parameters: int | None
    seconds: float
    splits_hash: str
    window_metrics: WindowScores | None = None
    accuracy_over_time: dict[str, float] | None = None  # by the end of the window
    alone: Metrics | None = None  # under `protocol=calibration`, of a model of the subject's own trials and no others


class Choice(Struct):
    fold: int
    folder: str  # of the job
    swept: dict[str, str]


class Selected(Metrics, kw_only=True):
    """The metrics of each fold's best setting on its own validation trials."""

    chance: float
    n_trials: int
    n_settings: int
    subjects: dict[str, float]  # accuracy
    chosen: list[Choice]
    caveats: list[Caveat]
