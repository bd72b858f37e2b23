"""The `mibench` command: picks the subcommand, and turns errors into messages and exit codes."""

from __future__ import annotations

import atexit
import gc
import importlib
import io
import os
import signal
import sys
import warnings
from types import FrameType

import mibench
from mibench.core.errors import FORBIDDEN_PATH, InputError, RunError, describe, suggest
from mibench.core.threads import GC_THRESHOLD, SINGLE_THREAD_ENVIRONMENT

COMMANDS = {
    "run": "evaluate a model under a protocol and log it to MLflow; -m sweeps",
    "list": "show every choice of every group",
    "ui": "open the MLflow UI on the store that run wrote",
    "inspect": "show what a dataset holds, before any training",
    "audit": "run controls that show what a score rests on",
    "compare": "rank runs, with paired statistics",
    "report": "write one HTML page for a run",
    "reproduce": "run a paper's table beside ours",
    "train": "fit a model on all the data and save it",
    "predict": "apply a saved model to new recordings",
    "export": "write a saved model as ONNX, or log it to MLflow",
    "upload": "log finished runs to MLflow",
    "cache": "show or prune the cache",
}


def _usage() -> str:
    commands = "\n".join(f"  {name:<10} {summary}" for name, summary in COMMANDS.items())
    return (
        "usage: mibench COMMAND [ARGUMENTS]\n\nMotor-imagery EEG experiments with scores you can believe.\n\n"
        f"commands:\n{commands}\n\n"
        "example:\n  mibench run model=convnet_luelm dataset=eegmmi dataset.subjects=1-20\n\n"
        "`mibench COMMAND --help` says more."
    )


def _interrupt(signal_number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _dispatch(arguments: list[str]) -> int:
    command = arguments[0] if arguments else "--help"
    if command in ("-h", "--help", "help", "--version"):
        print(f"mibench {mibench.__version__}" if command == "--version" else _usage())
        return 0
    if command not in COMMANDS:
        hint = f" Did you mean 'mibench run {command}'?" if "=" in command else suggest(command, COMMANDS)
        raise InputError(f"'{command}' is not a command.{hint} `mibench --help` lists them.")
    return importlib.import_module(f"mibench.cli.{command}").main(arguments[1:])


def main(argv: list[str] | None = None) -> int:
    if argv is None:  # the process is ours
        os.environ.update(SINGLE_THREAD_ENVIRONMENT)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # a console need not have every letter of a name
        gc.set_threshold(GC_THRESHOLD)
        atexit.register(gc.freeze)  # spares the last collection, which takes a second after a run
        signal.signal(signal.SIGTERM, _interrupt)
        if not sys.warnoptions:
            warnings.simplefilter("ignore")
            os.environ["PYTHONWARNINGS"] = "ignore"
    try:
        return _dispatch(sys.argv[1:] if argv is None else argv)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, RunError, OSError, MemoryError) as error:
        print(f"mibench: error: {describe(error)}", file=sys.stderr)
        return 2 if isinstance(error, InputError) or getattr(error, "errno", None) in FORBIDDEN_PATH else 1
    except KeyboardInterrupt:
        print("mibench: interrupted. Finished folds are kept, and the same command resumes.", file=sys.stderr)
        return 1
