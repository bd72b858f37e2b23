"""The settings of the `preprocessing` group."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal

from mibench.core.errors import InputError
from mibench.core.ranges import Count, Number, Positive, whole


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The `preprocessing` section, in seconds from the cue and in Hz. `conf/preprocessing/raw.yaml` explains it."""

    # Applied to each recording, with nothing learned.
    channels: Sequence[str] | None = None
    sfreq: Positive | None = None
    reference: Literal["average"] | None = None
    notch: Positive | None = None
    l_freq: Positive | None = None
    h_freq: Positive | None = None
    order: Annotated[int, whole(1, 16)] = 4
    causal: bool = False
    tmin: Number | None = 0.0
    tmax: Number | None = None
    baseline: Literal["mean", "start"] | None = None
    normalise: Literal["window", "recording"] | None = None
    # Applied within each fold.
    align: Literal["euclidean", "riemann"] | None = None
    window: Positive | None = None
    stride: Positive | None = None
    standardise: bool = False
    pca: Count | None = None
    ica: bool = False
    balance: bool = False

    def __post_init__(self) -> None:
        if self.l_freq and self.h_freq and self.l_freq >= self.h_freq:
            raise InputError(f"preprocessing.l_freq={self.l_freq} must be below preprocessing.h_freq={self.h_freq}.")
        if self.tmin is not None and self.tmax is not None and self.tmin >= self.tmax:
            raise InputError(f"preprocessing.tmin={self.tmin} must be before preprocessing.tmax={self.tmax}.")
        if self.stride and not self.window:
            raise InputError("preprocessing.stride needs preprocessing.window. Set both, in seconds.")

    def signal_settings(self) -> dict[str, Any]:
        """The settings that decide the trials; the others act after the split."""
        in_fold = {"align", "window", "stride", "standardise", "pca", "ica", "balance"}
        return {key: value for key, value in asdict(self).items() if key not in in_fold}

    def uses_test_signal(self) -> list[str]:
        """The steps that read a test subject's unlabelled signal beyond the trial being classified."""
        steps = [f"{self.align} alignment"] if self.align else []
        if self.normalise == "recording":
            steps.append("normalising per recording")
        return steps
