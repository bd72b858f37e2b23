"""`dataset.pattern` and `dataset.exclude`: matching paths against them, and writing them for a message."""

import json
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from mibench.core import shell
from mibench.core.errors import InputError

Span = tuple[int, int]
PLACEHOLDERS = ("subject", "session", "run", "class", "group")
_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_SUFFIX = r"(?:\.\w+(?:\.gz)?)??"


def compile_pattern(pattern: str, shared: str = "") -> re.Pattern[str]:
    """It is matched from the end of a path. Where `**/` leaves a choice, it starts after the `shared` folders."""
    form = ""
    for piece in re.split(r"(\{\w*\}|\*\*/|\*|\?)", pattern):
        if piece.startswith("{") and piece.endswith("}"):
            if (role := piece[1:-1]) not in PLACEHOLDERS:
                raise InputError(
                    f"dataset.pattern has {piece}. "
                    f"It may have {', '.join(f'{{{one}}}' for one in PLACEHOLDERS)}, * and ?."
                )
            form += f"(?P={role})" if f"<{role}>" in form else f"(?P<{role}>[^/]+?)"
        else:
            form += _WILDCARDS.get(piece, re.escape(piece))
    return re.compile(rf"(?:{re.escape(shared)}|(?:.*/)?){form}{_SUFFIX}", re.IGNORECASE)


def shared_folders(names: Sequence[str]) -> str:
    """The folders that all these paths start with, with their slashes."""
    start = os.path.commonprefix(list(names))  # noqa: RUF071 - cut at a slash below
    return start[: start.rfind("/") + 1]


def is_free(span: Span, taken: Iterable[Span]) -> bool:
    return all(span[1] <= first or last <= span[0] for first, last in taken)


def excluded_by(entry: str, names: Sequence[str]) -> list[str]:
    """The file of that path; else the files that it names or holds, at any depth."""
    entry = entry.replace("\\", "/").removeprefix("./").rstrip("/")
    form = "".join(_WILDCARDS.get(piece, re.escape(piece)) for piece in re.split(r"(\*\*/|\*|\?)", entry))
    fits = re.compile(rf"(?:.*/)?{form}{_SUFFIX}(?:/.*)?", re.IGNORECASE).fullmatch
    return [entry] if entry in names else list(filter(fits, names))


def _quoted(text: str) -> str:
    """Single quotes leave the double ones to the shell."""
    return json.dumps(text, ensure_ascii=False) if "'" in text or "\\" in text else f"'{text}'"


def override(key: str, value: str | Iterable[str]) -> str:
    """As Hydra reads it."""
    return f"dataset.{key}=" + (_quoted(value) if isinstance(value, str) else f"[{','.join(map(_quoted, value))}]")


def typed(key: str, value: str | Iterable[str]) -> str:
    """As it is typed in a shell."""
    return shell.word(override(key, value))


def pattern_for(example: str, spans: Mapping[str, Span], names: Sequence[str]) -> str:
    """A pattern that takes these spans of `example` as ids, and fits all the names if one can."""
    whole = set.intersection(*(set(_TOKEN.findall(name)) for name in names))

    def is_everywhere(token: str) -> bool:
        """Part of a word counts too, as Subject in SubjectA."""
        return token in whole or (token.isalpha() and len(token) > 2 and all(token in name for name in names))

    def varied(text: str) -> str:
        """Wildcards for what differs between the names."""
        text = _TOKEN.sub(lambda token: token[0] if is_everywhere(token[0]) else "*", re.sub("[*{}$]", "?", text))
        return re.sub(r"\*([^\w/*]*\*)+", "*", text)

    def bare(text: str) -> str:
        """Wildcards for all but the folders, and the characters beside an id."""
        return "/".join(part if len(part) < 3 else f"{part[0]}*{part[-1]}" for part in varied(text).split("/"))

    def write(chosen: Mapping[str, Span], between: Callable[[str], str], *, spells_end: bool) -> str:
        pattern, done = "", 0
        for role, (start, end) in sorted(chosen.items(), key=lambda item: item[1]):
            pattern, done = f"{pattern}{between(example[done:start])}{{{role}}}", end
        rest = re.sub(r"\.\w+(\.gz)?$", "", example[done:])
        folders, slash, _ = rest.rpartition("/")
        # Where nothing parts an id from what follows, as in 12a, only the length of that can.
        joined = _TOKEN.match(rest)
        if joined and not is_everywhere(joined[0]):
            pattern, rest, folders = pattern + "?" * joined.end(), rest[joined.end() :], folders[joined.end() :]
        if spells_end:
            return pattern + between(rest)
        return pattern + (f"{between(folders)}/*" if slash else f"{rest[0]}*" if rest else "")

    def works(pattern: str, chosen: Mapping[str, Span]) -> bool:
        form = compile_pattern(pattern)
        own = form.fullmatch(example)
        return bool(own and all(own.span(role) == span for role, span in chosen.items())) and all(
            map(form.fullmatch, names)
        )

    fewer = ({role: spans[role] for role in list(spans)[:count]} for count in range(len(spans), 0, -1))
    tries = [
        (write(chosen, between, spells_end=spells_end), chosen)
        for chosen in fewer
        for between, spells_end in ((varied, False), (bare, False), (varied, True))
    ]
    return next((pattern for pattern, chosen in tries if works(pattern, chosen)), tries[0][0])
