"""The `mibench` command: picks the subcommand, and turns errors into messages and exit codes."""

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
from mibench.cli.syntax import COMMANDS, parse, usage
from mibench.core.errors import UNUSABLE_PATH_ERRNOS, InputError, RunError, describe, printable, suggest
from mibench.core.shell import without_single_quotes
from mibench.core.stored_code import use_stored_code
from mibench.core.threads import SINGLE_THREAD_ENVIRONMENT, tune_process
from mibench.core.tracebacks import users_traceback

_COMMANDS_WITH_FOLDS = ("run", "audit", "reproduce")


def _interrupt(signal_number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _dispatch(arguments: list[str]) -> int:
    command = arguments[0] if arguments else "--help"
    if command in ("-h", "--help", "help", "--version"):
        print(f"mibench {mibench.__version__}" if command == "--version" else usage())
        return 0
    if command in ("-sc", "--shell-completion"):
        return importlib.import_module("mibench.cli.completion").main(arguments[1:])
    if command not in COMMANDS:
        hint = f" Did you mean 'mibench run {command}'?" if "=" in command else suggest(command, COMMANDS)
        raise InputError(f"'{command}' is not a command.{hint} `mibench --help` lists them.")
    parsed = parse(command, list(map(without_single_quotes, arguments[1:])))
    return importlib.import_module(f"mibench.cli.{command}").main(parsed)


def main(argv: list[str] | None = None) -> int:
    """Run a command, and return the exit status: 0 for success, 2 for wrong input, and 1 for any other failure."""
    if argv is None:  # mibench is running as a program, so it may change settings of the whole process.
        os.environ.update(SINGLE_THREAD_ENVIRONMENT)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # The console's encoding may lack a letter of a name.
        tune_process()
        atexit.register(gc.freeze)  # This skips the final garbage collection, which takes a second after a run.
        signal.signal(signal.SIGTERM, _interrupt)
        if not sys.warnoptions:
            warnings.simplefilter("ignore")
            os.environ["PYTHONWARNINGS"] = "ignore"
    arguments = sys.argv[1:] if argv is None else argv
    try:
        return _dispatch(arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        users_lines = users_traceback(error)
        if not (users_lines or isinstance(error, InputError | RunError | OSError | MemoryError)):
            raise
        print(printable(f"mibench: error: {describe(error)}\n{users_lines}".rstrip()), file=sys.stderr)
        return 2 if isinstance(error, InputError) or getattr(error, "errno", None) in UNUSABLE_PATH_ERRNOS else 1
    except KeyboardInterrupt:
        has_folds = bool(arguments) and arguments[0] in _COMMANDS_WITH_FOLDS
        advice = " Finished folds are kept, and the same command resumes." if has_folds else ""
        print(f"mibench: interrupted.{advice}", file=sys.stderr)
        return 1
    finally:
        use_stored_code(None)  # `--trust` holds for one command, and a Python caller may go on.
