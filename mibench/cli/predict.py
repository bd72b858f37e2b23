"""`mibench predict`: applies a saved model to recordings, and writes the predictions as CSV."""

from argparse import Namespace
from pathlib import Path

import numpy as np

from mibench.cli import display
from mibench.cli.model_input import (
    files_and_overrides,
    given_decision_settings,
    open_model_argument,
    warn_of_invalid_caveats,
)
from mibench.core.errors import InputError, counted, listing
from mibench.deployment.predict import TRAINED_ON, predict_files
from mibench.deployment.stream.cue_scores import CueScores
from mibench.deployment.stream.sliding import predict_sliding
from mibench.deployment.stream.trigger import DecisionSettings


def main(arguments: Namespace) -> int:
    files, overrides = files_and_overrides(arguments.inputs)
    given_settings = given_decision_settings(arguments)
    if given_settings and not arguments.sliding:
        raise InputError(f"--{next(iter(given_settings))} applies only with --sliding. Add that.")
    _check_can_overwrite(arguments.output)
    with display.working():
        model = open_model_argument(arguments)
        if arguments.sliding:
            predictions, cues = predict_sliding(model, files, overrides, DecisionSettings(**given_settings))
        else:
            predictions, cues = predict_files(model, files, overrides), None
    predictions.write(arguments.output)
    display.show(f"Wrote {counted(len(predictions), 'prediction')} to {arguments.output}")
    is_trained_on = predictions.columns.get(TRAINED_ON, np.zeros(len(predictions), dtype=bool))
    if (is_scored := (predictions.y >= 0) & ~is_trained_on).any():
        whose = " of the other files" if is_trained_on.any() else ""
        cued = counted(int(is_scored.sum()), "labelled cue")
        display.show(f"Accuracy on the {cued}{whose}: {predictions.correct[is_scored].mean():.3f}")
    if cues:
        _show_cue_scores(cues)
    if is_trained_on.any():
        names = listing(dict.fromkeys(predictions.columns["file"][is_trained_on].tolist()), 5)
        display.warn(
            f"The model was trained on {names}. Those predictions say nothing about new trials, so they are not scored."
        )
    warn_of_invalid_caveats(model)
    return 0


def _show_cue_scores(cues: CueScores) -> None:
    display.show(f"\nAccuracy over time since the cue, on {counted(cues.n_cues, 'cue')}; chance is {cues.chance:.3f}:")
    curve = cues.accuracy_over_time
    display.print_table([f"{delay:g} s" for delay in curve], [[f"{accuracy:.2f}" for accuracy in curve.values()]])
    display.show(f"\nCommands, at --threshold {cues.threshold:g} and --dwell {cues.dwell:g}:")
    display.show(f"  In trials: {cues.n_right} right, {cues.n_wrong} wrong, {cues.n_unanswered} unanswered.")
    if cues.seconds_to_decision is not None:
        display.show(f"  Time to a decision: {cues.seconds_to_decision:.2f} s from the cue (median).")
    rate = "too little rest to say" if cues.false_per_minute is None else f"{cues.false_per_minute:.1f} a minute"
    display.show(f"  False activations: {rate} ({cues.n_false} in {cues.rest_seconds:.0f} s of rest).")


def _check_can_overwrite(output: Path) -> None:
    """Refuse to overwrite a file that this command did not write, such as a recording or a run's predictions."""
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            header = file.readline(10_000).rstrip()
        if not (header.startswith(b"subject,session,run,trial,fold,") and header.endswith(b",file")):
            raise InputError(f"{output} exists, and `mibench predict` did not write it. Choose another --output.")
