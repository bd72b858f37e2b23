"""Holds the subjects that were guessed from paths against the rest of the names. A wrong subject is a leak."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from mibench.core.errors import InputError, counted, listing
from mibench.data.dataset import natural_key
from mibench.data.path_classes import CLASS_WORDS
from mibench.data.path_ids import DATE, PathIds
from mibench.data.path_patterns import Span, pattern_for, typed
from mibench.data.recording import Doubt

_NO_NAME = re.compile(
    rf"{CLASS_WORDS}|eeg|raw|data(set)?|rec(ord\w*)?|runs?|r|ses(s|sions?)?|days?|weeks?|visits?|blocks?|parts?|trials?"
    r"|epo(chs?)?|files?|exp(eriment|ort)?|mi|me|motor|imag\w+|exec\w*|real|move\w*|bci|tasks?|o(ff|n)line|calib\w*"
    r"|train\w*|test\w*|val(id\w*)?|eval\w*|feedback|fb|pre|post|before|after|eyes?|open|closed|class(es)?|clean\w*"
    r"|filt\w*|(pre)?proc\w*|morning|afternoon|evening|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|first|second"
    r"|third|old|new|with(out)?|openbci\w*|brainflow|unicorn\w*|muse\w*|mindmonitor|emotiv|signals?|x",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]+")
_MOMENT = re.compile(rf"{DATE}(?:[-_.T ]?\d\d[-_.:h]?\d\d(?:[-_.:]?\d\d)?(?!\d))?", re.IGNORECASE)


@dataclass(frozen=True)
class Review:
    """What speaks against the guess, and the patterns that would settle it, each with what it means."""

    finding: str
    choices: tuple[tuple[str, str], ...]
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
        return Doubt("merged_subjects" if self.merges else "guessed_subjects", f"{self.finding} Set {choices}.")


def review_subjects(paths: Mapping[str, PathIds]) -> Review | None:
    """None if the names bear the guess out, as `sub-01`, `participant 2` and `S003R04` do."""
    if len(paths) < 2:
        return None
    names = _Names(paths)
    basis = Counter(found.basis for found in paths.values()).most_common(1)[0][0]
    return {"word": names.by_word, "letter": names.by_letter, "folder": names.by_folder, "": names.by_nothing}[basis]()


def _words(text: str) -> list[re.Match[str]]:
    """Those that could be someone's name."""
    undated = _MOMENT.sub(lambda moment: " " * len(moment[0]), text)
    return [word for word in _WORD.finditer(undated) if not _NO_NAME.fullmatch(word[0])]


