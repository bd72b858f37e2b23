"""The multilayer perceptron of altan2021 and majoros2021."""

from typing import Literal

import torch
from torch import nn

from mibench.core.ranges import Width
from mibench.training.contracts import Network

_ACTIVATIONS = {"tanh": nn.Tanh, "sigmoid": nn.Sigmoid, "relu": nn.ReLU}


class MLP(Network):
    """Hidden layers of `fc1` and `fc2` units on the flattened input. `fc2=None` leaves out the second.

    `output` is the activation of the last layer. It is applied outside the network, and also decides the loss.
    """

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        fc1: Width,
        fc2: Width | None,
        activation: Literal["tanh", "sigmoid", "relu"] = "tanh",
        output: Literal["softmax", "sigmoid", "tanh", "linear"] = "tanh",
    ) -> None:
        super().__init__()
        self.output = output
        layers: list[nn.Module] = [nn.Flatten()]
        width = n_chans * n_times
        for next_width in filter(None, (fc1, fc2)):
            layers += [nn.Linear(width, next_width), _ACTIVATIONS[activation]()]
            width = next_width
        self.layers = nn.Sequential(*layers, nn.Linear(width, n_outputs))

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self.layers(x)
