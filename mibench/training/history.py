"""The callback that records each epoch, stops early, and restores the best epoch's weights."""

import copy
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from statistics import fmean
from typing import Any

import torch
from pytorch_lightning import Callback, LightningModule, Trainer
from torch import Tensor

from mibench.core.errors import InputError, RunError
from mibench.training.batches import Batch
from mibench.training.losses import Loss
from mibench.training.module import Classifier
from mibench.training.trainer_config import own_methods

Row = dict[str, float]
# A `LightningModule`'s own validation loss is the first of these that it logs.
VALIDATION_LOSSES = ("val_loss", "val/loss", "validation_loss", "validation/loss", "valid_loss", "valid/loss")
_RENAMED = {"fold": "logged_fold", "epoch": "logged_epoch"}  # history.csv has these columns already.


class _Mean:
    """The mean over an epoch's trials of a value that is given for each batch."""

    def __init__(self) -> None:
        self._sum: Any = 0.0
        self.count = 0

    def add(self, total: Any, count: int) -> None:
        self._sum, self.count = self._sum + total, self.count + count

    def value(self) -> float:
        return float(self._sum) / self.count


def _loss_in(outputs: Any) -> Tensor | None:
    """Return the loss that a step returned, alone or under "loss" as Lightning defines it, or None."""
    loss = outputs.get("loss") if isinstance(outputs, Mapping) else outputs
    return loss.detach() if isinstance(loss, Tensor) and loss.numel() == 1 else None


