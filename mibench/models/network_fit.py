"""One fit of a network, from its construction to the record that is cached."""

from dataclasses import asdict
from typing import Any

import numpy as np
import torch

from mibench.core.components import Component, Section, is_builtin
from mibench.data.trials import Trials
from mibench.models.base import FitContext, best_gain, log_loss, softmax
from mibench.models.own_network_checks import Findings, check_own_network, notes_on_methods, rebuild_own_network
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
        init = training.trainer.init
        notes, is_pretrained = _load_starting_weights(module, init, sizes) if init else ([], False)
        trained = loop.train_network(
            module,
            train,
            valid,
            training,
            epochs=epochs,
            seed=context.seed,
            outputs=context.outputs,
            is_pretrained=is_pretrained,
        )
    weights, methods = module.arrays(), own_methods(type(module.network))
    details: dict[str, Any] = {"epochs": len(trained.history), "best_epoch": trained.best_epoch}
    if trained.validation_loss_source:
        details["validation_loss_from"] = trained.validation_loss_source
    rebuilt = None if is_builtin(network.target) else rebuild_own_network(network, sizes, weights)
    found = Findings() if rebuilt is None else check_own_network(module, rebuilt, network.class_name, train)
    notes += [*notes_on_methods(type(module.network), trained.validation_loss_source), *trained.notes, *found.notes]
    if "training_step" in methods or training.loss or training.augmentations:
        losses = _losses_of_predictions(rebuilt or ScaledNetwork.from_arrays(network, sizes, weights), train)
    else:
        losses = _losses_of_history(trained, module.loss_of_guessing(train.y), len(train))
    unused = module.hooks.unused()
    if is_pretrained:
        unused |= {
            key: "trainer.init replaces the pretraining" for key in network.settings if key.startswith("pretrain_")
        }
    return {
        "weights": weights,
        "count": sum(parameter.numel() for parameter in module.parameters()),
        "history": trained.history,
        "details": details,
        "losses": asdict(losses),
        "files": trained.files,
        "unused": {f"model.{name}": why for name, why in unused.items()} | trained.unused,
        "notes": notes,
        "cautions": found.cautions,
    }


def _load_starting_weights(module: ScaledNetwork, init: str, sizes: Section) -> tuple[list[str], bool]:
    """Load the weights that fit the network. Return notes on them, and whether they replace its own pretraining.

    They do so unless a frozen layer gets no weights and would stay random.
    """
    (given, given_sizes), network = read_weights(init), module.network
    shapes = {name: tuple(tensor.shape) for name, tensor in network.state_dict().items()}
    weights, notes = fitting_weights(init, given, shapes)
    network.load_state_dict({name: torch.tensor(value) for name, value in weights.items()}, strict=False)
    frozen = {name for name, parameter in network.named_parameters() if not parameter.requires_grad}
    if is_pretrained := module.hooks.pretrains and frozen <= weights.keys():
        notes.append("The network's own pretraining is skipped, because trainer.init gives its weights.")
    elif module.hooks.pretrains:
        notes.append("The network was pretrained again, because trainer.init lacks some of its frozen weights.")
    for key, what in (("ch_names", "other channels, or these in another order"), ("sfreq", "another sampling rate")):
        if given_sizes.get(key, sizes[key]) != sizes[key]:
            notes.append(f"The weights of trainer.init were trained on {what}: {given_sizes[key]}.")
    return notes, is_pretrained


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
    # How low and how high the loss went on the way is not known.
    return LossSummary(lowest=0, highest=ratio, kept=ratio, n_trials=len(train))
