"""The `LightningModule` that is trained: the user's own, or one that wraps a plain torch module."""

import math
from types import MethodType
from typing import Any

import torch
from pytorch_lightning import LightningModule
from torch import Tensor, nn

from mibench.core.components import targets_in
from mibench.core.errors import InputError
from mibench.data.soft_labels import class_probabilities
from mibench.training.batches import Batch
from mibench.training.contracts import Network
from mibench.training.losses import Loss
from mibench.training.optimizers import build_optimizer, build_scheduler
from mibench.training.scaled import ScaledNetwork
from mibench.training.trainer_config import Training, lightning_package, own_methods
from mibench.training.unscaled import unscaled_if_unchanged

_SMALL_BATCH = 8
_NEED_A_RATE = ("StochasticWeightAveraging", "LearningRateMonitor")


class Classifier(LightningModule):
    """A plain torch module as a `LightningModule`. `_add_missing_methods` gives it its steps and its optimizer."""

    def __init__(self, network: nn.Module) -> None:
        super().__init__()
        self.network = network.train()

    def forward(self, x: Any) -> Tensor:
        return self.network(unscaled_if_unchanged(x))

    def transfer_batch_to_device(self, batch: Batch, device: torch.device, dataloader_idx: int) -> Batch:
        return batch  # It is on the device already, and Lightning could not move an `Unscaled` batch.


class SmallBatchClassifier(Classifier):
    """A built-in network that is given several of its small batches in each of Lightning's steps.

    It trains exactly as `Classifier` does, and is used only if nothing of the user's could notice the difference. At a
    batch size of 1, Lightning's hooks take longer than the papers' MLPs do, and this more than halves the time.
    """

    def __init__(self, network: nn.Module, loss: Loss, batch_size: int) -> None:
        super().__init__(network)
        self.automatic_optimization, self.loss, self.batch_size = False, loss, batch_size

    @staticmethod
    def suits(module: ScaledNetwork, training: Training) -> bool:
        trainer = training.trainer
        has_own_parts = training.callbacks or training.scheduler or training.augmentations or training.loss
        is_builtin = type(module.network).__module__.startswith("mibench.models.") and not module.reads_in_place
        return is_builtin and trainer.batch_size <= _SMALL_BATCH and not (has_own_parts or trainer.lightning_arguments)

    def training_step(self, batches: Batch, batch_idx: int) -> Tensor:
        x, y = batches[:2]
        optimizer: Any = self.optimizers(use_pl_optimizer=False)
        count, total = math.ceil(len(y) / self.batch_size), x.new_zeros(())
        for inputs, labels in zip(x.tensor_split(count), y.tensor_split(count), strict=True):
            loss = self.loss(self.network(inputs), labels)
            optimizer.zero_grad()
            loss.backward()
            optimizer.step()
            total += loss.detach() * len(labels)
        return total / len(y)

    def on_train_epoch_end(self) -> None:
        scheduler: Any = self.lr_schedulers()
        if scheduler:
            scheduler.step()


class FullBatchClassifier(Classifier):
    """A network whose optimizer takes the trials themselves in place of gradients, as Levenberg-Marquardt does."""

    def __init__(self, module: ScaledNetwork, training: Training) -> None:
        super().__init__(module.network)
        if module.output != "linear" or not training.optimizer:
            raise InputError(
                "optimizer=lm fits small networks with a linear output to squared error. "
                "Use model=bandpower_mlp, or model=welch_mlp model.output=linear, or another optimizer."
            )
        names = [str(target).rpartition(".")[2] for target in targets_in(training.callbacks)]
        if refused := [name for name in names if name in _NEED_A_RATE]:
            raise InputError(
                f"{refused[0]} needs a learning rate, and optimizer=lm has none. Choose another optimizer."
            )
        self.automatic_optimization, self.n_outputs = False, module.n_outputs
        self.optimizer = training.optimizer.build(network=module.network)

    def configure_optimizers(self) -> torch.optim.Optimizer:
        return self.optimizer

    def training_step(self, batch: Batch, batch_idx: int) -> Tensor:
        loss = self.optimizer.fit_step(batch[0], class_probabilities(batch[1], self.n_outputs))
        self.trainer.should_stop |= self.optimizer.converged
        return torch.tensor(loss, dtype=torch.float64)


def lightning_module(module: ScaledNetwork, loss: Loss, training: Training, *, as_plain: bool) -> LightningModule:
    """Return the network itself if it is a `LightningModule`, and otherwise, or if `as_plain`, a wrapper around it."""
    trained: Any = module.network
    if lightning_package(type(trained)) and not as_plain:
        if training.is_full_batch:
            raise InputError("optimizer=lm cannot train a LightningModule. Use a plain module or another optimizer.")
    elif training.is_full_batch:
        trained = FullBatchClassifier(module, training)
    elif SmallBatchClassifier.suits(module, training):
        trained = SmallBatchClassifier(trained, loss, training.trainer.batch_size)
    else:
        trained = Classifier(trained)
    _add_missing_methods(trained, module.hooks, loss, training)
    return trained


def _add_missing_methods(trained: LightningModule, network: Network, loss: Loss, training: Training) -> None:
    """Give a `LightningModule` mibench's version of each main method that its class does not define."""

    def training_step(self: LightningModule, batch: Batch, batch_idx: int) -> Tensor:
        return loss(self(batch[0]), batch[1])

    def validation_step(self: LightningModule, batch: Batch, batch_idx: int) -> dict[str, Tensor]:
        scores = self(batch[0])
        return {"loss": loss(scores, batch[1]), "scores": scores}

    def configure_optimizers(self: LightningModule) -> dict[str, Any]:
        optimizer, trainer = build_optimizer(network, loss, training), self.trainer
        # Lightning counts the steps by setting up the data loader, so it is asked only if a scheduler needs them.
        steps = int(trainer.estimated_stepping_batches) if training.scheduler else 0
        scheduler = build_scheduler(optimizer, training, steps, trainer.max_epochs or 1)
        return {"optimizer": optimizer} | ({"lr_scheduler": scheduler} if scheduler else {})

    methods: list[Any] = [training_step, validation_step, configure_optimizers]
    for method in methods:
        if method.__name__ not in own_methods(type(trained)):
            setattr(trained, method.__name__, MethodType(method, trained))
