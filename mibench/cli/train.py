"""`mibench train`: fits and saves one model, and prints its validation accuracy."""

from argparse import Namespace
from collections.abc import Sequence

from mibench.cli import display, inputs, summaries
from mibench.cli.model_input import model_words
from mibench.core.errors import counted
from mibench.deployment.train import train_model
from mibench.models.continuous import idle_classes
from mibench.runs.saved_model import StreamFacts


def main(arguments: Namespace) -> int:
    with display.working():
        model = train_model(inputs.request(arguments))
    manifest, trial_format = model.manifest, model.manifest.input
    display.show(manifest.name, "bold")
    display.show(
        f"Trained on {manifest.n_trials} trials of {counted(manifest.n_subjects, 'subject')}: "
        f"{counted(len(trial_format.ch_names), 'channel')} at {trial_format.sfreq:g} Hz; "
        f"classes {', '.join(manifest.classes)}."
    )
    display.show(f"Validation accuracy {manifest.validation.accuracy:.3f}. For a test score, use `mibench run`.")
    if stream := manifest.stream:
        display.show(_stream_sentence(stream, manifest.classes))
    summaries.show_caveats([manifest])
    display.show(f"Model: {model.path}")
    display.show(f"Next:  mibench predict {model_words(model, arguments.config_dir)} FILE --output predictions.csv")
    if manifest.stream:
        display.show("       mibench calibrate fits it to one person, and mibench live decodes a stream.")
    return 0


def _stream_sentence(stream: StreamFacts, classes: Sequence[str]) -> str:
    opening = f"For streams, on validation windows of {stream.window:.3g} s: {stream.window_accuracy:.3f} for the class"
    if stream.gate_accuracy is not None:
        return f"{opening}, and {stream.gate_accuracy:.3f} for imagery against rest."
    if idle := idle_classes(classes):
        return f"{opening}. Its idle state is the class {idle[0]}."
    return f"{opening}. The data has too little rest between trials, so it has no idle state."
