"""One fit of a network, from its construction to the record that is cached."""

from dataclasses import asdict
from typing import Any

import numpy as np
import torch

from mibench.core.components import Component, Section, is_builtin
from mibench.core.errors import InputError, listing
from mibench.data.trials import Trials
from mibench.models.base import FitContext, best_gain, log_loss, softmax
from mibench.preprocessing.steps import channel_moments
from mibench.training import loop
from mibench.training.scaled import ScaledNetwork, torch_threads
from mibench.training.sizes import sizes_of
from mibench.training.starting_weights import fitting_weights, read_weights
from mibench.training.trainer_config import LossSummary, Training, own_methods

_TRIALS_TO_CHECK, _TRIALS_TO_COMPARE = 512, 8
_NEVER_CALLED = ("train_dataloader", "val_dataloader", "test_step", "predict_step")
_NOT_CALLED_IN_PREDICTION = ("on_before_batch_transfer", "transfer_batch_to_device", "on_after_batch_transfer")
_LARGEST_GAIN = 100


def fit_network(
    network: Component, training: Training, train: Trials, valid: Trials | None, epochs: int, context: FitContext
) -> dict[str, Any]:
    """Build and train a network. Return its weights and the record of its training, as arrays and JSON values."""
    sizes = sizes_of(train, valid)
    with torch_threads(context.threads), loop.seeded_globals(context.seed):
        module = ScaledNetwork.create(network, sizes, context.seed)
        module.set_scaling(*channel_moments(train))
        notes = _load_starting_weights(module, training.trainer.init, sizes) if training.trainer.init else []
        trained = loop.train_network(
            module, train, valid, training, epochs=epochs, seed=context.seed, outputs=context.outputs
        )
    weights, methods = module.arrays(), own_methods(type(module.network))
    details: dict[str, Any] = {"epochs": len(trained.history), "best_epoch": trained.best_epoch}
    if trained.validation_loss_source:
        details["validation_loss_from"] = trained.validation_loss_source
    if not is_builtin(network.target):
        _check_can_be_rebuilt(module, network, sizes, train)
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
        "notes": notes + _own_code_notes(type(module.network), trained.validation_loss_source),
    }


def _load_starting_weights(module: ScaledNetwork, init: str, sizes: Section) -> list[str]:
    """Load the weights that fit the network, and return a note on any that do not."""
    (given, given_sizes), network = read_weights(init), module.network
    if not given.keys() & network.state_dict().keys():  # A library's file names the tensors as its own module does.
        network = module.hooks.unwrapped()
    shapes = {name: tuple(tensor.shape) for name, tensor in network.state_dict().items()}
    weights, notes = fitting_weights(init, given, shapes)
    network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()}, strict=False)
    for key, what in (("ch_names", "other channels, or these in another order"), ("sfreq", "another sampling rate")):
        if given_sizes.get(key, sizes[key]) != sizes[key]:
            notes.append(f"The weights of trainer.init were trained on {what}: {given_sizes[key]}.")
    return notes


def _check_can_be_rebuilt(trained: ScaledNetwork, network: Component, sizes: Section, train: Trials) -> None:
    """Refuse a network that predicts otherwise when it is built again from its `state_dict`.

    Predictions come from such a copy, because only the `state_dict` can be cached and saved without a pickle.
    """
    advice = "Create every layer in __init__, and keep all that forward reads in parameters or with register_buffer."
    try:
        rebuilt = ScaledNetwork.from_arrays(network, sizes, trained.arrays())
    except RuntimeError as error:
        raise InputError(f"The weights do not fit a new {network.class_name}. {advice} {error}") from error
    if [one.dtype for one in trained.parameters()] != [one.dtype for one in rebuilt.parameters()]:
        return  # It was trained in another precision, and cannot take the same input.
    sample, answers = train.take(np.arange(min(len(train), _TRIALS_TO_COMPARE))), []
    for module in (trained, rebuilt):
        with torch.random.fork_rng(devices=[]), loop.seeded_globals(0):  # `forward` may draw random numbers.
            answers.append(module.predict_proba(sample))
    if not np.allclose(answers[0], answers[1], atol=1e-4, equal_nan=True):
        raise InputError(
            f"{network.class_name} predicts otherwise when it is built again from its state_dict, so its forward "
            f"depends on something else, such as a random or learned attribute. {advice}"
        )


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


def _own_code_notes(kind: type, validation_loss_source: str) -> list[str]:
    """Return sentences on which methods of a `LightningModule` are used, and which are not."""
    name, notes = kind.__name__, []
    if methods := own_methods(kind):
        notes.append(f"{name} trains by its own {listing(methods)}.")
    if "configure_optimizers" in methods:
        notes[0] += " So optimizer, scheduler, trainer.schedule and trainer.warmup_epochs have no effect."
    if validation_loss_source == "forward":
        notes.append(
            f"{name}'s validation_step neither logs val_loss nor returns a loss, so the validation loss is that of "
            "its forward method."
        )
    if unused := own_methods(kind, _NEVER_CALLED):
        notes.append(f"mibench makes the batches and predicts with forward, so it never calls {listing(unused)}.")
    if hooks := own_methods(kind, _NOT_CALLED_IN_PREDICTION):
        notes.append(f"Prediction calls forward alone, and not {listing(hooks)}. Move into forward what it needs.")
    return notes
