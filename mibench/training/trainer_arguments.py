"""Checks the keys of the `trainer` section that go to Lightning's `Trainer`."""

import inspect
from dataclasses import fields

from mibench.core.components import Component, is_builtin
from mibench.core.errors import InputError, listing, suggest
from mibench.training.trainer_config import OPTIMIZER_RANGES, TrainerSettings

_ONE_DEVICE = "each fold trains on one device. jobs=N or engine=ray trains several folds at once"
_NO_TEST = "Lightning is never given a test trial. mibench predicts them all itself"
# For each argument that mibench cannot honour: the reason, and the values that agree with what mibench does.
_REFUSED: dict[str, tuple[str, tuple[object, ...]]] = {
    "devices": (_ONE_DEVICE, (1, "auto")),
    "num_nodes": (_ONE_DEVICE, (1,)),
    "strategy": (_ONE_DEVICE, ("auto",)),
    "sync_batchnorm": (_ONE_DEVICE, (False,)),
    "use_distributed_sampler": (_ONE_DEVICE, (False,)),
    "plugins": ("mibench sets the cluster environment itself. For the precision, set trainer.precision", ()),
    "callbacks": ("callbacks have their own section. Write callbacks.NAME._target_=CLASS", ()),
    "default_root_dir": ("each fold writes to folds/N in the run's folder. Remove it, and set output_dir", ()),
    "enable_progress_bar": ("several folds train at once, so mibench shows their progress itself", (False,)),
    "enable_model_summary": ("every fold would print it. Print Model.module, or see n_parameters", (False,)),
    "barebones": ("it turns off the logging that history.csv needs", (False,)),
    "overfit_batches": ("the batches are drawn anew in each epoch. Set trainer.limit_train_batches", (0,)),
    "reload_dataloaders_every_n_epochs": ("the batches are drawn anew in each epoch anyway", (0,)),
    "limit_test_batches": (_NO_TEST, ()),
    "limit_predict_batches": (_NO_TEST, ()),
    "model_registry": ("mibench uploads no checkpoints. keep_models=true keeps each fold's model", ()),
}


def check_lightning_arguments(trainer: TrainerSettings) -> None:
    """Refuse a key that neither mibench nor Lightning knows, and an argument that mibench cannot honour."""
    if not trainer.lightning_arguments:
        return
    from pytorch_lightning import Trainer

    of_lightning = inspect.signature(Trainer).parameters
    for name, value in trainer.lightning_arguments.items():
        if name not in of_lightning:
            own = [one.name for one in fields(trainer) if not one.metadata]
            hint = suggest(f"trainer.{name}", (f"trainer.{key}" for key in (*own, *of_lightning)))
            hint = f" Did you mean 'optimizer.{name}'?" if name in OPTIMIZER_RANGES else hint
            raise InputError(
                f"There is no setting 'trainer.{name}'.{hint} trainer has: {listing(own, 30)}, "
                "and the arguments of Lightning's Trainer."
            )
        if name in _REFUSED and value is not None and value not in _REFUSED[name][1]:
            raise InputError(f"trainer.{name}={value} cannot be used: {_REFUSED[name][0]}.")


def check_precision(trainer: TrainerSettings, model: Component) -> None:
    """Refuse weights in half precision for mibench's own networks, whose FFTs and solvers torch lacks in that form."""
    precision = trainer.lightning_argument("precision")
    if precision in ("16-true", "bf16-true") and is_builtin(model.target) and model.class_name != "BraindecodeNetwork":
        raise InputError(
            f"trainer.precision={precision} cannot be used: the built-in networks need weights of at least 32 bits. "
            "Use bf16-mixed."
        )


def passed_arguments(trainer: TrainerSettings) -> dict[str, object]:
    """Return the arguments that go to the `Trainer`. Null leaves an argument at its default."""
    given = trainer.lightning_arguments or {}
    return {name: value for name, value in given.items() if name not in _REFUSED and value is not None}
