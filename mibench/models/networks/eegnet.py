"""EEGNet (Lawhern et al. 2018)."""

import torch
from torch import Tensor, nn

from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.common import Dropout, elu, mean_pool, mix_channels, require_length
from mibench.models.networks.layers.depthwise_conv import depthwise_conv
from mibench.training.contracts import Network
from mibench.training.unscaled import Unscaled


def _glorot(*shape: int) -> nn.Parameter:
    """Return Glorot-uniform weights for a convolution kernel of this shape, flattened to a matrix."""
    return nn.Parameter(nn.init.xavier_uniform_(torch.empty(shape)).flatten(1))


class EEGNet(Network):
    """A compact network of temporal, depthwise spatial and separable convolutions.

    1. `filters` temporal filters of `kernel` samples (the paper's F1), and `depth` spatial filters for each (D), with a
       `max_norm` constraint. Then batch norm, ELU, average pooling by `pool1`, and dropout.
    2. A separable convolution: a filter of `separable_kernel` samples for each map, and a pointwise convolution. Then
       batch norm, ELU, average pooling by `pool2`, and dropout.
    3. A linear classifier.

    Unlike in the paper, the spatial filters are applied before the temporal ones. The result is the same, and only
    `filters * depth` signals have to be filtered in time. The paper's batch norm between the two is left out, because
    it only scales and shifts the input of the next batch norm.
    """

    reads_in_place = True

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters: Count = 8,
        depth: Count = 2,
        kernel: Count = 64,
        separable_kernel: Count = 16,
        pool1: Count = 4,
        pool2: Count = 8,
        dropout: Rate = 0.25,
        max_norm: float = 1.0,
        # At the usual 0.01, the running statistics lag by many epochs on a few hundred trials.
        norm_momentum: float = 0.1,
    ) -> None:
        super().__init__()
        # Each side is padded by half the kernel, so a kernel of even length adds one sample.
        extra1, extra2 = 1 - kernel % 2, 1 - separable_kernel % 2
        require_length("EEGNet", n_times, max(pool2 - extra2, 1) * pool1 - extra1)
        maps, steps = filters * depth, ((n_times + extra1) // pool1 + extra2) // pool2
        self.depth, self.pool1, self.pool2, self.max_norm = depth, pool1, pool2, max_norm
        self.temporal = _glorot(filters, 1, kernel)
        self.spatial = _glorot(maps, 1, n_chans)
        self.norm1 = nn.BatchNorm1d(maps, eps=1e-3, momentum=norm_momentum)
        self.depthwise = _glorot(maps, 1, separable_kernel)
        self.pointwise = _glorot(maps, maps, 1)
        self.norm2 = nn.BatchNorm1d(maps, eps=1e-3, momentum=norm_momentum)
        self.dropout = Dropout(dropout)
        self.classifier = nn.Linear(maps * steps, n_outputs)
        nn.init.xavier_uniform_(self.classifier.weight.view(n_outputs, maps, steps))
        nn.init.zeros_(self.classifier.bias)
        self.constrain()

    def forward(self, batch: Tensor | Unscaled) -> Tensor:
        x = _centred_conv(mix_channels(self.spatial, batch), self.temporal.repeat_interleave(self.depth, dim=0))
        x = self.dropout(mean_pool(elu(self.norm1(x)), self.pool1))
        x = mix_channels(self.pointwise, _centred_conv(x, self.depthwise))
        x = self.dropout(mean_pool(elu(self.norm2(x)), self.pool2))
        return self.classifier(x.flatten(1))

    @torch.no_grad()
    def constrain(self) -> None:
        """Limit the norm of each spatial filter to `max_norm`."""
        self.spatial.renorm_(2, 0, self.max_norm)


def _centred_conv(x: Tensor, weight: Tensor) -> Tensor:
    """Filter each map with its own kernel, with half the kernel's length as padding on each side."""
    half = weight.shape[1] // 2
    return depthwise_conv(x, weight, (half, half))
