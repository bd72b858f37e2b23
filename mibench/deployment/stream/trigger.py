"""From a stream's probabilities to commands: a class that stays likely enough for long enough."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mibench.core.errors import InputError, check_choice
from mibench.models.continuous import idle_classes

DEFAULT_STEP, DEFAULT_THRESHOLD, DEFAULT_DWELL = 0.25, 0.65, 0.5
_AT_REST = 0.55  # above a half, so that a gate that knows nothing holds nothing back


@dataclass(frozen=True, kw_only=True)
class DecisionSettings:
    """How often a stream decides, and what makes a command. Each is the flag of that name."""

    step: float = DEFAULT_STEP  # seconds
    threshold: float = DEFAULT_THRESHOLD
    dwell: float = DEFAULT_DWELL  # seconds
    idle: str | None = None  # the class that stands for doing nothing, if its name does not say so

    def check(self, classes: Sequence[str], sfreq: float) -> None:
        if not (math.isfinite(self.step) and self.step * sfreq >= 1):
            raise InputError(f"--step {self.step} must be at least one sample, {1 / sfreq:g} s.")
        if not (math.isfinite(self.threshold) and 1 / len(classes) <= self.threshold < 1):
            raise InputError(
                f"--threshold {self.threshold} must be a probability, from {1 / len(classes):.2g} to below 1."
            )
        if not (math.isfinite(self.dwell) and self.dwell >= 0):
            raise InputError(f"--dwell {self.dwell} must be a time in seconds, from 0.")
        if self.idle is not None:
            check_choice("--idle", self.idle, classes)

    def idle_among(self, classes: Sequence[str]) -> list[str]:
        return idle_classes(classes) if self.idle is None else [self.idle]


class Trigger:
    """Gives a command once when a class has held for the dwell time, and again only after it has let go."""

    def __init__(self, settings: DecisionSettings, classes: Sequence[str]) -> None:
        self._settings, self._idle = settings, settings.idle_among(classes)
        self.release()

    def release(self) -> None:
        self._held: str | None = None
        self._since, self._has_fired = 0.0, False

    def command(self, time: float, predicted: str, probability: float, idle: float | None) -> str | None:
        if probability < self._settings.threshold or predicted in self._idle or (idle or 0) > _AT_REST:
            self.release()
            return None
        if predicted != self._held:
            self._held, self._since, self._has_fired = predicted, time, False
        # Half a step of slack, since steps fall on whole samples.
        if self._has_fired or time - self._since < self._settings.dwell - self._settings.step / 2:
            return None
        self._has_fired = True
        return predicted
