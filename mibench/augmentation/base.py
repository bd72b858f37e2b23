"""The contract of an augmentation."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from mibench.data.trials import Trials


@dataclass(frozen=True)
class Augmented:
    trials: Trials
    scores: dict[str, float] = field(default_factory=dict)  # the quality of what was made
    arrays: dict[str, np.ndarray] = field(default_factory=dict)  # small, for figures


@dataclass(kw_only=True)
class Augmentation:
    """Enlarges the training side of a fold. This base class leaves it as it is."""

    # A costly one is a cached stage. It must return the training trials followed by those that it made.
    is_costly: ClassVar[bool] = False

    def augment(self, train: Trials, seed: int) -> Augmented:
        return Augmented(train)

    def validate(self, train: Trials, augmented: Trials, valid: Trials) -> dict[str, float]:
        """Scores of what `augment` made of `train`, on trials that it has not seen."""
        return {}

    def views(self, trials: Trials) -> Trials:
        """How validation and test trials are shown to the model.

        Every trial gets the same number of views, in consecutive rows; their probabilities are averaged.
        """
        return trials
