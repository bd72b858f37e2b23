"""Any network of the braindecode library, by its name."""

import inspect
from types import ModuleType
from typing import Any

import torch
from torch import nn

from mibench.core.components import Component
from mibench.core.errors import InputError, check_choice, import_extra, listing, suggest
from mibench.core.ranges import Name
from mibench.training.contracts import INPUT_SIZE_ADVICE, Network

_MONTAGES = ("colin27_1005", "standard_1005")  # These are the new and the old name of one montage.
_GIVEN = ("n_outputs", "n_chans", "n_times", "sfreq", "chs_info", "input_window_seconds")


class BraindecodeNetwork(Network):
    """The class `name` of `braindecode.models`. Further keys of the `model` section are its arguments."""

    def __init__(
        self, *, n_chans: int, n_times: int, n_outputs: int, sfreq: float, ch_names: list[str], name: Name, **given: Any
    ) -> None:
        super().__init__()
        members = vars(_import_models()).items()
        check_choice("model.name", name, (key for key, one in members if _is_network(one)))
        network = Component(f"braindecode.models.{name}", given)
        own = [key for key in inspect.signature(dict(members)[name]).parameters if key not in (*_GIVEN, "kwargs")]
        for key in given.keys() - {*own, *_GIVEN}:
            raise InputError(f"{name} has no argument '{key}'.{suggest(key, own)} It has: {listing(own, 30)}.")
        sizes = {"n_chans": n_chans, "n_times": n_times, "n_outputs": n_outputs, "sfreq": sfreq}
        self.module = _built(network.with_sizes(sizes), ch_names, sfreq)
        # LaBraM looks up each channel's embedding by its name at every call.
        takes_names = "ch_names" in inspect.signature(self.module.forward).parameters
        self._forward_arguments = {"ch_names": ch_names} if takes_names else {}

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return self.module(x, **self._forward_arguments)

    def unwrapped(self) -> nn.Module:
        return self.module


def _is_network(member: Any) -> bool:
    return isinstance(member, type) and issubclass(member, nn.Module)


def _import_models() -> ModuleType:
    try:
        return import_extra("braindecode.models", extra="braindecode", purpose="model=braindecode")
    except OSError as error:
        raise InputError(
            f"braindecode cannot be imported ({error}). It needs the build of torchaudio that fits your torch "
            f"{torch.__version__}: install both from the same index, as pytorch.org describes."
        ) from error


def _built(network: Component, ch_names: list[str], sfreq: float) -> nn.Module:
    """Build the network with MNE's description of the channels, from which some networks take the positions."""
    import mne

    info = mne.create_info(ch_names, sfreq, "eeg", verbose="error")
    montage = next(name for name in _MONTAGES if name in mne.channels.get_builtin_montages())
    info.set_montage(montage, match_case=False, on_missing="ignore", verbose="error")
    try:
        return network.as_partial()(**({"chs_info": info["chs"]} if network.accepts("chs_info") else {}))
    except (TypeError, ValueError, RuntimeError, AssertionError) as error:
        raise InputError(
            f"{network.target} could not be built for trials of {len(ch_names)} channels and "
            f"{network.settings.get('n_times')} samples ({error}). {INPUT_SIZE_ADVICE}"
        ) from error
