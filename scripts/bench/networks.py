"""Training speed of mibench's networks through the Lightning loop, on one thread. Prints JSON.

    python scripts/bench/networks.py [NETWORK...]

The time is that of a whole `train_network` call: its set-up, and the reading and scaling of every batch.
"""

from __future__ import annotations

import json
import sys
from typing import Any, NamedTuple

import numpy as np
import torch
from network_timing import BATCH, N_CHANS, N_OUTPUTS, N_TIMES, cpu_seconds

from mibench.core.components import Component
from mibench.core.threads import tune_process
from mibench.data.trials import Trials
from mibench.training.loop import train_network
from mibench.training.scaled import ScaledNetwork
from mibench.training.trainer_config import TrainerSettings, Training


class Case(NamedTuple):
    """`batches` and `epochs` are set so that each case takes a few seconds."""

    network: str
    batches: int
    epochs: int
    shape: tuple[int, int] = (N_CHANS, N_TIMES)
    settings: tuple[tuple[str, Any], ...] = ()


CASES = {
    "eegnet": Case("EEGNet", 10, 10),
    "shallow_convnet": Case("ShallowConvNet", 10, 3),
    "deep_convnet": Case("DeepConvNet", 10, 3),
    "atcnet": Case("ATCNet", 10, 3),
    "cnn": Case("CNN", 10, 2),
    "multiscale_cnn": Case("MultiscaleCNN", 6, 1),
    "st_cnn_lstm": Case("StCnnLstm", 6, 1),
    # The frozen encoder runs in the first epoch only.
    "transformer": Case("Transformer", 1, 20, settings=(("pretrain_steps", 0),)),
    "tang_cnn": Case("TangCNN", 10, 20, (28, 60)),
    "cnn_lstm": Case("CnnLstm", 10, 4, (4, 125)),
}
TRAINER = TrainerSettings(accelerator="cpu", batch_size=BATCH, schedule="constant", patience=None)
TRAINING = Training(Component("torch.optim.Adam", {"lr": 1e-3}), TRAINER)


def measure(name: str, case: Case) -> dict[str, Any]:
    (n_chans, n_times), count = case.shape, case.batches * BATCH
    signals = np.random.default_rng(0).standard_normal((count, n_chans, n_times), dtype=np.float32)
    names = [str(index) for index in range(max(n_chans, N_OUTPUTS))]
    trials = Trials(signals, np.arange(count) % N_OUTPUTS, sfreq=160, ch_names=names, classes=names[:N_OUTPUTS])
    network = Component(f"mibench.models.networks.{name}.{case.network}", dict(case.settings))
    module = ScaledNetwork.create(network, {"n_chans": n_chans, "n_times": n_times, "n_outputs": N_OUTPUTS}, seed=0)

    def train(trials: Trials, epochs: int) -> None:
        train_network(module, trials, None, TRAINING, epochs=epochs, seed=0)

    train(trials.take(np.arange(8)), 1)  # Lightning imports much on its first call
    return {
        "input": case.shape,
        "trials_per_second": count * case.epochs / cpu_seconds(lambda: train(trials, case.epochs)),
    }


def main() -> None:
    tune_process()
    torch.set_num_threads(1)
    rows = {name: measure(name, CASES[name]) for name in sys.argv[1:] or CASES}
    print(json.dumps({"versions": {"torch": torch.__version__}, "batch": BATCH, "networks": rows}, indent=2))


if __name__ == "__main__":
    main()
