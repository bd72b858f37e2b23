"""The convolutional encoder that turns short chunks of a trial into the transformer's tokens.

It is made of ordinary torch layers, and replaces none. It only caches their output, which gives the same result.
"""

import hashlib
from typing import Self

import torch
from torch import Tensor, nn
from torch.nn import functional as F

from mibench.models.networks.layers.common import on_fast_path
from mibench.models.networks.layers.memo import Memo

_PRETRAINING_BATCH = 64
_MAX_CACHED_VALUES = 64_000_000  # These take 256 MB.


class ChunkEncoder(nn.Module):
    """A frozen encoder from (batch, channels, time) to (batch, chunks, width). Only `pretrain` changes its weights.

    A trial's tokens are therefore the same in every epoch. They cost several times more than the rest of a training
    step, so on a CPU they are cached under a hash of the trial.
    """

    def __init__(self, n_chans: int, chunk: int, width: int) -> None:
        super().__init__()
        self.chunk, self.width = chunk, width
        padding = (int(chunk < 3), int(n_chans < 3))
        self.convs = nn.Sequential(
            *(nn.Conv2d(1, 4, 3, padding=1), nn.ReLU(inplace=True), nn.BatchNorm2d(4)),
            *(nn.Conv2d(4, 8, 3, padding=1), nn.ReLU(inplace=True), nn.BatchNorm2d(8)),
            *(nn.Conv2d(8, 16, 3, padding=padding), nn.ReLU(inplace=True)),
        )
        features = 16 * (chunk - 2 + 2 * padding[0]) * (n_chans - 2 + 2 * padding[1])
        self.dense = nn.Sequential(nn.Linear(features, width), nn.ReLU(), nn.Linear(width, width))
        self.requires_grad_(False).eval()
        self._memo = Memo()

    def train(self, mode: bool = True) -> Self:
        """Set the mode of this module only. Its batch norms keep the statistics from `pretrain`."""
        super().train(False)
        self.training = mode
        return self

    def forward(self, x: Tensor) -> Tensor:
        if not on_fast_path(x) or x.requires_grad:
            return self.encode(self.chunks(x).flatten(0, 1)).view(x.shape[0], -1, self.width)
        cache = self._memo.values(self)
        return torch.stack([self._cached_tokens(trial, cache) for trial in x.contiguous()])

    def _cached_tokens(self, trial: Tensor, cache: dict) -> Tensor:
        key = hashlib.sha256(trial.numpy().data).digest()
        if key in cache:
            return cache[key]
        tokens = self.encode(self.chunks(trial[None])[0])
        if len(cache) * tokens.numel() < _MAX_CACHED_VALUES:
            cache[key] = tokens
        return tokens

    def chunks(self, x: Tensor) -> Tensor:
        """Return a view (batch, chunks, samples, channels). Samples after the last whole chunk are dropped."""
        return x[..., : x.shape[2] // self.chunk * self.chunk].unflatten(2, (-1, self.chunk)).permute(0, 2, 3, 1)

    def encode(self, chunks: Tensor) -> Tensor:
        """Return the tokens (chunks, width) of chunks (chunks, samples, channels)."""
        # The convolutions are faster in the channels-last memory format, so the maps are also flattened in that order.
        images = chunks.contiguous()[..., None].permute(0, 3, 1, 2)
        return self.dense(self.convs(images).permute(0, 2, 3, 1).flatten(1))

    @torch.enable_grad()
    def pretrain(self, trials: Tensor, steps: int, rate: float) -> None:
        """Train the encoder to reconstruct random chunks, through a decoder that is then discarded."""
        chunks = self.chunks(trials)
        decoder = nn.Sequential(
            nn.Linear(self.width, 2 * self.width), nn.ReLU(), nn.Linear(2 * self.width, chunks[0, 0].numel())
        ).to(trials)
        self.requires_grad_(True).convs.train()
        optimizer = torch.optim.Adam([*self.parameters(), *decoder.parameters()], lr=rate, fused=True)
        for _ in range(steps):
            trial, position = (torch.randint(size, (_PRETRAINING_BATCH,)) for size in chunks.shape[:2])
            batch = chunks[trial, position]
            F.mse_loss(decoder(self.encode(batch)), batch.flatten(1)).backward()
            optimizer.step()
            optimizer.zero_grad()
        self.requires_grad_(False).convs.eval()
        self._memo.clear()
