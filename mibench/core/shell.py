"""Words of a command line, printed so that the user's shell reads them back unchanged."""

import os
import re
import shlex
import sys
from collections.abc import Iterable

_BARE = re.compile(r"[\w+=:./-]+")
_ACTIVE_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!%\u201c-\u201e]')  # in one shell or another


def _for_cmd(text: str) -> str:
    # Backslashes before a quote are halved by the program, and only outside quotes can a caret protect a %.
    pieces = (re.sub(r'(\\*)("|$)', r"\1\1\2\2", piece) for piece in text.split("%"))
    return "^%".join(f'"{piece}"' if piece else "" for piece in pieces)


def _for_powershell(text: str) -> str:
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", text) + "'"


def word(value: object) -> str:
    """Bare or in double quotes, which every shell reads alike, wherever that will do."""
    text, is_windows = str(value), sys.platform == "win32"
    plain = re.sub(r'\\+(?![\\"]|$)', "/", text) if is_windows else text
    if _BARE.fullmatch(plain):
        return text
    if not _ACTIVE_IN_DOUBLE_QUOTES.search(plain):
        return f'"{text}"'
    if not is_windows:
        return shlex.quote(text)
    return _for_cmd(text) if "PROMPT" in os.environ else _for_powershell(text)  # only cmd.exe sets that


def line(words: Iterable[object]) -> str:
    return " ".join(map(word, words))


def without_single_quotes(argument: str) -> str:
    """cmd.exe passes on the quotes of an override that was written for another shell."""
    return argument[1:-1] if re.fullmatch(r"'[+~]*[\w./]+=.*'", argument) else argument
