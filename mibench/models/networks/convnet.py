"""The ConvNet of altan2021."""

from typing import Any

import torch
from torch import nn

from mibench.core.errors import InputError
from mibench.core.ranges import Rate, Width
from mibench.models.networks.layers.batch_minor import conv, norm_pool_relu, pair_conv
from mibench.models.networks.layers.common import on_fast_path
from mibench.training.contracts import Network
from mibench.training.unscaled import Unscaled

_SHORTEST_INPUT = 128
_Dropout = nn.Dropout  # Estimators that release 131dca8 pickled name this class.


class ConvNet(Network):
    """Three convolution blocks, followed by dense layers.

    1. A convolution over all electrodes and 2 samples at stride 2, with 6 maps.
    2. A convolution of 11 samples, with 12 maps.
    3. A convolution of 10 samples, with 24 maps.
    4. Dropout, dense ReLU layers of `fc1` and `fc2` units, and a linear classifier. `fc2=None` leaves out the second.

    Each convolution is followed by batch norm, ReLU and max-pooling by 2. `convolutions` holds these blocks as ordinary
    torch layers, which a GPU and an export run. On a CPU, the layers of `batch_minor` compute the same result from the
    same weights.
    """

    reads_in_place = True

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
        for layer in (nn.Conv1d(n_chans, 6, 2, stride=2), nn.Conv1d(6, 12, 11), nn.Conv1d(12, 24, 10)):
            # ReLU and max-pooling commute, and pooling first halves the work.
            blocks += [layer, nn.BatchNorm1d(layer.out_channels), nn.MaxPool1d(2), nn.ReLU()]
        self.convolutions = nn.Sequential(*blocks, nn.Flatten())
        width = 24 * (((n_times // 4 - 10) // 2 - 9) // 2)
        dense: list[nn.Module] = [nn.Dropout(dropout)]
        for next_width in filter(None, (fc1, fc2)):
            dense += [nn.Linear(width, next_width), nn.ReLU()]
            width = next_width
        self.dense = nn.Sequential(*dense, nn.Linear(width, n_outputs))

    def features(self, x: torch.Tensor | Unscaled) -> torch.Tensor:
        """Return the flattened output of the three convolution blocks."""
        if isinstance(x, torch.Tensor):
            if not on_fast_path(x) or x.requires_grad or (torch.is_grad_enabled() and not self.training):
                return self.convolutions(x)
            x = Unscaled.of_scaled(x)
        layers: list[Any] = list(self.convolutions)
        y = norm_pool_relu(*pair_conv(x, layers[0]), layers[1])
        for layer, norm in (layers[4:6], layers[8:10]):
            y = norm_pool_relu(*conv(y, layer), norm)
        return y.permute(2, 1, 0).flatten(1)

    def forward(self, x: torch.Tensor | Unscaled) -> torch.Tensor:
        return self.dense(self.features(x))
