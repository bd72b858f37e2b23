"""Augmentation with trials from a class-conditional GAN, which is trained on the fold's training trials."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.augmentation.generator_quality import classifier_accuracies, compare_spectra
from mibench.core.ranges import Count, Positive, Several
from mibench.data.trials import Trials

_GENERATED_AT_ONCE = 128


@dataclass(kw_only=True)
class _Gan(Augmentation):
    """An augmentation that trains a GAN, and adds `trials_per_class` generated trials to each class.

    `steps` is the number of the generator's updates, so training takes no longer with more trials. The critic is
    updated `critic_steps` times before each. `width` is the number of the generator's feature maps, and the critic has
    half as many.
    """

    is_costly = True
    steps: Count
    critic_steps: Count
    lr: Positive
    trials_per_class: Count = 256
    batch_size: Several = 16
    width: Several = 64
    gradient_penalty: float | None = field(default=None, init=False)  # With None, the GAN is trained on the log loss.

    def augment(self, train: Trials, seed: int) -> Augmented:
        rng = np.random.default_rng(seed)
        labels = np.repeat(np.unique(train.y), self.trials_per_class)
        trial_format: dict[str, Any] = {"sfreq": train.sfreq, "ch_names": train.ch_names, "tmin": train.tmin}
        # Each generated trial gets the amplitude levels of a real one. Every class uses the same real trials, so that
        # only the generator makes the classes differ.
        per_class = np.resize(rng.permutation(len(train)), self.trials_per_class)
        level_rows = np.tile(per_class, len(labels) // self.trials_per_class)
        signals = self._generate(train, labels, level_rows, seed)
        generated = Trials(signals, labels, classes=train.classes, subject="generated", **trial_format)
        return Augmented(train.join(generated), *compare_spectra(train, generated, rng))

    def validate(self, train: Trials, augmented: Trials, valid: Trials) -> dict[str, float]:
        return classifier_accuracies(train, augmented.take(np.arange(len(train), len(augmented))), valid)

    def _generate(self, train: Trials, labels: np.ndarray, level_rows: np.ndarray, seed: int) -> np.ndarray:
        """Train the GAN, and return a trial for each of `labels`, at the levels of the real trial in `level_rows`."""
        import torch

        from mibench.augmentation.gan_networks import train_generator
        from mibench.augmentation.whitening import Whitening

        # The GAN works on whitened trials. The few updates that a CPU has time for are then not spent on the 1/f
        # spectrum and on the differences between people.
        whitening = Whitening(train)
        white, white_labels = torch.from_numpy(whitening.whitened_trials()), torch.from_numpy(train.y)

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
                signals[rows] = whitening.colour(generator(torch.from_numpy(labels[rows])).mT.numpy(), level_rows[rows])
        return signals


@dataclass(kw_only=True)
class Dcgan(_Gan):
    """A GAN with Radford's log loss, and batch norm in both networks."""

    steps: Count = 500
    critic_steps: Count = 1
    lr: Positive = 1e-3


@dataclass(kw_only=True)
class CwganGp(_Gan):
    """A conditional GAN with the Wasserstein loss and Gulrajani's gradient penalty."""

    steps: Count = 100
    critic_steps: Count = 10
    lr: Positive = 5e-3
    gradient_penalty: float = 10.0
