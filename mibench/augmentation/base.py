"""The base class of augmentations."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from mibench.data.trials import Trials


@dataclass(frozen=True)
class Augmented:
    """The training trials after an augmentation, with measures of the quality of the added trials."""

    trials: Trials
    scores: dict[str, float] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)  # These are small arrays for figures.


@dataclass(kw_only=True)
class Augmentation:
    """An augmentation adds to a fold's training trials. This base class leaves them as they are."""

    # The result of a costly augmentation is cached. It must be the training trials followed by the added ones.
    is_costly: ClassVar[bool] = False

    def augment(self, train: Trials, seed: int) -> Augmented:
        return Augmented(train)

    def validate(self, train: Trials, augmented: Trials, valid: Trials) -> dict[str, float]:
        """Return scores of the augmented trials, measured on validation trials that `augment` has not seen."""
        return {}

    def views(self, trials: Trials) -> Trials:
        """Return the versions (views) of each validation or test trial that the model is to classify.

        Every trial gets the same number of views, in consecutive rows, and their probabilities are averaged.
        """
        return trials
