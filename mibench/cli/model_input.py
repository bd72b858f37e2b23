"""From the arguments of the commands that take a saved model to that model, its files and its decision settings."""

import re
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from mibench.cli import display
from mibench.config.composing import user_folder
from mibench.deployment.saved import SavedModel, open_model
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.reporting.caveats import caveat_lines


def named_model(arguments: Namespace) -> SavedModel:
    if arguments.trust:
        user_folder(arguments.config_dir)
    return open_model(arguments.model, trust=arguments.trust)


def files_and_overrides(words: Sequence[str]) -> tuple[list[str], list[str]]:
    overrides = [text for text in words if re.match(r"[\w.]+=", text) and not Path(text).exists()]
    return [text for text in words if text not in overrides], overrides


def typed_decision_settings(arguments: Namespace) -> dict[str, Any]:
    return {one.name: value for one in fields(DecisionSettings) if (value := getattr(arguments, one.name)) is not None}


def warn_of_training(model: SavedModel, say: Callable[[str], None] = display.warn) -> None:
    scores = filter(None, (one.held_out for one in model.manifest.calibrations))
    # Files that were trained on spoil only the score of a calibration, and not the model.
    calibrated = [caveat for score in scores for caveat in score.caveats if caveat.code != "trained_on"]
    for caveats, origin in ((model.manifest.caveats, "training"), (calibrated, "calibration")):
        for line in caveat_lines(caveat for caveat in caveats if caveat.is_invalid):
            say(f"{line} (This is of the model's {origin} data.)")
