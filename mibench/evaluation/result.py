"""Typed records for `result.json`, including the fields that it shares with an audit's and a saved model's records.

`docs/formats.md` describes the keys. A new key needs a default here, so that older folders can still be opened.
"""

from collections.abc import Sequence
from typing import Any, Literal

from msgspec import Struct, field
from msgspec.structs import asdict

from mibench.data.trials import Dropped


class ClassScores(Struct, kw_only=True):
    """The one-versus-rest scores of a class. A rate whose denominator is zero is None."""

    auc: float | None
    precision: float | None
    recall: float | None
    specificity: float | None
    npv: float | None
    f1: float | None


class Scores(Struct, kw_only=True):
    """The scores of a table of predictions. A score that is undefined for the table is None.

    The fields are the metrics that every release has stored. The rest of `metrics.METRICS`, and the user's, are in
    `others`. A file has them all side by side.
    """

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
    others: dict[str, float | None] = {}

    def by_name(self) -> dict[str, Any]:
        """Return the fields, and then the other metrics."""
        return {name: value for name, value in asdict(self).items() if name != "others"} | self.others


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
    details: dict[str, Any]  # What was chosen or measured during the fit.


class DataFacts(Struct, kw_only=True):
    """A description of the data that was used, with the hashes that identify it."""

    dataset: str | None
    simulated: bool
    subjects: list[str]
    sfreq: float
    channels: list[str]
    tmin: float
    tmax: float
    dataset_hash: str
    trials_hash: str
    files: dict[str, str]  # The SHA-256 of each file.
    members: list[str] = []  # The names of a pool's members.


class Caveat(Struct, frozen=True, omit_defaults=True):
    """A warning about a score.

    With the severity `invalid`, the score does not estimate the accuracy on new trials. With `caution` it does, but the
    text should be read before the score is quoted.
    """

    code: str
    severity: Literal["invalid", "caution"]
    text: str
    # Whether it is a plain fact, which is shown as a note and not beside the score. Its severity is still `caution`,
    # because programs that read the records know only these two.
    is_note: bool = False

    @property
    def is_invalid(self) -> bool:
        return self.severity == "invalid"


SPLIT_WINDOWS = Caveat(
    "split_windows", "invalid", "LEAKY: windows of one trial are on both sides of the split, so the score is inflated."
)


FEW_SUBJECTS = (
    "Two or three subjects cannot show how much people differ: a 95% interval for new people would span nearly "
    "everything. So each subject's score is shown instead."
)


def has_few_subjects(count: int) -> bool:
    """Return whether there are too few subjects for a useful interval. One subject gets an interval over trials."""
    return count in (2, 3)


def _splits_windows(caveats: Sequence[Caveat]) -> bool:
    # Only the code is compared, because a stored caveat keeps the wording of the release that wrote it.
    return any(one.code == SPLIT_WINDOWS.code for one in caveats)


def mark_of(caveats: Sequence[Caveat]) -> str:
    """Return the word that is shown with an invalid score, "LEAKY" or "INVALID". It is empty for a valid score."""
    return "LEAKY" if _splits_windows(caveats) else "INVALID" if any(one.is_invalid for one in caveats) else ""


def with_mark(name: str, mark: str) -> str:
    """Put a mark such as "[LEAKY]" before a name, if there is a mark."""
    return f"[{mark}] {name}" if mark else name


class SplitFacts(Struct, kw_only=True):
    """The validation split that the folds really have, which may differ from what the protocol's settings ask for."""

    validation_share: float
    validation_units: list[str]  # What was held out whole: "subject", "session", "run", "block" or "trial".
    is_refitted: bool = False  # Whether a model that makes no use of the validation trials then learns from them too.
    # For `max_subjects` and `max_trials`, the most that any fold had to draw from. A larger limit changes nothing.
    available: dict[str, int] = {}


class Record(Struct, kw_only=True, omit_defaults=True):
    """The fields that the records of runs, audits and saved models share: the command, the data and the caveats."""

    format_version: int
    status: str
    name: str
    fingerprint: str
    command: str
    time: str
    leaky: bool  # Whether any caveat is invalid.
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
    # If `gaze_accuracy` was measured after `preprocessing.signal`, this is the same probe before those steps.
    recorded_gaze_accuracy: float | None = None
    device: str | None = None  # The device on which the networks were trained.
    # The SHA-256 of each of the user's modules and weights, and the version of each package that they import.
    users_code: dict[str, str] = {}
    label: str | None = None  # The name in MLflow, which has its parts in another order.
    started: str | None = None  # When the last command began to work on it. `time` is when the record was written.
    wall_seconds: float | None = None  # How long that command worked on it.
    replaces: list[str] = []  # The ids of the records that the folder held before, as under `fresh=true`.

    def __post_init__(self) -> None:
        if self.leaky and not self.is_judged:
            self.caveats = [SPLIT_WINDOWS]

    @property
    def is_judged(self) -> bool:
        """Whether the design was checked for caveats. Records of older releases only say whether windows were split."""
        return self.split is not None

    @property
    def warns_of_test_signal(self) -> bool:
        """Whether the model reads the test subject's signal in a way that a live decoder could not."""
        is_only_past = any(one.code == "test_signal" and one.is_note for one in self.caveats)
        return self.uses_unlabelled_test_signal and not is_only_past

    @property
    def mark(self) -> str:
        return mark_of(self.caveats)

    @property
    def scores_windows(self) -> bool:
        """Whether the scores are of single windows and not of trials, as under `protocol.split_windows`."""
        return _splits_windows(self.caveats)


class Result(Record, kw_only=True):
    """The contents of a run's `result.json`."""

    id: str
    swept: dict[str, str]
    published: dict[str, float | None]  # The scores that a paper reports, by metric.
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
    tested_files: list[str] = []  # The SHA-256 of the files that the test trials were cut from.
    own_metrics: list[str] = []  # The names of the metrics that the configuration adds to the built-in ones.
    window_metrics: WindowScores | None = None
    accuracy_over_time: dict[str, float] | None = None  # The keys are the end times of the windows.
    alone: Metrics | None = None  # Under `protocol=calibration`, the scores of training on the calibration trials only.
    model_sha256: str | None = None  # For a score of `mibench predict`, the SHA-256 of the saved model's state.


class Choice(Struct):
    """The job of a sweep that did best on one fold's validation trials."""

    fold: int
    folder: str  # The name of the job's folder.
    swept: dict[str, str]


class Selected(Metrics, kw_only=True):
    """A sweep's test metrics, where each fold uses the setting that did best on its own validation trials."""

    chance: float
    n_trials: int
    n_settings: int
    subjects: dict[str, float]  # The accuracy of each subject.
    chosen: list[Choice]
    caveats: list[Caveat]
    fixed_values: dict[str, str] = {}  # The swept values, such as the model, that all its jobs have.
    best_on_validation: dict[str, str] = {}  # The setting with the best validation accuracy over all folds and seeds.
