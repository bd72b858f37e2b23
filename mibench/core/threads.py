"""How a process uses its machine. A fold has a fixed number of threads, so that no result depends on the cores."""

import ctypes
import functools
import gc
import sys
from contextlib import AbstractContextManager

from threadpoolctl import ThreadpoolController

SINGLE_THREAD_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# At Python's default, a quarter of the time to import torch and MLflow goes to the garbage collector.
_GC_THRESHOLD = 100_000
# glibc otherwise returns each large array to the kernel, and faults it in again on the next step.
_MALLOC_SETTINGS = {-3: 2**25, -1: 2**27}  # M_MMAP_THRESHOLD and M_TRIM_THRESHOLD


def tune_process() -> None:
    """Settings for a process that is mibench's own, and so never for a Python caller's."""
    gc.set_threshold(_GC_THRESHOLD)
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for setting in _MALLOC_SETTINGS.items():
            mallopt(*setting)


@functools.cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (it brings its own BLAS, which must be loaded to be found)

    return ThreadpoolController()


def limited_threads(count: int) -> AbstractContextManager[object]:
    return _controller().limit(limits=count, user_api="blas")
