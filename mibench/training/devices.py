"""The choice of the device on which a network trains.

torch takes seconds to import, so it is imported only if the machine could have a GPU that torch can use.
"""

import ctypes
import functools
import importlib.util
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Literal

from mibench.core.errors import InputError

Device = Literal["cpu", "cuda", "mps"]


def _has_nvidia_driver() -> bool:
    with suppress(OSError):
        return bool(ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1"))
    return False


def _may_have_gpu() -> bool:
    """Return False if torch's build or a missing driver rules out a GPU. torch is not imported."""
    spec = importlib.util.find_spec("torch")
    if sys.platform == "darwin" or not (spec and spec.origin):
        return True
    built_for = re.findall(r"^(cuda|hip)\b.*= *['\"]", Path(spec.origin).with_name("version.py").read_text(), re.M)
    return "hip" in built_for or ("cuda" in built_for and _has_nvidia_driver())


@functools.cache
def best_device() -> Device:
    """Return "cuda" or "mps" if torch can use one, and otherwise "cpu"."""
    if not _may_have_gpu():
        return "cpu"
    import torch

    return "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"


def device_for(accelerator: str) -> str:
    return best_device() if accelerator == "auto" else accelerator


def check_available(device: str) -> None:
    if device != "cpu" and device != best_device():
        raise InputError(f"trainer.accelerator={device} is not available to torch here. Use auto or cpu.")
