"""Times each decision on an hour of 64-channel noise, at 16 a second: streaming.py MODEL_DIR|peer RATE"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import psutil

CHANNELS, PER_SECOND, WINDOW_SECONDS = 64, 16, 2
SETTLED, HOUR = 300 * PER_SECOND, 3600 * PER_SECOND


def ours(folder: str, rate: int) -> Callable[[np.ndarray], object]:
    import mibench

    return mibench.load_model(folder).stream(sfreq=rate, step=1 / PER_SECOND).push


def peer(rate: int) -> Callable[[np.ndarray], object]:
    """The usual online pipeline: one band, and a tangent space at a fixed reference, with no idle state."""
    from pyriemann.estimation import Covariances
    from pyriemann.tangentspace import TangentSpace
    from scipy.signal import butter, sosfilt
    from sklearn.linear_model import LogisticRegression
    from sklearn.pipeline import make_pipeline

    trials = np.random.default_rng(0).standard_normal((40, CHANNELS, WINDOW_SECONDS * rate))
    model = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression()).fit(trials, np.arange(40) % 2)
    sections = butter(4, [8, 30], "bandpass", fs=rate, output="sos")
    window, state = trials[0], np.zeros((len(sections), CHANNELS, 2))

    def push(chunk: np.ndarray) -> object:
        nonlocal window, state
        filtered, state = sosfilt(sections, chunk, zi=state)
        window = np.hstack([window[:, chunk.shape[1] :], filtered])
        return model.predict_proba(window[None])

    return push


def main() -> None:
    decoder, rate, rng = sys.argv[1], int(sys.argv[2]), np.random.default_rng(0)
    push, seconds, memory = peer(rate) if decoder == "peer" else ours(decoder, rate), np.ones(HOUR), []
    for step in range(HOUR):
        chunk = 20 * rng.standard_normal((CHANNELS, rate // PER_SECOND))
        began = time.perf_counter()
        decisions = push(chunk)
        seconds[step] = time.perf_counter() - began
        assert len(decisions) == 1 or step <= WINDOW_SECONDS * PER_SECOND
        if step + 1 in (SETTLED, HOUR):
            memory.append(psutil.Process().memory_info().rss)
    milliseconds = 1000 * np.percentile(seconds, [50, 99, 100])
    print(json.dumps({"milliseconds": milliseconds.tolist(), "bytes": memory}))


if __name__ == "__main__":
    main()
