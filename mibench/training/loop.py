"""Trains a network with Lightning, reproducibly and without Lightning's console output."""

import logging
import os
import random
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from time import monotonic

import numpy as np
import torch
from pytorch_lightning import Trainer

from mibench.core.components import Component
from mibench.core.errors import InputError, listing
from mibench.data.trials import Trials
from mibench.training.batches import ROWS_PER_READ, Batches
from mibench.training.devices import check_available, device_for
from mibench.training.history import VALIDATION_LOSSES, History, Row
from mibench.training.losses import Loss
from mibench.training.module import SmallBatchClassifier, lightning_module
from mibench.training.outputs import Files, Outputs, read_files
from mibench.training.scaled import ScaledNetwork
from mibench.training.sizes import numbering, sizes_of
from mibench.training.trainer import build_trainer
from mibench.training.trainer_config import Training, keys_replaced_by

_PRETRAINING_TRIALS = 1000
_STAND_IN_VALIDATION_TRIALS = 128


@dataclass(frozen=True)
class Trained:
    """What a training reports. The weights are left in the module."""

    history: list[Row]
    best_epoch: int
    files: Files  # What the callbacks and loggers wrote.
    unused: dict[str, str]  # The reason for each key that had no effect.
    notes: list[str]
    validation_loss_source: str


@contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Seed the global generators of Python and NumPy inside the block, because a user's code may draw from them."""
    of_python, of_numpy = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed)
    try:
        yield
    finally:
        random.setstate(of_python)
        np.random.set_state(of_numpy)


def train_network(
    module: ScaledNetwork,
    train: Trials,
    valid: Trials | None,
    training: Training,
    *,
    epochs: int,
    seed: int,
    outputs: Outputs | None = None,
    fine_tunes: bool = False,
    is_pretrained: bool = False,
) -> Trained:
    """Train `module`, and leave it with the weights of the best epoch.

    Without validation trials, or with `trainer.patience=null`, the last epoch counts as the best. With `fine_tunes`,
    a `LightningModule` is trained through its `forward` like a plain module. With that or `is_pretrained`, the
    network's own pretraining is skipped.
    """
    device, rng = torch.device(device_for(training.trainer.accelerator)), np.random.default_rng(seed)
    check_available(device.type)
    if device.type == "cuda":
        os.environ.setdefault("CUBLAS_WORKSPACE_CONFIG", ":4096:8")
        torch.use_deterministic_algorithms(True, warn_only=True)
    loss = Loss(training.loss, module, sizes_of(train, valid)).to(device)
    trained = lightning_module(module.to(device), loss, training, as_plain=fine_tunes)
    if module.hooks.pretrains and not (fine_tunes or is_pretrained):
        sample = train.read(rng.permutation(len(train))[:_PRETRAINING_TRIALS])
        module.hooks.pretrain(module.scale(torch.from_numpy(sample).to(device)))
    is_own = trained is module.network
    train_batches, valid_batches = _loaders(module, train, valid, training, rng, is_own=is_own)
    if isinstance(trained, SmallBatchClassifier):
        train_batches.size = train_batches.rows_per_read

    outputs = outputs or Outputs()
    patience = training.trainer.patience if valid and training.trainer.validates else None
    history = History(loss, patience, partial(_report_epoch, outputs, epochs, monotonic()))
    with outputs.working_folder() as folder, _quiet_lightning():
        subfolder = Path(outputs.name, outputs.part)
        trainer = build_trainer(
            trained, training, history, folder=folder, subfolder=subfolder, accelerator=device.type, max_epochs=epochs
        )
        trainer.fit(trained, train_batches, valid_batches)
        files = read_files(folder)
    if not history.rows:
        raise InputError("Lightning ran no epoch. Check the trainer's limits, such as trainer.limit_train_batches.")
    module.cpu().eval()

    unused = keys_replaced_by(type(trained)) if is_own else {}
    monitors = any(one.reduce_on_plateau for one in trainer.lr_scheduler_configs)
    if training.scheduler and not (monitors or training.scheduler.accepts("monitor") or "scheduler" in unused):
        unused["scheduler.monitor"] = "only ReduceLROnPlateau monitors a value"
    if history.patience != patience:
        unused["trainer.patience"] = "StochasticWeightAveraging needs all epochs, and its average is kept"
    if not (is_own or training.callbacks):
        unused["trainer.batch"] = "only a LightningModule or a callback can read more than x and y"
    # Weight averaging adds an epoch for the batch norms, in which nothing is trained.
    best_epoch = min(history.best_epoch, epochs)
    notes = _notes_on_selection(trainer, history) if history.patience else []
    return Trained(history.rows, best_epoch, files, unused, notes, history.validation_loss_source)


