"""The classifiers that altan2021 puts on the frozen convolutions of its ConvNet: an ELM and an MLP."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from mibench.core.components import Component
from mibench.core.ranges import Positive, Rate, Width
from mibench.data.trials import Trials
from mibench.models.base import Decoder, FitContext, FitReport, TrainedDecoder, flatten
from mibench.models.elm import Elm
from mibench.models.network_decoder import NetworkDecoder
from mibench.preprocessing.steps import as_features, feature_moments
from mibench.training.trainer_config import Training

if TYPE_CHECKING:
    from torch import Tensor

_CONVNET = "mibench.models.networks.convnet.ConvNet"
_MLP = "mibench.models.networks.mlp.MLP"


@dataclass(kw_only=True)
class ConvNetWithHead(TrainedDecoder):
    """A decoder that trains the whole ConvNet, and then replaces its dense layers with another classifier, `head`.

    The trained ConvNet is cached, and is shared by `model=convnet` and by heads of every kind and width.
    """

    dropout: Rate = 0.5
    _context: FitContext = field(default_factory=FitContext, init=False, repr=False)

    def dense_widths(self) -> dict[str, int | None]:
        """Return `fc1` and `fc2` of the dense layers with which the ConvNet itself is trained."""
        raise NotImplementedError

    @cached_property
    def head(self) -> Decoder:
        raise NotImplementedError

    @cached_property
    def backbone(self) -> NetworkDecoder:
        network = Component(_CONVNET, {**self.dense_widths(), "dropout": self.dropout})
        return NetworkDecoder(network=network, training=self.training)

    def _features(self, trials: Trials, *, fit_scaling: bool = False) -> Trials:
        """Return the output of the ConvNet's convolutions, centred and scaled for the head."""
        features = self.backbone.features(trials, self._context)
        if fit_scaling:
            self.mean_, spread = feature_moments(features)
            # All features share one scale. Scaling each on its own would inflate those that ReLU nearly always sets to
            # zero.
            self.spread_ = float(np.sqrt((spread**2).mean()))
        return as_features(trials, (features - self.mean_) / self.spread_)

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        self._context = context
        report = self.backbone.fit(train, valid, context)
        head_report = self.head.fit(
            self._features(train, fit_scaling=True), self._features(valid), context.within("head")
        )
        report.validation, details = head_report.validation, head_report.details
        report.details |= {f"head_{name}" if name in report.details else name: value for name, value in details.items()}
        return report

    def refit(self, trials: Trials, context: FitContext) -> None:
        self.backbone.refit(trials, context)
        self.head.refit(self._features(trials, fit_scaling=True), context.within("head"))

    def fine_tune(self, person_trials: Trials, context: FitContext) -> None:
        """Fine-tune the ConvNet only. The head has far more weights than one person has trials."""
        self.backbone.fine_tune(person_trials, context)

    def predict_proba(self, trials: Trials) -> np.ndarray:
        return self.head.predict_proba(self._features(trials))

    def torch_scores(self, inputs: Tensor) -> Tensor:
        module = self.backbone.module
        features = module.hooks.features(module.scale(inputs))
        return self.head.torch_scores((features[:, None] - features.new_tensor(self.mean_)) / self.spread_)

    def transform(self, trials: Trials) -> np.ndarray:
        return flatten(self._features(trials))

    def fitted_object(self) -> Any:
        return self.backbone.fitted_object()

    def standardise(self, inputs: np.ndarray) -> np.ndarray:
        return self.backbone.standardise(inputs)

    def count_parameters(self) -> int:
        weights = self.backbone.weights_.items()
        learned = (w.size for name, w in weights if ".convolutions." in name and name.endswith(("weight", "bias")))
        return sum(learned) + (self.head.count_parameters() or 0)

    def state(self) -> dict[str, Any]:
        return super().state() | {"backbone": self.backbone.state(), "head": self.head.state()}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self.backbone.restore(state["backbone"])
        self.head.restore(state["head"])


@dataclass(kw_only=True)
class ConvNetElm(ConvNetWithHead):
    """The ConvNet with an extreme learning machine of `neurons` hidden units as its head.

    `fc1` and `fc2` are the widths of the dense layers with which the ConvNet is trained first.
    """

    neurons: Width = 370
    solver: Literal["svd", "lu"] = "lu"
    ridge: Positive | None = None
    fc1: Width = 70
    fc2: Width | None = 230

    def dense_widths(self) -> dict[str, int | None]:
        return {"fc1": self.fc1, "fc2": self.fc2}

    @cached_property
    def head(self) -> Decoder:
        return Elm(neurons=self.neurons, solver=self.solver, ridge=self.ridge)


@dataclass(kw_only=True)
class ConvNetMlp(ConvNetWithHead):
    """The ConvNet with an MLP of widths `fc1` and `fc2` as its head.

    As in the paper, the MLP is trained by plain gradient descent at a constant rate. `convnet_fc1` and `convnet_fc2`
    are the widths of the dense layers with which the ConvNet is trained first.
    """

    fc1: Width = 100
    fc2: Width | None = 75
    head_lr: Positive = 0.01
    head_batch_size: Width = 1
    convnet_fc1: Width = 70
    convnet_fc2: Width | None = 230

    def dense_widths(self) -> dict[str, int | None]:
        return {"fc1": self.convnet_fc1, "fc2": self.convnet_fc2}

    @cached_property
    def head(self) -> Decoder:
        # The loss, the callbacks and most of Lightning's arguments are meant for the ConvNet, so the head gets none.
        of_convnet = self.training.trainer
        trainer = replace(
            of_convnet,
            batch_size=self.head_batch_size,
            schedule="constant",
            warmup_epochs=0,
            init=None,
            lightning_arguments={"fast_dev_run": True} if of_convnet.lightning_argument("fast_dev_run") else None,
        )
        return NetworkDecoder(
            network=Component(_MLP, {"fc1": self.fc1, "fc2": self.fc2, "activation": "tanh", "output": "tanh"}),
            training=Training(Component("torch.optim.SGD", {"lr": self.head_lr}), trainer),
        )
