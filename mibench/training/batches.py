"""The data loader, which turns trials into the batches that Lightning passes to a network."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from mibench.core.errors import InputError
from mibench.core.tracebacks import users_frames
from mibench.data.trials import Trials
from mibench.training.scaled import ScaledNetwork, describe_value

Batch = list[Any]  # The signals, the labels, and then the columns that `trainer.batch` asks for.
ROWS_PER_READ = 64


@dataclass(kw_only=True)
class Batches:
    """The batches of one epoch, standardised and on the network's device. With `rng`, each epoch is shuffled.

    The batches are of nearly equal size, because a last batch of one trial would break batch norm.
    """

    trials: Trials
    module: ScaledNetwork
    size: int
    rng: np.random.Generator | None = None
    channel_dropout: float = 0.0
    augmentations: Sequence[tuple[str, Callable[..., Any]]] = ()  # Each has a name for error messages.
    numbers: Sequence[tuple[str, Mapping[str, int]]] = ()  # A `numbering` for each further column.
    in_place: bool = False  # Whether the network is given `Unscaled` batches.
    has_callbacks: bool = False  # Callbacks see the batches, which must then be tensors.

    @property
    def rows_per_read(self) -> int:
        """The most trials that are read together. Small batches are read several at a time."""
        return self.size * max(1, ROWS_PER_READ // self.size)

    def _reads(self, order: np.ndarray) -> list[np.ndarray]:
        return np.array_split(order, math.ceil(len(order) / self.rows_per_read))

    def __len__(self) -> int:
        return sum(math.ceil(len(rows) / self.size) for rows in self._reads(np.arange(len(self.trials))))

    def __iter__(self) -> Iterator[Batch]:
        # This must be a generator. Lightning asks for one iterator that it never reads, and that one must not draw a
        # permutation.
        for rows in self._reads(self.rng.permutation(len(self.trials)) if self.rng else np.arange(len(self.trials))):
            trials, count, device = self.trials.take(rows), math.ceil(len(rows) / self.size), self.module.mean.device
            columns = [trials.y, *([known[one] for one in getattr(trials, name)] for name, known in self.numbers)]
            labels, *others = (torch.as_tensor(column, device=device).tensor_split(count) for column in columns)
            for batch in zip(self._signals(trials, [len(y) for y in labels]), labels, *others, strict=True):
                yield self._augmented(list(batch))

    def _signals(self, trials: Trials, sizes: list[int]) -> Sequence[Any]:
        """Return the network's input for consecutive batches of these sizes."""
        if self.in_place and not (self.channel_dropout or self.augmentations):
            signals = iter(trials.in_place())
            batches = [self.module.unscaled(list(islice(signals, size))) for size in sizes]
            return [batch.as_tensor() for batch in batches] if self.has_callbacks else batches
        gain = self.module.gain
        if self.channel_dropout:
            gain = functional.dropout(gain.expand(len(trials), -1, -1), self.channel_dropout)
        # `trials.X` is already a copy, so it is scaled in place. A second copy would take as long as a small network.
        return torch.from_numpy(trials.X).to(gain.device).sub_(self.module.mean).mul_(gain).split(sizes)

    def _augmented(self, batch: Batch) -> Batch:
        for name, augment in self.augmentations:
            x, y = batch[:2]
            try:
                result = augment(x, y)
            except TypeError as error:
                if users_frames(error):
                    raise
                raise InputError(f"The augmentation {name} cannot be called with (X, y): {error}") from error
            _check_augmented(name, result, len(x) if self.numbers else None)
            batch[:2] = result[0].to(x.dtype), result[1]  # Noise from NumPy, for one, would make it float64.
        return batch


def _check_augmented(name: str, result: Any, count: int | None) -> None:
    """Check what an augmentation returned. If `count` is given, the batch must still have that many trials."""
    is_pair = isinstance(result, tuple | list) and len(result) == 2
    # braindecode's Mixup gives its labels as (first labels, second labels, weights).
    labels = (result[1] if isinstance(result[1], tuple) else result[1:]) if is_pair else ()
    if not is_pair or not all(isinstance(one, Tensor) and one.ndim for one in (result[0], *labels)):
        raise InputError(
            f"The augmentation {name} must return (X, y) as two tensors, but returned {describe_value(result)}."
        )
    if result[0].ndim != 3 or any(len(one) != len(result[0]) for one in labels):
        raise InputError(
            f"The augmentation {name} must return X as (trials, channels, samples) with a label for each trial, "
            f"but returned {describe_value(result)}."
        )
    if count not in (None, len(result[0])):
        raise InputError(
            f"The augmentation {name} turned {count} trials into {len(result[0])}, so the subjects, sessions or runs "
            "of trainer.batch no longer fit them. Keep the number of trials, or augment in training_step."
        )
