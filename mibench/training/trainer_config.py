"""The `optimizer` and `trainer` sections. torch is not imported here."""

from dataclasses import dataclass
from typing import Literal

from mibench.core.components import Component
from mibench.core.declarations import has_torch_base
from mibench.core.ranges import Count, NotNegative, Positive, Rate, Share

# The ranges of optimizer settings are declared here, because torch's classes do not declare them.
OPTIMIZER_RANGES = {"lr": Positive, "eps": Positive, "momentum": Rate, "alpha": Rate, "weight_decay": NotNegative}


@dataclass(frozen=True, kw_only=True)
class TrainerSettings:
    """The `trainer` section, which says how a network is trained. `conf/config.yaml` lists its keys."""

    max_epochs: Count = 100
    patience: Count | None = 15
    batch_size: Count = 100
    schedule: Literal["step", "cosine", "constant"] | None = "step"
    step_epochs: Count = 10
    step_factor: Share = 0.1
    channel_dropout: Rate = 0.0
    refit: bool = False
    accelerator: Literal["auto", "cpu", "cuda", "mps"] = "auto"


@dataclass(frozen=True)
class Training:
    """The `optimizer` and `trainer` sections, which a decoder needs to train a network."""

    optimizer: Component
    trainer: TrainerSettings

    @property
    def is_full_batch(self) -> bool:
        """Whether the optimizer takes all training trials at once, as Levenberg-Marquardt does."""
        return has_torch_base(self.optimizer.target, "FullBatchOptimizer")


@dataclass(frozen=True, kw_only=True)
class LossSummary:
    """A summary of a network's training losses, each as a fraction of the loss of guessing."""

    lowest: float
    highest: float
    kept: float  # This is the loss of the weights that were kept.
    n_trials: float
