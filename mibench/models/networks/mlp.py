"""The multilayer perceptron of altan2021 and majoros2021."""

from __future__ import annotations

import torch
from torch import nn

from mibench.core.errors import check_choice

_ACTIVATIONS = {"tanh": nn.Tanh, "sigmoid": nn.Sigmoid, "relu": nn.ReLU}


class MLP(nn.Module):
    """`output` names the activation that training applies to the last layer, and with it the loss."""

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        fc1: int,
        fc2: int | None,
        activation: str = "tanh",
        output: str = "tanh",
    ) -> None:
        super().__init__()
        check_choice("model.activation", activation, _ACTIVATIONS)
        self.output = output
        layers: list[nn.Module] = [nn.Flatten()]
        width = n_chans * n_times
        for next_width in filter(None, (fc1, fc2)):
            layers += [nn.Linear(width, next_width), _ACTIVATIONS[activation]()]
            width = next_width
        self.layers = nn.Sequential(*layers, nn.Linear(width, n_outputs))

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self.layers(x)
