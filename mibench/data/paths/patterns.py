"""`dataset.pattern` and `dataset.exclude`: matching paths against them, and writing them for a message."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from hydra.core.override_parser.types import Quote, QuotedString

from mibench.core import shell
from mibench.core.errors import InputError

Span = tuple[int, int]
PLACEHOLDERS = ("subject", "session", "run", "class", "group")
_WILDCARDS = {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_SUFFIX = r"(?:\.\w+(?:\.gz)?)??"


def compile_pattern(pattern: str, shared: str = "") -> re.Pattern[str]:
    """Compile a `dataset.pattern` to a regular expression, which matches the end of a path.

    If `**/` makes the match ambiguous, it starts directly after the `shared` folders.
    """
    regex = ""
    for piece in re.split(r"(\{\w*\}|\*\*/|\*|\?)", pattern):
        if piece.startswith("{") and piece.endswith("}"):
            if (role := piece[1:-1]) not in PLACEHOLDERS:
                raise InputError(
                    f"dataset.pattern has {piece}. "
                    f"It may have {', '.join(f'{{{one}}}' for one in PLACEHOLDERS)}, * and ?."
                )
            regex += f"(?P={role})" if f"<{role}>" in regex else f"(?P<{role}>[^/]+?)"
        else:
            regex += _WILDCARDS.get(piece, re.escape(piece))
    return re.compile(rf"(?:{re.escape(shared)}|(?:.*/)?){regex}{_SUFFIX}", re.IGNORECASE)


def shared_folders(names: Sequence[str]) -> str:
    """Return the leading folders that all these paths have in common, with the final slash."""
    start = os.path.commonprefix(list(names))  # noqa: RUF071 - cut at a slash below
    return start[: start.rfind("/") + 1]


def is_disjoint(span: Span, taken: Iterable[Span]) -> bool:
    return all(span[1] <= first or last <= span[0] for first, last in taken)


def excluded_by(entry: str, names: Sequence[str]) -> list[str]:
    """Return the files that one entry of `dataset.exclude` excludes.

    An exact path excludes only that file. Any other entry matches the names of files and folders at any depth.
    """
    entry = entry.replace("\\", "/").removeprefix("./").rstrip("/")
    regex = "".join(_WILDCARDS.get(piece, re.escape(piece)) for piece in re.split(r"(\*\*/|\*|\?)", entry))
    fits = re.compile(rf"(?:.*/)?{regex}{_SUFFIX}(?:/.*)?", re.IGNORECASE).fullmatch
    return [entry] if entry in names else list(filter(fits, names))


def _quoted(text: str) -> str:
    """Quote text for Hydra. Single quotes are preferred, so that the shell can use double quotes around them."""
    return QuotedString(text, Quote.double if "'" in text else Quote.single).with_quotes()


def override(key: str, value: str | Iterable[str]) -> str:
    """Return the override `dataset.KEY=VALUE`, quoted for Hydra."""
    return f"dataset.{key}=" + (_quoted(value) if isinstance(value, str) else f"[{','.join(map(_quoted, value))}]")


def shell_override(key: str, value: str | Iterable[str]) -> str:
    """Return the override `dataset.KEY=VALUE`, quoted for both Hydra and the shell."""
    return shell.word(override(key, value))


def needs_no_quotes(text: str) -> bool:
    """Whether Hydra reads this text as it is. It takes a word such as null or true for a string only in quotes."""
    is_word = re.fullmatch(r"[A-Za-z][\w.]*|\d+", text, re.ASCII)
    return bool(is_word) and text.lower() not in ("null", "true", "false", "nan", "inf")


def plain_override(key: str, value: str | Sequence[str]) -> str:
    """Return what `shell_override` does, but without Hydra's quotes if none are needed."""
    items = [value] if isinstance(value, str) else value
    if not all(map(needs_no_quotes, items)):
        return shell_override(key, value)
    return shell.word(f"dataset.{key}={value if isinstance(value, str) else '[' + ','.join(items) + ']'}")


def pattern_for(example: str, spans: Mapping[str, Span], names: Sequence[str]) -> str:
    """Return a `dataset.pattern` that captures these spans of `example` as ids, and matches all `names` if possible."""
    whole = set.intersection(*(set(_TOKEN.findall(name)) for name in names))

    def is_everywhere(token: str) -> bool:
        """Return whether every name has this token. Part of a word counts too, such as Subject in SubjectA."""
        return token in whole or (token.isalpha() and len(token) > 2 and all(token in name for name in names))

    def wildcard_differences(text: str) -> str:
        """Replace the tokens that differ between the names with wildcards."""
        text = _TOKEN.sub(lambda token: token[0] if is_everywhere(token[0]) else "*", re.sub("[*{}$]", "?", text))
        return re.sub(r"\*([^\w/*]*\*)+", "*", text)

    def wildcard_most(text: str) -> str:
        """Replace everything with wildcards except the slashes and the characters next to a slash or an id."""
        return "/".join(
            part if len(part) < 3 else f"{part[0]}*{part[-1]}" for part in wildcard_differences(text).split("/")
        )

    def write(chosen: Mapping[str, Span], between: Callable[[str], str], *, keeps_tail: bool) -> str:
        pattern, done = "", 0
        for role, (start, end) in sorted(chosen.items(), key=lambda item: item[1]):
            pattern, done = f"{pattern}{between(example[done:start])}{{{role}}}", end
        tail = re.sub(r"\.\w+(\.gz)?$", "", example[done:])
        folders, slash, _ = tail.rpartition("/")
        # If no separator follows an id, as in 12a, only the length of what follows can mark where the id ends.
        joined = _TOKEN.match(tail)
        if joined and not is_everywhere(joined[0]):
            pattern, tail, folders = pattern + "?" * joined.end(), tail[joined.end() :], folders[joined.end() :]
        if keeps_tail:
            return pattern + between(tail)
        return pattern + (f"{between(folders)}/*" if slash else f"{tail[0]}*" if tail else "")

    def works(pattern: str, chosen: Mapping[str, Span]) -> bool:
        regex = compile_pattern(pattern)
        own = regex.fullmatch(example)
        return bool(own and all(own.span(role) == span for role, span in chosen.items())) and all(
            map(regex.fullmatch, names)
        )

    fewer = ({role: spans[role] for role in list(spans)[:count]} for count in range(len(spans), 0, -1))
    candidates = [
        (write(chosen, between, keeps_tail=keeps_tail), chosen)
        for chosen in fewer
        for between, keeps_tail in ((wildcard_differences, False), (wildcard_most, False), (wildcard_differences, True))
    ]
    return next((pattern for pattern, chosen in candidates if works(pattern, chosen)), candidates[0][0])
