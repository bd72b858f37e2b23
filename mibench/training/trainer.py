"""Builds Lightning's `Trainer` with the user's callbacks, loggers and arguments."""

import importlib
from pathlib import Path
from types import ModuleType
from typing import Any

from pytorch_lightning import Callback, LightningModule, Trainer

from mibench.core.components import TARGET, Component
from mibench.core.directories import with_home
from mibench.core.errors import InputError
from mibench.training.module import Classifier
from mibench.training.trainer_arguments import passed_arguments
from mibench.training.trainer_config import Training, lightning_package

# Callbacks, loggers and profilers name the folder that they write to with these arguments.
_FOLDER_ARGUMENTS = ("dirpath", "save_dir")


def build_trainer(
    module: LightningModule, training: Training, history: Callback, *, folder: Path, subfolder: Path, **fixed: Any
) -> Trainer:
    """Return the trainer of `module`, with the arguments in `fixed`.

    Callbacks and loggers write to `folder`. One that the user gave a folder writes to `subfolder` within that.
    """
    # Lightning comes as two packages that cannot be mixed, so the module's own is used.
    lightning = importlib.import_module(str(lightning_package(type(module))))
    if not isinstance(history, lightning.Callback):
        history.__class__ = type("History", (type(history), lightning.Callback), {})

    def built(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(built, value))
        is_component = isinstance(value, dict) and TARGET in value
        return _with_folders(Component.parse(value, "trainer"), folder, subfolder).build() if is_component else value

    callbacks = {f"callbacks.{name}": built(section) for name, section in (training.callbacks or {}).items() if section}
    for key, callback in callbacks.items():
        _check_callback(key, callback, lightning)
    arguments = {name: built(value) for name, value in passed_arguments(training.trainer).items()}
    if isinstance(loggers := arguments.get("logger"), str | dict):
        raise InputError(
            f"trainer.logger={loggers} names no class. Write, for example, "
            "trainer.logger._target_=pytorch_lightning.loggers.CSVLogger."
        )
    # The user's code may expect the folder, and Lightning's default logger. Without such code, a run needs neither.
    if has_users_code := bool(callbacks) or not isinstance(module, Classifier):
        folder.mkdir(parents=True, exist_ok=True)
    defaults = {
        "logger": has_users_code,
        "enable_checkpointing": any(isinstance(one, lightning.callbacks.Checkpoint) for one in callbacks.values()),
        "num_sanity_val_steps": 0,
    }
    try:
        trainer = lightning.Trainer(
            **defaults | arguments | fixed,
            devices=1,
            callbacks=[history, *callbacks.values()],
            default_root_dir=folder,
            enable_progress_bar=False,
            enable_model_summary=False,
            # Inside a Slurm job, Lightning would otherwise take this fold for one rank of a larger training.
            plugins=[importlib.import_module(f"{lightning.__name__}.plugins.environments").LightningEnvironment()],
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"Lightning refuses the trainer's settings: {error}") from error
    if "profiler" in arguments and not trainer.profiler.filename:  # Lightning would log the report, which is hidden.
        trainer.profiler.filename = "profile"
    return trainer


def _with_folders(component: Component, folder: Path, subfolder: Path) -> Component:
    """Give a callback or logger a folder to which no other training writes."""
    places = {}
    for name in filter(component.accepts, _FOLDER_ARGUMENTS):
        given = component.settings.get(name)
        if "://" in str(given):  # Lightning also writes to addresses such as s3://bucket.
            places[name] = f"{str(given).rstrip('/')}/{subfolder.as_posix()}"
            continue
        place = folder if given is None else with_home(str(given)) / subfolder
        place.mkdir(parents=True, exist_ok=True)
        places[name] = str(place)
    return component.with_settings(**places)


def _check_callback(key: str, callback: Any, lightning: ModuleType) -> None:
    if not isinstance(callback, lightning.Callback):
        raise InputError(
            f"{key} must be a {lightning.__name__}.Callback, and {type(callback).__module__}."
            f"{type(callback).__name__} is not. Take callbacks from the same package as the LightningModule, which is "
            "pytorch_lightning for a plain torch module."
        )
    if isinstance(callback, lightning.callbacks.ProgressBar):
        raise InputError(f"Several folds train at once, so mibench shows their progress itself. Set {key}=null.")
