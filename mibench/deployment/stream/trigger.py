"""Turns a stream's probabilities into commands, with a threshold and a dwell time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from mibench.core.errors import InputError, check_choice
from mibench.models.continuous import idle_classes

DEFAULT_STEP, DEFAULT_THRESHOLD, DEFAULT_DWELL = 0.25, 0.65, 0.5
# No command is given while the probability of rest is above this. It exceeds a half, so that a gate at chance level
# blocks no commands.
_IDLE_THRESHOLD = 0.55


@dataclass(frozen=True, kw_only=True)
class DecisionSettings:
    """How often a stream makes a decision, and when that becomes a command. Each field is a command-line flag."""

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

    def flags(self) -> list[str]:
        """Return the flags with which `mibench predict` uses these settings."""
        return ["--sliding", *(f"--{name}={value}" for name, value in vars(self).items() if value is not None)]

    def idle_among(self, classes: Sequence[str]) -> list[str]:
        """Return the classes that give no command: the one that `--idle` names, or else those named like rest."""
        return idle_classes(classes) if self.idle is None else [self.idle]


class Trigger:
    """Gives one command when a class has stayed at or above the threshold for the dwell time.

    The same command is not given again until that class has been interrupted, such as by rest or by another class.
    """

    def __init__(self, settings: DecisionSettings, classes: Sequence[str]) -> None:
        self._settings, self._idle_classes = settings, settings.idle_among(classes)
        self.reset()

    def reset(self) -> None:
        self._candidate: str | None = None
        self._since, self._has_fired = 0.0, False

    def command(self, time: float, predicted: str, probability: float, idle: float | None) -> str | None:
        """Return the command for this step, if there is one. `idle` is the gate's probability of rest."""
        if probability < self._settings.threshold or predicted in self._idle_classes or (idle or 0) > _IDLE_THRESHOLD:
            self.reset()
            return None
        if predicted != self._candidate:
            self._candidate, self._since, self._has_fired = predicted, time, False
        # The tolerance of half a step is needed because decision times are rounded to whole samples.
        if self._has_fired or time - self._since < self._settings.dwell - self._settings.step / 2:
            return None
        self._has_fired = True
        return predicted
