"""Holds the subjects that were guessed from paths against the rest of the names. A wrong subject is a leak."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from mibench.core.errors import InputError, counted, listing
from mibench.data.dataset import natural_key
from mibench.data.paths.ids import PathIds, numbered_ids
from mibench.data.paths.name_words import GROUP_WORDS, MOMENT, PERSON_WORDS, stem, tokens, words
from mibench.data.paths.patterns import Span, is_free, pattern_for, typed
from mibench.data.recording import Doubt

PatternOption = tuple[str, str]  # a pattern, and when it is the right one
Words = dict[str, re.Match[str]]  # by file, the first that tells it from others
_LIKE_AN_ID = re.compile(r"[^\W\d]+\d{1,3}")


@dataclass(frozen=True)
class Review:
    """What speaks against the guess, and the patterns that would settle it."""

    finding: str
    choices: tuple[PatternOption, ...] = ()
    is_wrong: bool = False
    merges: bool = False  # several people may have become one, which matters under any protocol
    one_person: str | None = None  # the pattern for that reading, where it is the likelier one

    def stop_if_wrong(self) -> None:
        if self.is_wrong:
            lines = "".join(f"\n  {typed('pattern', pattern)}  if {meaning}" for pattern, meaning in self.choices)
            raise InputError(f"{self.finding} Say which part of the path is the subject:{lines}")

    @property
    def doubt(self) -> Doubt:
        choices = ", or ".join(f"{typed('pattern', pattern)} if {meaning}" for pattern, meaning in self.choices)
        advice = f"Set {choices}." if choices else "dataset.pattern names the subjects."
        return Doubt("merged_subjects" if self.merges else "guessed_subjects", f"{self.finding} {advice}")


def review_subjects(
    paths: Mapping[str, PathIds], subjects_under: Callable[[str], Iterable[str]], *, are_trials: bool
) -> Review | None:
    """None if the names bear the guess out, as `sub-01` and `S003R04` do. `are_trials`: each file is one trial."""
    if len(paths) < 2:
        return None
    names = _Names(paths)
    checks = {
        "given": [names.odd_ids],
        "word": [names.two_series, names.suffixed, names.in_groups],
        "letter": [
            names.two_series,
            names.suffixed,
            names.names_across,
            *([names.numbered_trials] if are_trials else []),
        ],
        "folder": [names.odd_ids, names.folders],
        "": [names.groups_of_files],
    }[Counter(found.basis for found in paths.values()).most_common(1)[0][0]]
    if (review := next(filter(None, (check() for check in (names.left_over, *checks))), None)) is None:
        return None
    outcomes = ((pattern, f"{meaning}: {_counted(subjects_under(pattern))}") for pattern, meaning in review.choices)
    return replace(review, choices=tuple(outcomes))


def _counted(subjects: Iterable[str]) -> str:
    distinct = sorted(set(subjects), key=natural_key)
    return f"{counted(len(distinct), 'subject')} ({listing(distinct, 3)})"


class _Names:
    def __init__(self, paths: Mapping[str, PathIds]) -> None:
        self.paths, self.names = paths, list(paths)
        self.subject = {name: found.ids.get("subject", "1") for name, found in paths.items()}
        self.span = {name: found.spans["subject"] for name, found in paths.items() if "subject" in found.spans}
        self.taken = f"The paths are taken to name {_counted(self.subject.values())}"
        self.rest = {name: self._unexplained(name) for name in paths}

    def _unexplained(self, name: str) -> str:
        """The path with blanks for its ids. A folder that was only guessed to be a session stays."""
        found, text = self.paths[name], re.sub(r"\.\w+(\.gz)?$", "", name)
        for role, (start, end) in found.spans.items():
            if role == "subject" and found.prefix in ("a", "b"):
                end = len(text)  # the rest of A01T
            if role != "class" and role not in found.from_folders:
                start = len(re.sub(r"[^\W\d_]*[ _-]?$", "", text[:start]))
            if role != "session" or role not in found.from_folders:
                text = text[:start] + " " * (end - start) + text[end:]
        return text

    def _varying(self, find: Callable[[str], list[re.Match[str]]]) -> Words:
        found = {name: find(text) for name, text in self.rest.items()}
        shared = set.intersection(*({word[0].lower() for word in own} for own in found.values()))
        firsts = {
            name: next((word for word in own if word[0].lower() not in shared), None) for name, own in found.items()
        }
        return {name: word for name, word in firsts.items() if word}

    def _pair(self, texts: Mapping[str, str]) -> tuple[str, str] | None:
        """Two files of one subject whose texts differ."""
        first: dict[str, str] = {}
        for name, text in texts.items():
            if name in self.span and texts[other := first.setdefault(self.subject[name], name)].lower() != text.lower():
                return other, name
        return None

    def _pattern(self, name: str, **spans: Span) -> str:
        """With the spans given first, then whatever else the path was found to hold."""
        for role, (start, end) in self.paths[name].spans.items():
            if role != "subject" and is_free((start, end), spans.values()) and name[start:end]:
                spans.setdefault(role, (start, end))
        return pattern_for(name, spans, self.names)

    def _two_or_one(self, pair: tuple[str, str], *, is_wrong: bool = False, **apart: Span) -> Review:
        name = pair[0]
        choices = (
            (self._pattern(name, **apart), "they are two people"),
            (self._pattern(name, subject=self.span[name]), "they are one"),
        )
        return Review(f"{pair[0]} and {pair[1]} are taken as one subject.", choices, is_wrong=is_wrong, merges=True)

    def odd_ids(self) -> Review | None:
        """What are taken as subjects may read as sessions, or differ only in case."""
        subjects = set(self.subject.values())
        if len(subjects) > 1 and all(set(numbered_ids(one).ids) in ({"session"}, {"run"}) for one in subjects):
            return Review(f"{self.taken}, which read as sessions or runs. A pattern is matched from the path's end.")
        if len({one.lower() for one in subjects}) < len(subjects):
            return Review(f"{self.taken}, some of which differ only in their capitals. Rename those of one person.")
        return None

    def left_over(self) -> Review | None:
        """C01 and C02 beside P01: they name no subject, so all would join subject 1."""
        rest = {name: tokens(name) for name, found in self.paths.items() if not found.basis and self.span}
        named = {name: token for name, found in rest.items() for token in found[:1] if _LIKE_AN_ID.fullmatch(token[0])}
        if not named or (
            len({token[0] for token in named.values()}) < 2 and not any(self.subject[one] == "1" for one in self.span)
        ):
            return None
        name, token = next(iter(named.items()))
        finding = f"{self.taken}, but {listing(named, 2)} would all count as subject 1."
        return Review(finding, ((self._pattern(name, subject=token.span()), f"{token[0]} is a person"),), is_wrong=True)

    def two_series(self) -> Review | None:
        """P01 beside S01."""
        if not (pair := self._pair({name: found.prefix for name, found in self.paths.items() if found.prefix})):
            return None
        start, end = self.span[pair[0]]
        return self._two_or_one(
            pair, is_wrong=True, subject=(len(re.sub(r"[^\W\d_]+[ _-]?$", "", pair[0][:start])), end)
        )

    def suffixed(self) -> Review | None:
        """sub1a beside sub1b, or sub-HC-01 beside sub-HC-02."""
        tails = {}
        for name, (start, end) in self.span.items():
            form = r"[^\W\d_](?![^\W_])" if name[start:end].isdecimal() else r"[-_]\d{1,3}(?!\d)"
            if self.paths[name].prefix not in ("a", "b") and (tail := re.compile(form).match(name, end)):
                tails[name] = tail[0]
        if not (pair := self._pair(tails)):
            return None
        start, end = self.span[pair[0]]
        return self._two_or_one(pair, subject=(start, end + len(tails[pair[0]])))

    def in_groups(self) -> Review | None:
        """stroke/subject1 beside healthy/subject1. In a file's name, any other word is taken for a condition."""
        before = {
            name: word
            for name, word in self._varying(words).items()
            if word.end() < self.span.get(name, (0, 0))[0]
            and (GROUP_WORDS.fullmatch(word[0]) or "/" in name[word.end() : self.span[name][0]])
        }
        if not (pair := self._pair({name: word[0] for name, word in before.items()})):
            return None
        return self._two_or_one(pair, subject=self.span[pair[0]], group=before[pair[0]].span())

    def names_across(self) -> Review | None:
        """anna_s1, anna_s2, ben_s1: the s may stand for a session."""
        first = next(iter(self.span))
        if len(set(self.subject.values())) < 2:
            return None
        for find in (tokens, words):
            varying = {name: word for name, word in self._varying(find).items() if name in self.span}
            subjects: dict[str, set[str]] = defaultdict(set)
            for name, word in varying.items():
                subjects[word[0].lower()].add(self.subject[name])
            name = next((name for name, word in varying.items() if len(subjects[word[0].lower()]) > 1), "")
            crosses = bool(self._pair({name: word[0] for name, word in varying.items()}))
            if name and (review := self._name_across(name, varying[name], crosses=crosses)):
                return review
        constant = (
            word
            for word in words(self.rest[first])
            if len(word[0]) > 1
            and not PERSON_WORDS.fullmatch(word[0])
            and all(word[0] in one for one in self.rest.values())
        )
        return next((self._name_across(first, word, crosses=False) for word in constant), None)

    def _name_across(self, name: str, word: re.Match[str], *, crosses: bool) -> Review | None:
        span, prefix = self.span[name], self.paths[name].prefix
        comes_first = word.start() < span[0]
        # After the number, a word is rarely a name, and a further number is a count.
        could_follow = crosses and re.fullmatch(r"\D+|p\d+", word[0], re.IGNORECASE)
        if not (comes_first or could_follow) or (prefix != "s" and not (comes_first and crosses)):
            return None
        number = f"{prefix}{name[slice(*span)]}"
        choices = [
            (self._pattern(name, subject=word.span(), session=span), f"{word[0]} is a person, and {number} a session"),
            (self._pattern(name, subject=span, **{"session": word.span()} if crosses else {}), f"{number} is a person"),
        ]
        if crosses and comes_first:
            in_group = (
                self._pattern(name, subject=span, group=word.span()),
                f"{word[0]} is a group with its own {number}",
            )
            choices.insert(0 if GROUP_WORDS.fullmatch(word[0]) else 2, in_group)
        finding = f"{self.taken}, but '{word[0]}' is in the names of several, such as {name}."
        return Review(finding, tuple(choices), is_wrong=crosses and comes_first and prefix == "s", merges=crosses)

    def numbered_trials(self) -> Review | None:
        """left/s1, right/s1: the s may stand for a sample."""
        name = next(iter(self.span))
        if max(Counter((self.subject[one], found.ids.get("class")) for one, found in self.paths.items()).values()) > 1:
            return None
        choices = (
            (self._pattern(name, run=self.span[name]), "the numbers count trials"),
            (self._pattern(name, subject=self.span[name]), "they are people"),
        )
        return Review(f"{self.taken}, with one trial of each class.", choices, one_person=choices[0][0])

    def folders(self) -> Review | None:
        files = {name[slice(*span)]: name for name, span in self.span.items() if self.paths[name].basis == "folder"}
        if len(files) < 2 or all(map(_is_a_person, files)):
            return None
        by_stem: dict[str, list[str]] = defaultdict(list)
        for folder in files:
            by_stem[stem(folder).lower()].append(folder)
        shared = max(by_stem, key=lambda one: (bool(one) and len(by_stem[one]) > 1, len(by_stem[one])))
        folder = max(by_stem[shared], key=len)
        name = files[folder]
        start, end = span = self.span[name]
        as_guessed = (self._pattern(name, subject=span), f"{folder} is a person")
        is_dated = all(map(MOMENT.search, by_stem[shared]))
        if shared and len(by_stem[shared]) > 1 and (is_dated or (len(by_stem) > 1 and len(shared) > 2)):
            first = start + folder.lower().index(shared)
            last = first + len(shared)
            rest = max((start, first - 1), (last + (not name[last].isalnum()), end), key=lambda span: span[1] - span[0])
            by_name = self._pattern(name, subject=(first, last), **{"session": rest} if rest[0] < rest[1] else {})
            finding = f"{self.taken}, but {len(by_stem[shared])} of those have the name {name[first:last]} in common."
            return Review(finding, ((by_name, f"{name[first:last]} is a person"), as_guessed), is_wrong=True)
        are_groups = all(map(GROUP_WORDS.fullmatch, files))
        inner = self._varying(tokens).get(name)
        if inner and inner.start() > end and (words(inner[0]) or "/" in name[inner.end() :]):
            outer = {"group" if are_groups else "session": span}
            other, one_person = (self._pattern(name, subject=inner.span(), **outer), f"{inner[0]} is a person"), None
        else:
            parent = next(reversed(words(name[:start])), None)
            above = (
                {"subject": (name.rfind("/", 0, parent.start()) + 1, name.index("/", parent.end()))} if parent else {}
            )
            other = (self._pattern(name, **above, session=span), f"{folder} is a session")
            is_likelier = not shared and (is_dated or parent or not folder.isdecimal())
            one_person = other[0] if is_likelier else None
        if are_groups or not any(words(one) or re.search(r"\d", one) for one in files):
            return Review(f"{self.taken}, but those are no names of people.", (other, as_guessed), is_wrong=True)
        finding = f"{self.taken}, for no better reason than that each has a folder."
        return Review(finding, (other, as_guessed), one_person=one_person)

    def groups_of_files(self) -> Review | None:
        """anna_1, anna_2, ben_1, ben_2, where nothing names a subject."""
        if len(set(self.subject.values())) > 1:
            return None
        for find in (tokens, words):
            varying = {name: word for name, word in self._varying(find).items() if self._could_be_name(name, word)}
            files = Counter(word[0].lower() for word in varying.values())
            repeated = {word[0].lower(): name for name, word in varying.items() if files[word[0].lower()] > 1}
            if len(repeated) > 1:
                name = next(iter(repeated.values()))
                word, role = varying[name], "run" if "session" in self.paths[name].ids else "session"
                choices = (
                    (self._pattern(name, subject=word.span()), f"{word[0]} is a person"),
                    (self._pattern(name, **{role: word.span()}), "all are one person's"),
                )
                shown = listing((varying[one][0] for one in repeated.values()), 4)
                finding = f"All files are taken as one subject's, but their names fall into groups: {shown}."
                are_letters = all(len(one) == 1 and one.isalpha() for one in files)
                return Review(finding, choices, is_wrong=are_letters, merges=True)
        return None

    def _could_be_name(self, name: str, word: re.Match[str]) -> bool:
        """A number alone could, only before a run or session that is named as such."""
        spans = self.paths[name].spans
        return not word[0].isdecimal() or any(
            word.end() < spans[role][0] for role in ("session", "run") if role in spans
        )


def _is_a_person(folder: str) -> bool:
    """By its own words, as in VP01, control_02 and Subject_JD."""
    first = next(iter(words(folder)), None)
    if first is None or first[0] == folder or MOMENT.search(folder):
        return False
    return bool(PERSON_WORDS.fullmatch(first[0]) or GROUP_WORDS.fullmatch(first[0]))
