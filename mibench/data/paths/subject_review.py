"""Checks of the subjects that were guessed from paths, against the other parts of those paths.

A wrong guess can put one person's data in both the training set and the test set.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from mibench.core.errors import InputError, counted, listing
from mibench.data.dataset import natural_key
from mibench.data.paths.ids import PathIds, numbered_ids
from mibench.data.paths.name_words import DATE_TIME, GROUP_WORDS, PERSON_WORDS, stem, tokens, words
from mibench.data.paths.patterns import Span, is_disjoint, pattern_for, shell_override
from mibench.data.recording import Doubt

PatternOption = tuple[str, str]  # A `dataset.pattern`, and the condition under which it is the right one.
Words = dict[str, re.Match[str]]  # For each file, the first word in its path that not all the paths have.
_LIKE_AN_ID = re.compile(r"[^\W\d]+\d{1,3}")


@dataclass(frozen=True)
class SubjectReview:
    """A reason to doubt the guessed subjects, and the patterns with which the user can settle the question."""

    finding: str
    choices: tuple[PatternOption, ...] = ()
    # If true, the guess is so unlikely that the run is refused. Otherwise it only gets a caution.
    is_wrong: bool = False
    # Whether several people may have been merged into one subject, which matters under any protocol.
    merges: bool = False
    one_person_pattern: str | None = (
        None  # If the files are more likely all one person's, this pattern reads them as such.
    )

    def raise_if_wrong(self) -> None:
        if self.is_wrong:
            lines = "".join(
                f"\n  {shell_override('pattern', pattern)}  if {meaning}" for pattern, meaning in self.choices
            )
            raise InputError(f"{self.finding} Say which part of the path is the subject:{lines}")

    @property
    def doubt(self) -> Doubt:
        choices = ", or ".join(
            f"{shell_override('pattern', pattern)} if {meaning}" for pattern, meaning in self.choices
        )
        advice = f"Set {choices}." if choices else "dataset.pattern names the subjects."
        return Doubt("merged_subjects" if self.merges else "guessed_subjects", f"{self.finding} {advice}")


def review_subjects(
    paths: Mapping[str, PathIds], subjects_under: Callable[[str], Iterable[str]], *, are_trials: bool
) -> SubjectReview | None:
    """Return the first reason found to doubt the subjects, or None if the names are as clear as `sub-01` or `S003R04`.

    `subjects_under` returns the subjects that another pattern would give. `are_trials` is true if each file is one
    trial.
    """
    if len(paths) < 2:
        return None
    names = _SubjectChecks(paths)
    checks = {
        "given": [names.check_implausible_ids],
        "word": [names.check_two_prefixes, names.check_suffixes, names.check_groups],
        "letter": [
            names.check_two_prefixes,
            names.check_suffixes,
            names.check_session_numbers,
            *([names.check_trial_numbers] if are_trials else []),
        ],
        "folder": [names.check_implausible_ids, names.check_folders],
        "": [names.check_unnamed_subjects],
    }[Counter(found.basis for found in paths.values()).most_common(1)[0][0]]
    if (review := next(filter(None, (check() for check in (names.check_unrecognised_ids, *checks))), None)) is None:
        return None
    outcomes = (
        (pattern, f"{meaning}: {_describe_subjects(subjects_under(pattern))}") for pattern, meaning in review.choices
    )
    return replace(review, choices=tuple(outcomes))


def _describe_subjects(subjects: Iterable[str]) -> str:
    distinct = sorted(set(subjects), key=natural_key)
    return f"{counted(len(distinct), 'subject')} ({listing(distinct, 3)})"


class _SubjectChecks:
    """The checks of a folder's guessed subjects. Each `check_` method returns a review if it finds a problem."""

    def __init__(self, paths: Mapping[str, PathIds]) -> None:
        self.paths, self.names = paths, list(paths)
        self.subject = {name: found.ids.get("subject", "1") for name, found in paths.items()}
        self.span = {name: found.spans["subject"] for name, found in paths.items() if "subject" in found.spans}
        self.summary = f"The paths are taken to name {_describe_subjects(self.subject.values())}"
        self.unexplained = {name: self._without_ids(name) for name in paths}

    def _without_ids(self, name: str) -> str:
        """Return the path with its ids replaced by spaces. A folder that was only guessed to be a session is kept."""
        found, text = self.paths[name], re.sub(r"\.\w+(\.gz)?$", "", name)
        for role, (start, end) in found.spans.items():
            if role == "subject" and found.prefix in ("a", "b"):
                end = len(text)  # In a Graz name such as A01T, the rest of the name is the session.
            if role != "class" and role not in found.from_folders:
                start = len(re.sub(r"[^\W\d_]*[ _-]?$", "", text[:start]))
            if role != "session" or role not in found.from_folders:
                text = text[:start] + " " * (end - start) + text[end:]
        return text

    def _distinguishing_words(self, find: Callable[[str], list[re.Match[str]]]) -> Words:
        """Return for each path the first word outside its ids that not every path has."""
        found = {name: find(text) for name, text in self.unexplained.items()}
        shared = set.intersection(*({word[0].lower() for word in own} for own in found.values()))
        firsts = {
            name: next((word for word in own if word[0].lower() not in shared), None) for name, own in found.items()
        }
        return {name: word for name, word in firsts.items() if word}

    def _differing_pair(self, texts: Mapping[str, str]) -> tuple[str, str] | None:
        """Return two files of the same subject whose `texts` differ, or None."""
        first: dict[str, str] = {}
        for name, text in texts.items():
            if name in self.span and texts[other := first.setdefault(self.subject[name], name)].lower() != text.lower():
                return other, name
        return None

    def _pattern(self, name: str, **spans: Span) -> str:
        """Return a pattern that captures `spans` of this path, and then the other ids that were found in it."""
        for role, (start, end) in self.paths[name].spans.items():
            if role != "subject" and is_disjoint((start, end), spans.values()) and name[start:end]:
                spans.setdefault(role, (start, end))
        return pattern_for(name, spans, self.names)

    def _two_or_one(self, pair: tuple[str, str], *, is_wrong: bool = False, **apart: Span) -> SubjectReview:
        """Return a review that asks whether two files are of two people or of one. `apart` has the spans for two."""
        name = pair[0]
        choices = (
            (self._pattern(name, **apart), "they are two people"),
            (self._pattern(name, subject=self.span[name]), "they are one"),
        )
        return SubjectReview(
            f"{pair[0]} and {pair[1]} are taken as one subject.", choices, is_wrong=is_wrong, merges=True
        )

    def check_implausible_ids(self) -> SubjectReview | None:
        """Find subject ids that look like sessions or runs, or that differ only in letter case."""
        subjects = set(self.subject.values())
        if len(subjects) > 1 and all(set(numbered_ids(one).ids) in ({"session"}, {"run"}) for one in subjects):
            return SubjectReview(
                f"{self.summary}, which read as sessions or runs. A pattern is matched from the path's end."
            )
        if len({one.lower() for one in subjects}) < len(subjects):
            return SubjectReview(
                f"{self.summary}, some of which differ only in their capitals. Rename those of one person."
            )
        return None

    def check_unrecognised_ids(self) -> SubjectReview | None:
        """Find ids such as C01 and C02 beside P01. They are not recognised, so all would become subject 1."""
        unrecognised = {name: tokens(name) for name, found in self.paths.items() if not found.basis and self.span}
        named = {
            name: token
            for name, found in unrecognised.items()
            for token in found[:1]
            if _LIKE_AN_ID.fullmatch(token[0])
        }
        if not named or (
            len({token[0] for token in named.values()}) < 2 and not any(self.subject[one] == "1" for one in self.span)
        ):
            return None
        name, token = next(iter(named.items()))
        finding = f"{self.summary}, but {listing(named, 2)} would all count as subject 1."
        return SubjectReview(
            finding, ((self._pattern(name, subject=token.span()), f"{token[0]} is a person"),), is_wrong=True
        )

    def check_two_prefixes(self) -> SubjectReview | None:
        """Find one subject number with two prefixes, such as P01 and S01."""
        if not (
            pair := self._differing_pair({name: found.prefix for name, found in self.paths.items() if found.prefix})
        ):
            return None
        start, end = self.span[pair[0]]
        return self._two_or_one(
            pair, is_wrong=True, subject=(len(re.sub(r"[^\W\d_]+[ _-]?$", "", pair[0][:start])), end)
        )

    def check_suffixes(self) -> SubjectReview | None:
        """Find one subject with different suffixes, such as sub1a and sub1b, or sub-HC-01 and sub-HC-02."""
        tails = {}
        for name, (start, end) in self.span.items():
            form = r"[^\W\d_](?![^\W_])" if name[start:end].isdecimal() else r"[-_]\d{1,3}(?!\d)"
            if self.paths[name].prefix not in ("a", "b") and (tail := re.compile(form).match(name, end)):
                tails[name] = tail[0]
        if not (pair := self._differing_pair(tails)):
            return None
        start, end = self.span[pair[0]]
        return self._two_or_one(pair, subject=(start, end + len(tails[pair[0]])))

    def check_groups(self) -> SubjectReview | None:
        """Find one subject number in two groups, such as stroke/subject1 and healthy/subject1.

        In the file name itself, only a known word for a group counts. Any other word is taken for a condition.
        """
        before = {
            name: word
            for name, word in self._distinguishing_words(words).items()
            if word.end() < self.span.get(name, (0, 0))[0]
            and (GROUP_WORDS.fullmatch(word[0]) or "/" in name[word.end() : self.span[name][0]])
        }
        if not (pair := self._differing_pair({name: word[0] for name, word in before.items()})):
            return None
        return self._two_or_one(pair, subject=self.span[pair[0]], group=before[pair[0]].span())

    def check_session_numbers(self) -> SubjectReview | None:
        """Find names such as anna_s1, anna_s2 and ben_s1, where the s may stand for "session" and not "subject"."""
        first = next(iter(self.span))
        if len(set(self.subject.values())) < 2:
            return None
        for find in (tokens, words):
            varying = {name: word for name, word in self._distinguishing_words(find).items() if name in self.span}
            subjects: dict[str, set[str]] = defaultdict(set)
            for name, word in varying.items():
                subjects[word[0].lower()].add(self.subject[name])
            name = next((name for name, word in varying.items() if len(subjects[word[0].lower()]) > 1), "")
            crosses = bool(self._differing_pair({name: word[0] for name, word in varying.items()}))
            if name and (review := self._review_possible_name(name, varying[name], crosses=crosses)):
                return review
        constant = (
            word
            for word in words(self.unexplained[first])
            if len(word[0]) > 1
            and not PERSON_WORDS.fullmatch(word[0])
            and all(word[0] in one for one in self.unexplained.values())
        )
        return next((self._review_possible_name(first, word, crosses=False) for word in constant), None)

    def _review_possible_name(self, name: str, word: re.Match[str], *, crosses: bool) -> SubjectReview | None:
        """Return a review that asks whether `word` is the person, or None if that is unlikely.

        `crosses` is true if one subject number occurs with several such words, as in anna_s1 and ben_s1.
        """
        span, prefix = self.span[name], self.paths[name].prefix
        comes_first = word.start() < span[0]
        # A word after the number is rarely a name, and a second number there is a counter.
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
        finding = f"{self.summary}, but '{word[0]}' is in the names of several, such as {name}."
        return SubjectReview(
            finding, tuple(choices), is_wrong=crosses and comes_first and prefix == "s", merges=crosses
        )

    def check_trial_numbers(self) -> SubjectReview | None:
        """Find single-trial files such as left/s1 and right/s1, where the s may stand for "sample"."""
        name = next(iter(self.span))
        if max(Counter((self.subject[one], found.ids.get("class")) for one, found in self.paths.items()).values()) > 1:
            return None
        choices = (
            (self._pattern(name, run=self.span[name]), "the numbers count trials"),
            (self._pattern(name, subject=self.span[name]), "they are people"),
        )
        return SubjectReview(
            f"{self.summary}, with one trial of each class.", choices, one_person_pattern=choices[0][0]
        )

    def check_folders(self) -> SubjectReview | None:
        """Review subjects that were guessed from folder names, which may instead be sessions or groups."""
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
        is_dated = all(map(DATE_TIME.search, by_stem[shared]))
        if shared and len(by_stem[shared]) > 1 and (is_dated or (len(by_stem) > 1 and len(shared) > 2)):
            first = start + folder.lower().index(shared)
            last = first + len(shared)
            remainder = max(
                (start, first - 1), (last + (not name[last].isalnum()), end), key=lambda span: span[1] - span[0]
            )
            by_name = self._pattern(
                name, subject=(first, last), **{"session": remainder} if remainder[0] < remainder[1] else {}
            )
            finding = f"{self.summary}, but {len(by_stem[shared])} of those have the name {name[first:last]} in common."
            return SubjectReview(finding, ((by_name, f"{name[first:last]} is a person"), as_guessed), is_wrong=True)
        are_groups = all(map(GROUP_WORDS.fullmatch, files))
        inner = self._distinguishing_words(tokens).get(name)
        if inner and inner.start() > end and (words(inner[0]) or "/" in name[inner.end() :]):
            outer = {"group" if are_groups else "session": span}
            other, one_person_pattern = (
                (self._pattern(name, subject=inner.span(), **outer), f"{inner[0]} is a person"),
                None,
            )
        else:
            parent = next(reversed(words(name[:start])), None)
            above = (
                {"subject": (name.rfind("/", 0, parent.start()) + 1, name.index("/", parent.end()))} if parent else {}
            )
            other = (self._pattern(name, **above, session=span), f"{folder} is a session")
            is_likelier = not shared and (is_dated or parent or not folder.isdecimal())
            one_person_pattern = other[0] if is_likelier else None
        if are_groups or not any(words(one) or re.search(r"\d", one) for one in files):
            return SubjectReview(
                f"{self.summary}, but those are no names of people.", (other, as_guessed), is_wrong=True
            )
        finding = f"{self.summary}, for no better reason than that each has a folder."
        return SubjectReview(finding, (other, as_guessed), one_person_pattern=one_person_pattern)

    def check_unnamed_subjects(self) -> SubjectReview | None:
        """Find names such as anna_1, anna_2, ben_1 and ben_2, when no subject was recognised in any path."""
        if len(set(self.subject.values())) > 1:
            return None
        for find in (tokens, words):
            varying = {
                name: word for name, word in self._distinguishing_words(find).items() if self._could_be_name(name, word)
            }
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
                return SubjectReview(finding, choices, is_wrong=are_letters, merges=True)
        return None

    def _could_be_name(self, name: str, word: re.Match[str]) -> bool:
        """Return whether the word could identify a person. A plain number can only if a session or run follows it."""
        spans = self.paths[name].spans
        return not word[0].isdecimal() or any(
            word.end() < spans[role][0] for role in ("session", "run") if role in spans
        )


def _is_a_person(folder: str) -> bool:
    """Return whether a folder's name says that it is a person's, as VP01, control_02 and Subject_JD do."""
    first = next(iter(words(folder)), None)
    if first is None or first[0] == folder or DATE_TIME.search(folder):
        return False
    return bool(PERSON_WORDS.fullmatch(first[0]) or GROUP_WORDS.fullmatch(first[0]))
