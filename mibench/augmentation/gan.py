"""Trials from a class-conditional GAN that is trained on the fold's training side."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.augmentation.generator_quality import assess, class_scores
from mibench.core.ranges import Count, Positive, Several
from mibench.data.trials import Trials

_GENERATED_AT_ONCE = 128


@dataclass(kw_only=True)
class _Gan(Augmentation):
    """Adds generated trials. `steps` counts the generator's updates, so more trials cost no more."""

    is_costly = True
    steps: Count
    critic_steps: Count
    lr: Positive
    trials_per_class: Count = 256
    batch_size: Several = 16
    width: Several = 64
    gradient_penalty: float | None = field(default=None, init=False)  # None trains on the log loss

    def augment(self, train: Trials, seed: int) -> Augmented:
        rng = np.random.default_rng(seed)
        labels = np.repeat(np.unique(train.y), self.trials_per_class)
        layout: dict[str, Any] = {"sfreq": train.sfreq, "ch_names": train.ch_names, "tmin": train.tmin}
        # Every class borrows the same trials' levels, so that only the generator makes the classes differ.
        per_class = np.resize(rng.permutation(len(train)), self.trials_per_class)
        lenders = np.tile(per_class, len(labels) // self.trials_per_class)
        signals = self._generate(train, labels, lenders, seed)
        generated = Trials(signals, labels, classes=train.classes, subject="generated", **layout)
        return Augmented(train.join(generated), *assess(train, generated, rng))

    def validate(self, train: Trials, augmented: Trials, valid: Trials) -> dict[str, float]:
        return class_scores(train, augmented.take(np.arange(len(train), len(augmented))), valid)

    def _generate(self, train: Trials, labels: np.ndarray, lenders: np.ndarray, seed: int) -> np.ndarray:
        import torch

        from mibench.augmentation.gan_networks import train_generator
        from mibench.augmentation.whitening import Whitening

        # The few updates that a CPU affords are then not spent on the 1/f spectrum and on how people differ.
        whitening = Whitening(train)
        white, white_labels = torch.from_numpy(whitening.white()), torch.from_numpy(train.y)

        def batch() -> tuple[torch.Tensor, torch.Tensor]:
            rows = torch.randint(len(train), (self.batch_size,))
            return white[rows].mT.contiguous(), white_labels[rows]

        signals = np.empty((len(labels), train.n_chans, train.n_times), dtype=np.float32)
        with torch.random.fork_rng(devices=[]):
            torch.default_generator.manual_seed(seed)
            generator = train_generator(
                batch,
                len(train.classes),
                steps=self.steps,
                critic_steps=self.critic_steps,
                width=self.width,
                lr=self.lr,
                penalty=self.gradient_penalty,
            )
            # The generator normalises by the batch, so a batch must mix the classes as in training.
            order = torch.randperm(len(labels)).numpy()
            for rows in np.array_split(order, math.ceil(len(labels) / _GENERATED_AT_ONCE)):
                signals[rows] = whitening.colour(generator(torch.from_numpy(labels[rows])).mT.numpy(), lenders[rows])
        return signals


@dataclass(kw_only=True)
class Dcgan(_Gan):
    """Radford's log loss, with batch norm in both networks."""

    steps: Count = 500
    critic_steps: Count = 1
    lr: Positive = 1e-3


@dataclass(kw_only=True)
class CwganGp(_Gan):
    """The Wasserstein loss with Gulrajani's gradient penalty."""

    steps: Count = 100
    critic_steps: Count = 10
    lr: Positive = 5e-3
    gradient_penalty: float = 10.0
