"""Helpers for the commands that take a saved model: they open it, and parse their files and decision settings."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from mibench.cli import display
from mibench.cli.folder_inputs import is_override
from mibench.config.sources import user_folder
from mibench.core import shell
from mibench.core.provenance import folder_with_provenance
from mibench.core.stored_code import stored_code_in_use
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.reporting.caveats import caveat_lines
from mibench.runs.model_code import use_code_of_model
from mibench.runs.saved_model import SavedModel, foreign_targets, open_model


def open_model_argument(arguments: Namespace) -> SavedModel:
    """Open the model that the command names. With `--trust`, the user's own modules are made importable first."""
    if arguments.trust:
        user_folder(arguments.config_dir)
        use_code_of_model(arguments.model)
    return open_model(arguments.model, trust=arguments.trust)


def model_words(model: SavedModel, config_dir: Path | None) -> str:
    """Return the words with which a further command opens this model."""
    words = [str(model.path)]
    if foreign_targets(model.config):
        # A calibrated model stores no code, and needs that of the model from which it was made.
        config_dir = config_dir or (None if folder_with_provenance(model.path.absolute()) else stored_code_in_use())
        words += ["--trust", *(["--config-dir", str(config_dir)] if config_dir else [])]
    return " ".join(map(shell.word, words))


def files_and_overrides(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Split the arguments into files and Hydra overrides."""
    overrides = list(filter(is_override, words))
    return [text for text in words if text not in overrides], overrides


def given_decision_settings(arguments: Namespace) -> dict[str, Any]:
    """Return those fields of `DecisionSettings` that the user set with a flag."""
    return {one.name: value for one in fields(DecisionSettings) if (value := getattr(arguments, one.name)) is not None}


def warn_of_invalid_caveats(model: SavedModel, say: Callable[[str], None] = display.warn) -> None:
    """Repeat the caveats of level `invalid` that were found when the model was trained or calibrated."""
    scores = filter(None, (one.held_out for one in model.manifest.calibrations))
    # Calibrating on training files invalidates only the calibration's score, and not the model.
    calibration_caveats = [caveat for score in scores for caveat in score.caveats if caveat.code != "trained_on"]
    for caveats, origin in ((model.manifest.caveats, "training"), (calibration_caveats, "calibration")):
        for line in caveat_lines(caveat for caveat in caveats if caveat.is_invalid):
            say(f"{line} (This is a caveat of the model's {origin} data.)")
