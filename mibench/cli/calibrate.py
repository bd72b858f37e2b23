"""`mibench calibrate`: adapts a saved model to one person, and prints the held-out score."""

from argparse import Namespace

from mibench.cli import display, summaries
from mibench.cli.folder_inputs import folders_and_settings, output_dir
from mibench.cli.model_input import files_and_overrides, model_words, open_model_argument, warn_of_invalid_caveats
from mibench.config.overrides import key_of
from mibench.core.errors import counted, suggest
from mibench.deployment.calibrate import calibrate_model
from mibench.reporting import tables
from mibench.runs.saved_model import HeldOutScore


def main(arguments: Namespace) -> int:
    files, overrides = files_and_overrides(arguments.inputs)
    own = [text for text in overrides if suggest(key_of(text), ["output_dir"])]  # A misspelt one gets the right name.
    _, settings = folders_and_settings(own, ["output_dir"])
    overrides = [text for text in overrides if text not in own]
    if arguments.output and "output_dir" in settings:
        display.warn(f"--output {arguments.output} is ignored: output_dir={settings['output_dir']} names the folder.")
    with display.working():
        base_model = open_model_argument(arguments)
        model = calibrate_model(base_model, files, overrides, output_dir(settings) or arguments.output)
    calibration = model.manifest.calibrations[-1]
    display.show(model.manifest.name, "bold")
    display.show(
        f"Fitted to {counted(calibration.n_labelled, 'labelled trial')} in {counted(len(calibration.files), 'file')}; "
        f"{calibration.seconds:.0f} s of signal in all."
    )
    if calibration.held_out:
        _show_score(calibration.held_out)
    for note in calibration.notes:
        display.warn(note)
    warn_of_invalid_caveats(base_model)
    display.show(f"Model: {model.path}")
    display.show(
        f"Next:  mibench live {model_words(model, arguments.config_dir)}   (or --replay FILE, or mibench predict)"
    )
    return 0


def _show_score(score: HeldOutScore) -> None:
    metrics = score.metrics
    display.show(f"The trials were split into {score.n_folds} consecutive parts, and each was held out in turn.\n")
    cells = {
        "held-out accuracy": tables.number(metrics.accuracy),
        "95% interval": tables.interval(metrics.accuracy_low, metrics.accuracy_high),
        "chance": tables.number(score.chance),
        "before calibrating": tables.number(score.accuracy_before),
    }
    display.print_table(list(cells), [list(cells.values())])
    display.show()
    if score.beats_chance:
        display.show("It beats chance: the whole interval lies above it.")
    elif not any(caveat.is_invalid for caveat in score.caveats):
        display.warn(
            "It does not beat chance: the interval does not lie above it. Record more trials, and check the signal."
        )
    summaries.show_caveat_lines([*score.caveats, *score.model_caveats])
