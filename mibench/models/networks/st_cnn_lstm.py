"""Safadi's spatio-temporal CNN with a bidirectional LSTM, with or without attention."""

import functools
import math

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.common import Dropout, exporting, require_length
from mibench.models.networks.layers.folded_norm import FoldedNorm
from mibench.models.networks.layers.memo import Memo
from mibench.models.networks.layers.tiled_conv import tiled_conv
from mibench.training.contracts import Network


class StCnnLstm(Network):
    """Six convolutions into an LSTM. No activation comes between them, so they collapse.

    In training they are one spatial matrix and one strided temporal kernel that includes the pooling, with the
    dropout of whole maps between them. In prediction they are a single convolution. The second batch norm comes
    after the pooling, so it takes its statistics from pooled values: the unpooled ones are never computed.
    """

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        attention: bool = False,
        spatial_filters: Count = 128,
        spatial_kernel: Count = 11,
        temporal_filters: Count = 64,
        temporal_kernel: Count = 24,
        temporal_layers: Count = 4,
        pool: Count = 20,
        hidden: Count = 76,
        dropout: Rate = 0.5,
    ) -> None:
        super().__init__()
        self.taps = temporal_layers * (temporal_kernel - 1) + 1
        require_length("StCnnLstm", n_times, self.taps - 1 + pool)
        self.attention, self.pool = attention, pool
        self.is_kernel_cut = spatial_kernel > n_chans
        spatial_kernel = min(spatial_kernel, n_chans)
        self.spatial1 = nn.Conv1d(1, spatial_filters, spatial_kernel)
        self.spatial2 = nn.Conv1d(spatial_filters, spatial_filters, n_chans - spatial_kernel + 1)
        self.norm1 = FoldedNorm(spatial_filters, eps=1e-3)
        self.temporal = nn.ParameterList(
            nn.init.xavier_uniform_(torch.empty(temporal_filters, maps, temporal_kernel))
            for maps in [spatial_filters] + [temporal_filters] * (temporal_layers - 1)
        )
        self.norm2 = nn.BatchNorm1d(temporal_filters, eps=1e-3)
        self.dropout = Dropout(dropout, shared_axis=2)
        self.lstm = nn.LSTM(temporal_filters, hidden, batch_first=True, bidirectional=True)
        self.norm3 = nn.BatchNorm1d(2 * hidden, eps=1e-3)
        self.classifier = nn.Linear(2 * hidden * ((n_times - self.taps + 1) // pool), n_outputs)
        self._memo = Memo()

    def unused(self) -> dict[str, str]:
        return {"spatial_kernel": "there are fewer channels, so it spans them all"} if self.is_kernel_cut else {}

    def forward(self, x: Tensor) -> Tensor:
        if self.training:
            self._memo.clear()
            x = self._convolve(x)
        else:
            x = F.conv1d(x, *self._memo.for_prediction(self, self._collapsed), stride=self.pool)
        x = self.dropout(self.norm2(x))
        steps, _ = self.lstm(x.mT)
        if self.attention:
            steps = steps * (steps @ steps[:, -1, :, None]).softmax(1)
        return self.classifier(self.norm3(steps.flatten(0, 1)).view(steps.shape).flatten(1))

    def _convolve(self, x: Tensor) -> Tensor:
        """With each pool's samples laid side by side as maps, the strided convolution is a short plain one."""
        weight, bias = self.norm1.fold(*self._spatial(), x)
        kernel = self._temporal()
        steps, taps = (x.shape[2] - self.taps + 1) // self.pool, -(-kernel.shape[2] // self.pool)
        x = F.pad(x, (0, (steps + taps - 1) * self.pool - x.shape[2]))
        phases = x.unflatten(2, (-1, self.pool)).permute(2, 0, 3, 1).contiguous()
        kept = self.dropout(x.new_ones(len(x), len(weight), 1))[..., 0]
        maps = (F.linear(phases, weight) * kept[:, None]).flatten(2)
        offset = F.linear(kept * bias, kernel.sum(2))
        kernel = F.pad(kernel, (0, taps * self.pool - kernel.shape[2])).unflatten(2, (taps, self.pool))
        return (tiled_conv(maps, kernel.permute(0, 3, 1, 2).flatten(1, 2)) + offset).permute(1, 2, 0)

    def _spatial(self) -> tuple[Tensor, Tensor]:
        """The two convolutions across electrodes as a matrix (maps, channels) and a bias."""
        first, second = self.spatial1, self.spatial2
        assert first.bias is not None
        weight = F.conv_transpose1d(second.weight, first.weight)[:, 0]
        return weight, F.linear(first.bias, second.weight.sum(2), second.bias)

    def _temporal(self) -> Tensor:
        """The chain of temporal convolutions and the mean pooling as one kernel (out, in, taps)."""
        kernels = list(self.temporal)[::-1]  # the narrow ones are multiplied first
        if exporting():
            chain = functools.reduce(F.conv_transpose1d, kernels)
            return F.avg_pool1d(F.pad(chain, (self.pool - 1, self.pool - 1)), self.pool, stride=1)
        n, first = self.taps + self.taps % 2, kernels[0]
        angle = torch.outer(torch.arange(n // 2 + 1), torch.arange(n)).double() * (2 * math.pi / n)
        waves = torch.stack([angle.cos(), angle.sin()], dim=1).to(first)
        planes = (torch.tensordot(waves[..., : first.shape[2]], kernel, ([2], [2])) for kernel in kernels)
        product = functools.reduce(torch.bmm, (torch.complex(*plane.unbind(1)) for plane in planes))
        # Each frequency but the first and last stands for its mirror image too.
        inverse = torch.cat([waves[:1], 2 * waves[1:-1], waves[-1:]])[..., : self.taps] / n
        inverse = F.avg_pool1d(F.pad(inverse, (self.pool - 1, self.pool - 1)), self.pool, stride=1)
        return torch.tensordot(inverse, torch.stack([product.real, product.imag], 1), ([0, 1], [0, 1])).permute(1, 2, 0)

    def _collapsed(self) -> tuple[Tensor, Tensor]:
        spatial, bias = self.norm1.fold(*self._spatial())
        temporal = self._temporal()
        return (spatial.T @ temporal).contiguous(), temporal.sum(2) @ bias
