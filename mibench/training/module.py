"""The Lightning module that trains every network."""

import copy
import math
from itertools import islice
from typing import Any

import torch
from pytorch_lightning import LightningModule
from torch.nn import functional

from mibench.core.components import Component
from mibench.core.errors import InputError, RunError
from mibench.data.trials import Trials
from mibench.training.contracts import FullBatchOptimizer
from mibench.training.scaled import ScaledNetwork
from mibench.training.trainer_config import Training


class Classifier(LightningModule):
    """A Lightning module that trains until the validation loss stops falling, and keeps the best epoch's weights.

    Each Lightning step receives several batches, and each of those may be split again into batches of
    `trainer.batch_size`. The tiny batches of the papers' MLPs then share the cost of Lightning's hooks and of reading
    the trials. This needs manual optimization.
    """

    def __init__(self, module: ScaledNetwork, training: Training) -> None:
        super().__init__()
        self.automatic_optimization = False
        self.module, self.settings = module, training.trainer
        self.optimizer = _build_optimizer(module, training)
        self.history: list[dict[str, float]] = []
        self.best_epoch, self.best_weights = 0, copy.deepcopy(module.state_dict())
        self._best_loss = math.inf
        self._base_rates = [group.get("lr") for group in self.optimizer.param_groups]
        self._sums: dict[str, Any] = {}
        self._reads_in_place = module.reads_in_place and not (self.settings.channel_dropout or training.is_full_batch)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        return self.optimizer

    def _rate_factor(self) -> float:
        """Return the factor by which `trainer.schedule` multiplies the learning rate in this epoch."""
        if self.settings.schedule == "step":
            return self.settings.step_factor ** (self.current_epoch // self.settings.step_epochs)
        if self.settings.schedule == "cosine":
            return (1 + math.cos(math.pi * self.current_epoch / self.settings.max_epochs)) / 2
        return 1.0

    def on_train_epoch_start(self) -> None:
        self._sums = dict.fromkeys(("train_loss", "train_count", "valid_loss", "valid_hits", "valid_count"), 0.0)
        for group, rate in zip(self.optimizer.param_groups, self._base_rates, strict=True):
            if rate is not None:
                group["lr"] = rate * self._rate_factor()

    def _inputs_and_labels(self, batch: Trials, count: int = 1) -> list[tuple[Any, torch.Tensor]]:
        """Split the batch into `count` parts, and return the network's input and the labels of each."""
        labels = torch.from_numpy(batch.y).to(self.device).tensor_split(count)
        if self._reads_in_place:
            signals = iter(batch.in_place())
            return [(self.module.unscaled(list(islice(signals, len(y)))), y) for y in labels]
        gain = self.module.gain
        if self.training and (rate := self.settings.channel_dropout):
            gain = functional.dropout(gain.expand(len(batch), -1, -1), rate)
        # `batch.X` is already a copy, so it is scaled in place. A second copy would take as long as a small network.
        x = torch.from_numpy(batch.X).to(self.device).sub_(self.module.mean).mul_(gain)
        return list(zip(x.tensor_split(count), labels, strict=True))

    def training_step(self, batches: list[Trials], batch_idx: int) -> None:
        for batch in batches:
            self._train_on(batch)

    def _train_on(self, batch: Trials) -> None:
        self._sums["train_count"] += len(batch)
        if isinstance(self.optimizer, FullBatchOptimizer):
            ((x, y),) = self._inputs_and_labels(batch)
            targets = functional.one_hot(y, self.module.n_outputs).float()
            self._sums["train_loss"] += len(y) * self.optimizer.fit_step(x, targets)
            self.trainer.should_stop = self.optimizer.converged
            return
        constrain = self.module.hooks.constrain
        for inputs, labels in self._inputs_and_labels(batch, math.ceil(len(batch) / self.settings.batch_size)):
            loss = self.module.loss(self.module.network(inputs), labels)
            self.optimizer.zero_grad()
            loss.backward()
            self.optimizer.step()
            constrain()
            self._sums["train_loss"] += loss.detach() * len(labels)

    def validation_step(self, batches: list[Trials], batch_idx: int) -> None:
        for batch in batches:
            ((x, y),) = self._inputs_and_labels(batch)
            scores = self.module.network(x)
            self._sums["valid_loss"] += self.module.loss(scores, y) * len(y)
            self._sums["valid_hits"] += (scores.argmax(dim=1) == y).sum()
            self._sums["valid_count"] += len(y)

    def on_train_epoch_end(self) -> None:
        sums, epoch = {name: float(value) for name, value in self._sums.items()}, self.current_epoch + 1
        row = {"epoch": epoch, "train_loss": sums["train_loss"] / sums["train_count"]}
        if count := sums["valid_count"]:
            row |= {"validation_loss": sums["valid_loss"] / count, "validation_accuracy": sums["valid_hits"] / count}
        if not all(map(math.isfinite, row.values())):
            raise RunError(f"The loss became NaN or infinite in epoch {epoch}. Try a lower optimizer.lr.")
        self.history.append(row)
        patience = self.settings.patience
        if not count or patience is None or row["validation_loss"] < self._best_loss:
            self._best_loss = row.get("validation_loss", math.inf)
            self.best_epoch, self.best_weights = epoch, copy.deepcopy(self.module.state_dict())
        elif epoch - self.best_epoch >= patience:
            self.trainer.should_stop = True


def _build_optimizer(module: ScaledNetwork, training: Training) -> torch.optim.Optimizer:
    if training.is_full_batch:
        if module.output != "linear":
            raise InputError(
                "optimizer=lm fits small networks with a linear output to squared error. "
                "Use model=bandpower_mlp, or model=welch_mlp model.output=linear, or another optimizer."
            )
        return training.optimizer.build(network=module.network)
    rate_groups, component = module.hooks.rate_groups(), training.optimizer
    settings = {key: tuple(value) if isinstance(value, list) else value for key, value in component.settings.items()}
    factory = Component(component.target, {"_partial_": True}).build()
    if component.accepts("fused"):
        settings.setdefault("fused", True)
    try:
        optimizer = factory([{"params": parameters} for parameters, _ in rate_groups], **settings)
    except (TypeError, ValueError) as error:
        raise InputError(f"The optimizer's settings are wrong: {error}") from error
    for group, (_, factor) in zip(optimizer.param_groups, rate_groups, strict=True):
        group["lr"] *= factor
    return optimizer
