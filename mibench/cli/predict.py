"""`mibench predict`"""

from __future__ import annotations

import re
from pathlib import Path

from mibench.cli import options
from mibench.core.errors import InputError

_EXAMPLES = """examples:
  mibench predict MODEL_DIR session2.edf --output out.csv
  mibench predict MODEL_DIR OpenBCI-RAW.txt 'dataset.classes={left_hand:[1],right_hand:[2]}' --output out.csv
  mibench predict MODEL_DIR uncued.xdf --sliding --output out.csv"""


def main(argv: list[str]) -> int:
    parser = options.new_parser("predict", "Apply a saved model to new recordings.", _EXAMPLES)
    options.add_model_arguments(parser)
    parser.add_argument(
        "inputs", nargs="+", metavar="FILE", help="recordings or folders, and dataset.* keys to read them"
    )
    parser.add_argument("--output", "-o", type=Path, default=Path("predictions.csv"), help="default: predictions.csv")
    parser.add_argument("--sliding", action="store_true", help="a causal prediction per step, in place of one per cue")
    parser.add_argument("--step", type=float, metavar="SECONDS", help="the step of --sliding; default: 0.25")
    arguments = options.parse(parser, argv)
    overrides = [text for text in arguments.inputs if re.match(r"[\w.]+=", text) and not Path(text).exists()]
    files = [text for text in arguments.inputs if text not in overrides]
    if arguments.step is not None and not arguments.sliding:
        raise InputError("--step applies only with --sliding. Add that.")
    _protect(arguments.output)

    from mibench.cli import display
    from mibench.workflows.prediction import predict_files

    with display.working():
        step = (0.25 if arguments.step is None else arguments.step) if arguments.sliding else None
        predictions = predict_files(options.model(arguments), files, overrides, step)
    predictions.write(arguments.output)
    display.show(f"Wrote {len(predictions)} predictions to {arguments.output}")
    if (known := predictions.y >= 0).any():
        display.show(f"Accuracy on the {known.sum()} labelled cues: {predictions.correct[known].mean():.3f}")
    return 0


def _protect(output: Path) -> None:
    """Earlier output of this command may be replaced. A recording, or a run's predictions, may not."""
    if output.is_file() and output.stat().st_size:
        with output.open("rb") as file:
            header = file.readline(10_000).rstrip()
        if not (header.startswith(b"subject,session,run,trial,fold,") and header.endswith(b",file")):
            raise InputError(f"{output} exists, and `mibench predict` did not write it. Choose another --output.")
