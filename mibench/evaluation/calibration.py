"""The calibration protocol, which measures how many of a new subject's own trials a model needs."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from mibench.core.errors import InputError, counted
from mibench.core.ranges import whole
from mibench.data.blocks import in_arrival_order, tied_to_previous
from mibench.data.trials import Trials
from mibench.evaluation.protocols import Fold, LeaveOneSubjectOut


@dataclass(kw_only=True)
class Calibration(LeaveOneSubjectOut):
    """Leave-one-subject-out with calibration.

    A model is trained on the other subjects, calibrated on the test subject's first `trials` trials, and tested on the
    later half of that subject's trials.
    """

    trials: Annotated[int, whole(0)] = 20

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return (
            f"testing on the later half of each subject's trials ({counted(n_folds, 'fold')}), with a model of the "
            f"other subjects that was calibrated on that subject's first {counted(self.trials, 'trial')}"
        )

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        folds, most_available = [], 0
        for fold in super().split(trials, seed):
            earlier, later = _halves(trials, fold.test)
            folds.append(replace(fold, calibration=np.sort(earlier[: self.trials]), test=np.sort(later)))
            most_available = max(most_available, len(earlier))
        if self.trials > most_available:
            raise InputError(
                f"protocol.trials={self.trials} reaches into the later half of every subject's trials, which is the "
                f"test. Set it to {most_available} or less."
            )
        return folds


def _halves(trials: Trials, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the earlier and the later half of the rows, in time order.

    Earlier trials that are tied to the first later trial, by shared samples or a block, are in neither half.
    """
    ordered, middle = in_arrival_order(trials, rows), len(rows) // 2
    last_start = np.flatnonzero(~tied_to_previous(trials, ordered)[: middle + 1])[-1]
    return ordered[:last_start], ordered[middle:]
