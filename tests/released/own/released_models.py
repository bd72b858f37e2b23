"""Models as a user of the release wrote them. Stored models name them, so they do not change."""

import numpy as np
import torch
from torch import nn


def log_variance(signals):
    return np.log(signals.var(axis=2))


class Hooked(nn.Module):
    output = "sigmoid"

    def __init__(self, n_chans, n_outputs):
        super().__init__()
        self.layer = nn.Linear(n_chans, n_outputs)
        self.register_buffer("level", torch.zeros(n_chans))

    def forward(self, x):
        return self.layer(x.var(dim=2).log() - self.level)

    def pretrain(self, trials):
        self.level.copy_(trials.var(dim=2).log().mean(dim=0) + 1)

    def constrain(self):
        self.layer.weight.data.clamp_(-0.2, 0.2)

    def rate_groups(self):
        return [([self.layer.weight], 1.0), ([self.layer.bias], 100.0)]
