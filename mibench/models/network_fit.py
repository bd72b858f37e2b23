"""One fit of a network, from its construction to the record that is cached."""

from dataclasses import asdict
from typing import Any

import numpy as np
import torch

from mibench.core.components import Component
from mibench.core.errors import listing
from mibench.data.trials import Trials
from mibench.models.base import FitContext, best_gain, log_loss, softmax
from mibench.preprocessing.steps import channel_moments
from mibench.training import loop
from mibench.training.scaled import ScaledNetwork, torch_threads
from mibench.training.sizes import sizes_of
from mibench.training.starting_weights import fitting_weights, read_weights
from mibench.training.trainer_config import LossSummary, Training, own_methods

_TRIALS_TO_CHECK = 512
_LARGEST_GAIN = 100


def fit_network(
    network: Component, training: Training, train: Trials, valid: Trials | None, epochs: int, context: FitContext
) -> dict[str, Any]:
    """Build and train a network. Return its weights and the record of its training, as arrays and JSON values."""
    sizes = sizes_of(train, valid)
    with torch_threads(context.threads), loop.seeded_globals(context.seed):
        module = ScaledNetwork.create(network, sizes, context.seed)
        module.set_scaling(*channel_moments(train))
        notes = _load_starting_weights(module, training.trainer.init) if training.trainer.init else []
        trained = loop.train_network(
            module, train, valid, training, epochs=epochs, seed=context.seed, outputs=context.outputs
        )
    weights, methods = module.arrays(), own_methods(type(module.network))
    details: dict[str, Any] = {"epochs": len(trained.history), "best_epoch": trained.best_epoch}
    if trained.validation_loss_source:
        details["validation_loss_from"] = trained.validation_loss_source
    if "training_step" in methods or training.loss or training.augmentations:
        losses = _losses_of_predictions(ScaledNetwork.from_arrays(network, sizes, weights), train)
    else:
        losses = _losses_of_history(trained, module.loss_of_guessing(train.y), len(train))
    return {
        "weights": weights,
        "count": sum(parameter.numel() for parameter in module.parameters()),
        "history": trained.history,
        "details": details,
        "losses": asdict(losses),
        "files": trained.files,
        "unused": {f"model.{name}": why for name, why in module.hooks.unused().items()} | trained.unused,
        "notes": notes + _own_code_notes(type(module.network).__name__, methods, trained.validation_loss_source),
    }


def _load_starting_weights(module: ScaledNetwork, init: str) -> list[str]:
    """Load the weights that fit the network, and return a note on any that do not."""
    given, network = read_weights(init), module.network
    if not given.keys() & network.state_dict().keys():  # A library's file names the tensors as its own module does.
        network = module.hooks.unwrapped()
    shapes = {name: tuple(tensor.shape) for name, tensor in network.state_dict().items()}
    weights, notes = fitting_weights(init, given, shapes)
    network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()}, strict=False)
    return notes


def _losses_of_history(trained: loop.Trained, of_guessing: float, n_trials: int) -> LossSummary:
    losses = [row["train_loss"] / of_guessing for row in trained.history]
    # An epoch's loss is a mean over its steps, so the loss of the weights at its end is nearer to the next epoch's.
    kept = min(losses[trained.best_epoch - 1 : trained.best_epoch + 1])
    return LossSummary(lowest=min(losses), highest=max(losses), kept=kept, n_trials=n_trials)


def _losses_of_predictions(module: ScaledNetwork, train: Trials) -> LossSummary:
    """Measure the cross-entropy on training trials, for a training whose own loss cannot be compared with guessing.

    The scores are first scaled as well as possible, because a loss such as label smoothing keeps them small.
    """
    sample = train.take(np.random.default_rng(0).permutation(len(train))[:_TRIALS_TO_CHECK])
    scores = np.log(np.maximum(module.predict_proba(sample), 1e-12))
    shares = np.bincount(sample.y)[sample.y] / len(sample)
    loss = log_loss(softmax(best_gain(scores, sample.y, _LARGEST_GAIN) * scores), sample.y)
    ratio = loss / max(float(-np.log(shares).mean()), 1e-12)
    return LossSummary(lowest=ratio, highest=ratio, kept=ratio, n_trials=len(train))


def _own_code_notes(class_name: str, methods: list[str], validation_loss_source: str) -> list[str]:
    """Return sentences on what a `LightningModule` does itself."""
    notes = [f"{class_name} trains by its own {listing(methods)}."] if methods else []
    if "configure_optimizers" in methods:
        notes[0] += " So optimizer, scheduler, trainer.schedule and trainer.warmup_epochs have no effect."
    if validation_loss_source == "forward":
        notes.append(
            f"{class_name}'s validation_step neither logs val_loss nor returns a loss, so the validation loss is that "
            "of its forward method."
        )
    return notes
