"""Safadi's transformer over short chunks of a trial."""

import math

import torch
from torch import Tensor, nn

from mibench.core.errors import InputError
from mibench.core.ranges import Count, Rate
from mibench.models.networks.layers.chunk_encoder import ChunkEncoder
from mibench.models.networks.layers.common import Dropout, require_length
from mibench.training.contracts import Network


def _sinusoids(length: int, width: int) -> Tensor:
    """Return the sinusoidal position encodings (length, width)."""
    angle = torch.outer(torch.arange(length), 10_000 ** (-torch.arange(0, width, 2) / width))
    return torch.stack([angle.sin(), angle.cos()], dim=2).flatten(1)[:, :width].contiguous()


class _Block(nn.Module):
    """A transformer encoder block: self-attention and a feed-forward network, each with a residual and layer norm."""

    def __init__(self, width: int, heads: int, dropout: float) -> None:
        super().__init__()
        self.heads = heads
        self.project = nn.Linear(width, 3 * width)
        self.merge = nn.Linear(width, width)
        self.norm1 = nn.LayerNorm(width)
        self.feed_forward = nn.Sequential(nn.Linear(width, width), nn.ReLU(), Dropout(dropout), nn.Linear(width, width))
        self.norm2 = nn.LayerNorm(width)
        self.dropout = Dropout(dropout)

    def forward(self, x: Tensor) -> Tensor:
        query, key, value = self.project(x).unflatten(2, (3, self.heads, -1)).permute(2, 0, 3, 1, 4)
        weights = (query / math.sqrt(query.shape[3]) @ key.mT).softmax(-1)
        attended = (self.dropout(weights) @ value).transpose(1, 2).flatten(2)
        x = self.norm1(x + self.dropout(self.merge(attended)))
        return self.norm2(x + self.dropout(self.feed_forward(x)))


class Transformer(Network):
    """A transformer encoder whose tokens come from a pretrained autoencoder.

    1. The trial is cut into chunks of `chunk` samples, and a convolutional encoder turns each into a token of `width`
       features. It is pretrained as an autoencoder, for `pretrain_steps` steps at the learning rate `pretrain_rate`,
       and then frozen.
    2. Dropout, sinusoidal position encodings, and `blocks` encoder blocks with `heads` attention heads.
    3. The mean over the tokens, and a classifier with one hidden layer.
    """

    pretrains = True
    positions: Tensor

    def __init__(
        self,
        *,
        n_chans: int,
        n_times: int,
        n_outputs: int,
        chunk: Count = 10,
        width: Count = 128,
        heads: Count = 8,
        blocks: Count = 1,
        dropout: Rate = 0.5,
        pretrain_steps: int = 200,
        pretrain_rate: float = 1e-3,
    ) -> None:
        super().__init__()
        if width % heads:
            raise InputError(f"model.width ({width}) must be a multiple of model.heads ({heads}).")
        require_length("Transformer", n_times, chunk)
        self.pretrain_steps, self.pretrain_rate = pretrain_steps, pretrain_rate
        self.encoder = ChunkEncoder(n_chans, chunk, width)
        self.register_buffer("positions", _sinusoids(n_times // chunk, width))
        self.dropout = Dropout(dropout)
        self.blocks = nn.Sequential(*(_Block(width, heads, dropout) for _ in range(blocks)))
        self.classifier = nn.Sequential(
            *(nn.LayerNorm(width), nn.Linear(width, width), nn.ReLU(), Dropout(dropout)),
            *(nn.LayerNorm(width), nn.Linear(width, n_outputs)),
        )

    def forward(self, x: Tensor) -> Tensor:
        return self.classifier(self.blocks(self.dropout(self.encoder(x)) + self.positions).mean(1))

    def pretrain(self, trials: Tensor) -> None:
        self.encoder.pretrain(trials, self.pretrain_steps, self.pretrain_rate)
