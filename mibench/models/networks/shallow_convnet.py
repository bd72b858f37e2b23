"""ShallowConvNet (Schirrmeister et al. 2017)."""

import math

from torch import Tensor, nn

from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.common import Dropout, require_length
from mibench.models.networks.layers.folded_norm import FoldedNorm
from mibench.models.networks.layers.streamed_conv import first_conv
from mibench.models.networks.layers.time_major import SplitKernel, block_sums, flatten_maps, moments_from
from mibench.training.contracts import Network
from mibench.training.unscaled import Unscaled


class ShallowConvNet(Network):
    """Learned temporal and spatial filters, followed by a linear classifier of their log power.

    1. `filters` temporal filters of `kernel` samples, as many spatial filters over all of them, and batch norm.
    2. Squaring, average pooling over `pool` samples every `pool_stride` samples, and the logarithm.
    3. Dropout and a linear classifier.
    """

    reads_in_place = True

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters: Count = 40,
        kernel: Count = 25,
        pool: Count = 75,
        pool_stride: Count = 15,
        dropout: Rate = 0.5,
    ) -> None:
        super().__init__()
        require_length("ShallowConvNet", n_times, kernel - 1 + pool)
        steps = (n_times - kernel + 1 - pool) // pool_stride + 1
        self.pool, self.pool_stride = pool, pool_stride
        self.kernel = SplitKernel(n_chans, filters, kernel)
        self.norm = FoldedNorm(filters)
        self.dropout = Dropout(dropout)
        self.classifier = nn.Linear(filters * steps, n_outputs)
        nn.init.xavier_uniform_(self.classifier.weight.view(n_outputs, filters, steps))
        nn.init.zeros_(self.classifier.bias)

    def forward(self, batch: Tensor | Unscaled) -> Tensor:
        y = first_conv(batch, self.kernel.merged())
        # The batch norm, the squaring and the pooling can all be computed from these sums over short blocks.
        block = math.gcd(self.pool, self.pool_stride)
        sums, squares = block_sums(y, block)
        scale, shift = self.norm.scale_and_shift(moments_from(sums, squares, y.shape[0]) if self.training else None)
        energy = (scale * (scale * squares + 2 * shift * sums))[: y.shape[0] // block]
        power = energy.unfold(0, self.pool // block, self.pool_stride // block).sum(3) / self.pool + shift.square()
        return self.classifier(self.dropout(flatten_maps(power.clamp(min=1e-6).log())))
