"""braindecode's bare training step, and a check that mibench's networks compute its functions. Prints JSON.

Run with the peers' interpreter (see peers.txt): .venv-peers/bin/python scripts/bench/peer_networks.py [NETWORK...]
"""

from __future__ import annotations

import json
import sys
import tempfile
import warnings
from importlib.metadata import version
from pathlib import Path
from typing import Any

import torch
from network_timing import BATCH, N_CHANS, N_OUTPUTS, N_TIMES, bare_step, median_seconds
from torch import Tensor, nn
from torchaudio_copy import copy_without_libraries

# The networks need only torch, so they are taken from the checkout without installing mibench here.
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from mibench.core.threads import tune_process
from mibench.models.networks.atcnet import ATCNet
from mibench.models.networks.deep_convnet import DeepConvNet
from mibench.models.networks.eegnet import EEGNet
from mibench.models.networks.shallow_convnet import ShallowConvNet

TOLERANCE = 1e-4
State = dict[str, Tensor]


def import_peers() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        sys.path.insert(0, str(copy_without_libraries(Path(folder))))
        import braindecode.models

    return braindecode.models


def norm_state(key: str, *norms: Any, offset: Tensor | float = 0.0) -> State:
    """`offset` is a constant that the peer adds before the norm, and that our network leaves out."""
    names = ("weight", "bias", "running_mean", "running_var")
    state = {f"{key}.{name}": torch.cat([getattr(norm, name) for norm in norms]) for name in names}
    state[f"{key}.running_mean"] -= offset
    return state | {f"{key}.num_batches_tracked": norms[0].num_batches_tracked}


