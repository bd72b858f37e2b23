"""Which device a network trains on. torch takes seconds to import, so it is asked only where a GPU is possible."""

import ctypes
import functools
import importlib.util
import re
import sys
from contextlib import suppress
from pathlib import Path

from mibench.core.errors import InputError


def _has_nvidia_driver() -> bool:
    with suppress(OSError):
        return bool(ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1"))
    return False


def _may_have_gpu() -> bool:
    spec = importlib.util.find_spec("torch")
    if sys.platform == "darwin" or not (spec and spec.origin):
        return True
    built_for = re.findall(r"^(cuda|hip)\b.*= *['\"]", Path(spec.origin).with_name("version.py").read_text(), re.M)
    return "hip" in built_for or ("cuda" in built_for and _has_nvidia_driver())


@functools.cache
def best_device() -> str:
    if not _may_have_gpu():
        return "cpu"
    import torch

    return "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"


def device_for(accelerator: str) -> str:
    return best_device() if accelerator == "auto" else accelerator


def check_available(device: str) -> None:
    if device != "cpu" and device != best_device():
        raise InputError(f"trainer.accelerator={device} is not available to torch here. Use auto or cpu.")
