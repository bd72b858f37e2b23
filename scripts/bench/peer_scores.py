"""Trains each fast network and braindecode's twin in one plain loop. Run in the peers' environment.

python scripts/bench/peer_scores.py TRIALS.npz
"""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable

import numpy as np
import torch
from peer_networks import PAIRS, import_peers
from torch import nn

EPOCHS, BATCH = 12, 32


def correct(make: Callable[..., nn.Module], x: torch.Tensor, y: torch.Tensor, is_test: torch.Tensor) -> list[bool]:
    torch.manual_seed(0)
    network = make(n_chans=x.shape[1], n_times=x.shape[2], n_outputs=2).train()
    for layer in network.modules():
        if isinstance(layer, nn.BatchNorm1d | nn.BatchNorm2d):
            layer.momentum = 0.1  # at 0.01, the running statistics would not settle in so few steps
    optimizer, rows = torch.optim.Adam(network.parameters(), 2e-3), (~is_test).nonzero()[:, 0]
    for _ in range(EPOCHS):
        for batch in rows[torch.randperm(len(rows))].tensor_split(len(rows) // BATCH):
            optimizer.zero_grad()
            nn.functional.cross_entropy(network(x[batch]), y[batch]).backward()
            optimizer.step()
            getattr(network, "constrain", lambda: None)()
    with torch.no_grad():
        return (network.eval()(x[is_test]).argmax(dim=1) == y[is_test]).tolist()


def main() -> None:
    warnings.simplefilter("ignore")
    torch.set_num_threads(1)
    trials, models = np.load(sys.argv[1]), import_peers()
    x, y, is_odd = (
        torch.from_numpy(array) for array in (trials["X"] / trials["X"].std(), trials["y"], trials["is_odd"])
    )
    hits = {
        name: [correct(make, x, y, is_odd) + correct(make, x, y, ~is_odd) for make in (ours, getattr(models, peer))]
        for name, (peer, ours, _) in PAIRS.items()
    }
    print(json.dumps(hits))


if __name__ == "__main__":
    main()
