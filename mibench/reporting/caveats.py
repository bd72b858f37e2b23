"""What a reader must know before quoting a run's score."""

from collections import Counter
from collections.abc import Iterable

from mibench.evaluation.result import Record
from mibench.evaluation.stored import StoredRun

_GAZE_WARNING = "Eye movements alone can score high on broadband EEGMMI left/right. Check with mibench audit."
SIMULATED_WARNING = "The data is simulated: no score here says anything about real EEG."


def may_be_gaze(run: StoredRun) -> bool:
    """Whether the run can read where the eyes went: EEGMMI's target stays on the cued side of the screen."""
    is_left_right = run.result.data.dataset == "eegmmi" and "left_hand" in run.result.classes
    return is_left_right and (run.config.preprocessing.l_freq or 0) < 4


def gaze_warnings(runs: Iterable[StoredRun]) -> list[str]:
    return [_GAZE_WARNING] if any(map(may_be_gaze, runs)) else []


def dropped_warnings(record: Record) -> list[str]:
    reasons = Counter(trial.reason for trial in record.dropped)
    return [f"Dropped {count} trial(s): each {reason}." for reason, count in reasons.items()]


def page_warnings(record: Record) -> list[str]:
    simulated = [SIMULATED_WARNING] if record.data.simulated else []
    return [*record.warnings, *simulated, *dropped_warnings(record)]
