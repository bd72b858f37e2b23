"""`mibench --shell-completion`: Hydra's completion of overrides, behind mibench's commands and flags."""

import contextlib
import io
import os
import re
import sys
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from hydra.core.config_search_path import SearchPathElement
from hydra.core.global_hydra import GlobalHydra

from mibench.cli.syntax import COMMANDS, parser_of
from mibench.config import catalog
from mibench.config.composing import hydra_session, user_folder
from mibench.core.errors import InputError

_REQUEST = re.compile(r"(install|uninstall|query)=(bash|zsh|fish)")
_HOW = """To complete commands, choices and keys with the Tab key, put a line in your shell's start-up file:
  bash:  eval "$(mibench -sc install=bash)"
  zsh:   autoload -U compinit bashcompinit; compinit; bashcompinit; eval "$(mibench -sc install=zsh)"
  fish:  mibench -sc install=fish | source"""
_COMPOSING = ("run", "inspect", "audit", "train", "reproduce")
_READING = ("predict", "calibrate", "live")
_NOT_OFFERED = re.compile(r"[+~]?(hydra|papers|choices)\b|.*_target_")


def main(arguments: list[str]) -> int:
    if not arguments:
        print(_HOW)
        return 0
    if not (request := _REQUEST.fullmatch(" ".join(arguments))):
        raise InputError(f"'{' '.join(arguments)}' is no request for completion. {_HOW}")
    if request[1] == "query":
        print(*completions(os.environ.get("COMP_LINE", "mibench ")), sep="\n")
    else:
        sys.argv[0] = "mibench"  # Hydra's script names the program, also under `python -m mibench`
        print(_ask_hydra(request[0]), end="")
    return 0


def completions(line: str) -> list[str]:
    """What the last word of a command line could be. With none, the shell offers files."""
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
        options = list(catalog.GROUPS)
    elif words[0] in _COMPOSING:
        options = _overrides(words[1:], last)
    elif words[0] in _READING and last.startswith("dataset."):
        options = _overrides(["dataset=recordings"], last)
    elif words[0] == "simulate" and last.startswith("dataset."):
        options = _overrides([], last)
    else:
        options = []
    return sorted({option for option in options if option.startswith(last)})


def _overrides(words: list[str], last: str) -> list[str]:
    folder = next((value for flag, value in pairwise(words) if flag in ("--config-dir", "-cd")), None)
    # Only the choices decide which keys there are, and a half-typed value must not stop the rest.
    choices = [word for word in words if word.partition("=")[0] in catalog.GROUPS and "," not in word]
    try:
        found = _ask_hydra("query=bash", user_folder(folder), [*choices, last]).split()
    except Exception:  # a traceback would land in the middle of the user's line
        return []
    return [option for option in found if not _NOT_OFFERED.match(option)]


def _ask_hydra(request: str, folder: Path | None = None, words: Sequence[str] = ()) -> str:
    with hydra_session(folder, None) as (name, _), contextlib.redirect_stdout(io.StringIO()) as printed:
        hydra: Any = GlobalHydra.instance().hydra
        if folder:  # not as an override, since Hydra splits the line at spaces
            places = hydra.config_loader.get_search_path()
            places.get_path().insert(-1, SearchPathElement("mibench", f"file://{folder}"))  # the schemas stay last
            hydra.config_loader.repository.initialize_sources(places)
        os.environ["COMP_LINE"] = " ".join(["mibench", *words])
        hydra.shell_completion(name, [request])
    return printed.getvalue()
