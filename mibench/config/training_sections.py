"""Completes the sections for a network's training, and removes what the model cannot use."""

import re
import shlex
import sys
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from mibench.augmentation.chain import CHAIN
from mibench.config import catalog
from mibench.config.schema import Config
from mibench.core.components import TARGET, Section, is_builtin, locate
from mibench.core.directories import with_home
from mibench.core.errors import InputError
from mibench.core.sections import value_at
from mibench.models.pipeline_config import TRAINING_SECTIONS
from mibench.models.pipeline_parts import required_training, trains_network
from mibench.training.trainer_config import CROSS_ENTROPY, TrainerSettings, keys_replaced_by

_STEP_KEYS = ("step_epochs", "step_factor")
_LIGHTNINGS_TRAINER = re.compile(r"(lightning(\.pytorch)?|pytorch_lightning)(\.trainer)*\.Trainer")


def complete(sections: Section, typed: Collection[str], compose: Callable[[list[str]], Config]) -> None:
    """Write out, in place, what the configuration leaves to a default or gives by a name."""
    if isinstance(loss := sections.get("loss"), dict):
        sections["loss"] = {TARGET: CROSS_ENTROPY} | loss
    if isinstance(sections.get("scheduler"), str):
        raise InputError(
            "scheduler takes a torch class, as in scheduler._target_=torch.optim.lr_scheduler.ExponentialLR "
            "scheduler.gamma=0.9. The built-in schedules are trainer.schedule=step, cosine and constant."
        )
    if isinstance(trainer := sections.get("trainer"), dict):
        if _LIGHTNINGS_TRAINER.fullmatch(str(trainer.get(TARGET))):  # Lightning's templates begin the section with it.
            del trainer[TARGET]
        if trainer.get("schedule") == "auto":
            trainer["schedule"] = _default_schedule(sections, typed)
        if trainer.get("accelerator") == "gpu":  # This is Lightning's name for either kind.
            trainer["accelerator"] = "mps" if sys.platform == "darwin" else "cuda"
        if isinstance(init := trainer.get("init"), str) and init:
            # A worker on another node has another working folder.
            trainer["init"] = str(with_home(init).absolute())
    members = value_at(sections, "augmentation.members")
    if value_at(sections, f"augmentation.{TARGET}") == CHAIN and isinstance(members, list):
        sections["augmentation"]["members"] = [_augmentation_section(member, compose) for member in members]


def _default_schedule(sections: Section, typed: Collection[str]) -> str:
    """Return altan2021's step schedule for a built-in network, or if its keys were set, and otherwise a constant rate.

    That schedule divides the rate by ten every ten epochs, which is too early for most networks.
    """
    trainer = sections["trainer"]
    sets_steps = any(
        f"trainer.{key}" in typed or trainer.get(key) != getattr(TrainerSettings, key) for key in _STEP_KEYS
    )
    return "step" if sets_steps or is_builtin(str(value_at(sections, f"model.{TARGET}"))) else "constant"


def _augmentation_section(member: Any, compose: Callable[[list[str]], Config]) -> Any:
    """Return the section of a chain's member, which may be given as a name and overrides, such as "noise std=0.2"."""
    if isinstance(member, dict):
        return member
    name, *words = shlex.split(str(member)) or [""]
    texts = []
    for word in words:
        key = word.lstrip("+~")
        texts.append(f"{word.removesuffix(key)}augmentation.{key.removeprefix('augmentation.')}")
    try:
        return compose([f"augmentation={name.removeprefix('augmentation=')}", *texts]).augmentation.section()
    except InputError as error:
        raise InputError(f"In the member '{member}' of augmentation.members: {error}") from error


def without_inapplicable(config: Config) -> Config:
    """Remove the settings that the model cannot use, so that they are never logged as if they had been used."""
    if not trains_network(config.model):
        return _without(config, TRAINING_SECTIONS)
    training, replaced = required_training(config), keys_replaced_by(locate_users_class(config))
    if "optimizer" in replaced:
        config = replace(config, trainer=replace(training.trainer, schedule=None, warmup_epochs=0))
    elif training.optimizer is None:
        raise InputError("This model has no configure_optimizers, so it needs the optimizer section.")
    elif training.is_full_batch:
        config = replace(_without(config, ["loss", "scheduler"]), optimizer=training.optimizer.without("lr"))
    elif training.scheduler:
        config = replace(config, trainer=replace(training.trainer, schedule=None))
    return _without(config, [key for key in replaced if "." not in key])


def locate_users_class(config: Config) -> Any:
    """Return what the model's target names, or None for a built-in one, which need not be imported."""
    return None if is_builtin(config.model.target) else locate(config.model.target)


def _without(config: Config, names: Collection[str]) -> Config:
    removed: dict[str, Any] = dict.fromkeys(names)
    return replace(config, **removed, choices={key: one for key, one in config.choices.items() if key not in names})


def replaced_rate(config: Config, folder: Path | None) -> tuple[str, ...]:
    """Return a sentence if the user chose an optimizer, and the model's or experiment's file replaced its rate."""
    name, used = config.choices.get("optimizer"), config.optimizer and config.optimizer.settings.get("lr")
    path = catalog.files("optimizer", folder).get(str(name)) if "optimizer" in config.typed else None
    if not path or not used or "optimizer.lr" in config.typed:
        return ()
    content = yaml.safe_load(path.read_bytes())
    own = value_at(content, "lr") or value_at(content, "optimizer.lr")
    if own is None or "${" in str(own) or float(own) == used:
        return ()
    owner = "experiment" if "experiment" in config.choices else "model"
    return (
        f"The learning rate is {used:g}, from {owner}={config.choices.get(owner)}, in place of {name}'s own "
        f"{float(own):g}. Set optimizer.lr to choose it.",
    )
