"""`result.json` as typed objects, and the part of it that an audit's and a model's records share.

`docs/formats.md` describes the keys. A key that is added later needs a default here, so that older folders open.
"""

from typing import Any

from msgspec import Struct

from mibench.data.trials import Dropped


class ClassScores(Struct, kw_only=True):
    """One class against the rest."""

    auc: float | None
    precision: float
    recall: float
    specificity: float
    npv: float
    f1: float


class Scores(Struct, kw_only=True):
    """The scores of any table of predictions. One that its rows do not define is None."""

    accuracy: float
    balanced_accuracy: float
    kappa: float | None
    auc: float | None
    precision: float
    recall: float
    specificity: float
    npv: float
    f1: float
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


class Record(Struct, kw_only=True, omit_defaults=True):
    """What was asked for, on which data, and the marks that travel with any score from it."""

    format_version: int
    status: str
    name: str
    fingerprint: str
    command: str
    time: str
    leaky: bool
    uses_unlabelled_test_signal: bool
    warnings: list[str]
    classes: list[str]
    n_subjects: int
    notes: list[str]
    dropped: list[Dropped]
    data: DataFacts
    versions: dict[str, str]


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
