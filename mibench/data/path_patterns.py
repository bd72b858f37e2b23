"""`dataset.pattern` and `dataset.exclude`: matching paths against them, and writing them for a message."""

import json
import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence

from mibench.core.errors import InputError

Span = tuple[int, int]
PLACEHOLDERS = ("subject", "session", "run", "class")
_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_SUFFIX = r"(?:\.\w+(?:\.gz)?)??"


def compile_pattern(pattern: str) -> re.Pattern[str]:
    form = ""
    for piece in re.split(r"(\{\w*\}|\*\*/|\*|\?)", pattern):
        if piece.startswith("{") and piece.endswith("}"):
            if (role := piece[1:-1]) not in PLACEHOLDERS:
                raise InputError(
                    f"dataset.pattern has {piece}. It may have {{subject}}, {{session}}, {{run}}, {{class}}, * and ?."
                )
            form += f"(?P={role})" if f"<{role}>" in form else f"(?P<{role}>[^/]+?)"
        else:
            form += _WILDCARDS.get(piece, re.escape(piece))
    return re.compile(rf"(?:.*/)?{form}{_SUFFIX}", re.IGNORECASE)


def excluded_by(entry: str, names: Sequence[str]) -> list[str]:
    """The file of that path; else the files that it names or holds, at any depth."""
    entry = entry.replace("\\", "/").removeprefix("./").rstrip("/")
    form = "".join(_WILDCARDS.get(piece, re.escape(piece)) for piece in re.split(r"(\*\*/|\*|\?)", entry))
    fits = re.compile(rf"(?:.*/)?{form}{_SUFFIX}(?:/.*)?", re.IGNORECASE).fullmatch
    return [entry] if entry in names else list(filter(fits, names))


def override(key: str, value: str | Iterable[str]) -> str:
    """As Hydra reads it."""
    text = json.dumps(value if isinstance(value, str) else list(value), ensure_ascii=False, separators=(",", ":"))
    return f"dataset.{key}={text}"


def typed(key: str, value: str | Iterable[str]) -> str:
    """As it is typed in a shell."""
    return shlex.quote(override(key, value))


def pattern_for(example: str, spans: Mapping[str, Span], names: Sequence[str]) -> str:
    """A pattern that takes these spans of `example` as ids, and fits all the names if one can."""
    everywhere = set.intersection(*(set(_TOKEN.findall(name)) for name in names))

    def varied(text: str) -> str:
        """Wildcards for what differs between the names."""
        text = _TOKEN.sub(lambda token: token[0] if token[0] in everywhere else "*", re.sub("[*{}$]", "?", text))
        return re.sub(r"\*([^\w/*]*\*)+", "*", text)

    def bare(text: str) -> str:
        """Wildcards for all but the folders, and the characters beside an id."""
        return "/".join(part if len(part) < 3 else f"{part[0]}*{part[-1]}" for part in varied(text).split("/"))

    def write(chosen: Mapping[str, Span], between: Callable[[str], str]) -> str:
        pattern, done = "", 0
        for role, (start, end) in sorted(chosen.items(), key=lambda item: item[1]):
            pattern, done = f"{pattern}{between(example[done:start])}{{{role}}}", end
        rest = re.sub(r"\.\w+(\.gz)?$", "", example[done:])
        folders, slash, _ = rest.rpartition("/")
        # Where nothing parts an id from what follows, as in 12a, only the length of that can.
        joined = _TOKEN.match(rest)
        if joined and joined[0] not in everywhere:
            pattern, rest, folders = pattern + "?" * joined.end(), rest[joined.end() :], folders[joined.end() :]
        return pattern + (f"{between(folders)}/*" if slash else f"{rest[0]}*" if rest else "")

    def works(pattern: str, chosen: Mapping[str, Span]) -> bool:
        form = compile_pattern(pattern)
        own = form.fullmatch(example)
        return bool(own and all(own.span(role) == span for role, span in chosen.items())) and all(
            map(form.fullmatch, names)
        )

    fewer = ({role: spans[role] for role in list(spans)[:count]} for count in range(len(spans), 0, -1))
    tries = [(write(chosen, between), chosen) for chosen in fewer for between in (varied, bare)]
    return next((pattern for pattern, chosen in tries if works(pattern, chosen)), tries[0][0])
