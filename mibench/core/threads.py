"""Thread limits and memory settings of a process.

A fold has a fixed number of threads, so that no result depends on the number of cores.
"""

import ctypes
import functools
import gc
import sys
from contextlib import AbstractContextManager

from threadpoolctl import ThreadpoolController

SINGLE_THREAD_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# At Python's default, a quarter of the time to import torch and MLflow goes to the garbage collector.
_GC_THRESHOLD = 100_000
# Without these, glibc returns each large array's memory to the kernel, which costs page faults on the next step.
_MALLOC_SETTINGS = {-3: 2**25, -1: 2**27}  # M_MMAP_THRESHOLD and M_TRIM_THRESHOLD


def tune_process() -> None:
    """Tune garbage collection and malloc. Call this only in mibench's own processes, never in a Python caller's."""
    gc.set_threshold(_GC_THRESHOLD)
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for setting in _MALLOC_SETTINGS.items():
            mallopt(*setting)


@functools.cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (SciPy has its own BLAS, which threadpoolctl finds only once it is loaded.)

    return ThreadpoolController()


def limited_threads(count: int) -> AbstractContextManager[object]:
    """Return a context manager that limits BLAS to `count` threads."""
    return _controller().limit(limits=count, user_api="blas")
