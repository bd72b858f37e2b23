"""The clock by which a fold is timed."""

import time
from contextlib import suppress
from pathlib import Path

# On Linux this holds three numbers: nanoseconds on a core, nanoseconds waiting for one, and the number of time slices.
_SCHEDULER_STATISTICS = Path("/proc/thread-self/schedstat")


def working_seconds() -> float:
    """Return `time.perf_counter` minus the time that this thread has waited for a free core, where that is known."""
    now = time.perf_counter()
    with suppress(OSError):
        return now - int(_SCHEDULER_STATISTICS.read_bytes().split()[1]) / 1e9
    return now
