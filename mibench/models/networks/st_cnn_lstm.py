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
    """Spatial and temporal convolutions, followed by a bidirectional LSTM.

    1. Two convolutions across the electrodes with `spatial_filters` maps, then batch norm and dropout of whole maps.
       The first spans `spatial_kernel` electrodes, and the second spans what remains.
    2. `temporal_layers` convolutions of `temporal_kernel` samples with `temporal_filters` maps, average pooling by
       `pool`, batch norm and dropout of whole maps.
    3. A bidirectional LSTM of `hidden` units. With `attention`, each step is weighted by the softmax of its dot product
       with the last step.
    4. Batch norm and a linear classifier of all the steps.

    There is no activation between the convolutions, so they can be merged. In training they are one spatial matrix and
    one strided temporal kernel that includes the pooling, with the dropout between them. In prediction they are a
    single convolution. The values before the pooling are never computed, so the second batch norm takes its statistics
    from the pooled values, unlike in the paper.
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
        reason = "the trials have fewer channels than that, so the kernel spans all of them"
        return {"spatial_kernel": reason} if self.is_kernel_cut else {}

    def forward(self, x: Tensor) -> Tensor:
        if self.training:
            self._memo.clear()
            x = self._convolve(x)
        else:
            x = F.conv1d(x, *self._memo.for_prediction(self, self._merged_kernel), stride=self.pool)
        x = self.dropout(self.norm2(x))
        steps, _ = self.lstm(x.mT)
        if self.attention:
            steps = steps * (steps @ steps[:, -1, :, None]).softmax(1)
        return self.classifier(self.norm3(steps.flatten(0, 1)).view(steps.shape).flatten(1))

    def _convolve(self, x: Tensor) -> Tensor:
        """Apply the convolutions and the pooling in training, with dropout between the spatial and temporal ones.

        The samples of each pooling window are treated as separate maps (a polyphase decomposition). This turns the long
        strided convolution into a short one with stride 1.
        """
        weight, bias = self.norm1.fold(*self._spatial_matrix(), x)
        kernel = self._temporal_kernel()
        steps, taps = (x.shape[2] - self.taps + 1) // self.pool, -(-kernel.shape[2] // self.pool)
        x = F.pad(x, (0, (steps + taps - 1) * self.pool - x.shape[2]))
        phases = x.unflatten(2, (-1, self.pool)).permute(2, 0, 3, 1).contiguous()
        dropout_mask = self.dropout(x.new_ones(len(x), len(weight), 1))[..., 0]
        maps = (F.linear(phases, weight) * dropout_mask[:, None]).flatten(2)
        offset = F.linear(dropout_mask * bias, kernel.sum(2))
        kernel = F.pad(kernel, (0, taps * self.pool - kernel.shape[2])).unflatten(2, (taps, self.pool))
        return (tiled_conv(maps, kernel.permute(0, 3, 1, 2).flatten(1, 2)) + offset).permute(1, 2, 0)

    def _spatial_matrix(self) -> tuple[Tensor, Tensor]:
        """Return the two convolutions across electrodes as one matrix (maps, channels) and a bias."""
        first, second = self.spatial1, self.spatial2
        assert first.bias is not None
        weight = F.conv_transpose1d(second.weight, first.weight)[:, 0]
        return weight, F.linear(first.bias, second.weight.sum(2), second.bias)

    def _temporal_kernel(self) -> Tensor:
        """Return the temporal convolutions and the average pooling as one kernel (out, in, taps)."""
        kernels = list(self.temporal)[::-1]  # The kernels with fewer maps are multiplied first, which is cheaper.
        if exporting():
            chain = functools.reduce(F.conv_transpose1d, kernels)
            return F.avg_pool1d(F.pad(chain, (self.pool - 1, self.pool - 1)), self.pool, stride=1)
        # Convolving the kernels is multiplying their spectra. The Fourier transform is written as a matrix.
        n, first = self.taps + self.taps % 2, kernels[0]
        angle = torch.outer(torch.arange(n // 2 + 1), torch.arange(n)).double() * (2 * math.pi / n)
        fourier = torch.stack([angle.cos(), angle.sin()], dim=1).to(first)
        # Mixed precision would give the spectra in bfloat16, which has no complex form.
        spectra = (torch.tensordot(fourier[..., : first.shape[2]], one, ([2], [2])).to(first) for one in kernels)
        product = functools.reduce(torch.bmm, (torch.complex(*spectrum.unbind(1)) for spectrum in spectra))
        # Every frequency but the first and the last counts twice, because it also represents its negative frequency.
        inverse = torch.cat([fourier[:1], 2 * fourier[1:-1], fourier[-1:]])[..., : self.taps] / n
        inverse = F.avg_pool1d(F.pad(inverse, (self.pool - 1, self.pool - 1)), self.pool, stride=1)
        return torch.tensordot(inverse, torch.stack([product.real, product.imag], 1), ([0, 1], [0, 1])).permute(1, 2, 0)

    def _merged_kernel(self) -> tuple[Tensor, Tensor]:
        """Return the weight and the bias of the single convolution that replaces all of them in prediction."""
        spatial, bias = self.norm1.fold(*self._spatial_matrix())
        temporal = self._temporal_kernel()
        return (spatial.T @ temporal).contiguous(), temporal.sum(2) @ bias
