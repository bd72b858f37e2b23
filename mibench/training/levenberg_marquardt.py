"""The Levenberg-Marquardt method, for small networks of dense layers."""

import torch
from torch import Tensor, nn

from mibench.core.errors import InputError, listing
from mibench.core.ranges import Positive
from mibench.training import jacobian
from mibench.training.contracts import FullBatchOptimizer
from mibench.training.damped_system import DampedSystem

_MIN_DAMPING = 1e-12


class LevenbergMarquardt(FullBatchOptimizer):
    """An optimizer that solves (JᵀJ + damping I) step = Jᵀ error over the whole training set in each iteration.

    The damping is multiplied by `damping_factor` until the squared error falls, and then divided by it once. Training
    has converged when not even `max_damping` lowers the error. A network with more than `max_parameters` is refused,
    and JᵀJ is summed over `chunk` rows at a time.
    """

    def __init__(
        self,
        network: nn.Module,
        *,
        damping: Positive = 1e-3,
        damping_factor: float = 10,
        max_damping: float = 1e10,
        max_parameters: int = 15_000,
        chunk: int = 512,
    ) -> None:
        if not (0 < damping <= max_damping < float("inf") and damping_factor > 1 and chunk >= 1):
            raise InputError(
                "optimizer=lm needs 0 < damping <= max_damping (finite), damping_factor > 1 and chunk >= 1; "
                f"got {damping=}, {max_damping=}, {damping_factor=} and {chunk=}."
            )
        self.network, self.layers = network, _dense_layers(network, max_parameters)
        self.damping_factor, self.max_damping, self.chunk = damping_factor, max_damping, chunk
        super().__init__([value for layer in self.layers for value in layer.parameters()], {"damping": damping})

    @property
    def damping(self) -> float:
        return self.param_groups[0]["damping"]

    @torch.no_grad()
    def fit_step(self, inputs: Tensor, targets: Tensor) -> float:
        outputs, factors = jacobian.linearise(self.network, self.layers, inputs)
        errors, loss = (targets - outputs).T, _mean_squared_error(outputs, targets)
        if not errors.isfinite().all():
            return loss
        if not torch.allclose(self.network(inputs), outputs, atol=1e-6):
            raise InputError("optimizer=lm needs a network without randomness. Remove dropout, or use optimizer=adam.")
        # (JᵀJ + dI)⁻¹ Jᵀ = Jᵀ (JJᵀ + dI)⁻¹, and with few rows the second matrix is the smaller.
        by_rows = errors.numel() < sum(layer.size for layer in factors)
        gram = jacobian.row_gram(factors) if by_rows else jacobian.parameter_gram(factors, self.chunk)
        right_side = errors.flatten() if by_rows else jacobian.transpose_times(factors, errors)
        system, start, damping = DampedSystem(gram, right_side), self._weights(), self.damping
        while damping <= self.max_damping:
            if (change := system.solve(damping)) is not None:
                if by_rows:
                    change = jacobian.transpose_times(factors, change.view(errors.shape))
                self._set_weights(start + change)
                if (new_loss := _mean_squared_error(self.network(inputs), targets)) < loss:
                    self.param_groups[0]["damping"] = max(damping / self.damping_factor, _MIN_DAMPING)
                    self.converged = False
                    return new_loss
            damping *= self.damping_factor
        self._set_weights(start)
        self.converged = True
        return loss

    def _weights(self) -> Tensor:
        """Return all the weights as one vector, in the order of the Jacobian's columns."""
        return torch.cat([torch.column_stack(list(layer.parameters())).flatten() for layer in self.layers])

    def _set_weights(self, vector: Tensor) -> None:
        sizes = [sum(value.numel() for value in layer.parameters()) for layer in self.layers]
        for layer, part in zip(self.layers, vector.split(sizes), strict=True):
            matrix = part.view(layer.out_features, -1)
            layer.weight.copy_(matrix[:, : layer.in_features])
            if layer.bias is not None:
                layer.bias.copy_(matrix[:, -1])


def _dense_layers(network: nn.Module, max_parameters: int) -> list[nn.Linear]:
    """Return the network's `nn.Linear` layers. Raise `InputError` if it has other weights, or too many."""
    with_weights = [module for module in network.modules() if list(module.parameters(recurse=False))]
    layers = [module for module in with_weights if type(module) is nn.Linear and module.weight.requires_grad]
    if not layers or len(layers) < len(with_weights):
        others = sorted({type(module).__name__ for module in with_weights if module not in layers})
        raise InputError(
            f"optimizer=lm trains only networks whose weights all lie in trainable nn.Linear layers, and this one has "
            f"{listing(others) or 'no weights'}. Use model=bandpower_mlp, or optimizer=adam."
        )
    count = sum(parameter.numel() for parameter in network.parameters())
    if count > max_parameters:
        raise InputError(
            f"optimizer=lm is limited to {max_parameters:,} parameters, and this network has {count:,}: its matrices "
            f"would take {8 * count**2 / 1e9:.1f} GB. Use fewer inputs, a smaller model.fc1 or model.fc2, or "
            "optimizer=adam; or raise optimizer.max_parameters."
        )
    return layers


def _mean_squared_error(outputs: Tensor, targets: Tensor) -> float:
    return float((outputs - targets).square().mean())
