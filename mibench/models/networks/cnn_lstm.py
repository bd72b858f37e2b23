"""The CNN-LSTM of Uyulan 2021."""

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.common import Dropout, require_length
from mibench.models.networks.layers.time_major import max_pool
from mibench.training.contracts import Network


def _short_conv(conv: nn.Conv1d, x: Tensor) -> Tensor:
    """Apply a convolution with a short kernel to (time, batch, maps), as one matrix product."""
    taps = conv.kernel_size[0]
    shifted = torch.cat([x.narrow(0, tap, x.shape[0] - taps + 1) for tap in range(taps)], dim=2)
    return F.linear(shifted, conv.weight.mT.flatten(1), conv.bias)


def _keras_lstm(n_in: int, hidden: int) -> nn.LSTM:
    """Return an LSTM with Keras's initial weights.

    With torch's, the signal fades through three narrow layers and learning starts late.
    """
    lstm = nn.LSTM(n_in, hidden)
    input_weight, recurrent_weight, input_bias, recurrent_bias = lstm.parameters()
    nn.init.xavier_uniform_(input_weight)
    nn.init.orthogonal_(recurrent_weight)
    nn.init.zeros_(input_bias)
    nn.init.zeros_(recurrent_bias)
    nn.init.ones_(input_bias[hidden : 2 * hidden])  # This is the forget gate's bias.
    return lstm


class CnnLstm(Network):
    """Two convolutions over time, followed by stacked LSTMs.

    1. A convolution with `filters1` maps and `kernel1` samples, ReLU, and max-pooling by `pool`.
    2. A convolution with `filters2` maps and `kernel2` samples, and ReLU.
    3. `layers` LSTMs of `hidden` units.
    4. A linear classifier of the last time step.

    The input of each LSTM gets dropout, with one mask for the whole sequence. The recurrent state gets none, because
    torch's fused LSTM has no recurrent dropout.
    """

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        filters1: Count = 128,
        kernel1: Count = 4,
        pool: Count = 4,
        filters2: Count = 64,
        kernel2: Count = 2,
        hidden: Count = 25,
        layers: Count = 3,
        dropout: Rate = 0.2,
    ) -> None:
        super().__init__()
        require_length("CnnLstm", n_times, kernel1 - 1 + pool * kernel2)
        self.pool = pool
        self.conv1 = nn.Conv1d(n_chans, filters1, kernel1)
        self.conv2 = nn.Conv1d(filters1, filters2, kernel2)
        self.dropout = Dropout(dropout, shared_axis=0)
        self.lstms = nn.ModuleList(_keras_lstm(n_in, hidden) for n_in in [filters2] + [hidden] * (layers - 1))
        self.classifier = nn.Linear(hidden, n_outputs)

    def forward(self, x: Tensor) -> Tensor:
        x = max_pool(_short_conv(self.conv1, x.permute(2, 0, 1).contiguous()), self.pool).relu()
        x = _short_conv(self.conv2, x).relu()
        for lstm in self.lstms:
            x, _ = lstm(self.dropout(x))
        return self.classifier(x[-1])
