"""The base classes of networks and of full-batch optimizers, with the methods that the training loop calls."""

from typing import Any, NoReturn

from torch import Tensor, nn, optim


class Network(nn.Module):
    """A network that maps (batch, channels, samples) to scores (batch, classes). Every hook is optional."""

    # The activation that is applied to the scores. "softmax" trains on cross-entropy, and the others on squared error.
    output = "softmax"
    pretrains = False
    reads_in_place = False  # If this is true, `forward` and `features` also accept an `Unscaled` batch.

    def pretrain(self, trials: Tensor) -> None:
        """Learn from a sample of the training trials. It is called before the first epoch if `pretrains` is true."""

    def constrain(self) -> None:
        """Apply constraints such as max-norm to the weights. It is called after each optimizer step."""

    def rate_groups(self) -> list[tuple[list[nn.Parameter], float]]:
        """Return the parameters in groups, each with the factor by which its learning rate is multiplied."""
        return [(list(self.parameters()), 1.0)]

    def unused(self) -> dict[str, str]:
        """Return the reason, by name, for each setting that has no effect at this size of input."""
        return {}

    def features(self, x: Tensor) -> Tensor:
        """Return the vectors (batch, features) on which another classifier can replace the last layers."""
        raise NotImplementedError


class UsersNetwork(Network):
    """An adapter that gives a user's own module the interface of `Network`.

    `Network` is private, so a user's module cannot derive from it. Its hooks are looked up by name instead.
    """

    def __init__(self, module: nn.Module) -> None:
        super().__init__()
        self.module, self.pretrains = module, hasattr(module, "pretrain")
        if isinstance(output := getattr(module, "output", None), str):  # `output` could also be the name of a layer.
            self.output = output
        for hook in ("pretrain", "constrain", "rate_groups"):
            if hasattr(module, hook):
                setattr(self, hook, getattr(module, hook))


class FullBatchOptimizer(optim.Optimizer):
    """An optimizer that takes all training trials at once, and computes the network's derivatives itself.

    It is built with `network=` in place of a list of parameters.
    """

    converged = False

    def fit_step(self, inputs: Tensor, targets: Tensor) -> float:
        """Run one iteration towards `targets` (rows, outputs), and return the mean squared error after it."""
        raise NotImplementedError

    def step(self, closure: Any = None) -> NoReturn:
        raise TypeError(f"{type(self).__name__} needs the data itself: call fit_step(inputs, targets).")
