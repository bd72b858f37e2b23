"""A network together with its input scaling and its output activation."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

import numpy as np
import torch
from torch import nn

from mibench.core.components import Component
from mibench.core.errors import InputError, listing
from mibench.core.threads import limited_threads
from mibench.data.trials import Trials
from mibench.training.contracts import INPUT_SIZE_ADVICE, Network, UsersNetwork
from mibench.training.unscaled import Unscaled

# These output activations are trained on squared error. Each is scaled so that the targets are 0 and 1.
SQUARED_ERROR_OUTPUTS: dict[str, Callable[[torch.Tensor], torch.Tensor]] = {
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


def describe_value(value: Any) -> str:
    """Return words such as "a tensor of shape (2, 4)", for a message about what a user's code returned."""
    if isinstance(value, torch.Tensor):
        return f"a tensor of shape {tuple(value.shape)}"
    if isinstance(value, tuple | list):
        return f"a {type(value).__name__} of ({listing(map(describe_value, value), 4)})"
    return "None" if value is None else f"an object of type {type(value).__name__}"


def _check_forward(network: nn.Module, name: str, shape: dict[str, Any]) -> None:
    """Raise `InputError` unless the network maps two trials to two rows of scores."""
    given, wanted = (2, shape["n_chans"], shape["n_times"]), (2, shape["n_outputs"])
    modes = [(layer, layer.training) for layer in network.modules()]
    try:
        with torch.no_grad():
            scores = network.eval()(torch.zeros(given))
    except NotImplementedError as error:
        raise InputError(f"{name} needs a forward method that maps trials to scores ({error}).") from error
    except (RuntimeError, ValueError, AssertionError) as error:
        raise InputError(
            f"{name} cannot take a batch of (trials, channels, samples) = {given} ({error}). {INPUT_SIZE_ADVICE}"
        ) from error
    for layer, is_training in modes:  # A `LightningModule` may have put a frozen part in evaluation mode.
        layer.training = is_training
    if not isinstance(scores, torch.Tensor) or scores.shape != wanted:
        advice = " To train on further outputs, write a LightningModule whose training_step computes them."
        raise InputError(
            f"{name} must map (batch, n_chans, n_times) to one tensor of scores, (batch, {wanted[1]}), but gives "
            f"{describe_value(scores)} for a batch of 2.{'' if isinstance(scores, torch.Tensor) else advice}"
        )


class ScaledNetwork(nn.Module):
    """A module that standardises each channel, applies `network`, and turns its scores into probabilities."""

    mean: torch.Tensor
    gain: torch.Tensor

    def __init__(self, network: nn.Module, n_chans: int, n_outputs: int) -> None:
        super().__init__()
        self.network, self.n_outputs = network, n_outputs
        self.output = self.hooks.output
        self.register_buffer("mean", torch.zeros(n_chans, 1))
        self.register_buffer("gain", torch.ones(n_chans, 1))

    @property
    def hooks(self) -> Network:
        """The network with the interface of `Network`. A user's own module is wrapped in an adapter."""
        return self.network if isinstance(self.network, Network) else UsersNetwork(self.network)

    @classmethod
    def create(cls, network: Component, shape: dict[str, Any], seed: int) -> Self:
        """Build the network, giving it those of the sizes in `shape` that it names, and check what it returns."""
        torch.manual_seed(seed)
        built = network.with_sizes(shape).build()
        if not isinstance(built, nn.Module):
            raise InputError(f"{network.target} must give a torch module, but gave {describe_value(built)}.")
        _check_forward(built, type(built.unwrapped()).__name__ if isinstance(built, Network) else network.target, shape)
        return cls(built, shape["n_chans"], shape["n_outputs"])

    @classmethod
    def from_arrays(cls, network: Component, shape: dict[str, Any], arrays: dict[str, np.ndarray]) -> Self:
        """Rebuild a trained network from its `arrays()`, without changing torch's random state."""
        with torch.random.fork_rng(devices=[]):
            module = cls.create(network, shape, seed=0)
        module.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return module.eval()

    def arrays(self) -> dict[str, np.ndarray]:
        """Return the weights and buffers. NumPy has no bfloat16, so those become float32."""
        tensors = self.state_dict().items()
        return {name: (one.float() if one.dtype == torch.bfloat16 else one).cpu().numpy() for name, one in tensors}

    def set_scaling(self, mean: np.ndarray, spread: np.ndarray) -> None:
        """Set the mean and the standard deviation by which each channel is standardised."""
        self.mean.copy_(torch.from_numpy(mean))
        self.gain.copy_(torch.from_numpy(1 / spread))

    def scale(self, x: torch.Tensor) -> torch.Tensor:
        return (x - self.mean) * self.gain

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
        weights = SQUARED_ERROR_OUTPUTS[self.output](scores).clamp(min=1e-6)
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
