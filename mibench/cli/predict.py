"""`mibench predict`: applies a saved model to recordings, and writes the predictions as CSV."""

from argparse import Namespace
from pathlib import Path

from mibench.cli import display, summaries
from mibench.cli.model_input import (
    files_and_overrides,
    given_decision_settings,
    model_words,
    open_model_argument,
    warn_of_invalid_caveats,
)
from mibench.core import shell
from mibench.core.errors import InputError, counted
from mibench.deployment.predict import predict_files, trained_on_warning
from mibench.deployment.scoring import check_can_store, store_score
from mibench.deployment.stream.cue_scores import CueScores
from mibench.deployment.stream.sliding import predict_sliding
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.evaluation.result import FEW_SUBJECTS, Result, has_few_subjects, with_mark
from mibench.evaluation.stored import score_folder
from mibench.reporting import tables


def main(arguments: Namespace) -> int:
    files, overrides = files_and_overrides(arguments.inputs)
    given_settings = given_decision_settings(arguments)
    if given_settings and not arguments.sliding:
        raise InputError(f"--{next(iter(given_settings))} applies only with --sliding. Add that.")
    _check_can_overwrite(arguments.output)
    check_can_store(folder := score_folder(arguments.output))
    settings = DecisionSettings(**given_settings)
    flags = settings.flags() if arguments.sliding else []
    with display.working():
        model, cues = open_model_argument(arguments), None
        words = shell.line([*arguments.inputs, *flags, "--output", str(arguments.output)])
        command = f"mibench predict {model_words(model, arguments.config_dir)} {words}"
        if arguments.sliding:
            predictions, score, cues = predict_sliding(model, files, overrides, settings, command)
        else:
            predictions, score = predict_files(model, files, overrides, command)
    predictions.write(arguments.output)
    store_score(score, folder)
    display.show(f"Wrote {counted(len(predictions), 'prediction')} to {arguments.output}")
    trained_on = trained_on_warning(predictions)
    if score:
        _show_score(score.result, "of the other files" if trained_on else "", is_sliding=arguments.sliding)
    if cues:
        _show_cue_scores(cues)
    if score:
        summaries.show_caveat_lines(score.result.caveats)
    if trained_on:
        display.warn(trained_on)
    warn_of_invalid_caveats(model)
    if score:
        display.show(f"Score: {folder} (for mibench compare and mibench report)")
    return 0


def _show_score(result: Result, whose: str, *, is_sliding: bool) -> None:
    cues = " ".join(filter(None, [counted(result.n_trials, "labelled cue"), whose]))
    opening = "Accuracy of the last decision in each trial, on" if is_sliding else "Accuracy on"
    display.show(with_mark(f"{opening} the {cues}: {result.metrics.accuracy:.3f}\n", result.mark))
    display.print_table(*tables.run_table(result))
    display.show()
    if result.n_subjects > 1:
        display.print_table(*tables.subject_table(result, with_chance=True))
        display.show(f"\n{FEW_SUBJECTS}" if has_few_subjects(result.n_subjects) else "")


def _show_cue_scores(cues: CueScores) -> None:
    display.show(f"Accuracy over time since the cue, on {counted(cues.n_cues, 'cue')}; chance is {cues.chance:.3f}:")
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
    if output.is_dir():
        raise InputError(f"{output} is a folder. Give --output the name of a file, such as out.csv.")
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            header = file.readline(10_000).rstrip()
        if not (header.startswith(b"subject,session,run,trial,fold,") and header.endswith(b",file")):
            raise InputError(f"{output} exists, and `mibench predict` did not write it. Choose another --output.")
