"""Builds the parts of a pipeline from its configuration: the steps, the alignment, the features and the decoder."""

from dataclasses import replace

from mibench.core.components import Component, is_builtin, locate, targets_in
from mibench.core.declarations import has_torch_base
from mibench.core.errors import InputError
from mibench.models.base import Decoder, TrainedDecoder
from mibench.models.classical import Refitting
from mibench.models.network_decoder import NetworkDecoder
from mibench.models.pipeline_config import PipelineConfig
from mibench.models.scikit_decoder import ScikitDecoder
from mibench.preprocessing import steps
from mibench.preprocessing.alignment import Alignable, Aligner, LogEuclideanWhiten, SessionAlignment, Whiten
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.running_alignment import RunningAlignment
from mibench.preprocessing.scikit_steps import (
    Transformer,
    is_sampler,
)
from mibench.training.trainer_config import Training


def _ancestors(model: Component) -> tuple[type, ...]:
    """Return the model's class and its base classes, or nothing if its target is a function."""
    found = locate(model.target)
    return found.__mro__ if isinstance(found, type) else ()


def _is_network(model: Component) -> bool:
    """Return whether the model is a torch module, or a function that builds one.

    A built-in network is recognised without importing torch.
    """
    if has_torch_base(model.target, "Network"):
        return True
    names = [f"{kind.__module__}.{kind.__name__}" for kind in _ancestors(model)]
    return "torch.nn.modules.module.Module" in names if names else model.accepts("n_outputs")


def trains_network(model: Component) -> bool:
    """Return whether the `optimizer` and `trainer` sections apply to this model."""
    return _is_network(model) or TrainedDecoder in _ancestors(model)


def always_refits(model: Component) -> bool:
    """Return whether the model learns from the validation trials once it has been scored on them, with no setting."""
    return not trains_network(model) and (Refitting in (ancestors := _ancestors(model)) or Decoder not in ancestors)


def model_and_features(config: PipelineConfig) -> tuple[Component, Component | None]:
    """Return the decoder's own settings, and the step that computes its features if there is one."""
    model, features = config.model, config.features
    if is_builtin(model.target) or (features and is_builtin(features.target)):
        return model.without("features"), features
    if model.accepts("features"):  # The key is an argument of the user's constructor.
        return model, None
    if features or model.settings.get("features") is None:
        return model.without("features"), features
    return model, None


def build_decoder(config: PipelineConfig, model: Component, augmentations: list[Component]) -> Decoder:
    if not trains_network(model):
        return model.build() if Decoder in _ancestors(model) else ScikitDecoder(component=model)
    training = replace(required_training(config), augmentations=[one.section() for one in augmentations])
    return NetworkDecoder(network=model, training=training) if _is_network(model) else model.build(training=training)


def required_training(config: PipelineConfig) -> Training:
    """Return the sections for a network's training, or raise `InputError` if there is no `trainer` section."""
    if config.training is None:
        raise InputError("This model trains a network, so it needs the optimizer and trainer sections.")
    return config.training


def build_steps(preprocessing: PreprocessingConfig) -> list[steps.Step]:
    chosen: list[steps.Step] = [
        Transformer(name=name, component=step)
        for name, step in preprocessing.fitted_steps.items()
        if not is_sampler(step)
    ]
    if preprocessing.normalise == "window":
        chosen.append(steps.NormaliseWindow())
    if preprocessing.standardise:
        chosen.append(steps.Standardise())
    if preprocessing.pca:
        chosen.append(steps.Pca(components=preprocessing.pca))
    if preprocessing.ica:
        chosen.append(steps.Ica())
    return chosen


def reads_signals(config: PipelineConfig) -> bool:
    """Return whether the model is known to need channels and time. A user's model may take anything."""
    model = config.model
    if not is_builtin(model.target):
        return any(target.endswith("Covariances") for target in targets_in(model.section()))
    return bool(config.features or config.members) or (trains_network(model) and model.class_name != "MLP")


def with_alignment(config: PipelineConfig, features: steps.Step | None) -> tuple[Aligner | None, steps.Step | None]:
    """Return the signals' alignment, if any, and the feature step, wrapped in its own alignment if it has one."""
    kind = config.preprocessing.align
    if not kind:
        return None, features
    alignable = features if isinstance(features, Alignable) and kind in features.alignments else None
    if kind == "running":
        whitening = RunningAlignment(step=LogEuclideanWhiten()) if config.aligns_signals else None
        return whitening, RunningAlignment(step=alignable) if alignable else features
    if alignable:  # Such features whiten by a reference of their own, so the signals need no whitening first.
        return None, SessionAlignment(step=alignable, mean=kind)
    return SessionAlignment(step=Whiten(), mean=kind) if config.aligns_signals else None, features
