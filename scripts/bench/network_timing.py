"""What both halves of the network benchmark share. CPU time on one thread is least disturbed by other work."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable

import torch

BATCH, N_CHANS, N_TIMES, N_OUTPUTS = 64, 64, 480, 2


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def median_seconds(work: Callable[[], object], repeats: int) -> float:
    work()
    return statistics.median(cpu_seconds(work) for _ in range(repeats))


def bare_step(network: torch.nn.Module, n_chans: int = N_CHANS, n_times: int = N_TIMES) -> Callable[[], None]:
    """Forward, backward and Adam on a batch that is already in memory."""
    x, y = torch.randn(BATCH, n_chans, n_times), torch.randint(N_OUTPUTS, (BATCH,))
    optimizer = torch.optim.Adam(network.train().parameters(), fused=True)

    def step() -> None:
        optimizer.zero_grad()
        torch.nn.functional.cross_entropy(network(x), y).backward()
        optimizer.step()

    return step
