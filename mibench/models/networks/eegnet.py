"""EEGNet (Lawhern et al. 2018)."""

import torch
from torch import Tensor, nn

from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.common import Dropout, elu, mean_pool, mix_channels, require_length
from mibench.models.networks.layers.depthwise_conv import depthwise_conv
from mibench.training.contracts import Network
from mibench.training.unscaled import Unscaled


def _glorot(*shape: int) -> nn.Parameter:
    """A matrix, drawn with the fans of the textbook layer's kernel of this shape."""
    return nn.Parameter(nn.init.xavier_uniform_(torch.empty(shape)).flatten(1))


class EEGNet(Network):
    """EEGNet with its spatial filters first, so the temporal ones see `filters * depth` signals and not all channels.

    The textbook batch norm between the two only scales and shifts what the next batch norm sees, and is left out.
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
        norm_momentum: float = 0.1,  # at the usual 0.01, the statistics lag by many epochs on a few hundred trials
    ) -> None:
        super().__init__()
        # Half an even kernel of padding on each side adds a sample.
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
        self.spatial.renorm_(2, 0, self.max_norm)


def _centred_conv(x: Tensor, weight: Tensor) -> Tensor:
    half = weight.shape[1] // 2
    return depthwise_conv(x, weight, (half, half))
