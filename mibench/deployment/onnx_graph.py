"""Converts a fitted pipeline's network to an ONNX graph that maps epoched trials to class probabilities."""

import contextlib
import io
import logging
import warnings
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from mibench.augmentation.subsample import Subsample
from mibench.core.errors import InputError, RunError, import_extra
from mibench.core.files import atomic_path
from mibench.models.base import Decoder
from mibench.models.elm import Elm
from mibench.models.heads import ConvNetWithHead
from mibench.models.network_decoder import NetworkDecoder
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.alignment import Aligner
from mibench.preprocessing.scikit_steps import Transformer

TOLERANCE = 1e-4


def _constant(array: np.ndarray | float) -> nn.Parameter:
    return nn.Parameter(torch.tensor(array, dtype=torch.float32), requires_grad=False)


class _ElmHead(nn.Module):
    """A fitted extreme learning machine (ELM) as a torch module that returns probabilities."""

    def __init__(self, elm: Elm) -> None:
        super().__init__()
        self.input_weights, self.input_bias = _constant(elm.input_weights_.T), _constant(elm.input_bias_)
        self.weights = _constant(elm.gain_ * elm.output_weights_)
        self.bias = _constant(elm.gain_ * (elm.bias_ - elm.centre_ @ elm.output_weights_))

    def forward(self, x: Tensor) -> Tensor:
        hidden = torch.tanh(x.flatten(1) @ self.input_weights + self.input_bias)
        return torch.softmax(hidden @ self.weights + self.bias, dim=1)


class _BackboneWithHead(nn.Module):
    """A fitted `ConvNetWithHead` as one torch module: the backbone's features are standardised and then classified."""

    def __init__(self, decoder: ConvNetWithHead) -> None:
        super().__init__()
        self.backbone, self.head = decoder.backbone.module, _as_module(decoder.head)
        self.mean, self.spread = _constant(decoder.mean_), decoder.spread_

    def forward(self, x: Tensor) -> Tensor:
        return self.head(
            ((self.backbone.hooks.features(self.backbone.scale(x)) - self.mean) / self.spread).unsqueeze(1)
        )


def _as_module(decoder: Decoder) -> nn.Module:
    """Return the decoder as a torch module that gives probabilities. Refuse one that cannot be exported."""
    if isinstance(decoder, NetworkDecoder):
        return decoder.module
    if isinstance(decoder, ConvNetWithHead):
        return _BackboneWithHead(decoder)
    if isinstance(decoder, Elm):
        return _ElmHead(decoder)
    raise InputError(
        "ONNX export is for single networks, ELM heads included; this is a classical model or an ensemble. "
        "Use it through `mibench predict`, or log it to MLflow with `mibench export --mlflow`."
    )


class _WithBaselineCorrection(nn.Module):
    """A network preceded by baseline correction. `baseline_samples` is 0 if the graph is not to do the correction."""

    def __init__(self, network: nn.Module, baseline_samples: int) -> None:
        super().__init__()
        self.network, self.baseline_samples = network, baseline_samples

    def forward(self, x: Tensor) -> Tensor:
        if self.baseline_samples:
            x = x - x[..., : self.baseline_samples].mean(dim=2, keepdim=True)
        return self.network(x)


def steps_outside_graph(pipeline: Pipeline) -> list[str]:
    """Return the names of the steps between epoching and the network, which the graph's user must apply."""
    preprocessing = pipeline.preprocessing
    steps = [f"{preprocessing.align} alignment"] if preprocessing.align else []
    if preprocessing.window:
        steps.append(f"windows of {preprocessing.window} s")
    features = pipeline.features.step if isinstance(pipeline.features, Aligner) else pipeline.features
    later = [*pipeline.steps, *(a for a in pipeline.augmentations if isinstance(a, Subsample)), features]
    return steps + [
        f"preprocessing.steps.{step.name}" if isinstance(step, Transformer) else type(step).__name__
        for step in later
        if step
    ]


def write_onnx(
    pipeline: Pipeline, example: np.ndarray, baseline_samples: int, metadata: dict[str, str], path: Path
) -> float:
    """Check the graph in onnxruntime on `example`, and write it. Return the largest difference from torch's output."""
    module = _WithBaselineCorrection(_as_module(pipeline.decoder), baseline_samples).eval()
    runtime = import_extra("onnxruntime", extra="onnx", purpose="ONNX export")
    import_extra("onnxscript", extra="onnx", purpose="ONNX export")
    runtime.disable_telemetry_events()
    for name in ("torch.onnx", "torch.export", "onnxscript", "onnx_ir"):
        logging.getLogger(name).setLevel(logging.ERROR)
    with warnings.catch_warnings(), contextlib.redirect_stdout(io.StringIO()), torch.no_grad():
        warnings.simplefilter("ignore")
        expected = module(torch.from_numpy(example)).numpy()
        program = torch.onnx.export(
            module,
            (torch.from_numpy(example[:2]),),
            input_names=["eeg"],
            output_names=["probabilities"],
            dynamic_shapes=({0: torch.export.Dim("trials")},),
            dynamo=True,
            verbose=False,
        )
    assert program is not None
    graph = program.model_proto
    for node in graph.graph.node:
        del node.metadata_props[:]  # These are stack traces, which would reveal paths on the exporting machine.
    for key, value in metadata.items():
        graph.metadata_props.add(key=key, value=value)
    data = graph.SerializeToString()
    (actual,) = runtime.InferenceSession(data, providers=["CPUExecutionProvider"]).run(None, {"eeg": example})
    difference = float(np.abs(actual - expected).max())
    if not difference <= TOLERANCE:
        raise RunError(f"onnxruntime differs from the model by {difference:.2g}, so no file was written.")
    with atomic_path(path) as partial:
        partial.write_bytes(data)
    return difference