def depthwise_state(prefix: str, temporal: Any, between: Any, spatial: Any, after: Any) -> State:
    """The norm between the filters goes into the temporal weights and into the next norm's mean."""
    scale = between.weight / (between.running_var + between.eps).sqrt()
    shift = between.bias - between.running_mean * scale
    weight = spatial.weight.flatten(1)
    offset = shift.repeat_interleave(len(weight) // len(shift)) * weight.sum(1)
    filters = {f"{prefix}temporal": temporal.weight.flatten(1) * scale[:, None], f"{prefix}spatial": weight}
    return filters | norm_state(f"{prefix}norm1", after, offset=offset)


def split_state(key: str, norm_key: str, peer: Any) -> State:
    temporal, spatial = peer.conv_time_spat.conv_time, peer.conv_time_spat.conv_spat.weight[:, :, 0]
    filters = {f"{key}.temporal": temporal.weight.flatten(1), f"{key}.spatial": spatial}
    return filters | norm_state(norm_key, peer.bnorm, offset=spatial.sum(2) @ temporal.bias)


def classifier_state(peer: Any) -> State:
    layer = peer.final_layer.conv_classifier
    return {"classifier.weight": layer.weight.flatten(1), "classifier.bias": layer.bias}


def eegnet_state(peer: Any) -> State:
    state = depthwise_state("", peer.conv_temporal, peer.bnorm_temporal, peer.conv_spatial, peer.bnorm_1)
    state["depthwise"] = peer.conv_separable_depth.weight.flatten(1)
    state["pointwise"] = peer.conv_separable_point.weight.flatten(1)
    return state | norm_state("norm2", peer.bnorm_2) | classifier_state(peer)


def shallow_state(peer: Any) -> State:
    return split_state("kernel", "norm", peer) | classifier_state(peer)


def deep_state(peer: Any) -> State:
    state = split_state("first", "norms.0", peer) | classifier_state(peer)
    for index in range(3):
        state[f"kernels.{index}"] = getattr(peer, f"conv_{index + 2}").weight[..., 0]
        state |= norm_state(f"norms.{index + 1}", getattr(peer, f"bnorm_{index + 2}"))
    return state


def window_state(key: str, windows: list[list[Any]]) -> State:
    """Per window, linear layers whose outputs lie side by side in ours."""
    weight, bias = (
        torch.stack([torch.cat([getattr(layer, name) for layer in layers]) for layers in windows])
        for name in ("weight", "bias")
    )
    return {f"{key}.weight": weight, f"{key}.bias": bias[:, None]}


def atcnet_state(peer: Any) -> State:
    stem, blocks = peer.conv_block, peer.attention_blocks
    state = depthwise_state("stem.", stem.conv1, stem.bn1, stem.conv2, stem.bn2) | norm_state("stem.norm2", stem.bn3)
    state["stem.mixing"] = stem.conv3.weight[..., 0]
    state["attention.scale"] = torch.stack([block.ln.weight for block in blocks])[:, None, None]
    state["attention.shift"] = torch.stack([block.ln.bias for block in blocks])[:, None, None]
    state |= window_state("attention.project", [[block.mha.fc_q, block.mha.fc_k, block.mha.fc_v] for block in blocks])
    state |= window_state("attention.merge", [[block.mha.fc_o] for block in blocks])
    state |= window_state("classifier", [[layer] for layer in peer.final_layer])
    for depth, windows in enumerate(zip(*peer.temporal_conv_nets, strict=True)):
        for index in range(2):
            convs, norms = ([getattr(window, f"{name}{index + 1}") for window in windows] for name in ("conv", "bn"))
            state[f"tcn.{depth}.{index}.weight"] = torch.stack([conv.weight.flatten(1) for conv in convs])
            state |= norm_state(f"tcn.{depth}.{index}.norm", *norms, offset=torch.cat([conv.bias for conv in convs]))
    return state


PAIRS = {
    "eegnet": ("EEGNet", EEGNet, eegnet_state),
    "shallow_convnet": ("ShallowFBCSPNet", ShallowConvNet, shallow_state),
    "deep_convnet": ("Deep4Net", DeepConvNet, deep_state),
    "atcnet": ("ATCNet", ATCNet, atcnet_state),
}


@torch.no_grad()
def largest_difference(peer: nn.Module, ours: nn.Module, mapping: Any, x: Tensor) -> float:
    """Between the logits, once every bias and batch norm has been moved off its initial value."""
    for parameter in peer.parameters():
        if parameter.ndim == 1:
            parameter.add_(0.2 * torch.randn_like(parameter))
    for layer in peer.modules():
        if isinstance(layer, nn.BatchNorm1d | nn.BatchNorm2d):
            layer.momentum = 1.0
    peer.train()(x + 0.1)
    ours.load_state_dict(mapping(peer.eval()))
    return float((ours.eval()(x) - peer(x)).abs().max())


def main() -> None:
    warnings.simplefilter("ignore")
    tune_process()  # as mibench's commands do, and the other half of the benchmark
    torch.set_num_threads(1)
    torch.manual_seed(0)
    models, rows = import_peers(), {}
    for name in sys.argv[1:] or PAIRS:
        peer_name, ours, mapping = PAIRS[name]
        peer, differences = getattr(models, peer_name), []
        # ATCNet has its full size only on the longer trials.
        for n_chans, n_times in ((N_CHANS, N_TIMES), (16, 656)):
            sizes = {"n_chans": n_chans, "n_times": n_times, "n_outputs": N_OUTPUTS}
            x = torch.randn(8, n_chans, n_times)
            differences.append(largest_difference(peer(**sizes), ours(**sizes), mapping, x))
        seconds = median_seconds(bare_step(peer(n_chans=N_CHANS, n_times=N_TIMES, n_outputs=N_OUTPUTS)), 3)
        rows[name] = {
            "trials_per_second": BATCH / seconds,
            "largest_difference": max(differences),
        }
    versions = {package: version(package) for package in ("braindecode", "torch")}
    print(json.dumps({"versions": versions, "batch": BATCH, "input": [N_CHANS, N_TIMES], "networks": rows}, indent=2))
    if wrong := [name for name, row in rows.items() if not row["largest_difference"] <= TOLERANCE]:
        sys.exit(f"These differ from braindecode by more than {TOLERANCE}: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
