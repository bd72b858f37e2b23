"""The settings of the `preprocessing` group."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal

from mibench.core.components import Component, Section, named_components
from mibench.core.errors import InputError, listing
from mibench.core.ranges import Count, Number, Positive, whole

RUNNING_ALIGNMENT = "running alignment, by what came before each trial"
_REST_SECONDS = 2.0
# These signal steps combine the channels of each sample by a fixed matrix. Any other may read the whole recording.
_SPATIAL_FILTERS = ("mibench.preprocessing.signal.laplacian.SurfaceLaplacian",)


@dataclass(frozen=True, kw_only=True)
class PreprocessingConfig:
    """The `preprocessing` section, in seconds from the cue and in Hz. `conf/preprocessing/raw.yaml` explains it."""

    # Each function of an MNE Raw by its name. They are applied to each recording first, in this order.
    signal: Section | None = None
    # These are applied to each recording, and learn nothing. Only `normalise=window` is applied within the fold.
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
    # These are applied within each fold.
    align: Literal["euclidean", "riemann", "running"] | None = None
    window: Positive | None = None
    stride: Positive | None = None
    stream: Positive | None = None
    steps: Section | None = None  # Each scikit-learn transformer by its name, in order.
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
        if self.stream and self.looks_ahead:
            raise InputError(
                "preprocessing.stream trains for a live signal, whose future no filter can read. "
                "Set preprocessing.causal=true, or preprocessing.stream=null."
            )
        if self.stream and self.normalise == "recording":
            raise InputError(
                "preprocessing.normalise=recording needs a whole recording, which a stream never has. "
                "Use preprocessing.align=running in its place, or set preprocessing.stream=null."
            )

    @property
    def signal_steps(self) -> dict[str, Component]:
        return named_components(self.signal, "preprocessing.signal")

    @property
    def fitted_steps(self) -> dict[str, Component]:
        return named_components(self.steps, "preprocessing.steps")

    @property
    def whole_recording_steps(self) -> list[str]:
        """The keys of the signal steps whose output at one time may depend on the rest of the recording."""
        steps = self.signal_steps.items()
        return [f"preprocessing.signal.{name}" for name, step in steps if step.target not in _SPATIAL_FILTERS]

    @property
    def looks_ahead(self) -> bool:
        """Whether there is a zero-phase filter, whose output depends on later samples."""
        return not self.causal and bool(self.l_freq or self.h_freq or self.notch)

    def passband(self, sfreq: float) -> tuple[float, float]:
        """Return the lowest and the highest frequency that are left in a signal of this rate."""
        return self.l_freq or 0.0, min(self.h_freq or sfreq, (self.sfreq or sfreq) / 2)

    @property
    def rest_seconds(self) -> float:
        """The most seconds before each cue that are kept as rest. It is 0 if no step needs a rest."""
        return max(_REST_SECONDS, self.stream or 0) if self.stream or self.align == "running" else 0.0

    @property
    def is_live(self) -> bool:
        """Whether these settings are meant for a live signal, so that even the resampling must be causal."""
        return bool(self.rest_seconds) and not self.looks_ahead

    def signal_settings(self) -> dict[str, Any]:
        """Return the settings that decide how trials are filtered and cut. The others act after the split."""
        in_fold = {"align", "window", "stride", "stream", "steps", "standardise", "pca", "ica", "balance"}
        settings = {key: value for key, value in asdict(self).items() if key not in in_fold}
        # The steps are given as a list, because their order matters and a hash sorts the keys of a mapping.
        signal = [[name, step.section()] for name, step in self.signal_steps.items()]
        return settings | {"rest": self.rest_seconds, "signal": signal}

    def uses_test_signal(self) -> list[str]:
        """Name the steps that read a test subject's unlabelled signal beyond the trial being classified."""
        steps = [f"{self.align} alignment"] if self.align else []
        if self.align == "running":
            steps = [RUNNING_ALIGNMENT]
        if self.normalise == "recording":
            steps.append("normalising per recording")
        if keys := self.whole_recording_steps:
            steps.append(f"{listing(keys)}, given each whole recording")
        return steps
