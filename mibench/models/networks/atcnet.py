"""ATCNet, the attention temporal convolutional network (Altaheri et al. 2022)."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.common import Dropout, elu, mean_pool, mix_channels, require_length, same_padding
from mibench.models.networks.layers.depthwise_conv import depthwise_conv
from mibench.models.networks.layers.tiled_conv import tiled_conv
from mibench.training.contracts import Network
from mibench.training.unscaled import Unscaled


def _uniform(*shape: int, fan_in: int) -> nn.Parameter:
    """Return weights drawn as torch draws those of a linear or convolutional layer."""
    return nn.Parameter(torch.empty(shape).uniform_(-1, 1) / math.sqrt(fan_in))


class _Stem(nn.Module):
    """The convolutional block. As in `EEGNet`, the spatial filters come first and the first batch norm is left out."""

    def __init__(
        self, n_chans: int, filters: int, depth: int, kernels: tuple[int, int], pools: tuple[int, int], dropout: float
    ) -> None:
        super().__init__()
        maps = filters * depth
        self.depth, self.pools, self.paddings = depth, pools, [same_padding(kernel) for kernel in kernels]
        self.temporal = _uniform(filters, kernels[0], fan_in=kernels[0])
        self.spatial = _uniform(maps, n_chans, fan_in=n_chans)
        self.norm1 = nn.BatchNorm1d(maps, eps=1e-4)
        self.mixing = _uniform(maps, maps, kernels[1], fan_in=maps * kernels[1])
        self.norm2 = nn.BatchNorm1d(maps, eps=1e-4)
        self.dropout = Dropout(dropout, shared_axis=2)

    def forward(self, batch: Tensor | Unscaled) -> Tensor:
        temporal = self.temporal.repeat_interleave(self.depth, dim=0)
        x = depthwise_conv(mix_channels(self.spatial, batch), temporal, self.paddings[0])
        x = self.dropout(mean_pool(elu(self.norm1(x)), self.pools[0]))
        x = tiled_conv(x.permute(2, 0, 1), self.mixing, self.paddings[1]).permute(1, 2, 0).contiguous()
        return self.dropout(mean_pool(elu(self.norm2(x)), self.pools[1]))


class _WindowLinear(nn.Module):
    """A separate linear layer for each window. It maps (windows, ..., in) to (windows, ..., out)."""

    def __init__(self, windows: int, n_in: int, n_out: int) -> None:
        super().__init__()
        self.weight = _uniform(windows, n_out, n_in, fan_in=n_in)
        self.bias = _uniform(windows, 1, n_out, fan_in=n_in)

    def forward(self, x: Tensor) -> Tensor:
        return torch.baddbmm(self.bias, x.flatten(1, -2), self.weight.mT).view(*x.shape[:-1], -1)


class _Attention(nn.Module):
    """Layer norm and multi-head self-attention with a residual connection, on (windows, batch, steps, maps)."""

    def __init__(self, windows: int, maps: int, heads: int, head_width: int, dropout: float) -> None:
        super().__init__()
        self.heads, self.head_width = heads, head_width
        self.scale = nn.Parameter(torch.ones(windows, 1, 1, maps))
        self.shift = nn.Parameter(torch.zeros(windows, 1, 1, maps))
        self.project = _WindowLinear(windows, maps, 3 * heads * head_width)
        self.merge = _WindowLinear(windows, heads * head_width, maps)
        # The published network applies dropout twice, the second time at a fixed rate.
        self.dropout = nn.Sequential(Dropout(dropout), Dropout(0.3))

    def forward(self, x: Tensor) -> Tensor:
        projected = self.project(F.layer_norm(x, x.shape[3:], eps=1e-6) * self.scale + self.shift)
        query, key, value = projected.unflatten(3, (3, self.heads, self.head_width)).permute(3, 0, 1, 4, 2, 5)
        attended = (query @ key.mT / math.sqrt(self.head_width)).softmax(-1) @ value
        return x + self.dropout(self.merge(attended.transpose(2, 3).flatten(3)))


class _CausalConv(nn.Module):
    """A dilated causal convolution, batch norm, ELU and dropout on (windows, maps, steps, batch).

    Each window has its own weights.
    """

    def __init__(self, windows: int, maps: int, kernel: int, dilation: int, dropout: float) -> None:
        super().__init__()
        self.kernel, self.dilation = kernel, dilation
        self.weight = nn.Parameter(torch.empty(windows, maps, maps * kernel).uniform_(-1, 1))
        self.weight.data *= math.sqrt(6 / (maps * kernel))
        self.norm = nn.BatchNorm1d(windows * maps)
        self.dropout = Dropout(dropout)

    def forward(self, x: Tensor) -> Tensor:
        windows, maps, steps, _ = x.shape
        padded = F.pad(x, (0, 0, (self.kernel - 1) * self.dilation, 0))
        taps = torch.stack([padded.narrow(2, tap * self.dilation, steps) for tap in range(self.kernel)], dim=2)
        y = torch.bmm(self.weight, taps.view(windows, maps * self.kernel, -1))
        return self.dropout(elu(self.norm(y.view(1, windows * maps, -1)))).view(x.shape)


class ATCNet(Network):
    """A convolutional block, followed by attention and a temporal convolutional network (TCN) on sliding windows.

    1. `filters` temporal filters of `kernel1` samples, `depth` spatial filters for each, and a temporal convolution of
       `kernel2` samples. The spatial filters and the last convolution are each followed by batch norm, ELU, average
       pooling (`pool1`, `pool2`) and dropout.
    2. The result is cut into `windows` overlapping windows, one step apart. Each has its own weights from here on.
    3. Self-attention with `heads` heads of `head_width` features.
    4. `tcn_blocks` residual blocks of two causal convolutions of `tcn_kernel` steps. The dilation doubles from block to
       block.
    5. A linear classifier of each window's last step, with a `max_norm` constraint. The windows' scores are averaged.

    All windows are computed at once, as batched matrix products. If the TCN's widest kernel would be longer than a
    window (below 616 samples with the defaults), the kernels, the pools and the number of windows shrink in proportion,
    as they do in braindecode.
    """

    reads_in_place = True

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters: Count = 16,
        depth: Count = 2,
        kernel1: Count = 64,
        kernel2: Count = 16,
        pool1: Count = 8,
        pool2: Count = 7,
        windows: Count = 5,
        heads: Count = 2,
        head_width: Count = 8,
        tcn_blocks: Count = 2,
        tcn_kernel: Count = 4,
        dropout: Rate = 0.3,
        attention_dropout: Rate = 0.5,
        max_norm: float = 0.25,
    ) -> None:
        super().__init__()
        require_length("ATCNet", n_times, 2)
        length_ratio = n_times / ((windows + (tcn_kernel - 1) * 2 ** (tcn_blocks - 1)) * pool1 * pool2)
        if length_ratio < 1:
            kernel1, kernel2, pool1, pool2, windows = (
                max(1, int(size * length_ratio)) for size in (kernel1, kernel2, pool1, pool2, windows)
            )
            tcn_kernel = max(2, int(tcn_kernel * length_ratio))
        maps = filters * depth
        self.windows, self.max_norm = windows, max_norm
        self.stem = _Stem(n_chans, filters, depth, (kernel1, kernel2), (pool1, pool2), dropout)
        self.attention = _Attention(windows, maps, heads, head_width, attention_dropout)
        self.tcn = nn.ModuleList(
            nn.Sequential(*(_CausalConv(windows, maps, tcn_kernel, 2**block, dropout) for _ in range(2)))
            for block in range(tcn_blocks)
        )
        self.classifier = _WindowLinear(windows, maps, n_outputs)
        self.constrain()

    def _last_steps(self, batch: Tensor | Unscaled) -> Tensor:
        """Return the last step of each window, as (windows, batch, maps)."""
        x = self.stem(batch).mT
        steps = x.shape[1] - self.windows + 1
        x = self.attention(torch.stack([x.narrow(1, start, steps) for start in range(self.windows)]))
        x = x.permute(0, 3, 2, 1).contiguous()
        for block in self.tcn:
            x = elu(x + block(x))
        return x[:, :, -1].mT

    def features(self, batch: Tensor | Unscaled) -> Tensor:
        return self._last_steps(batch).transpose(0, 1).flatten(1)

    def forward(self, batch: Tensor | Unscaled) -> Tensor:
        return self.classifier(self._last_steps(batch)).mean(0)

    @torch.no_grad()
    def constrain(self) -> None:
        """Limit the norm of each feature's classifier weights to `max_norm`."""
        weight = self.classifier.weight
        weight.mul_(self.max_norm / weight.norm(dim=1, keepdim=True).clamp(min=self.max_norm))
