"""The clock by which a fold is timed."""

import time
from contextlib import suppress
from pathlib import Path

_SCHEDULER = Path("/proc/thread-self/schedstat")  # Linux: nanoseconds on a core, nanoseconds waiting for one, turns


def working_seconds() -> float:
    """Like `time.perf_counter`, but it stands still while this thread waits for a core that another one has."""
    now = time.perf_counter()
    with suppress(OSError):
        return now - int(_SCHEDULER.read_bytes().split()[1]) / 1e9
    return now
