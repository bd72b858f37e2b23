"""DeepConvNet (Schirrmeister et al. 2017)."""

import itertools
from functools import partial
from typing import cast

import torch
from torch import Tensor, nn

from mibench.core.ranges import Count, Counts, Rate
from mibench.models.networks.layers.common import Dropout, require_length
from mibench.models.networks.layers.folded_norm import FoldedNorm
from mibench.models.networks.layers.streamed_conv import first_conv
from mibench.models.networks.layers.tiled_conv import tiled_conv
from mibench.models.networks.layers.time_major import SplitKernel, conv_block, flatten_maps
from mibench.training.contracts import Network
from mibench.training.unscaled import Unscaled


def _min_length(blocks: int, kernel: int, pool: int) -> int:
    """Return the fewest input samples that leave one sample after the last block."""
    length = 1
    for _ in range(blocks):
        length = length * pool + kernel - 1
    return length


class DeepConvNet(Network):
    """Blocks of convolution, batch norm, ELU and max-pooling, followed by a linear classifier.

    There is one block for each number in `filters`. The first block's convolution is split into temporal filters and
    spatial filters, and each later block starts with dropout. `kernel` and `pool` default to 10 and 3, or to Safadi's 5
    and 2 if the trials are too short for those.
    """

    reads_in_place = True

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters: Counts = (25, 50, 100, 200),
        kernel: Count | None = None,
        pool: Count | None = None,
        dropout: Rate = 0.5,
    ) -> None:
        super().__init__()
        is_short = n_times < _min_length(len(filters), 10, 3)
        kernel = (5 if is_short else 10) if kernel is None else kernel
        pool = (2 if is_short else 3) if pool is None else pool
        require_length("DeepConvNet", n_times, _min_length(len(filters), kernel, pool))
        steps = n_times
        for _ in filters:
            steps = (steps - kernel + 1) // pool
        self.pool = pool
        self.first = SplitKernel(n_chans, filters[0], kernel)
        self.kernels = nn.ParameterList(
            nn.init.xavier_uniform_(torch.empty(maps_out, maps_in, kernel))
            for maps_in, maps_out in itertools.pairwise(filters)
        )
        self.norms = nn.ModuleList(FoldedNorm(maps) for maps in filters)
        self.dropout = Dropout(dropout)
        self.classifier = nn.Linear(filters[-1] * steps, n_outputs)
        nn.init.xavier_uniform_(self.classifier.weight.view(n_outputs, -1, steps))
        nn.init.zeros_(self.classifier.bias)

    def forward(self, batch: Tensor | Unscaled) -> Tensor:
        first_norm, *later_norms = cast(list[FoldedNorm], list(self.norms))
        x = conv_block(partial(first_conv, batch), self.first.merged(), first_norm, self.pool)
        for kernel, norm in zip(self.kernels, later_norms, strict=True):
            x = conv_block(partial(tiled_conv, self.dropout(x)), kernel, norm, self.pool)
        return self.classifier(flatten_maps(x))
