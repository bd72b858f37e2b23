"""Checks of a user's trained network, and sentences on which of its methods were used."""

from dataclasses import dataclass, field

import numpy as np
import torch

from mibench.core.components import Component, Section
from mibench.core.errors import InputError, listing
from mibench.data.trials import Trials
from mibench.training.loop import seeded_globals
from mibench.training.scaled import ScaledNetwork
from mibench.training.trainer_config import MAIN_METHODS, lightning_package, own_methods

_TRIALS_TO_COMPARE = 8
_TOLERANCE = 1e-4
_NEVER_CALLED = ("train_dataloader", "val_dataloader", "test_step", "predict_step")
_NOT_CALLED_IN_PREDICTION = ("on_before_batch_transfer", "transfer_batch_to_device", "on_after_batch_transfer")
_KEEP_STATE = "Create every layer in __init__, and keep all that forward reads in parameters or with register_buffer."


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    cautions: dict[str, str] = field(default_factory=dict)  # The text of each caveat, by its code.


def rebuild_own_network(network: Component, sizes: Section, weights: dict[str, np.ndarray]) -> ScaledNetwork:
    """Build the copy that makes the predictions. Only a `state_dict` can be cached and saved without a pickle."""
    try:
        return ScaledNetwork.from_arrays(network, sizes, weights)
    except RuntimeError as error:
        raise InputError(f"The weights do not fit a new {network.class_name}. {_KEEP_STATE} {error}") from error


def check_own_network(trained: ScaledNetwork, rebuilt: ScaledNetwork, name: str, train: Trials) -> Findings:
    """Try the network on a few training trials, and refuse it if its rebuilt copy predicts otherwise."""
    found = Findings()
    rows = np.random.default_rng(0).permutation(len(train))[:_TRIALS_TO_COMPARE]
    sample = train.take(rows)
    expected = _predict(rebuilt, sample)
    # A network that was trained in another precision cannot take the same input.
    is_comparable = [one.dtype for one in trained.parameters()] == [one.dtype for one in rebuilt.parameters()]
    if is_comparable and _differ(_predict(trained, sample), expected):
        raise InputError(
            f"{name} predicts otherwise when it is built again from its state_dict, so its forward depends on "
            f"something else, such as a random or learned attribute. {_KEEP_STATE}"
        )
    if _differ(_predict(rebuilt, sample, seed=1), expected):
        found.cautions["unstable_prediction"] = (
            f"{name} gives other probabilities at each call, so this score cannot be repeated exactly. "
            "A common cause is F.dropout without training=self.training."
        )
    elif _differ(_predict(rebuilt, train.take(rows[:2])), expected[:2]):
        found.cautions["unstable_prediction"] = (
            f"{name}'s answer for a trial depends on the other trials of its batch, so the score uses the other test "
            "trials, and may not hold for single ones. Common causes are attention without batch_first=True, and a "
            "batch norm without running statistics."
        )
    with torch.no_grad(), torch.random.fork_rng(devices=[]):
        scores = rebuilt.network(rebuilt.scale(torch.from_numpy(sample.X)))
    if rebuilt.output == "softmax" and scores.min() >= 0 and not _differ(scores.sum(dim=1).numpy(), 1):
        found.notes.append(f"{name} seems to return probabilities, to which softmax is applied again. Return logits.")
    return found


def _predict(module: ScaledNetwork, trials: Trials, seed: int = 0) -> np.ndarray:
    with torch.random.fork_rng(devices=[]), seeded_globals(seed):
        torch.default_generator.manual_seed(seed)
        return module.predict_proba(trials)


def _differ(first: np.ndarray, second: np.ndarray | float) -> bool:
    return not np.allclose(first, second, rtol=0, atol=_TOLERANCE, equal_nan=True)


def notes_on_methods(kind: type, validation_loss_source: str) -> list[str]:
    """Return sentences on which methods of a `LightningModule` are used, and which are not."""
    if not lightning_package(kind):
        return []
    name, methods, sentences = kind.__name__, own_methods(kind), []
    if methods:
        sentences.append(f"{name} trains by its own {listing(methods)}.")
    if "configure_optimizers" in methods:
        sentences.append("So optimizer, scheduler, trainer.schedule and trainer.warmup_epochs have no effect.")
    if missing := [method for method in MAIN_METHODS if method not in methods]:
        sentences.append(f"mibench supplies what {name} lacks: {listing(missing)}.")
    notes = [" ".join(sentences)]
    if validation_loss_source == "forward":
        notes.append(f"{name} neither logs val_loss nor returns it, so the validation loss is that of its forward.")
    if validation_loss_source == "validation_step":
        notes.append(f"{name} logs no val_loss, so what its validation_step returns is taken as the validation loss.")
    if unused := own_methods(kind, _NEVER_CALLED):
        notes.append(f"mibench makes the batches and predicts with forward, so it never calls {listing(unused)}.")
    if hooks := own_methods(kind, _NOT_CALLED_IN_PREDICTION):
        notes.append(f"Prediction calls forward alone, and not {listing(hooks)}. Move into forward what it needs.")
    return notes
