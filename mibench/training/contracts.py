"""The base classes of networks and of full-batch optimizers, with the methods that the training loop calls."""

from inspect import ismethod
from typing import Any, NoReturn

from torch import Tensor, nn, optim

from mibench.core.errors import InputError

OUTPUTS = ("softmax", "sigmoid", "tanh", "linear")
INPUT_SIZE_ADVICE = "If it needs another size, set preprocessing.tmax, preprocessing.sfreq or dataset.channels."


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
        return input_of_last_layer(self, x)

    def unwrapped(self) -> nn.Module:
        """Return the module as its author knows it. An adapter returns the module inside it."""
        return self


class UsersNetwork(Network):
    """An adapter that gives a user's own module the interface of `Network`.

    `Network` is private, so a user's module cannot derive from it. Its hooks are looked up by name instead.
    """

    def __init__(self, module: nn.Module) -> None:
        super().__init__()
        self.module = module
        # The user may have given any of these names to a setting or to a layer, which is then no hook.
        if isinstance(output := getattr(module, "output", None), str) and output in OUTPUTS:
            self.output = output
        hooks = [name for name in ("pretrain", "constrain", "rate_groups") if ismethod(getattr(module, name, None))]
        for name in hooks:
            setattr(self, name, getattr(module, name))
        self.pretrains = "pretrain" in hooks

    def features(self, x: Tensor) -> Tensor:
        """Return the result of the module's `features` method, or else the input of the layer that gives its scores."""
        if ismethod(method := getattr(self.module, "features", None)):
            return method(x).flatten(1)
        return input_of_last_layer(self.module, x)

    def unwrapped(self) -> nn.Module:
        return self.module


def input_of_last_layer(module: nn.Module, x: Tensor) -> Tensor:
    """Return the flattened input of the last linear or convolutional layer that `module(x)` calls."""
    inputs: list[Tensor] = []
    layers = (layer for layer in module.modules() if isinstance(layer, nn.Linear | nn.Conv1d | nn.Conv2d))
    hooks = [layer.register_forward_pre_hook(lambda _, given: inputs.append(given[0])) for layer in layers]
    try:
        module(x)
    finally:
        for hook in hooks:
            hook.remove()
    if not inputs or len(inputs[-1]) != len(x):
        raise InputError(
            f"{type(module).__name__} does not end in a linear or convolutional layer whose input could serve as its "
            "features. Give it a method features(x) that returns them."
        )
    return inputs[-1].flatten(1)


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
