"""The subjects that were guessed from a folder's paths, and what else those paths contain."""

import re
from collections.abc import Callable, Iterable, Mapping

from mibench.core.errors import counted, listing
from mibench.data.dataset import natural_key
from mibench.data.paths.ids import PathIds
from mibench.data.paths.patterns import Span, is_disjoint, pattern_for

WordFinder = Callable[[str], list[re.Match[str]]]


def describe_subjects(subjects: Iterable[str]) -> str:
    distinct = sorted(set(subjects), key=natural_key)
    return f"{counted(len(distinct), 'subject')} ({listing(distinct, 3)})"


class SubjectGuess:
    """Each file's guessed subject, and the rest of its path. Every mapping is keyed by the file's path from the root.

    `subject` is "1" for a path that names none. `span` is the position of the subject in each path that has one.
    `unexplained` is the path without its ids and its suffix, in which all other characters keep their positions.
    """

    def __init__(self, paths: Mapping[str, PathIds]) -> None:
        self.paths = paths
        self.subject = {name: found.ids.get("subject", "1") for name, found in paths.items()}
        self.span = {name: found.spans["subject"] for name, found in paths.items() if "subject" in found.spans}
        self.unexplained = {name: _without_ids(name, found) for name, found in paths.items()}
        self.summary = f"The paths are taken to name {describe_subjects(self.subject.values())}"

    def distinguishing_words(self, find: WordFinder) -> dict[str, re.Match[str]]:
        """Return for each path the first word outside its ids that not every path has."""
        found = {name: find(text) for name, text in self.unexplained.items()}
        shared = set.intersection(*({word[0].lower() for word in own} for own in found.values()))
        firsts = {
            name: next((word for word in own if word[0].lower() not in shared), None) for name, own in found.items()
        }
        return {name: word for name, word in firsts.items() if word}

    def differing_pair(self, texts: Mapping[str, str]) -> tuple[str, str] | None:
        """Return two files of the same subject whose `texts` differ, or None."""
        first: dict[str, str] = {}
        for name, text in texts.items():
            if name in self.span and texts[other := first.setdefault(self.subject[name], name)].lower() != text.lower():
                return other, name
        return None

    def pattern(self, name: str, **spans: Span) -> str:
        """Return a `dataset.pattern` that captures `spans` of this path, and then the other ids found in it."""
        for role, (start, end) in self.paths[name].spans.items():
            if role != "subject" and is_disjoint((start, end), spans.values()) and name[start:end]:
                spans.setdefault(role, (start, end))
        return pattern_for(name, spans, list(self.paths))


def _without_ids(name: str, found: PathIds) -> str:
    """Return the path with its ids replaced by spaces. A folder that was only guessed to be a session is kept."""
    text = re.sub(r"\.\w+(\.gz)?$", "", name)
    for role, (start, end) in found.spans.items():
        if role == "subject" and found.is_graz_name:
            end = len(text)  # In a name such as A01T, all that follows the subject is the session.
        if role != "class" and role not in found.from_folders:
            start = len(re.sub(r"[^\W\d_]*[ _-]?$", "", text[:start]))
        if role != "session" or role not in found.from_folders:
            text = text[:start] + " " * (end - start) + text[end:]
    return text
