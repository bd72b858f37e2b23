"""The protocol in the configuration of a score that `mibench predict` has stored."""

from dataclasses import dataclass

import numpy as np

from mibench.core.errors import InputError
from mibench.data.trials import Trials
from mibench.evaluation.protocols import Protocol, Sides


@dataclass(kw_only=True)
class PredictionOnly(Protocol):
    """A saved model is tested on new recordings, and nothing is trained."""

    sliding: bool = False

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        raise InputError("This configuration is from `mibench predict`. Repeat the command in its result.json instead.")

    def describe(self, n_folds: int, n_subjects: int) -> str:
        how = "applying the saved model to recordings that it was not trained on"
        return f"{how}, as a stream, and taking its last decision in each trial" if self.sliding else how
