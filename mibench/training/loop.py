"""The training loop, which runs Lightning on trials reproducibly and without its console output."""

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

_ROWS_PER_READ, _ROWS_PER_LIGHTNING_STEP = 64, 512
_PRETRAINING_TRIALS = 1000


@dataclass
class _Batches:
    """A data loader that yields lists of batches, which are views of the trials and not copies.

    The batches are of nearly equal size, because a last batch of one trial would break batch norm. Lightning gets
    several in each step, because its hooks cost a small network a twentieth of a step.
    """

    trials: Trials
    size: int
    rng: np.random.Generator | None = None

    def _starts(self) -> range:
        return range(0, math.ceil(len(self.trials) / self.size), max(1, _ROWS_PER_LIGHTNING_STEP // self.size))

    def __len__(self) -> int:
        return len(self._starts())

    def __iter__(self) -> Iterator[list[Trials]]:
        order = self.rng.permutation(len(self.trials)) if self.rng else np.arange(len(self.trials))
        starts = self._starts()
        batches = [self.trials.take(rows) for rows in np.array_split(order, starts.stop)]
        # This must be a generator. Lightning asks for one iterator that it never reads, and that one must not draw a
        # permutation.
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
    """Train `module`, leave it with the weights of the best epoch, and return the history and that epoch's number.

    Without validation trials, or with `trainer.patience=null`, the last epoch counts as the best. `is_new=False` skips
    pretraining, for fine-tuning.
    """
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
    # Small batches are read several at a time, and `Classifier` splits them again.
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
        except SystemExit as stop:  # Lightning turns Ctrl-C and SIGTERM into SystemExit.
            raise KeyboardInterrupt from stop
    module.load_state_dict(classifier.best_weights)
    module.cpu().eval()
    return classifier.history, classifier.best_epoch
