"""Trains each fast network and braindecode's twin in one plain loop. Run in the peers' environment.

python scripts/bench/peer_scores.py TRIALS.npz
"""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from peer_networks import PAIRS, State, import_peers
from torch import nn

from mibench.models.networks.layers.common import Dropout

EPOCHS, BATCH, SEEDS = 12, 32, 5


@dataclass(frozen=True)
class Data:
    x: torch.Tensor
    y: torch.Tensor
    is_odd: torch.Tensor

    def network(self, make: Callable[..., nn.Module], seed: int) -> nn.Module:
        torch.manual_seed(seed)
        network = make(n_chans=self.x.shape[1], n_times=self.x.shape[2], n_outputs=2).train()
        for layer in network.modules():
            if isinstance(layer, nn.BatchNorm1d | nn.BatchNorm2d):
                layer.momentum = 0.1  # at 0.01, the running statistics would not settle in so few steps
        return network

    def answers(self, network: nn.Module, is_test: torch.Tensor, seed: int) -> torch.Tensor:
        """Train on the other trials. Twins get the same batches, whatever their weights and dropout have drawn."""
        optimizer, rows = torch.optim.Adam(network.parameters(), 2e-3), (~is_test).nonzero()[:, 0]
        order = torch.Generator().manual_seed(seed)
        for _ in range(EPOCHS):
            for batch in rows[torch.randperm(len(rows), generator=order)].tensor_split(len(rows) // BATCH):
                optimizer.zero_grad()
                nn.functional.cross_entropy(network(self.x[batch]), self.y[batch]).backward()
                optimizer.step()
                getattr(network, "constrain", lambda: None)()
        with torch.no_grad():
            return network.eval()(self.x[is_test]).argmax(dim=1)

    def accuracy(self, make: Callable[..., nn.Module], seed: int) -> float:
        halves = (self.is_odd, ~self.is_odd)
        hits = [self.answers(self.network(make, seed), half, seed) == self.y[half] for half in halves]
        return float(torch.cat(hits).float().mean())

    def agreement(self, ours: nn.Module, peer: nn.Module, mapping: Callable[[nn.Module], State]) -> float:
        """The share of equal answers after both trained from the same weights, with no dropout."""
        ours.load_state_dict(mapping(peer))
        for layer in (*ours.modules(), *peer.modules()):
            if isinstance(layer, Dropout):
                layer.threshold = 0
            elif isinstance(layer, nn.Dropout):
                layer.p = 0.0
        return float((self.answers(ours, self.is_odd, 0) == self.answers(peer, self.is_odd, 0)).float().mean())


def main() -> None:
    warnings.simplefilter("ignore")
    torch.set_num_threads(1)
    trials, models, found = np.load(sys.argv[1]), import_peers(), {}
    data = Data(*map(torch.from_numpy, (trials["X"] / trials["X"].std(), trials["y"], trials["is_odd"])))
    for name, (peer, ours, mapping) in PAIRS.items():
        twins = ours, getattr(models, peer)
        found[name] = {
            "accuracies": [[data.accuracy(make, seed) for seed in range(SEEDS)] for make in twins],
            "agreement": data.agreement(*(data.network(make, 0) for make in twins), mapping),
        }
    print(json.dumps(found))


if __name__ == "__main__":
    main()
