"""What the training loop may ask of a network and of an optimizer."""

from typing import Any, NoReturn

from torch import Tensor, nn, optim


class Network(nn.Module):
    """Maps (batch, channels, samples) to scores (batch, classes). A subclass overrides what it needs."""

    output = "softmax"  # the activation that training applies to the scores, and with it the loss
    pretrains = False
    reads_in_place = False  # whether `forward` and `features` also take an `Unscaled` batch

    def pretrain(self, trials: Tensor) -> None:
        """Learn from a sample of the training trials before the first epoch. Called if `pretrains` is true."""

    def constrain(self) -> None:
        """Bring the weights back within their limits. Called after each step."""

    def rate_groups(self) -> list[tuple[list[nn.Parameter], float]]:
        """The parameters in groups, each with its multiple of the learning rate."""
        return [(list(self.parameters()), 1.0)]

    def unused(self) -> dict[str, str]:
        """Why some of its settings have no effect at its input's size, by their names."""
        return {}

    def features(self, x: Tensor) -> Tensor:
        """The vectors (batch, features) that another classifier may take in place of the last layers."""
        raise NotImplementedError


class UsersNetwork(Network):
    """Stands in for a user's own module, which cannot derive from a private class, and so has hooks by name."""

    def __init__(self, module: nn.Module) -> None:
        super().__init__()
        self.module, self.pretrains = module, hasattr(module, "pretrain")
        if isinstance(output := getattr(module, "output", None), str):  # it may also be a layer of that name
            self.output = output
        for hook in ("pretrain", "constrain", "rate_groups"):
            if hasattr(module, hook):
                setattr(self, hook, getattr(module, hook))


class FullBatchOptimizer(optim.Optimizer):
    """Takes all training trials at once and differentiates the network itself. It is built with `network=`."""

    converged = False

    def fit_step(self, inputs: Tensor, targets: Tensor) -> float:
        """One iteration on targets (rows, outputs). Returns the mean squared error after it."""
        raise NotImplementedError

    def step(self, closure: Any = None) -> NoReturn:
        raise TypeError(f"{type(self).__name__} needs the data itself: call fit_step(inputs, targets).")
