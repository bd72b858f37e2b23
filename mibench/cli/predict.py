"""`mibench predict`"""

import re
from argparse import Namespace
from pathlib import Path

import numpy as np

from mibench.cli import display
from mibench.cli.model_input import named_model
from mibench.core.errors import InputError, listing
from mibench.deployment.predicting import DEFAULT_STEP, TRAINED_ON, predict_files
from mibench.reporting.caveats import caveat_lines


def main(arguments: Namespace) -> int:
    overrides = [text for text in arguments.inputs if re.match(r"[\w.]+=", text) and not Path(text).exists()]
    files = [text for text in arguments.inputs if text not in overrides]
    if arguments.step is not None and not arguments.sliding:
        raise InputError("--step applies only with --sliding. Add that.")
    _protect(arguments.output)
    with display.working():
        step = (DEFAULT_STEP if arguments.step is None else arguments.step) if arguments.sliding else None
        model = named_model(arguments)
        predictions = predict_files(model, files, overrides, step)
    predictions.write(arguments.output)
    display.show(f"Wrote {len(predictions)} predictions to {arguments.output}")
    is_seen = predictions.columns.get(TRAINED_ON, np.zeros(len(predictions), dtype=bool))
    if (new := (predictions.y >= 0) & ~is_seen).any():
        whose = " of the other files" if is_seen.any() else ""
        display.show(f"Accuracy on the {new.sum()} labelled cues{whose}: {predictions.correct[new].mean():.3f}")
    if is_seen.any():
        names = listing(dict.fromkeys(predictions.columns["file"][is_seen].tolist()), 5)
        display.warn(
            f"The model was trained on {names}. Its answers there say nothing of new trials, so none is scored."
        )
    for line in caveat_lines(caveat for caveat in model.manifest.caveats if caveat.is_invalid):
        display.warn(f"{line} (This is of the model's training data.)")
    return 0


def _protect(output: Path) -> None:
    """Refuse to replace anything but earlier output of this command, such as a recording or a run's predictions."""
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            header = file.readline(10_000).rstrip()
        if not (header.startswith(b"subject,session,run,trial,fold,") and header.endswith(b",file")):
            raise InputError(f"{output} exists, and `mibench predict` did not write it. Choose another --output.")
