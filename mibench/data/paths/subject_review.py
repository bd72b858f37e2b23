"""Checks of the subjects that were guessed from paths, against the other parts of those paths.

A wrong guess can put one person's data in both the training set and the test set. Each `_check_` function returns a
review if it finds a problem, and None otherwise.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from mibench.core.errors import InputError, listing
from mibench.data.paths.ids import PathIds, numbered_ids
from mibench.data.paths.name_words import DATE_TIME, GROUP_WORDS, PERSON_WORDS, stem, tokens, words
from mibench.data.paths.patterns import Span, shell_override
from mibench.data.paths.subject_guess import SubjectGuess, describe_subjects
from mibench.data.recording import Doubt

PatternOption = tuple[str, str]  # A `dataset.pattern`, and the condition under which it is the right one.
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
    # If the files are more likely all one person's, this pattern reads them as such.
    one_person_pattern: str | None = None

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
    checks_by_basis: dict[str, list[Callable[[SubjectGuess], SubjectReview | None]]] = {
        "given": [_check_implausible_ids],
        "word": [_check_two_prefixes, _check_suffixes, _check_groups],
        "letter": [_check_two_prefixes, _check_suffixes, _check_session_numbers],
        "folder": [_check_implausible_ids, _check_folders],
        "": [_check_unnamed_subjects],
    }
    if are_trials:
        checks_by_basis["letter"].append(_check_trial_numbers)
    usual_basis = Counter(found.basis for found in paths.values()).most_common(1)[0][0]
    guess = SubjectGuess(paths)
    for check in (_check_unrecognised_ids, *checks_by_basis[usual_basis]):
        if review := check(guess):
            choices = tuple(
                (pattern, f"{meaning}: {describe_subjects(subjects_under(pattern))}")
                for pattern, meaning in review.choices
            )
            return replace(review, choices=choices)
    return None


def _check_unrecognised_ids(guess: SubjectGuess) -> SubjectReview | None:
    """Find ids such as C01 and C02 beside P01. They are not recognised, so all would become subject 1."""
    if not guess.span:
        return None
    ids = {
        name: token
        for name, found in guess.paths.items()
        if not found.basis
        for token in tokens(name)[:1]
        if _LIKE_AN_ID.fullmatch(token[0])
    }
    has_subject_1 = any(guess.subject[name] == "1" for name in guess.span)
    if not ids or (len({token[0] for token in ids.values()}) < 2 and not has_subject_1):
        return None
    name, token = next(iter(ids.items()))
    choice = (guess.pattern(name, subject=token.span()), f"{token[0]} is a person")
    finding = f"{guess.summary}, but {listing(ids, 2)} would all count as subject 1."
    return SubjectReview(finding, (choice,), is_wrong=True)


def _check_implausible_ids(guess: SubjectGuess) -> SubjectReview | None:
    """Find subject ids that look like sessions or runs, or that differ only in letter case."""
    subjects = set(guess.subject.values())
    if len(subjects) > 1 and all(set(numbered_ids(one).ids) in ({"session"}, {"run"}) for one in subjects):
        problem = "which read as sessions or runs. A pattern is matched from the path's end."
    elif len({one.lower() for one in subjects}) < len(subjects):
        problem = "some of which differ only in letter case. Spell each person's name in one way."
    else:
        return None
    return SubjectReview(f"{guess.summary}, {problem}")


def _check_two_prefixes(guess: SubjectGuess) -> SubjectReview | None:
    """Find one subject number with two prefixes, such as P01 and S01."""
    prefixes = {name: found.prefix for name, found in guess.paths.items() if found.prefix}
    if not (pair := guess.differing_pair(prefixes)):
        return None
    start, end = guess.span[pair[0]]
    prefix_start = len(re.sub(r"[^\W\d_]+[ _-]?$", "", pair[0][:start]))
    return _review_two_people(guess, pair, is_wrong=True, subject=(prefix_start, end))


def _check_suffixes(guess: SubjectGuess) -> SubjectReview | None:
    """Find one subject with different suffixes, such as sub1a and sub1b, or sub-HC-01 and sub-HC-02."""
    suffixes = {}
    for name, (start, end) in guess.span.items():
        regex = re.compile(r"[^\W\d_](?![^\W_])" if name[start:end].isdecimal() else r"[-_]\d{1,3}(?!\d)")
        if not guess.paths[name].is_graz_name and (suffix := regex.match(name, end)):
            suffixes[name] = suffix[0]
    if not (pair := guess.differing_pair(suffixes)):
        return None
    start, end = guess.span[pair[0]]
    return _review_two_people(guess, pair, subject=(start, end + len(suffixes[pair[0]])))


def _check_groups(guess: SubjectGuess) -> SubjectReview | None:
    """Find one subject number in two groups, such as stroke/subject1 and healthy/subject1.

    Any word in a folder above the subject counts. Within the same file or folder name, only a known word for a group
    does, and any other is taken for a condition.
    """
    groups = {
        name: word
        for name, word in guess.distinguishing_words(words).items()
        if word.end() < guess.span.get(name, (0, 0))[0]
        and (GROUP_WORDS.fullmatch(word[0]) or "/" in name[word.end() : guess.span[name][0]])
    }
    if not (pair := guess.differing_pair({name: word[0] for name, word in groups.items()})):
        return None
    return _review_two_people(guess, pair, subject=guess.span[pair[0]], group=groups[pair[0]].span())


def _review_two_people(
    guess: SubjectGuess, pair: tuple[str, str], *, is_wrong: bool = False, **spans: Span
) -> SubjectReview:
    """Return a review that asks whether two files are of two people. `spans` of the first file tell them apart."""
    name = pair[0]
    choices = (
        (guess.pattern(name, **spans), "they are two people"),
        (guess.pattern(name, subject=guess.span[name]), "they are one"),
    )
    return SubjectReview(f"{pair[0]} and {pair[1]} are taken as one subject.", choices, is_wrong=is_wrong, merges=True)


def _check_session_numbers(guess: SubjectGuess) -> SubjectReview | None:
    """Find names such as anna_s1, anna_s2 and ben_s1, where the s may stand for "session" and not "subject"."""
    if len(set(guess.subject.values())) < 2:
        return None
    for find in (tokens, words):
        varying = {name: word for name, word in guess.distinguishing_words(find).items() if name in guess.span}
        subjects: dict[str, set[str]] = defaultdict(set)
        for name, word in varying.items():
            subjects[word[0].lower()].add(guess.subject[name])
        name = next((name for name, word in varying.items() if len(subjects[word[0].lower()]) > 1), "")
        merges = bool(guess.differing_pair({name: word[0] for name, word in varying.items()}))
        if name and (review := _review_possible_name(guess, name, varying[name], merges=merges)):
            return review
    # A word that every path has may be the name of the only person, as in anna_s1 and anna_s2.
    first = next(iter(guess.span))
    for word in words(guess.unexplained[first]):
        is_everywhere = all(word[0] in text for text in guess.unexplained.values())
        if is_everywhere and len(word[0]) > 1 and not PERSON_WORDS.fullmatch(word[0]):
            return _review_possible_name(guess, first, word, merges=False)
    return None


def _review_possible_name(guess: SubjectGuess, name: str, word: re.Match[str], *, merges: bool) -> SubjectReview | None:
    """Return a review that asks whether `word` is the person, or None if that is unlikely.

    `merges` is true if one subject number occurs with several such words, as in anna_s1 and ben_s1.
    """
    span, prefix = guess.span[name], guess.paths[name].prefix
    comes_first = word.start() < span[0]
    # A word after the number is rarely a name, and a second number there is a counter.
    could_follow = merges and re.fullmatch(r"\D+|p\d+", word[0], re.IGNORECASE)
    if not (comes_first or could_follow) or (prefix != "s" and not (comes_first and merges)):
        return None
    number = f"{prefix}{name[slice(*span)]}"
    choices = [
        (guess.pattern(name, subject=word.span(), session=span), f"{word[0]} is a person, and {number} a session"),
        (guess.pattern(name, subject=span, **{"session": word.span()} if merges else {}), f"{number} is a person"),
    ]
    if merges and comes_first:
        as_group = (guess.pattern(name, subject=span, group=word.span()), f"{word[0]} is a group with its own {number}")
        choices.insert(0 if GROUP_WORDS.fullmatch(word[0]) else 2, as_group)
    finding = f"{guess.summary}, but '{word[0]}' is in the names of several, such as {name}."
    return SubjectReview(finding, tuple(choices), is_wrong=merges and comes_first and prefix == "s", merges=merges)


def _check_trial_numbers(guess: SubjectGuess) -> SubjectReview | None:
    """Find single-trial files such as left/s1 and right/s1, where the s may stand for "sample"."""
    trials = Counter((guess.subject[name], found.ids.get("class")) for name, found in guess.paths.items())
    if max(trials.values()) > 1:
        return None
    name, span = next(iter(guess.span.items()))
    as_trials = guess.pattern(name, run=span)
    choices = ((as_trials, "the numbers count trials"), (guess.pattern(name, subject=span), "they are people"))
    return SubjectReview(f"{guess.summary}, with one trial of each class.", choices, one_person_pattern=as_trials)


def _check_folders(guess: SubjectGuess) -> SubjectReview | None:
    """Review subjects that were guessed from folder names, which may instead be sessions or groups."""
    file_in = {name[slice(*span)]: name for name, span in guess.span.items() if guess.paths[name].basis == "folder"}
    if len(file_in) < 2 or all(map(_is_a_person, file_in)):
        return None
    by_stem: dict[str, list[str]] = defaultdict(list)
    for folder in file_in:
        by_stem[stem(folder).lower()].append(folder)
    # This is the name that most folders have in common. It is "" for folders such as 001, which have no name.
    person = max(by_stem, key=lambda one: (bool(one) and len(by_stem[one]) > 1, len(by_stem[one])))
    folders = by_stem[person]
    folder = max(folders, key=len)
    name, is_dated = file_in[folder], all(map(DATE_TIME.search, folders))
    as_guessed = (guess.pattern(name, subject=guess.span[name]), f"{folder} is a person")

    if person and len(folders) > 1 and (is_dated or (len(by_stem) > 1 and len(person) > 2)):
        pattern, spelling = _pattern_with_name_in_folder(guess, name, person)
        finding = f"{guess.summary}, but {len(folders)} of those have the name {spelling} in common."
        return SubjectReview(finding, ((pattern, f"{spelling} is a person"), as_guessed), is_wrong=True)

    start, end = span = guess.span[name]
    are_groups, one_person_pattern = all(map(GROUP_WORDS.fullmatch, file_in)), None
    inner = guess.distinguishing_words(tokens).get(name)
    if inner and inner.start() > end and (words(inner[0]) or "/" in name[inner.end() :]):
        # The person may be named below the folder, as in 2024-03-01/anna/run1.
        pattern = guess.pattern(name, subject=inner.span(), **{"group" if are_groups else "session": span})
        other = (pattern, f"{inner[0]} is a person")
    else:
        # The folder may be a session, and the person may be named above it, as in pilot/001/EEG.
        parent = next(reversed(words(name[:start])), None)
        above = {"subject": (name.rfind("/", 0, parent.start()) + 1, name.index("/", parent.end()))} if parent else {}
        other = (guess.pattern(name, **above, session=span), f"{folder} is a session")
        if not person and (is_dated or parent or not folder.isdecimal()):
            one_person_pattern = other[0]
    choices = (other, as_guessed)
    if are_groups or not any(words(one) or re.search(r"\d", one) for one in file_in):
        return SubjectReview(f"{guess.summary}, but those are not names of people.", choices, is_wrong=True)
    finding = f"{guess.summary}, only because each has a folder."
    return SubjectReview(finding, choices, one_person_pattern=one_person_pattern)


def _pattern_with_name_in_folder(guess: SubjectGuess, name: str, person: str) -> tuple[str, str]:
    """Return a pattern that splits a folder such as anna_2 into subject and session, and the subject's spelling.

    `person` is the subject in lower case. The session is the longer of the texts before and after it.
    """
    start, end = guess.span[name]
    first = start + name[start:end].lower().index(person)
    last = first + len(person)
    before, after = (start, first - 1), (last + (not name[last].isalnum()), end)
    session = max(before, after, key=lambda span: span[1] - span[0])
    pattern = guess.pattern(name, subject=(first, last), **{"session": session} if session[0] < session[1] else {})
    return pattern, name[first:last]


def _is_a_person(folder: str) -> bool:
    """Return whether a folder's name says that it is a person's, as VP01, control_02 and Subject_JD do."""
    first = next(iter(words(folder)), None)
    if first is None or first[0] == folder or DATE_TIME.search(folder):
        return False
    return bool(PERSON_WORDS.fullmatch(first[0]) or GROUP_WORDS.fullmatch(first[0]))


def _check_unnamed_subjects(guess: SubjectGuess) -> SubjectReview | None:
    """Find names such as anna_1, anna_2, ben_1 and ben_2, when all the files are taken as one subject's."""
    if len(set(guess.subject.values())) > 1:
        return None
    for find in (tokens, words):
        found = guess.distinguishing_words(find)
        varying = {name: word for name, word in found.items() if _could_be_name(word, guess.paths[name])}
        counts = Counter(word[0].lower() for word in varying.values())
        repeated = {word[0].lower(): name for name, word in varying.items() if counts[word[0].lower()] > 1}
        if len(repeated) > 1:
            name = next(iter(repeated.values()))
            word, role = varying[name], "run" if "session" in guess.paths[name].ids else "session"
            choices = (
                (guess.pattern(name, subject=word.span()), f"{word[0]} is a person"),
                (guess.pattern(name, **{role: word.span()}), "all are one person's"),
            )
            shown = listing((varying[one][0] for one in repeated.values()), 4)
            finding = f"All files are taken as one subject's, but their names fall into groups: {shown}."
            are_letters = all(len(one) == 1 and one.isalpha() for one in counts)
            return SubjectReview(finding, choices, is_wrong=are_letters, merges=True)
    return None


def _could_be_name(word: re.Match[str], found: PathIds) -> bool:
    """Return whether the word could identify a person. A plain number can only if a session or run follows it."""
    starts = (found.spans[role][0] for role in ("session", "run") if role in found.spans)
    return not word[0].isdecimal() or any(word.end() < start for start in starts)
