"""The sections that say how a network is trained. torch is not imported here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from mibench.core.components import Component, Section
from mibench.core.declarations import has_torch_base
from mibench.core.ranges import Count, Name, NotNegative, Positive, Range, Rate, Share, whole
from mibench.core.sections import OTHER_KEYS

# The ranges of these settings are declared here, because torch's classes do not declare them.
OPTIMIZER_RANGES = {"lr": Positive, "eps": Positive, "momentum": Rate, "alpha": Rate, "weight_decay": NotNegative}
LOSS_RANGES = {"label_smoothing": Share}
CROSS_ENTROPY = "torch.nn.CrossEntropyLoss"
_COLUMNS = ("subject", "session", "run")
MAIN_METHODS = ("training_step", "validation_step", "configure_optimizers")
# If a `LightningModule` has one of these methods, the keys and sections beside it have no effect.
_KEYS_OF_METHODS = {
    "training_step": ("loss",),
    "configure_optimizers": (
        "optimizer",
        "scheduler",
        *(f"trainer.{key}" for key in ("schedule", "step_epochs", "step_factor", "warmup_epochs")),
    ),
}


def _is_batch(value: Any) -> bool:
    return isinstance(value, list) and value[:2] == ["x", "y"] and all(one in _COLUMNS for one in value[2:])


_BATCH = Range("[x,y], followed by any of subject, session and run, as in [x,y,subject]", _is_batch)


@dataclass(frozen=True, kw_only=True)
class TrainerSettings:
    """The `trainer` section. `conf/mibench.yaml` lists mibench's own keys, and all others are for Lightning."""

    max_epochs: Count = 100
    patience: Count | None = 15
    batch_size: Count = 100
    schedule: Literal["step", "cosine", "constant", "auto"] | None = "step"  # Composing replaces "auto".
    step_epochs: Count = 10
    step_factor: Share = 0.1
    warmup_epochs: Annotated[int, whole(0)] = 0
    channel_dropout: Rate = 0.0
    refit: bool = False
    accelerator: Literal["auto", "cpu", "cuda", "mps"] = "auto"
    batch: Annotated[Sequence[str], _BATCH] = ("x", "y")
    init: Name | None = None
    lightning_arguments: Section | None = field(default=None, metadata=OTHER_KEYS)

    def __post_init__(self) -> None:
        object.__setattr__(self, "batch", list(self.batch))  # The default must equal the same list from a file.

    def lightning_argument(self, name: str) -> Any:
        """Return the value that was given for an argument of Lightning's `Trainer`, or None."""
        return (self.lightning_arguments or {}).get(name)

    @property
    def validates(self) -> bool:
        """Whether Lightning's arguments leave any epoch with a validation loop."""
        every = self.lightning_argument("check_val_every_n_epoch")
        is_too_rare = isinstance(every, int) and every > self.max_epochs
        return not (is_too_rare or self.lightning_argument("limit_val_batches") == 0)


@dataclass(frozen=True)
class Training:
    """Everything in a configuration that a decoder needs to train a network."""

    optimizer: Component | None  # It is None if a `LightningModule` configures its own.
    trainer: TrainerSettings
    loss: Component | None = None  # With None, the network's output activation decides the loss.
    scheduler: Component | None = None
    callbacks: Section | None = None  # The section of each callback, by its name.
    augmentations: Sequence[Section] = ()  # The sections of the augmentations that change each batch, in order.

    @property
    def is_full_batch(self) -> bool:
        """Whether the optimizer takes all training trials at once, as Levenberg-Marquardt does."""
        return self.optimizer is not None and has_torch_base(self.optimizer.target, "FullBatchOptimizer")


@dataclass(frozen=True, kw_only=True)
class LossSummary:
    """A summary of a network's training losses, each as a fraction of the loss of guessing."""

    lowest: float
    highest: float
    kept: float  # This is the loss of the weights that were kept.
    n_trials: float


def lightning_package(kind: type) -> str | None:
    """Return the package from whose `LightningModule` a class derives, or None. Lightning comes under two names."""
    bases = (base.__module__ for base in kind.__mro__ if base.__name__ == "LightningModule")
    return next((name.removesuffix(".core.module") for name in bases if name.endswith(".core.module")), None)


def own_methods(kind: type, names: Sequence[str] = MAIN_METHODS) -> list[str]:
    """Return which of these methods of Lightning a `LightningModule` class defines. Any other class has none."""
    if not (package := lightning_package(kind)):
        return []
    defined = {name for base in kind.__mro__ if not base.__module__.startswith(f"{package}.") for name in vars(base)}
    return [name for name in names if name in defined]


def keys_replaced_by(kind: Any) -> dict[str, str]:
    """Return the reason for each key or section that has no effect, because `kind` is a `LightningModule` class."""
    methods = own_methods(kind) if isinstance(kind, type) else []
    return {key: f"{kind.__name__} has its own {name}" for name in methods for key in _KEYS_OF_METHODS.get(name, ())}
