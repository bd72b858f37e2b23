"""Safadi's standard CNN: four blocks of convolution over time, with the electrodes as input maps."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from torch import Tensor, nn

from mibench.models.networks.folded_norm import FoldedNorm
from mibench.models.networks.layers import Dropout, init_normal, require_length, require_positive, same_padding
from mibench.models.networks.time_major import conv_block, flatten


class _Block(nn.Module):
    def __init__(self, maps_in: int, maps_out: int, kernel: int, pool: int, dropout: float) -> None:
        super().__init__()
        self.pool, self.padding = pool, same_padding(kernel)
        self.conv = nn.Conv1d(maps_in, maps_out, kernel)
        self.norm = FoldedNorm(maps_out)
        self.dropout = Dropout(dropout)

    def forward(self, x: Tensor) -> Tensor:
        return self.dropout(conv_block(x, self.conv.weight, self.norm, self.pool, self.conv.bias, self.padding))


class CNN(nn.Module):
    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters: Sequence[int] = (25, 50, 100, 200),
        kernel: int = 10,
        pool: int = 3,
        dropout: float = 0.5,
    ) -> None:
        super().__init__()
        require_positive(filters=min(filters, default=0), kernel=kernel, pool=pool)
        shrink = pool ** len(filters)
        require_length("CNN", n_times, shrink)
        widths = itertools.pairwise([n_chans, *filters])
        self.blocks = nn.Sequential(*(_Block(before, after, kernel, pool, dropout) for before, after in widths))
        self.classifier = nn.Linear(filters[-1] * (n_times // shrink), n_outputs)
        self.apply(init_normal)

    def forward(self, x: Tensor) -> Tensor:
        return self.classifier(flatten(self.blocks(x.permute(2, 0, 1))))
