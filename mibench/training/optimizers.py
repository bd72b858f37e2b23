"""Builds the optimizer and the learning-rate scheduler from their sections."""

import math
from functools import partial
from typing import Any

from torch import nn
from torch.optim import Optimizer, lr_scheduler

from mibench.core.components import Component, locate
from mibench.core.errors import InputError
from mibench.core.ranges import Count, check_value
from mibench.training.contracts import Network
from mibench.training.trainer_config import TrainerSettings, Training

_TIMING_KEYS = ("interval", "frequency", "monitor")  # These say when Lightning steps the scheduler.
_STEPPED_BY_BATCH = (lr_scheduler.OneCycleLR, lr_scheduler.CyclicLR)


def build_optimizer(network: Network, loss: nn.Module, training: Training) -> Optimizer:
    """Return the optimizer of the network's parameters, and of those of the loss if it has any."""
    component, rate_groups = training.optimizer, network.rate_groups()
    if component is None:
        raise InputError("This network has no configure_optimizers, so it needs the optimizer section.")
    if of_loss := list(loss.parameters()):
        rate_groups = [*rate_groups, (of_loss, 1.0)]
    factory = component.as_partial()
    settings = {key: tuple(value) for key, value in factory.keywords.items() if isinstance(value, list)}
    # Lightning cannot clip the gradients of a fused optimizer under mixed precision.
    if component.accepts("fused") and not training.trainer.lightning_argument("precision"):
        settings["fused"] = component.settings.get("fused", not component.settings.get("foreach"))
    try:
        optimizer = factory([{"params": parameters} for parameters, _ in rate_groups], **settings)
    except (TypeError, ValueError) as error:
        foreign = " ".join(f"'~optimizer.{key}'" for key in factory.keywords if not component.accepts(key))
        advice = f". Remove the keys that {component.class_name} lacks with {foreign}" if foreign else ""
        raise InputError(f"The optimizer's settings are wrong: {error}{advice}.") from error
    if not isinstance(optimizer, Optimizer):
        raise InputError(f"optimizer._target_ must name a torch optimizer, and {component.target} is not one.")
    for group, (_, factor) in zip(optimizer.param_groups, rate_groups, strict=False):
        if factor != 1:
            group["lr"] *= factor
    optimizer.register_step_post_hook(lambda *_: network.constrain())
    return optimizer


def _warmup_factor(step: int, warmup_steps: int) -> float:
    return min(1.0, (step + 1) / (warmup_steps + 1))


def _rate_factor(epoch: int, trainer: TrainerSettings) -> float:
    """Return the factor by which the warm-up and `trainer.schedule` multiply the learning rate in an epoch from 0."""
    if epoch < trainer.warmup_epochs:
        return _warmup_factor(epoch, trainer.warmup_epochs)
    epoch -= trainer.warmup_epochs
    if trainer.schedule == "step":
        return trainer.step_factor ** (epoch // trainer.step_epochs)
    if trainer.schedule == "cosine":
        return (1 + math.cos(math.pi * epoch / max(1, trainer.max_epochs - trainer.warmup_epochs))) / 2
    return 1.0


def build_scheduler(optimizer: Optimizer, training: Training, steps: int, epochs: int) -> dict[str, Any] | None:
    """Return the scheduler as `configure_optimizers` does. The training has `steps` optimizer steps in `epochs`.

    A constant rate has no scheduler, which would undo any change that a callback makes to the rate.
    """
    if not training.scheduler:
        if training.trainer.schedule not in ("step", "cosine") and not training.trainer.warmup_epochs:
            return None
        return {"scheduler": lr_scheduler.LambdaLR(optimizer, partial(_rate_factor, trainer=training.trainer))}
    given, kind = training.scheduler.settings, locate(training.scheduler.target)
    interval = "step" if isinstance(kind, type) and issubclass(kind, _STEPPED_BY_BATCH) else "epoch"
    timing_keys = [key for key in _TIMING_KEYS if key in given and not training.scheduler.accepts(key)]
    timing = {"interval": interval, "monitor": "validation_loss"} | {key: given[key] for key in timing_keys}
    steps_per_epoch = math.ceil(steps / epochs) if timing["interval"] == "step" else 1
    frequency = timing.get("frequency", 1)
    check_value("scheduler.frequency", frequency, Count)
    warmup_steps = math.ceil(training.trainer.warmup_epochs * steps_per_epoch / frequency)
    component = training.scheduler.without(*timing_keys)
    if "epochs" not in given:
        all_steps = math.ceil(steps_per_epoch * epochs / frequency)
        component = component.with_sizes({"total_steps": max(1, all_steps - warmup_steps)})
    scheduler = _built(component, optimizer)
    if warmup_steps and isinstance(scheduler, (lr_scheduler.ReduceLROnPlateau, *_STEPPED_BY_BATCH)):
        raise InputError(f"torch cannot put a warm-up before {component.class_name}. Leave out trainer.warmup_epochs.")
    if warmup_steps:
        warmup = lr_scheduler.LambdaLR(optimizer, partial(_warmup_factor, warmup_steps=warmup_steps))
        scheduler = lr_scheduler.SequentialLR(optimizer, [warmup, scheduler], [warmup_steps])
    return timing | {"scheduler": scheduler}


def _built(scheduler: Component, optimizer: Optimizer) -> Any:
    try:
        return scheduler.as_partial()(optimizer)
    except (TypeError, ValueError) as error:
        raise InputError(f"The scheduler's settings are wrong: {error}") from error
