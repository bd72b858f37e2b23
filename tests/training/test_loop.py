import numpy as np
import pytest
from torch import nn

from mibench.core.components import Component
from mibench.data.trials import Trials
from mibench.training.loop import train_network
from mibench.training.scaled import ScaledNetwork
from mibench.training.trainer_config import TrainerSettings, Training


class BatchRecorder(nn.Linear):
    def __init__(self):
        super().__init__(1, 2)
        self.batches = []

    def forward(self, x):
        if self.training:
            self.batches.append(x.flatten().int().tolist())
        return super().forward(x.flatten(1))


@pytest.mark.parametrize(("count", "size"), [(30, 100), (1300, 100), (700, 64)])
def test_each_epoch_splits_the_seeds_next_permutation_into_nearly_equal_batches(count, size):
    numbered = np.arange(count).reshape(-1, 1, 1)
    trials = Trials(numbered, np.arange(count) % 2, sfreq=1, ch_names=["C3"], classes=["a", "b"])
    training = Training(Component("torch.optim.SGD", {"lr": 1e-9}), TrainerSettings(batch_size=size, accelerator="cpu"))
    network, rng = BatchRecorder(), np.random.default_rng(7)
    train_network(ScaledNetwork(network, 1, 2), trials, None, training, epochs=3, seed=7)
    epochs = [np.array_split(rng.permutation(count), -(-count // size)) for _ in range(3)]
    assert network.batches == [batch.tolist() for epoch in epochs for batch in epoch]
