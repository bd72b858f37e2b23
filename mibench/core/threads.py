"""A fold runs on a fixed number of threads, so that its result does not depend on the machine's cores."""

import functools
from contextlib import AbstractContextManager

from threadpoolctl import ThreadpoolController

SINGLE_THREAD_ENVIRONMENT = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# At Python's default, a quarter of the time to import torch and MLflow goes to the garbage collector.
GC_THRESHOLD = 100_000


@functools.cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (it brings its own BLAS, which must be loaded to be found)

    return ThreadpoolController()


def limited_threads(count: int) -> AbstractContextManager[object]:
    return _controller().limit(limits=count, user_api="blas")
