"""What a reader must know before quoting a run's score."""

from __future__ import annotations

from collections import Counter
from typing import Any

from mibench.evaluation.record import Run

GAZE_WARNING = "Eye movements alone can score high on broadband EEGMMI left/right. Check with mibench audit."
SIMULATED_WARNING = "The data is simulated: no score here says anything about real EEG."


def may_be_gaze(run: Run) -> bool:
    """EEGMMI's target stays on the cued side of the screen, and slow potentials show where the eyes went."""
    is_left_right = run.result["data"]["dataset"] == "eegmmi" and "left_hand" in run.result["classes"]
    return is_left_right and (run.config["preprocessing"]["l_freq"] or 0) < 4


def data_warnings(result: dict[str, Any]) -> list[str]:
    lines = [SIMULATED_WARNING] * result["data"]["simulated"]
    reasons = Counter(trial["reason"] for trial in result["dropped"])
    return [*result["warnings"], *lines, *(f"Dropped {n} trial(s): each {reason}." for reason, n in reasons.items())]


def run_warnings(run: Run) -> list[str]:
    return data_warnings(run.result) + [GAZE_WARNING] * may_be_gaze(run)
