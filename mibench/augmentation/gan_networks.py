"""The generator and critic of the GAN augmentations, and their training. Signals are (batch, time, maps)."""

import copy
import math
from collections.abc import Callable

import numpy as np
import torch
from scipy import fft
from torch import Tensor, nn
from torch.nn import functional as F

from mibench.augmentation.whitening import band_widths
from mibench.core.errors import RunError

_HALVINGS = 3
_LEAKY_SLOPE = 0.2
# The class-specific weights are multiplied by this factor, which under Adam multiplies their learning rate.
_CLASS_RATE_FACTOR = 4
_CONVOLUTION_GAIN = 0.05  # This gain is small, so that the generator starts as nearly white noise.

Batches = Callable[[], tuple[Tensor, Tensor]]


class _Halve(nn.Linear):
    """A convolution with kernel 4 and stride 2, written as matrix products so that its second derivative is cheap."""

    def __init__(self, maps_in: int, maps_out: int) -> None:
        super().__init__(4 * maps_in, maps_out)
        nn.init.kaiming_normal_(self.weight, a=_LEAKY_SLOPE)

    def forward(self, x: Tensor) -> Tensor:
        pairs = F.pad(x, (0, 0, 1, 1 + x.shape[1] % 2)).view(len(x), -1, 2 * x.shape[2])
        early, late = self.weight.chunk(2, dim=1)
        return F.linear(pairs, early, self.bias)[:, :-1] + F.linear(pairs, late)[:, 1:]


