"""altan2021's ConvNet."""

import torch
from torch import nn

from mibench.core.errors import InputError
from mibench.core.ranges import Rate, Width
from mibench.training.contracts import Network

_SHORTEST_INPUT = 128


class _ElectrodeConv(nn.Conv1d):
    """A kernel of (all electrodes x 2 samples) at stride 2, as one matrix product.

    It computes both taps at every sample and keeps half: twice the arithmetic, but the input is read in
    order, and reading it is most of this network's cost.
    """

    def __init__(self, n_chans: int, n_filters: int) -> None:
        super().__init__(n_chans, n_filters, kernel_size=2, stride=2)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        assert self.bias is not None
        taps = self.weight.permute(2, 0, 1).reshape(1, -1, self.in_channels)
        first, second = torch.bmm(taps.expand(x.shape[0], -1, -1), x).chunk(2, dim=1)
        return first[..., :-1:2] + second[..., 1::2] + self.bias[:, None]


class ConvNet(Network):
    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        fc1: Width = 70,
        fc2: Width | None = 230,
        dropout: Rate = 0.5,
    ) -> None:
        super().__init__()
        if n_times < _SHORTEST_INPUT:
            raise InputError(
                f"The ConvNet needs at least {_SHORTEST_INPUT} samples per trial or window, and gets {n_times}. "
                "Lengthen preprocessing.tmax or preprocessing.window, or raise preprocessing.sfreq."
            )
        blocks: list[nn.Module] = []
        for conv in (_ElectrodeConv(n_chans, 6), nn.Conv1d(6, 12, 11), nn.Conv1d(12, 24, 10)):
            # ReLU and max-pooling commute, and pooling first halves the work.
            blocks += [conv, nn.BatchNorm1d(conv.out_channels), nn.MaxPool1d(2), nn.ReLU()]
        self.convolutions = nn.Sequential(*blocks, nn.Flatten())
        width = 24 * (((n_times // 4 - 10) // 2 - 9) // 2)
        dense: list[nn.Module] = [nn.Dropout(dropout)]
        for next_width in filter(None, (fc1, fc2)):
            dense += [nn.Linear(width, next_width), nn.ReLU()]
            width = next_width
        self.dense = nn.Sequential(*dense, nn.Linear(width, n_outputs))

    def features(self, x: torch.Tensor) -> torch.Tensor:
        return self.convolutions(x)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self.dense(self.convolutions(x))
