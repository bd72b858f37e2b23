"""`mibench live`: decodes an LSL stream or a replayed file, and writes each decision as a JSON line."""

import json
import math
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TextIO

from mibench.cli.live_display import panel
from mibench.cli.model_input import (
    files_and_overrides,
    given_decision_settings,
    open_model_argument,
    warn_of_invalid_caveats,
)
from mibench.core import progress
from mibench.core.errors import InputError, counted, listing
from mibench.deployment.live import lsl
from mibench.deployment.live.channels import stream_dataset
from mibench.deployment.live.chunks import Chunk, replay_chunks
from mibench.deployment.live.session import decode_live
from mibench.deployment.stream.decoder import check_can_stream, streaming_advice, warm_up
from mibench.deployment.stream.trigger import DecisionSettings
from mibench.runs.saved_model import SavedModel

_DEFAULT_STEP = 1 / 16  # seconds


def main(arguments: Namespace) -> int:
    overrides = _check_arguments(arguments)
    model = open_model_argument(arguments)
    settings = DecisionSettings(**{"step": _DEFAULT_STEP} | given_decision_settings(arguments))
    check_can_stream(model, settings)
    n_decisions, n_commands, max_lag = 0, 0, 0.0
    with ExitStack() as stack:
        show = stack.enter_context(panel(settings))
        for line in streaming_advice(model):
            progress.say(line)
        warn_of_invalid_caveats(model, progress.say)
        warm_up(model, settings)
        chunks, outlet = _open_source(model, arguments, overrides), None
        if arguments.outlet:
            outlet = lsl.Outlet(lsl.open_lsl(on_network=arguments.network), model.manifest.classes, settings.step)
            progress.say(f"Publishing the stream '{lsl.OUTLET_NAME}'. Anyone on the network can read it.")
        file = None
        with suppress(KeyboardInterrupt):
            for report in decode_live(model, settings, chunks, arguments.seconds):
                if outlet:
                    outlet.send(report)
                file = file or _open_output(arguments.output, stack)
                print(json.dumps(report.as_json()), file=file, flush=True)
                show(report)
                n_decisions += 1
                n_commands += bool(report.decision.command)
                max_lag = max(max_lag, report.lag)
        where = f" to {file.name}" if file not in (None, sys.stdout) else ""
        progress.say(
            f"Wrote {counted(n_decisions, 'decision')}{where}, with {counted(n_commands, 'command')}. "
            f"The longest lag was {max_lag:.3f} s."
        )
    return 0


def _check_arguments(arguments: Namespace) -> list[str]:
    """Refuse flags that are wrong or that conflict, and return the overrides."""
    files, overrides = files_and_overrides(arguments.inputs)
    if files:
        raise InputError(f"live reads a stream, not {listing(files)}. To play a file, write --replay {files[0]}.")
    if arguments.replay is None and arguments.speed is not None:
        raise InputError("--speed applies only with --replay FILE. Add that.")
    stream_flags = {"--stream": arguments.stream, "--wait": arguments.wait}
    stream_flags["--network"] = (arguments.network and not arguments.outlet) or None
    if arguments.replay is not None and (
        refused := [flag for flag, value in stream_flags.items() if value is not None]
    ):
        raise InputError(f"{listing(refused)} applies to a live stream, and not with --replay. Leave one out.")
    for flag in ("speed", "wait", "seconds"):
        if (value := getattr(arguments, flag)) is not None and not (math.isfinite(value) and value >= 0):
            raise InputError(f"--{flag} {value} must be a number from 0.")
    if arguments.output and arguments.output.exists():
        raise InputError(f"{arguments.output} exists, and a live session cannot be repeated. Choose another --output.")
    return overrides


def _open_source(model: SavedModel, arguments: Namespace, overrides: list[str]) -> Iterator[Chunk]:
    """Return the chunks of the replayed file, or of the LSL stream."""
    if arguments.replay is not None:
        is_real_time = sys.stderr.isatty() or arguments.outlet
        return replay_chunks(
            model, arguments.replay, overrides, float(is_real_time) if arguments.speed is None else arguments.speed
        )
    dataset, pylsl = stream_dataset(overrides), lsl.open_lsl(on_network=arguments.network)
    return lsl.Inlet(pylsl, model, dataset, arguments.stream, arguments.wait, arguments.network).chunks()


def _open_output(output: Path | None, stack: ExitStack) -> TextIO:
    """Open the file for the JSON lines.

    The default is standard output. If that is a terminal, which shows the probability bars, it is a new file instead.
    """
    if output is None and not sys.stdout.isatty():
        return sys.stdout
    output = output or Path(time.strftime("decisions-%Y%m%d-%H%M%S.jsonl"))
    output.parent.mkdir(parents=True, exist_ok=True)
    return stack.enter_context(output.open("x", encoding="utf-8"))