class _Double(nn.Linear):
    """A transposed convolution with kernel 4 and stride 2, which turns n + 1 time steps into 2n."""

    def __init__(self, maps_in: int, maps_out: int) -> None:
        super().__init__(2 * maps_in, 2 * maps_out)
        nn.init.orthogonal_(self.weight)

    def forward(self, x: Tensor) -> Tensor:
        return super().forward(torch.cat([x[:, :-1], x[:, 1:]], dim=2)).view(len(x), -1, self.out_features // 2)


class _Norm(nn.BatchNorm1d):
    """A batch norm without running statistics. They would have to be estimated again for the averaged weights."""

    def __init__(self, maps: int) -> None:
        super().__init__(maps, track_running_stats=False)

    def forward(self, x: Tensor) -> Tensor:
        variance, mean = torch.var_mean(x.flatten(0, 1), dim=0, correction=0)
        return torch.addcmul(self.bias, x - mean, self.weight * (variance + self.eps).rsqrt())


class _Cosines:
    """The discrete cosine transform (DCT) over time as a matrix, with its coefficients grouped into bands.

    The first `n_slow` coefficients are the slowest eighth, which hold the potential that the cue evokes.
    """

    def __init__(self, n_times: int) -> None:
        self.matrix = torch.from_numpy(fft.dct(np.eye(n_times, dtype=np.float32), norm="ortho", axis=0))
        self.widths = torch.tensor(band_widths(n_times))
        self.members = torch.eye(len(self.widths)).repeat_interleave(self.widths, dim=1)  # (bands, coefficients)
        self.n_slow = math.ceil(n_times / 2**_HALVINGS)


class Generator(nn.Module):
    """A network that turns class labels into whitened trials.

    A learned code for the class, at an eighth of the sampling rate, gets noise added and goes through three transposed
    convolutions. Noise at the full rate is added at the end: whitened EEG has far more degrees of freedom than the
    code, and the critic could otherwise recognise generated trials by that alone. Each class has its own gain for every
    band of that noise, and its own slow wave. The convolutions would take many more updates to learn either.
    """

    def __init__(self, n_chans: int, n_times: int, n_classes: int, width: int) -> None:
        super().__init__()
        steps = n_times
        for _ in range(_HALVINGS):
            steps = math.ceil(steps / 2) + 1
        self.n_times, self.cosines = n_times, _Cosines(n_times)
        self.code = nn.Parameter(torch.zeros(n_classes, steps, width))
        self.log_gain = nn.Parameter(torch.zeros(n_classes, len(self.cosines.widths), n_chans))
        self.wave = nn.Parameter(torch.zeros(n_classes, self.cosines.n_slow, n_chans))
        self.class_maps = nn.Parameter(torch.zeros(_HALVINGS - 1, 2, n_classes, 1, width))
        self.hidden = nn.ModuleList(nn.Sequential(_Double(width, width), _Norm(width)) for _ in range(_HALVINGS - 1))
        self.last = _Double(width, n_chans)

    def forward(self, labels: Tensor) -> Tensor:
        code = _CLASS_RATE_FACTOR * self.code[labels]
        x = code + torch.randn_like(code)
        for layer, (gain, shift) in zip(self.hidden, _CLASS_RATE_FACTOR * self.class_maps[:, :, labels], strict=True):
            x = F.leaky_relu(torch.addcmul(shift, layer(x), 1 + gain), _LEAKY_SLOPE)
        x = _CONVOLUTION_GAIN * self.last(x)[:, : self.n_times]
        added = torch.randn(x.shape) * (self.cosines.members.T @ self.log_gain.exp())[labels]
        added[:, : self.cosines.n_slow] += _CLASS_RATE_FACTOR * self.wave[labels]
        return x + self.cosines.matrix.T @ added


class Critic(nn.Module):
    """A network that scores how real a whitened trial of a given class looks.

    Three strided convolutions are followed by a shared and a class-specific linear read-out. The amplitude of each band
    and the slow DCT coefficients, in which imagery shows, also enter the score directly with class-specific weights.
    """

    def __init__(self, n_chans: int, n_times: int, n_classes: int, width: int, *, batch_norm: bool) -> None:
        super().__init__()
        layers: list[nn.Module] = [_Halve(n_chans, width), nn.LeakyReLU(_LEAKY_SLOPE)]
        for _ in range(_HALVINGS - 1):
            layers += [_Halve(width, width), _Norm(width) if batch_norm else nn.Identity(), nn.LeakyReLU(_LEAKY_SLOPE)]
        self.layers = nn.Sequential(*layers, nn.Flatten())
        self.read_out = nn.Linear(width * math.ceil(n_times / 2**_HALVINGS), 1 + n_classes)
        self.cosines = _Cosines(n_times)
        self.direct = nn.Parameter(torch.zeros(n_classes, len(self.cosines.widths) + self.cosines.n_slow, n_chans))

    def forward(self, x: Tensor, labels: Tensor) -> Tensor:
        scores = self.read_out(self.layers(x))
        coefficients = self.cosines.matrix @ x
        band_amplitude = (self.cosines.members @ coefficients.square() + 1e-6).sqrt()
        excess_amplitude = band_amplitude - self.cosines.widths.sqrt()[:, None]  # White noise has about none.
        direct = torch.cat([excess_amplitude, coefficients[:, : self.cosines.n_slow]], dim=1) * self.direct[labels]
        return scores[:, 0] + scores.gather(1, labels[:, None] + 1)[:, 0] + direct.sum((1, 2))


def _gradient_penalty(critic: Critic, real: Tensor, fake: Tensor, labels: Tensor) -> Tensor:
    """Return the mean of (|gradient| - 1)² of the critic, at random points between real and generated trials."""
    between = torch.lerp(real, fake, torch.rand(len(real), 1, 1)).requires_grad_()
    (gradient,) = torch.autograd.grad(critic(between, labels).sum(), between, create_graph=True)
    return (gradient.flatten(1).norm(dim=1) - 1).square().mean()


def _critic_loss(critic: Critic, real: Tensor, fake: Tensor, labels: Tensor, penalty: float | None) -> Tensor:
    if penalty is None:
        return (F.softplus(-critic(real, labels)) + F.softplus(critic(fake, labels))).mean()
    distance = (critic(real, labels) - critic(fake, labels)).mean()
    return penalty * _gradient_penalty(critic, real, fake, labels) - distance


def _optimizer_step(optimizer: torch.optim.Optimizer, loss: Tensor) -> None:
    if not loss.isfinite():
        raise RunError("The GAN's loss became NaN or infinite. Try a lower augmentation.lr.")
    optimizer.zero_grad()
    loss.backward(inputs=optimizer.param_groups[0]["params"])
    optimizer.step()


@torch.enable_grad()
def train_generator(
    batches: Batches, n_classes: int, *, steps: int, critic_steps: int, width: int, lr: float, penalty: float | None
) -> Generator:
    """Train a generator on the Wasserstein loss if there is a `penalty`, and otherwise on DCGAN's log loss.

    The returned generator has a moving average of the weights, because they oscillate around the solution and do not
    converge.
    """
    _, n_times, n_chans = batches()[0].shape
    generator = Generator(n_chans, n_times, n_classes, width)
    critic = Critic(n_chans, n_times, n_classes, width // 2, batch_norm=penalty is None)
    average = copy.deepcopy(generator).requires_grad_(False)
    # Without the penalty, the critic needs weight decay: it would memorise the real trials, and its gradient would then
    # carry nothing about their classes. It also sees fewer batches, so more of the generator's updates are averaged.
    critic_decay, averaged_share = (20.0, 0.3) if penalty is None else (0.0, 0.1)
    generator_adam, critic_adam = (
        torch.optim.AdamW(network.parameters(), lr, betas=(0.5, 0.9), weight_decay=decay, fused=True)
        for network, decay in ((generator, 0.0), (critic, critic_decay))
    )
    for _ in range(steps):
        for _ in range(critic_steps):
            real, labels = batches()
            with torch.no_grad():
                fake = generator(labels)
            _optimizer_step(critic_adam, _critic_loss(critic, real, fake, labels, penalty))
        scores = critic(generator(labels), labels)
        _optimizer_step(generator_adam, (F.softplus(-scores) if penalty is None else -scores).mean())
        for mean, value in zip(average.parameters(), generator.parameters(), strict=True):
            mean.lerp_(value.detach(), 1 / max(1, averaged_share * steps))
    return average
