"""`mibench predict`"""

import re
from argparse import Namespace
from pathlib import Path

from mibench.cli import display
from mibench.cli.model_input import named_model
from mibench.core.errors import InputError
from mibench.deployment.predicting import DEFAULT_STEP, predict_files


def main(arguments: Namespace) -> int:
    overrides = [text for text in arguments.inputs if re.match(r"[\w.]+=", text) and not Path(text).exists()]
    files = [text for text in arguments.inputs if text not in overrides]
    if arguments.step is not None and not arguments.sliding:
        raise InputError("--step applies only with --sliding. Add that.")
    _protect(arguments.output)
    with display.working():
        step = (DEFAULT_STEP if arguments.step is None else arguments.step) if arguments.sliding else None
        predictions = predict_files(named_model(arguments), files, overrides, step)
    predictions.write(arguments.output)
    display.show(f"Wrote {len(predictions)} predictions to {arguments.output}")
    if (known := predictions.y >= 0).any():
        display.show(f"Accuracy on the {known.sum()} labelled cues: {predictions.correct[known].mean():.3f}")
    return 0


def _protect(output: Path) -> None:
    """Refuse to replace anything but earlier output of this command, such as a recording or a run's predictions."""
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            header = file.readline(10_000).rstrip()
        if not (header.startswith(b"subject,session,run,trial,fold,") and header.endswith(b",file")):
            raise InputError(f"{output} exists, and `mibench predict` did not write it. Choose another --output.")
