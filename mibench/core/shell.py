"""Quotes the arguments of a printed command, so that the user's shell reads them back unchanged."""

import os
import re
import shlex
import sys
from collections.abc import Iterable

_NEEDS_NO_QUOTES = re.compile(r"[\w+=:./-]+")
# At least one shell treats each of these characters specially even within double quotes.
_SPECIAL_IN_DOUBLE_QUOTES = re.compile(r'["$`\\!%\u201c-\u201e]')


def _for_cmd(text: str) -> str:
    # The receiving program halves the backslashes before a quote, and a caret escapes a % only outside quotes.
    pieces = (re.sub(r'(\\*)("|$)', r"\1\1\2\2", piece) for piece in text.split("%"))
    return "^%".join(f'"{piece}"' if piece else "" for piece in pieces)


def _for_powershell(text: str) -> str:
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", text) + "'"


def word(value: object) -> str:
    """Return `value` as one shell argument.

    Where possible it is left bare or put in double quotes, because every shell reads those alike. Otherwise it is
    quoted for the shell in use.
    """
    text, is_windows = str(value), sys.platform == "win32"
    plain = re.sub(r'\\+(?![\\"]|$)', "/", text) if is_windows else text
    if _NEEDS_NO_QUOTES.fullmatch(plain):
        return text
    if not _SPECIAL_IN_DOUBLE_QUOTES.search(plain):
        return f'"{text}"'
    if not is_windows:
        return shlex.quote(text)
    return _for_cmd(text) if "PROMPT" in os.environ else _for_powershell(text)  # Only cmd.exe sets PROMPT.


def line(words: Iterable[object]) -> str:
    """Return a command line with each argument quoted as `word` quotes it."""
    return " ".join(map(word, words))


def without_single_quotes(argument: str) -> str:
    """Remove the single quotes around an override. Other shells remove them, but cmd.exe passes them on."""
    return argument[1:-1] if re.fullmatch(r"'[+~]*[\w./]+=.*'", argument) else argument
