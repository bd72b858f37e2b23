"""The loss that a network is trained on: the `loss` section, or else the one that suits its output activation."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

from mibench.core.components import Component, Section
from mibench.core.errors import InputError
from mibench.core.tracebacks import users_frames
from mibench.data.soft_labels import class_probabilities
from mibench.training.scaled import SQUARED_ERROR_OUTPUTS, ScaledNetwork, describe_value

# These losses of torch compare each score with a target of its own, so they are given one-hot labels.
_TAKE_ONE_HOT = (
    nn.BCELoss,
    nn.BCEWithLogitsLoss,
    nn.HuberLoss,
    nn.KLDivLoss,
    nn.L1Loss,
    nn.MSELoss,
    nn.MultiLabelSoftMarginLoss,
    nn.SmoothL1Loss,
)
_TENSOR_ARGUMENTS = ("weight", "pos_weight")


class Loss(nn.Module):
    """Maps a batch's scores and labels to one number."""

    def __init__(self, component: Component | None, module: ScaledNetwork, sizes: Section) -> None:
        super().__init__()
        if component and module.output != "softmax":
            raise InputError(
                f"This network has a {module.output} output, which is trained on squared error. "
                "To train it on another loss, also set model.output=softmax."
            )
        self.output, self.n_outputs = module.output, module.n_outputs
        self._dtype: torch.dtype | None = None
        self.name = component and component.target
        self.function: Any = _with_tensors(component).as_function(sizes) if component else None

    def forward(self, scores: Any, y: Any) -> Tensor:
        if not isinstance(scores, Tensor) and self.function is None:
            raise InputError(
                f"In training, the network returned {describe_value(scores)} in place of one tensor of scores. "
                "To train on further outputs, write a LightningModule with its own training_step."
            )
        # A loss in half precision would be too coarse to tell one epoch from the next.
        dtype = torch.promote_types(getattr(scores, "dtype", torch.float32), torch.float32)
        scores = scores.to(dtype) if isinstance(scores, Tensor) else scores
        if isinstance(y, tuple) or y.ndim > 1 or self.output != "softmax" or isinstance(self.function, _TAKE_ONE_HOT):
            y = class_probabilities(y, self.n_outputs).to(dtype)
        if self.output != "softmax":
            return functional.mse_loss(SQUARED_ERROR_OUTPUTS[self.output](scores), y)
        if self.function is None:
            return functional.cross_entropy(scores, y)
        if dtype != self._dtype:  # Class weights must have the type of the scores.
            self._dtype = dtype
            self.to(dtype)
        return self._chosen_loss(scores, y)

    def _chosen_loss(self, scores: Any, y: Tensor) -> Tensor:
        try:
            value = self.function(scores, y)
        except (RuntimeError, ValueError, TypeError, IndexError) as error:
            if y.ndim == 1 and users_frames(error):
                raise
            labels = "class indices" if y.ndim == 1 else "class probabilities, which an augmentation like mixup gives"
            raise InputError(
                f"The loss {self.name} cannot take the scores, {describe_value(scores)}, with labels that are "
                f"{labels} ({error}). Choose a loss that can."
            ) from error
        if not isinstance(value, Tensor) or value.numel() != 1:
            raise InputError(
                f"The loss {self.name} must return a tensor with one number, but returned {describe_value(value)}. "
                "Return the mean over the batch."
            )
        if getattr(scores, "requires_grad", False) and not value.requires_grad:
            raise InputError(f"The loss {self.name} has no gradient. Compute it without detach(), item() or NumPy.")
        return value.reshape(())


def _with_tensors(component: Component) -> Component:
    """Turn the class weights of torch's losses into tensors, since YAML can only give lists."""
    lists = [key for key in _TENSOR_ARGUMENTS if isinstance(component.settings.get(key), list)]
    tensors = {key: torch.tensor(component.settings[key], dtype=torch.float32) for key in lists}
    return component.with_settings(**tensors) if component.target.startswith("torch.") else component
