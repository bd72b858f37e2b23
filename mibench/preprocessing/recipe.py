"""The settings of the `preprocessing` group."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mibench.core.errors import InputError, check_choice


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Times are in seconds from the cue, frequencies in Hz. `conf/preprocessing/raw.yaml` explains each."""

    # Applied to each recording, with nothing learned.
    channels: Sequence[str] | None = None
    sfreq: float | None = None
    reference: str | None = None
    notch: float | None = None
    l_freq: float | None = None
    h_freq: float | None = None
    order: int = 4
    causal: bool = False
    tmin: float | None = 0.0
    tmax: float | None = None
    baseline: str | None = None
    normalise: str | None = None
    # Applied within each fold.
    align: str | None = None
    window: float | None = None
    stride: float | None = None
    standardise: bool = False
    pca: int | None = None
    ica: bool = False
    balance: bool = False

    def __post_init__(self) -> None:
        options = {
            "reference": ["average"],
            "baseline": ["mean", "start"],
            "normalise": ["window", "recording"],
            "align": ["euclidean", "riemann"],
        }
        for key, choices in options.items():
            if getattr(self, key) is not None:
                check_choice(f"preprocessing.{key}", getattr(self, key), [*choices, "null"])
        if self.l_freq and self.h_freq and self.l_freq >= self.h_freq:
            raise InputError(f"preprocessing.l_freq={self.l_freq} must be below preprocessing.h_freq={self.h_freq}.")
        if self.tmin is not None and self.tmax is not None and self.tmin >= self.tmax:
            raise InputError(f"preprocessing.tmin={self.tmin} must be before preprocessing.tmax={self.tmax}.")
        if self.stride and not self.window:
            raise InputError("preprocessing.stride needs preprocessing.window. Set both, in seconds.")

    def signal_settings(self) -> dict[str, Any]:
        """The settings that decide the trials; the others act after the split."""
        in_fold = {"align", "window", "stride", "standardise", "pca", "ica", "balance"}
        return {key: value for key, value in vars(self).items() if key not in in_fold}

    def uses_test_signal(self) -> list[str]:
        """The steps that read a test subject's unlabelled signal beyond the trial being classified."""
        steps = [f"{self.align} alignment"] if self.align else []
        return steps + (["normalising per recording"] if self.normalise == "recording" else [])
