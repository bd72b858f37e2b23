"""Safadi's spatio-temporal CNN with temporal kernels of several lengths."""

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from mibench.core.ranges import Count, Counts, Rate
from mibench.models.networks.layers.common import Dropout, elu, init_normal, on_fast_path, require_length, same_padding
from mibench.models.networks.layers.folded_norm import FoldedNorm
from mibench.models.networks.layers.memo import Memo
from mibench.models.networks.layers.tiled_conv import tiled_conv
from mibench.models.networks.layers.time_major import flatten_maps, moments, scale_maps
from mibench.training.contracts import Network


class MultiscaleCNN(Network):
    """Temporal filters at several scales, followed by spatial filters.

    1. `filters` temporal filters for each length in `kernels`, applied to every electrode, and batch norm.
    2. Spatial filters over all those maps and electrodes, batch norm, ELU and dropout.
    3. Average pooling by `pool`, dropout and a linear classifier.

    The temporal filters, their batch norm and the spatial filters are computed as one convolution. The maps between
    them (filters x electrodes x time) are never formed, so they get no dropout.
    """

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        kernels: Counts = (65, 41, 27, 17),
        filters: Count = 32,
        pool: Count = 20,
        dropout: Rate = 0.5,
    ) -> None:
        super().__init__()
        require_length("MultiscaleCNN", n_times, pool)
        maps = filters * len(kernels)
        self.pool, self.taps, self.padding = pool, max(kernels), same_padding(max(kernels))
        self.temporal = nn.ModuleList(nn.Conv1d(1, filters, kernel) for kernel in kernels)
        self.norm1 = FoldedNorm(maps)
        self.spatial = nn.Conv1d(maps, maps, n_chans)
        self.norm2 = FoldedNorm(maps)
        self.dropout = Dropout(dropout)
        self.classifier = nn.Linear(maps * (n_times // pool), n_outputs)
        self.apply(init_normal)
        self._memo = Memo()

    def forward(self, x: Tensor) -> Tensor:
        weight, bias = self._memo.for_prediction(self, lambda: self._merged_kernel(x))
        y = tiled_conv(x.permute(2, 0, 1), weight, self.padding)
        statistics = None
        if self.training:
            statistics = moments(y)
            statistics = statistics._replace(mean=statistics.mean + bias)
        scale, shift = self.norm2.scale_and_shift(statistics)
        shift = shift + scale * bias

        def pooled(part: Tensor) -> Tensor:
            return self.dropout(elu(scale_maps(part, scale, shift))).unflatten(0, (-1, self.pool)).sum(1)

        # A CPU takes one pooling window at a time, which stays in its cache through the batch norm, ELU, dropout and
        # sum.
        steps = y.shape[0] // self.pool
        sizes = [self.pool] * steps if on_fast_path(y) and y.shape[1] > 1 else [self.pool * steps]
        *parts, _ = y.split([*sizes, y.shape[0] % self.pool])
        return self.classifier(self.dropout(flatten_maps(torch.cat([pooled(part) for part in parts]) / self.pool)))

    def _merged_kernel(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """Return the weight (maps, channels, taps) and the bias of everything before the second batch norm."""
        weights, biases = [], []
        for conv in self.temporal:
            assert isinstance(conv, nn.Conv1d) and conv.bias is not None
            left, right = same_padding(conv.kernel_size[0])
            weights.append(F.pad(conv.weight[:, 0], (self.padding[0] - left, self.padding[1] - right)))
            biases.append(conv.bias)
        patches = self._patches(x) if self.training else None
        weight, bias = self.norm1.fold(torch.cat(weights), torch.cat(biases), patches)
        return self.spatial.weight.mT @ weight, F.linear(bias, self.spatial.weight.sum(2), self.spatial.bias)

    def _patches(self, x: Tensor) -> Tensor:
        """Return segments of the input that do not overlap, as (1, taps, segments).

        The first batch norm takes its statistics from these. A batch holds thousands, which is enough for a variance.
        """
        if x.shape[2] < self.taps:
            x = F.pad(x, self.padding)
        return x.unfold(2, self.taps, self.taps).reshape(1, -1, self.taps).mT