class History(Callback):
    """Records a row for each epoch, with the losses, the validation accuracy and every value that was logged.

    Training stops after `patience` epochs without a lower validation loss, and the best epoch's weights are restored.
    With `patience=None` the last epoch counts as the best. This must be the first callback, so that the others see the
    restored weights in `on_train_end`, and can replace them.
    """

    def __init__(self, loss: Loss, patience: int | None, on_epoch: Callable[[Row], None]) -> None:
        self.rows: list[Row] = []
        self.best_epoch, self.patience = 0, patience
        self.validation_loss_source = ""  # For a module with its own `validation_step`, where its loss was found.
        self._loss, self._on_epoch = loss, on_epoch
        self._best_loss = math.inf
        self._best_weights: dict[str, Any] | None = None
        self._means: dict[str, _Mean] = defaultdict(_Mean)
        self._validation: Row = {}
        self._logged_here: set[str] = set()
        self._seen: dict[str, Tensor] = {}
        self._by_step: dict[str, list[float]] = defaultdict(list)

    def on_fit_start(self, trainer: Trainer, module: LightningModule) -> None:
        self._own_methods = own_methods(type(module))
        callbacks = trainer.callbacks  # type: ignore[attr-defined]
        self._has_readers = (
            len(callbacks) > 1
            or bool(trainer.loggers)
            or any(one.reduce_on_plateau for one in trainer.lr_scheduler_configs)
            or not isinstance(module, Classifier)
        )
        names = {kind.__name__ for callback in callbacks for kind in type(callback).__mro__}
        if "StochasticWeightAveraging" in names:  # It averages only the last epochs, so stopping early would skip it.
            self.patience = None

    def on_train_epoch_start(self, trainer: Trainer, module: LightningModule) -> None:
        self._add_logged_values(trainer)
        self._means["train_loss"], self._validation = _Mean(), {}

    def on_train_batch_end(self, trainer: Trainer, module: LightningModule, outputs: Any, batch: Batch, _: int) -> None:
        if (loss := _loss_in(outputs)) is not None:
            # Lightning has divided the loss by the number of batches whose gradients it accumulates.
            self._means["train_loss"].add(loss * (len(batch[0]) * trainer.accumulate_grad_batches), len(batch[0]))
        for name, value in self._newly_logged(trainer).items():
            self._by_step[name].append(value)

    def on_validation_epoch_start(self, trainer: Trainer, module: LightningModule) -> None:
        self._means |= {name: _Mean() for name in ("returned", "of_forward", "accuracy")}

    def on_validation_batch_end(
        self, trainer: Trainer, module: LightningModule, outputs: Any, batch: Batch, index: int, loader: int = 0
    ) -> None:
        x, y = batch[:2]
        if (loss := _loss_in(outputs)) is not None:
            self._means["returned"].add(loss * len(y), len(y))
        if "validation_step" in self._own_methods:
            # The module's training must not depend on this extra call, even if `forward` draws random numbers.
            with torch.random.fork_rng(devices=[x.device] if x.is_cuda else []):
                scores = module(x)
            self._means["of_forward"].add(self._loss(scores, y) * len(y), len(y))
        else:
            scores = outputs["scores"]
        self._means["accuracy"].add((scores.argmax(dim=1) == y).sum(), len(y))

    def on_validation_epoch_end(self, trainer: Trainer, module: LightningModule) -> None:
        if "validation_step" not in self._own_methods:
            loss = self._means["returned"].value()
            # "val_loss" is the name that Lightning's users are used to monitoring.
            self._log(module, validation_loss=loss, val_loss=loss, validation_accuracy=self._means["accuracy"].value())

    def on_validation_end(self, trainer: Trainer, module: LightningModule) -> None:
        if trainer.sanity_checking:
            self._newly_logged(trainer)
            return
        loss = self._validation_loss(trainer)
        self._validation = {"validation_loss": loss, "validation_accuracy": self._means["accuracy"].value()}
        if self.patience is None:
            return
        if loss < self._best_loss:
            self._best_loss, self.best_epoch = loss, trainer.current_epoch + 1
            self._best_weights = copy.deepcopy(module.state_dict())
        elif trainer.current_epoch + 1 - self.best_epoch >= self.patience:
            trainer.should_stop = True

    def on_train_epoch_end(self, trainer: Trainer, module: LightningModule) -> None:
        row: Row = {"epoch": trainer.current_epoch + 1}
        if self._means["train_loss"].count:
            row["train_loss"] = self._means["train_loss"].value()
        elif module.automatic_optimization:
            raise InputError(
                f"{type(module).__name__}.training_step returned no loss in epoch {row['epoch']}, so nothing was "
                "trained. End it with `return loss`."
            )
        if "training_step" not in self._own_methods and "train_loss" in row:
            self._log(module, train_loss=row["train_loss"])
        row |= self._validation
        if not all(map(math.isfinite, row.values())):
            rate = "learning rate" if "configure_optimizers" in self._own_methods else "optimizer.lr"
            raise RunError(f"The loss became NaN or infinite in epoch {row['epoch']}. Try a lower {rate}.")
        self.rows.append(row)

    def on_train_end(self, trainer: Trainer, module: LightningModule) -> None:
        self._add_logged_values(trainer)
        if self._best_weights is None:
            self.best_epoch = len(self.rows)
        elif self._best_weights.keys() == module.state_dict().keys():
            module.load_state_dict(self._best_weights)
        else:
            raise InputError(
                "The network has other tensors than in its best epoch, as after pruning, so that epoch cannot be "
                "restored. Set trainer.patience=null to keep the last one."
            )

    def _log(self, module: LightningModule, **values: float) -> None:
        """Log values for callbacks, schedulers and loggers. If there is none, that would only slow each epoch."""
        if self._has_readers:
            self._logged_here.update(values)
            module.log_dict(values)

    def _validation_loss(self, trainer: Trainer) -> float:
        """Return the loss that the module logged, or else the one that it returned, or else that of its `forward`."""
        if "validation_step" not in self._own_methods:
            return self._means["returned"].value()
        logged = trainer.callback_metrics
        if name := next((name for name in VALIDATION_LOSSES if name in logged), None):
            self.validation_loss_source = name
            return float(logged[name])
        is_returned = bool(self._means["returned"].count)
        self.validation_loss_source = "validation_step" if is_returned else "forward"
        return self._means["returned" if is_returned else "of_forward"].value()

    def _newly_logged(self, trainer: Trainer) -> Row:
        """Return the values that were logged since the last call. Lightning keeps the latest of each name for ever."""
        known = trainer.callback_metrics.items()
        logged = {name: torch.as_tensor(value) for name, value in known if name not in self._logged_here}
        # Each logged value has memory of its own, which `_seen` keeps from being used again.
        old = {name for name, value in self._seen.items() if logged.get(name, value).data_ptr() == value.data_ptr()}
        self._seen = logged
        return {name: float(value) for name, value in logged.items() if name not in old and value.numel() == 1}

    def _add_logged_values(self, trainer: Trainer) -> None:
        """Complete and report the last row. That waits for the next hook, as a module logs after the callbacks.

        A value that was logged only by step is averaged over the steps.
        """
        values = {name: fmean(steps) for name, steps in self._by_step.items()} | self._newly_logged(trainer)
        self._by_step.clear()
        if self.rows:
            self.rows[-1] |= {_RENAMED.get(name, name): value for name, value in values.items()}
            self._on_epoch(self.rows[-1])
