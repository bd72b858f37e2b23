"""`mibench live`"""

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
from mibench.cli.model_input import files_and_overrides, named_model, typed_decision_settings, warn_of_training
from mibench.core import progress
from mibench.core.errors import InputError, counted, listing
from mibench.deployment.live import lsl
from mibench.deployment.live.channels import stream_keys
from mibench.deployment.live.chunks import Chunk, replayed
from mibench.deployment.live.session import decode_live
from mibench.deployment.saved import SavedModel
from mibench.deployment.stream.decoder import advice_on, check_can_stream, warm_up
from mibench.deployment.stream.trigger import DecisionSettings

_STEP = 1 / 16  # seconds


def main(arguments: Namespace) -> int:
    overrides = _checked(arguments)
    model, settings = named_model(arguments), DecisionSettings(**{"step": _STEP} | typed_decision_settings(arguments))
    check_can_stream(model, settings)
    count, commands, worst = 0, 0, 0.0
    with ExitStack() as stack:
        show = stack.enter_context(panel(settings))
        for line in advice_on(model):
            progress.say(line)
        warn_of_training(model, progress.say)
        warm_up(model, settings)
        chunks, outlet = _source(model, arguments, overrides), None
        if arguments.outlet:
            outlet = lsl.Outlet(lsl.open_lsl(on_network=arguments.network), model.manifest.classes, settings.step)
            progress.say(f"Publishing the stream '{lsl.OUTLET_NAME}'. Anyone on the network can read it.")
        file = None
        with suppress(KeyboardInterrupt):
            for report in decode_live(model, settings, chunks, arguments.seconds):
                if outlet:
                    outlet.send(report)
                file = file or _opened(arguments.output, stack)
                print(json.dumps(report.line()), file=file, flush=True)
                show(report)
                count, commands, worst = count + 1, commands + bool(report.decision.command), max(worst, report.lag)
        where = f" to {file.name}" if file not in (None, sys.stdout) else ""
        progress.say(
            f"Wrote {counted(count, 'decision')}{where}, with {counted(commands, 'command')}. "
            f"The longest lag was {worst:.3f} s."
        )
    return 0


def _checked(arguments: Namespace) -> list[str]:
    """The overrides, once the flags are known to fit together."""
    files, overrides = files_and_overrides(arguments.inputs)
    if files:
        raise InputError(f"live reads a stream, not {listing(files)}. To play a file, write --replay {files[0]}.")
    if arguments.replay is None and arguments.speed is not None:
        raise InputError("--speed applies only with --replay FILE. Add that.")
    of_streams = {"--stream": arguments.stream, "--wait": arguments.wait}
    of_streams["--network"] = (arguments.network and not arguments.outlet) or None
    if arguments.replay is not None and (stray := [flag for flag, value in of_streams.items() if value is not None]):
        raise InputError(f"{listing(stray)} applies to a live stream, and not with --replay. Leave one out.")
    for flag in ("speed", "wait", "seconds"):
        if (value := getattr(arguments, flag)) is not None and not (math.isfinite(value) and value >= 0):
            raise InputError(f"--{flag} {value} must be a number from 0.")
    if arguments.output and arguments.output.exists():
        raise InputError(f"{arguments.output} exists, and a live session cannot be repeated. Choose another --output.")
    return overrides


def _source(model: SavedModel, arguments: Namespace, overrides: list[str]) -> Iterator[Chunk]:
    if arguments.replay is not None:
        is_watched = sys.stderr.isatty() or arguments.outlet
        return replayed(
            model, arguments.replay, overrides, float(is_watched) if arguments.speed is None else arguments.speed
        )
    keys, pylsl = stream_keys(overrides), lsl.open_lsl(on_network=arguments.network)
    return lsl.Inlet(pylsl, model, keys, arguments.stream, arguments.wait, arguments.network).chunks()


def _opened(output: Path | None, stack: ExitStack) -> TextIO:
    """Where the lines go: a terminal has the bars, so there they go to a file."""
    if output is None and not sys.stdout.isatty():
        return sys.stdout
    output = output or Path(time.strftime("decisions-%Y%m%d-%H%M%S.jsonl"))
    output.parent.mkdir(parents=True, exist_ok=True)
    return stack.enter_context(output.open("x", encoding="utf-8"))
