"""A batch's labels as class probabilities, which losses and augmentations both need."""

from typing import Any

import torch
from torch import Tensor
from torch.nn import functional


def class_probabilities(y: Any, n_outputs: int) -> Tensor:
    """Return labels as (trials, classes). They may be class indices, probabilities, or those of braindecode's Mixup."""
    if isinstance(y, tuple):
        first, second, weights = y
        return torch.lerp(
            class_probabilities(second, n_outputs), class_probabilities(first, n_outputs), weights[:, None].float()
        )
    return (functional.one_hot(y.long(), n_outputs) if y.ndim == 1 else y).float()
