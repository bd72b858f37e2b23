"""Runs the Lightning module over trials, quietly and reproducibly."""

import logging
import math
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from pytorch_lightning import Trainer
from pytorch_lightning.plugins.environments import LightningEnvironment

from mibench.data.trials import Trials
from mibench.training.devices import check_available, device_for
from mibench.training.module import Classifier
from mibench.training.scaled import ScaledNetwork
from mibench.training.trainer_config import Training

_ROWS_PER_READ, _ROWS_PER_CALL = 64, 512
_PRETRAINING_TRIALS = 1000


@dataclass
class _Batches:
    """Near-equal batches, as views of the shared array. A lone last trial would break batch norm.

    They come several at a time, because Lightning's hooks cost a small network a twentieth of its step.
    """

    trials: Trials
    size: int
    rng: np.random.Generator | None = None

    def _starts(self) -> range:
        return range(0, math.ceil(len(self.trials) / self.size), max(1, _ROWS_PER_CALL // self.size))

    def __len__(self) -> int:
        return len(self._starts())

    def __iter__(self) -> Iterator[list[Trials]]:
        order = self.rng.permutation(len(self.trials)) if self.rng else np.arange(len(self.trials))
        starts = self._starts()
        batches = [self.trials.take(rows) for rows in np.array_split(order, starts.stop)]
        # Lazily: Lightning asks for an iterator that it never reads, which must not use up an order.
        yield from (batches[first : first + starts.step] for first in starts)


def train_network(
    module: ScaledNetwork,
    train: Trials,
    valid: Trials | None,
    training: Training,
    *,
    epochs: int,
    seed: int,
    is_new: bool = True,
) -> tuple[list[dict[str, float]], int]:
    """Leave `module` with the best epoch's weights. Returns the history and that epoch."""
    device, rng = torch.device(device_for(training.trainer.accelerator)), np.random.default_rng(seed)
    check_available(device.type)
    if device.type == "cuda":
        os.environ.setdefault("CUBLAS_WORKSPACE_CONFIG", ":4096:8")
        torch.use_deterministic_algorithms(True, warn_only=True)
    module.to(device).train()
    if is_new and module.hooks.pretrains:
        sample = train.read(rng.permutation(len(train))[:_PRETRAINING_TRIALS])
        module.hooks.pretrain(module.scale(torch.from_numpy(sample).to(device)))
    classifier, batch_size = Classifier(module, training), training.trainer.batch_size
    size = batch_size * max(1, _ROWS_PER_READ // batch_size)

    for name in ("pytorch_lightning", "lightning_fabric", "lightning"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        loop = Trainer(
            accelerator=device.type,
            devices=1,
            max_epochs=epochs,
            barebones=True,
            # Inside a Slurm job, Lightning would otherwise take this fold for one rank of a larger training.
            plugins=[LightningEnvironment()],
        )
        try:
            batches = _Batches(train, len(train) if training.is_full_batch else size, rng)
            loop.fit(classifier, batches, valid and _Batches(valid, max(size, _ROWS_PER_READ)))
        except SystemExit as stop:  # how Lightning answers Ctrl-C and SIGTERM
            raise KeyboardInterrupt from stop
    module.load_state_dict(classifier.best_weights)
    module.cpu().eval()
    return classifier.history, classifier.best_epoch
