from torch import nn


class Linear(nn.Module):
    def __init__(self, n_chans, n_times, n_outputs, bias=True):
        super().__init__()
        self.layer = nn.Linear(n_chans * n_times, n_outputs, bias=bias)

    def forward(self, x):
        return self.layer(x.flatten(1))
