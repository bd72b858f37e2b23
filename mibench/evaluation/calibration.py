"""The protocol that asks how many of a new person's own trials a model needs."""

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
    """A model of the others is calibrated on each subject's first `trials`, and tested on their later half."""

    trials: Annotated[int, whole(0)] = 20

    def describe(self, n_folds: int, n_subjects: int) -> str:
        return (
            f"testing on the later half of each subject's trials ({counted(n_folds, 'fold')}), with a model of the "
            f"other subjects that was calibrated on that subject's first {counted(self.trials, 'trial')}"
        )

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        folds, most = [], 0
        for fold in super().split(trials, seed):
            earlier, later = _halves(trials, fold.test)
            folds.append(replace(fold, own=np.sort(earlier[: self.trials]), test=np.sort(later)))
            most = max(most, len(earlier))
        if self.trials > most:
            raise InputError(
                f"protocol.trials={self.trials} reaches into the later half of every subject's trials, which is the "
                f"test. Set it to {most} or less."
            )
        return folds


def _halves(trials: Trials, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The earlier and the later rows. Those that share samples or a block with the first later one are in neither."""
    ordered, middle = in_arrival_order(trials, rows), len(rows) // 2
    last_start = np.flatnonzero(~tied_to_previous(trials, ordered)[: middle + 1])[-1]
    return ordered[:last_start], ordered[middle:]
