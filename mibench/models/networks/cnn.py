"""Safadi's standard CNN."""

import itertools
from functools import partial

from torch import Tensor, nn

from mibench.core.ranges import Count, Counts, Rate
from mibench.models.networks.layers.common import Dropout, init_normal, require_length, same_padding
from mibench.models.networks.layers.folded_norm import FoldedNorm
from mibench.models.networks.layers.tiled_conv import tiled_conv
from mibench.models.networks.layers.time_major import conv_block, flatten_maps
from mibench.training.contracts import Network


class _Block(nn.Module):
    """Convolution, batch norm, ELU, max-pooling and dropout on (time, batch, maps)."""

    def __init__(self, maps_in: int, maps_out: int, kernel: int, pool: int, dropout: float) -> None:
        super().__init__()
        self.pool, self.padding = pool, same_padding(kernel)
        self.conv = nn.Conv1d(maps_in, maps_out, kernel)
        self.norm = FoldedNorm(maps_out)
        self.dropout = Dropout(dropout)

    def forward(self, x: Tensor) -> Tensor:
        convolve = partial(tiled_conv, x, padding=self.padding)
        return self.dropout(conv_block(convolve, self.conv.weight, self.norm, self.pool, self.conv.bias))


class CNN(Network):
    """Blocks of convolution over time, with the electrodes as the input maps, and a linear classifier.

    There is one block for each number in `filters`: a convolution of `kernel` samples, batch norm, ELU, max-pooling by
    `pool`, and dropout.
    """

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters: Counts = (25, 50, 100, 200),
        kernel: Count = 10,
        pool: Count = 3,
        dropout: Rate = 0.5,
    ) -> None:
        super().__init__()
        total_pool = pool ** len(filters)
        require_length("CNN", n_times, total_pool)
        widths = itertools.pairwise([n_chans, *filters])
        self.blocks = nn.Sequential(*(_Block(maps_in, maps_out, kernel, pool, dropout) for maps_in, maps_out in widths))
        self.classifier = nn.Linear(filters[-1] * (n_times // total_pool), n_outputs)
        self.apply(init_normal)

    def forward(self, x: Tensor) -> Tensor:
        return self.classifier(flatten_maps(self.blocks(x.permute(2, 0, 1))))
