"""A network together with its input scaling and its output activation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from mibench.core.components import Component
from mibench.core.errors import InputError, check_choice
from mibench.core.threads import limited_threads
from mibench.data.trials import Trials
from mibench.training.contracts import Network, UsersNetwork
from mibench.training.unscaled import Unscaled

# These output activations are trained on squared error. Each is scaled so that the targets are 0 and 1.
_SQUARED_ERROR_OUTPUTS: dict[str, Callable[[torch.Tensor], torch.Tensor]] = {
    "sigmoid": torch.sigmoid,
    "tanh": lambda scores: (torch.tanh(scores) + 1) / 2,
    "linear": lambda scores: scores,
}
# The largest channel mean, in standard deviations, for which an `Unscaled` batch is used. With a larger offset left in
# the signals, their variance would lose precision.
_MAX_UNSCALED_MEAN = 10
_PREDICTION_BATCH = 64


@contextmanager
def torch_threads(count: int) -> Iterator[None]:
    """Limit torch and the numerical libraries to `count` threads inside the block."""
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        with limited_threads(count):
            yield
    finally:
        torch.set_num_threads(before)


class ScaledNetwork(nn.Module):
    """A module that standardises each channel, applies `network`, and turns its scores into probabilities."""

    mean: torch.Tensor
    gain: torch.Tensor

    def __init__(self, network: nn.Module, n_chans: int, n_outputs: int) -> None:
        super().__init__()
        self.network, self.n_outputs = network, n_outputs
        self.output = self.hooks.output
        check_choice("model.output", self.output, ["softmax", *_SQUARED_ERROR_OUTPUTS])
        self.register_buffer("mean", torch.zeros(n_chans, 1))
        self.register_buffer("gain", torch.ones(n_chans, 1))

    @property
    def hooks(self) -> Network:
        """The network with the interface of `Network`. A user's own module is wrapped in an adapter."""
        return self.network if isinstance(self.network, Network) else UsersNetwork(self.network)

    @classmethod
    def create(cls, network: Component, shape: dict[str, Any], seed: int) -> Self:
        """Build the network, giving it those of `n_chans`, `n_times`, `n_outputs` and `sfreq` that it takes."""
        torch.manual_seed(seed)
        sizes = {name: size for name, size in shape.items() if name not in network.settings and network.accepts(name)}
        module = cls(network.build(**sizes), shape["n_chans"], shape["n_outputs"]).eval()
        with torch.no_grad():
            scores = module.network(torch.zeros(2, shape["n_chans"], shape["n_times"]))
        if scores.shape != (2, shape["n_outputs"]):
            raise InputError(
                f"{network.target} must map (batch, n_chans, n_times) to (batch, {shape['n_outputs']}), "
                f"but gives {tuple(scores.shape)} for a batch of 2."
            )
        return module

    @classmethod
    def from_arrays(cls, network: Component, shape: dict[str, Any], arrays: dict[str, np.ndarray]) -> Self:
        """Rebuild a trained network from its `arrays()`, without changing torch's random state."""
        with torch.random.fork_rng(devices=[]):
            module = cls.create(network, shape, seed=0)
        module.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return module

    def arrays(self) -> dict[str, np.ndarray]:
        return {name: tensor.cpu().numpy() for name, tensor in self.state_dict().items()}

    def set_scaling(self, mean: np.ndarray, spread: np.ndarray) -> None:
        """Set the mean and the standard deviation by which each channel is standardised."""
        self.mean.copy_(torch.from_numpy(mean))
        self.gain.copy_(torch.from_numpy(1 / spread))

    def scale(self, x: torch.Tensor) -> torch.Tensor:
        return (x - self.mean) * self.gain

    def loss(self, scores: torch.Tensor, y: torch.Tensor) -> torch.Tensor:
        if self.output == "softmax":
            return functional.cross_entropy(scores, y)
        return functional.mse_loss(
            _SQUARED_ERROR_OUTPUTS[self.output](scores), functional.one_hot(y, self.n_outputs).float()
        )

    def loss_of_guessing(self, y: np.ndarray) -> float:
        """Return the loss of always predicting the frequency of each class."""
        shares = np.bincount(y)[np.unique(y)] / len(y)
        return float(-shares @ np.log(shares) if self.output == "softmax" else shares @ (1 - shares) / self.n_outputs)

    @property
    def reads_in_place(self) -> bool:
        """Whether the network can be given `Unscaled` batches, which are neither copied nor scaled."""
        is_supported = self.hooks.reads_in_place and self.mean.device.type == "cpu"
        return is_supported and bool((self.mean * self.gain).abs().max() <= _MAX_UNSCALED_MEAN)

    def unscaled(self, signals: Sequence[np.ndarray]) -> Unscaled:
        return Unscaled(signals, self.mean, self.gain)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self._probabilities(self.scale(x))

    def _probabilities(self, scaled: Any) -> torch.Tensor:
        scores = self.network(scaled)
        if self.output == "softmax":
            return torch.softmax(scores, dim=1)
        weights = _SQUARED_ERROR_OUTPUTS[self.output](scores).clamp(min=1e-6)
        return weights / weights.sum(dim=1, keepdim=True)

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return self._run(self._probabilities, trials)

    def features(self, trials: Trials) -> np.ndarray:
        return self._run(self.hooks.features, trials)

    def _run(self, method: Callable[[Any], torch.Tensor], trials: Trials) -> np.ndarray:
        """Apply `method` to the trials batch by batch, on one thread and without gradients."""
        with torch.no_grad(), torch_threads(1):
            if not self.reads_in_place:
                return trials.apply(lambda signals: method(self.scale(torch.from_numpy(signals))).numpy())
            signals = trials.in_place()
            batches = (
                signals[first : first + _PREDICTION_BATCH] for first in range(0, len(signals), _PREDICTION_BATCH)
            )
            return np.concatenate([method(self.unscaled(batch)).numpy() for batch in batches])
