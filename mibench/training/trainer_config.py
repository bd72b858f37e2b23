"""The `optimizer` and `trainer` sections. torch is not imported here."""

from dataclasses import dataclass
from typing import Literal

from mibench.core.components import Component
from mibench.core.declarations import has_torch_base
from mibench.core.ranges import Count, NotNegative, Positive, Rate, Share

# torch's optimizers cannot declare their own.
OPTIMIZER_RANGES = {"lr": Positive, "eps": Positive, "momentum": Rate, "alpha": Rate, "weight_decay": NotNegative}


@dataclass(frozen=True, kw_only=True)
class TrainerSettings:
    """How a network trains. `conf/config.yaml` explains each key."""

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
    """All that a decoder needs to train a network."""

    optimizer: Component
    trainer: TrainerSettings

    @property
    def is_full_batch(self) -> bool:
        return has_torch_base(self.optimizer.target, "FullBatchOptimizer")


@dataclass(frozen=True, kw_only=True)
class LossSummary:
    """How far a network got. Its training losses are shares of the loss of guessing."""

    lowest: float
    highest: float
    kept: float  # in the epoch whose weights were kept
    n_trials: float