class _Names:
    def __init__(self, paths: Mapping[str, PathIds]) -> None:
        self.paths, self.names = paths, list(paths)
        self.subject = {name: found.ids.get("subject", "1") for name, found in paths.items()}
        self.subjects = sorted(set(self.subject.values()), key=natural_key)
        words = {name: self._free_words(name) for name in paths}
        shared = set.intersection(*({word[0].lower() for word in found} for found in words.values()))
        # By file: a word that all of them have, and the first that tells it from others.
        self.constant = next((word for word in words[self.names[0]] if word[0].lower() in shared), None)
        varying = {name: [word for word in found if word[0].lower() not in shared] for name, found in words.items()}
        self.word = {name: found[0] for name, found in varying.items() if found}
        self.subjects_of: dict[str, set[str]] = defaultdict(set)
        for name, word in self.word.items():
            self.subjects_of[word[0].lower()].add(self.subject[name])

    def _free_words(self, name: str) -> list[re.Match[str]]:
        found, text = self.paths[name], re.sub(r"\.\w+(\.gz)?$", "", name)
        for role, (start, end) in found.spans.items():
            if role == "subject" and found.basis != "folder":
                start = len(re.sub(r"[^\W\d_]*[ _-]?$", "", text[:start]))
                end += found.prefix in ("a", "b") and len(text[end:])  # the rest of A01T
            if role != "session" or role not in found.from_folders:
                text = text[:start] + " " * (end - start) + text[end:]
        return _words(text)

    def _pattern(self, name: str, **spans: Span) -> str:
        """With the spans given first, then whatever else the path was found to hold."""
        for role, (start, end) in self.paths[name].spans.items():
            if role != "subject" and all(end <= first or last <= start for first, last in spans.values()):
                spans.setdefault(role, (start, end))
        return pattern_for(name, spans, self.names)

    def _taken(self) -> str:
        return f"The paths are taken to name {counted(len(self.subjects), 'subject')} ({listing(self.subjects, 4)})"

    def _sharing(self) -> list[str]:
        """Two files of one subject that have different words in their names, if there are any."""
        first: dict[str, str] = {}
        for name, word in self.word.items():
            other = first.setdefault(self.subject[name], name)
            if self.word[other][0].lower() != word[0].lower():
                return [other, name]
        return []

    def _suffixed(self) -> Review | None:
        """`sub1a` and `sub1b` are two runs of a person, or two people."""
        pair = self._sharing()
        if not pair or not all("subject" in self.paths[name].spans for name in pair):
            return None
        name = pair[0]
        word, span = self.word[name], self.paths[name].spans["subject"]
        if len(word[0]) > 1 or word.start() != span[1]:
            return None
        choices = (
            (self._pattern(name, subject=(span[0], word.end())), "they are two people"),
            (self._pattern(name, subject=span), "they are one"),
        )
        return Review(f"{' and '.join(pair)} are taken as one subject.", choices, merges=True)

    def by_word(self) -> Review | None:
        return self._suffixed()

    def by_letter(self) -> Review | None:
        lettered = [name for name in self.names if self.paths[name].basis == "letter"]
        first: dict[str, str] = {}
        for name in lettered:
            other = first.setdefault(self.subject[name], name)
            if self.paths[other].prefix != self.paths[name].prefix:
                start, end = self.paths[name].spans["subject"]
                choices = (
                    (self._pattern(name, subject=(len(name[:start].rstrip(" _-")) - 1, end)), "they are two people"),
                    (self._pattern(name, subject=(start, end)), "they are one"),
                )
                return Review(f"{other} and {name} would be taken as one subject.", choices, is_wrong=True)
        if suffixed := self._suffixed():
            return suffixed
        repeated = [
            name for name in lettered if name in self.word and len(self.subjects_of[self.word[name][0].lower()]) > 1
        ]
        name = next(iter(repeated), lettered[0])
        word, span = self.word[name] if repeated else self.constant, self.paths[name].spans["subject"]
        if word is None or len(self.subjects) < 2 or (not repeated and name != self.names[0]):
            return None
        comes_first, is_s = word.start() < span[0], self.paths[name].prefix == "s"
        is_wrong = bool(repeated and comes_first and self._sharing())
        if not (is_wrong or (is_s and (comes_first or self._sharing()))):
            return None
        number = f"{self.paths[name].prefix}{name[slice(*span)]}"
        choices = (
            (self._pattern(name, subject=word.span(), session=span), f"{word[0]} is a person, and {number} a session"),
            (
                self._pattern(name, subject=span, **({"session": word.span()} if is_wrong else {})),
                f"{number} is a person",
            ),
        )
        finding = f"{self._taken()}, but '{word[0]}' is in the names of several, such as {name}."
        return Review(finding, choices, is_wrong=is_wrong)

    def by_folder(self) -> Review | None:
        folders = {self.subject[name]: name for name in self.names if self.paths[name].basis == "folder"}
        if len(folders) < 2:
            return None
        text = {subject: name[slice(*self.paths[name].spans["subject"])] for subject, name in folders.items()}
        by_stem: dict[str, list[str]] = defaultdict(list)
        for subject, folder in text.items():
            by_stem[_stem(folder).lower()].append(subject)
        stem = max(by_stem, key=lambda stem: (bool(stem) and len(by_stem[stem]) > 1, len(by_stem[stem])))
        subject = max(by_stem[stem], key=lambda subject: len(text[subject]))
        name, folder = folders[subject], text[subject]
        start, end = span = self.paths[name].spans["subject"]
        as_guessed = (self._pattern(name, subject=span), f"{folder} and the like are different people")
        is_dated = all(_MOMENT.search(text[one]) for one in by_stem[stem])
        if stem and len(by_stem[stem]) > 1 and (is_dated or (len(by_stem) > 1 and len(stem) > 2)):
            first = start + folder.lower().index(stem)
            rest = max((start, first - 1), (first + len(stem) + 1, end), key=lambda span: span[1] - span[0])
            person = folder[first - start :][: len(stem)]
            by_name = self._pattern(name, subject=(first, first + len(stem)), session=rest)
            finding = f"{self._taken()}, but {len(by_stem[stem])} of those folders have the name {person} in common."
            return Review(finding, ((by_name, f"{person} is a person"), as_guessed), is_wrong=True)
        parent = next(reversed(_words(name[:start])), None)
        above = {"subject": (name.rfind("/", 0, parent.start()) + 1, name.index("/", parent.end()))} if parent else {}
        one_person = self._pattern(name, **above, session=span)
        choices = ((one_person, "they are sessions of one person"), as_guessed)
        are_words = not any(map(_words, text.values())) and not any(re.search(r"\d", one) for one in text.values())
        if are_words:
            return Review(f"{self._taken()}, but those are no names of people.", choices, is_wrong=True)
        is_likelier = not stem and (is_dated or bool(parent) or any(map(_WORD.search, text.values())))
        finding = f"{self._taken()}, for no better reason than that each has a folder."
        return Review(finding, choices, one_person=one_person if is_likelier else None)

    def by_nothing(self) -> Review | None:
        files = Counter(word[0].lower() for word in self.word.values())
        repeated = [word for word, count in files.items() if count > 1]
        if len(repeated) < 2 or len(self.subjects) > 1:
            return None
        name = next(name for name, word in self.word.items() if word[0].lower() in repeated)
        word = self.word[name]
        choices = (
            (self._pattern(name, subject=word.span()), f"{word[0]} is a person"),
            (
                self._pattern(name, **{"run" if "session" in self.paths[name].ids else "session": word.span()}),
                "all are one person's",
            ),
        )
        shown = dict.fromkeys(word[0] for word in self.word.values() if word[0].lower() in repeated)
        finding = f"All files are taken as one subject's, but their names fall into groups: {listing(shown, 4)}."
        return Review(finding, choices, is_wrong=all(len(one) == 1 for one in files), merges=True)


def _stem(folder: str) -> str:
    """The name in a folder's name: F1 in 20190701_F1, and anna in anna_2. Empty if it has none."""
    if not (words := _words(folder)):
        return ""
    digits = re.match(r"\d*", _MOMENT.sub(" ", folder[words[0].end() :])) if _MOMENT.search(folder) else None
    return words[0][0] + (digits[0] if digits else "")