def _notes_on_selection(trainer: Trainer, history: History) -> list[str]:
    """Say that mibench's early stopping still applies, if a callback of the user's would stop or choose otherwise."""
    savers = (
        one for one in trainer.checkpoint_callbacks if getattr(one, "monitor", None) not in (None, *VALIDATION_LOSSES)
    )
    if not (names := [type(one).__name__ for one in (*trainer.early_stopping_callbacks, *savers)]):
        return []
    return [
        f"Beside {listing(names)}, trainer.patience={history.patience} still applies, and the epoch with the lowest "
        "validation loss is scored. With trainer.patience=null, the last epoch is."
    ]


def _loaders(
    module: ScaledNetwork,
    train: Trials,
    valid: Trials | None,
    training: Training,
    rng: np.random.Generator,
    *,
    is_own: bool,
) -> tuple[Batches, Batches | None]:
    """Return the training and the validation batches. `is_own` says that the network is a `LightningModule`."""
    settings, sizes = training.trainer, sizes_of(train, valid)
    augmentations = [Component.parse(section, "augmentation") for section in training.augmentations]
    is_exact = settings.lightning_argument("precision") in (None, 32, "32", "32-true")
    plain = Batches(
        trials=train,
        module=module,
        size=settings.batch_size,
        numbers=[(column, numbering(column, train, valid)) for column in settings.batch[2:]],
        in_place=module.reads_in_place and is_exact and not training.is_full_batch,
        has_callbacks=bool(training.callbacks),
    )
    for_training = replace(
        plain,
        size=len(train) if training.is_full_batch else settings.batch_size,
        rng=rng,
        channel_dropout=settings.channel_dropout,
        augmentations=[(one.target, one.as_function(sizes)) for one in augmentations],
    )
    if not valid and (is_own or training.callbacks or training.scheduler):
        # A refit has no validation trials, but the user's code may monitor a validation loss. It gets training trials.
        valid = train.take(np.random.default_rng(0).permutation(len(train))[:_STAND_IN_VALIDATION_TRIALS])
    # A network is validated in the form in which it is trained, so that its losses round in the same way.
    in_place = plain.in_place and not settings.channel_dropout
    size = max(settings.batch_size, ROWS_PER_READ)
    return for_training, replace(plain, trials=valid, size=size, in_place=in_place) if valid else None


def _report_epoch(outputs: Outputs, epochs: int, began: float, row: Row) -> None:
    values = {name: value for name, value in row.items() if name != "epoch"}
    outputs.report(epoch=row["epoch"], max_epochs=epochs, seconds=monotonic() - began, values=values)


@contextmanager
def _quiet_lightning() -> Iterator[None]:
    """Hide Lightning's advice, and turn its ways of ending into mibench's."""
    for name in ("pytorch_lightning", "lightning_fabric", "lightning", "lightning.pytorch", "lightning.fabric"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            yield
        except SystemExit as stop:  # Lightning turns Ctrl-C and SIGTERM into SystemExit.
            raise KeyboardInterrupt from stop
        except Exception as error:
            if type(error).__name__ == "MisconfigurationException":  # Each of Lightning's packages has its own class.
                raise InputError(f"Lightning refuses this training: {error}") from error
            raise
