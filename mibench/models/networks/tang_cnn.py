"""The five-layer CNN of Tang et al. 2017, on (channels, segments of band power)."""

import math
from typing import Literal

import torch
from torch import Tensor, nn

from mibench.core.ranges import Count
from mibench.models.networks.layers.common import mix_channels, require_length
from mibench.training.contracts import Network


def _scaled_tanh(x: Tensor) -> Tensor:
    """LeCun's scaled hyperbolic tangent, which maps ±1 to ±1."""
    return 1.7159 * torch.tanh(x * (2 / 3))


class _Layer(nn.Module):
    """A layer's weights (..., inputs) and one bias per neuron, drawn uniformly. `forward` is a dense layer."""

    def __init__(self, *shape: int, init: str) -> None:
        super().__init__()
        self.inputs = shape[-1]
        # With the paper's weights, each layer shrinks the signal. LeCun's keep its variance.
        divisor = self.inputs if init == "paper" else math.sqrt(self.inputs / 3)
        self.weight = nn.Parameter(torch.empty(shape).uniform_(-1, 1) / divisor)
        self.bias = nn.Parameter(torch.empty(shape[:-1]).uniform_(-1, 1) / self.inputs)

    def forward(self, x: Tensor) -> Tensor:
        return torch.addmm(self.bias, x, self.weight.T)


class TangCNN(Network):
    """A spatial convolution, a temporal convolution and two dense layers. The paper counts the input as a layer.

    1. `spatial_filters` filters over all channels, and a scaled tanh.
    2. `temporal_filters` filters for each of those maps, of `kernel` segments at a stride of `kernel`, and a scaled
       tanh.
    3. A dense layer of `hidden` sigmoid units, and a sigmoid output.

    `init="paper"` draws the weights within ±1 / fan-in, and `init="lecun"` draws them with a variance of 1 / fan-in.
    """

    output = "sigmoid"

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        spatial_filters: Count = 8,
        temporal_filters: Count = 5,
        kernel: Count = 10,
        hidden: Count = 100,
        init: Literal["paper", "lecun"] = "paper",
    ) -> None:
        super().__init__()
        require_length("TangCNN", n_times, kernel)
        self.kernel, self.steps = kernel, n_times // kernel
        self.spatial = _Layer(spatial_filters, n_chans, init=init)
        self.temporal = _Layer(spatial_filters, temporal_filters, kernel, init=init)
        self.dense = _Layer(hidden, spatial_filters * temporal_filters * self.steps, init=init)
        self.classifier = _Layer(n_outputs, hidden, init=init)

    def features(self, x: Tensor) -> Tensor:
        x = x[..., : self.steps * self.kernel]
        x = _scaled_tanh(mix_channels(self.spatial.weight, x) + self.spatial.bias[:, None])
        # The stride equals the kernel, so the convolution is a product with the reshaped maps.
        x = torch.einsum("mfk,bmsk->bmfs", self.temporal.weight, x.unflatten(2, (self.steps, self.kernel)))
        x = x + self.temporal.bias[..., None]
        return self.dense(_scaled_tanh(x).flatten(1)).sigmoid()

    def forward(self, x: Tensor) -> Tensor:
        return self.classifier(self.features(x))

    def rate_groups(self) -> list[tuple[list[nn.Parameter], float]]:
        """Return each layer's parameters with its factor of the learning rate, from equations 9 and 10."""
        factors = [
            (self.spatial, 2 / (self.steps * self.kernel)),
            (self.temporal, 2 / self.steps),
            (self.dense, 1.0),
            (self.classifier, 1.0),
        ]
        return [(list(layer.parameters()), factor / math.sqrt(layer.inputs)) for layer, factor in factors]
