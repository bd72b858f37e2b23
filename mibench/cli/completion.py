"""`mibench --shell-completion`: completes commands and flags, and lets Hydra complete the overrides."""

import contextlib
import io
import os
import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from hydra.core.config_search_path import SearchPathElement

from mibench.cli.syntax import COMMANDS, parser_of
from mibench.config import catalog
from mibench.config.sources import Sources, user_folder
from mibench.core.errors import InputError

_REQUEST = re.compile(r"(install|uninstall|query)=(bash|zsh|fish)")
_INSTRUCTIONS = """To complete commands, choices and keys with the Tab key, put a line in your shell's start-up file:
  bash:  eval "$(mibench -sc install=bash)"
  zsh:   autoload -U compinit bashcompinit; compinit; bashcompinit; eval "$(mibench -sc install=zsh)"
  fish:  mibench -sc install=fish | source"""
_COMMANDS_WITH_OVERRIDES = ("run", "inspect", "audit", "train", "reproduce")
_COMMANDS_WITH_DATASET_KEYS = ("predict", "calibrate", "live")
_NOT_OFFERED = re.compile(r"[+~]?(hydra|papers|choices)\b|.*_target_")


def main(arguments: list[str]) -> int:
    if not arguments:
        print(_INSTRUCTIONS)
        return 0
    if not (request := _REQUEST.fullmatch(" ".join(arguments))):
        raise InputError(f"'{' '.join(arguments)}' is not a valid argument of --shell-completion. {_INSTRUCTIONS}")
    if request[1] == "query":
        print(*completions(os.environ.get("COMP_LINE", "mibench ")), sep="\n")
    else:
        sys.argv[0] = "mibench"  # Hydra takes the program's name from here, which is wrong under `python -m mibench`.
        print(_ask_hydra(request[0]), end="")
    return 0


def completions(line: str) -> list[str]:
    """Return the completions of the last word of a command line. If there are none, the shell offers file names."""
    _, *words, last = [*line.split(), ""] if line.endswith(" ") or " " not in line else line.split()
    if not words:
        options = list(COMMANDS)
    elif words[0] not in COMMANDS:
        options = []
    elif last.startswith("-"):
        options = re.findall(r"(?<=[\s,])--[\w-]+", parser_of(words[0]).format_help().partition("options:")[2])
    elif words == ["reproduce"]:
        options = list(catalog.choices("papers"))
    elif words == ["list"]:
        options = list(catalog.ALL_GROUPS)
    elif words[0] in _COMMANDS_WITH_OVERRIDES:
        options = _complete_override(words[1:], last)
    elif words[0] in _COMMANDS_WITH_DATASET_KEYS and last.startswith("dataset."):
        options = _complete_override(["dataset=recordings"], last)
    elif words[0] == "simulate" and last.startswith("dataset."):
        options = _complete_override([], last)
    else:
        options = []
    return sorted({option for option in options if option.startswith(last)})


def _complete_override(words: list[str], last: str) -> list[str]:
    folder = next((value for flag, value in pairwise(words) if flag in ("--config-dir", "-cd")), None)
    # Hydra gets only the group choices. They decide which keys exist, and any other override could be malformed.
    choices = [word for word in words if word.partition("=")[0] in catalog.GROUPS and "," not in word]
    try:
        found = _ask_hydra("query=bash", user_folder(folder), [*choices, last]).split()
    except Exception:  # A traceback would be printed in the middle of the user's command line.
        return []
    return [option for option in found if not _NOT_OFFERED.match(option)]


def _ask_hydra(request: str, folder: Path | None = None, words: Sequence[str] = ()) -> str:
    """Pass a request to Hydra's shell completion, and return what it printed."""
    with Sources(folder).session() as (hydra, name, _), contextlib.redirect_stdout(io.StringIO()) as printed:
        if folder:  # The folder cannot be given as an override, because Hydra splits the line at spaces.
            search_path = hydra.config_loader.get_search_path()
            # The folder goes before the last entry, because Hydra needs its schemas to stay last.
            search_path.get_path().insert(-1, SearchPathElement("mibench", f"file://{folder}"))
            hydra.config_loader.repository.initialize_sources(search_path)
        os.environ["COMP_LINE"] = " ".join(["mibench", *words])
        hydra.shell_completion(name, [request])
    return printed.getvalue()
