"""The metric by which models are ranked and tested, and its values for a run's subjects."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.evaluation.metrics import METRICS
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.ranking import RankedRun
from mibench.evaluation.stored import StoredRun
from mibench.reporting.tables import own_metric_names

ACCURACY = "accuracy"
_LOSSES = ("mse", "log_loss", "calibration_error")
_MOST_JACKKNIFE_PARTS = 40


@dataclass(frozen=True)
class ComparedMetric:
    name: str = ACCURACY
    sign: int = 1  # It is -1 if lower values are better.

    @classmethod
    def parse(cls, text: str, runs: Sequence[StoredRun]) -> Self:
        """Return the metric that `metric=` names. A minus before one of the user's own says that lower is better."""
        name, known = text.removeprefix("-"), [*METRICS, *own_metric_names(run.result for run in runs)]
        name = name.lower() if name not in known and name.lower() in METRICS else name
        if name not in known:
            raise InputError(f"These runs have no metric '{name}'.{suggest(name, known)} Choose: {listing(known, 30)}.")
        if name in METRICS and name not in _LOSSES and text.startswith("-"):
            raise InputError(f"A higher {name} is better, so write metric={name}.")
        if name not in METRICS and (lacking := [run.path for run in runs if name not in run.result.own_metrics]):
            raise InputError(
                f"metric={name} is one of your own, and {listing(lacking, 3)} did not compute it. Leave those out, or "
                f"run them again with metrics.{name}."
            )
        return cls(name, -1 if name in _LOSSES or text.startswith("-") else 1)

    @property
    def is_own(self) -> bool:
        return self.name not in METRICS

    @property
    def label(self) -> str:
        """The name as a sentence has it."""
        if self.is_own:
            return self.name
        return self.name.upper() if self.name in ("auc", "f1", "mse", "npv", "itr") else self.name.replace("_", " ")

    @property
    def heading(self) -> str:
        return self.label if self.is_own else self.label[0].upper() + self.label[1:]

    def by_subject(self, entry: RankedRun) -> np.ndarray:
        """Return each subject's value, in the natural order of the subjects. It is NaN where it is undefined."""
        if self.name == ACCURACY:
            return np.array(list(entry.subject_accuracies.values()))
        # A run's own record has been checked against its predictions, and is much quicker to read.
        stored = [one.by_name() for one in entry.run.result.subjects.values()]
        if entry.is_as_stored and self.name in stored[0]:
            return np.array([one.get(self.name) for one in stored], dtype=float)
        if self.is_own:
            cause = (
                f"{entry.run.path} has trials that other runs lack"
                if entry.is_trimmed
                else "settings=chosen joins jobs"
            )
            raise InputError(
                f"metric={self.name} would have to be computed again, since {cause}, and compare runs none of your "
                f"code. Use a built-in metric, or leave out {'that run' if entry.is_trimmed else 'settings=chosen'}."
            )
        return np.array([self._of(rows) for _, rows in entry.predictions.by("subject")], dtype=float)

    def by_unit(self, entry: RankedRun, units: np.ndarray) -> np.ndarray:
        """Return a value for each of one subject's blocks or trials. `units` numbers them from 0, row by row.

        Accuracy is a mean over units. For any other metric these are the jackknife's pseudo-values, whose mean and
        variance are those of the metric. They are NaN for a metric of the user's own, whose code is not run.
        """
        if self.name == ACCURACY:
            return np.bincount(units, entry.predictions.correct) / np.bincount(units)
        count = min(units.max() + 1, _MOST_JACKKNIFE_PARTS)
        if self.is_own or count < 2:
            return np.full(count, np.nan)
        y, probabilities, parts = entry.predictions.y, entry.predictions.probabilities, units % count
        without = np.array([METRICS[self.name](y[parts != n], probabilities[parts != n]) for n in range(count)], float)
        return np.array(self._of(entry.predictions), dtype=float) + (count - 1) * (without.mean() - without)

    def _of(self, rows: Predictions) -> float | None:
        return METRICS[self.name](rows.y, rows.probabilities)
