"""Extraction of the words in a path that could be a person's name."""

import re
from collections.abc import Iterator

from mibench.data.paths.classes import CLASS_WORDS
from mibench.data.paths.ids import DATE

PERSON_WORDS = re.compile(r"sub(j(ects?)?)?|participants?|person|user|volunteer|vp|pp|proband|sujeto?", re.IGNORECASE)
GROUP_WORDS = re.compile(
    r"(control|patient|stroke|male|female|expert|novice|group)s?|ctrl|healthy|hc|sci", re.IGNORECASE
)
DATE_TIME = re.compile(rf"{DATE}(?:[-_.T ]?\d\d[-_.:h]?\d\d(?:[-_.:]?\d\d)?(?!\d))?", re.IGNORECASE)
_GENERIC_WORD = re.compile(
    rf"{CLASS_WORDS}|eeg|raw|data(set)?|rec(ord\w*)?|runs?|r|ses(s|s?i[oó]ns?)?|days?|weeks?|visits?|blocks?|parts?"
    r"|trials?|epo(chs?)?|files?|exp(eriment|ort)?|study|project|mi|me|motor|imag\w+|exec\w*|real|move\w*|bci|tasks?"
    r"|o(ff|n)line|calib\w*|train\w*|test\w*|val(id\w*)?|eval\w*|feedback|fb|pre|post|before|after|eyes?|open|closed?"
    r"|class(es)?|clean\w*|filt\w*|(pre)?proc\w*|morning|afternoon|evening|first|second|third|old|new|with(out)?"
    r"|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?|openbci\w*|brainflow|unicorn\w*|muse\w*|mindmonitor"
    r"|emotiv|signals?|x",
    re.IGNORECASE,
)
_WORD = re.compile(r"[^\W\d_]+")
_TOKEN = re.compile(r"(?:[A-Z]\.)+[A-Z](?![^\W_])|[^\W_]+(?: #\d+)?")


def words(text: str) -> list[re.Match[str]]:
    """Return the runs of letters, except dates and generic words such as "run". `anna_run1/A2` gives anna and A."""
    return [word for word in _find_outside_dates(_WORD, text) if not _GENERIC_WORD.fullmatch(word[0])]


def tokens(text: str) -> list[re.Match[str]]:
    """Return what `words` finds with its digits, and also initials and plain numbers, such as VP1, A.S and 101."""
    return [token for token in _find_outside_dates(_TOKEN, text) if token[0].isdecimal() or words(token[0])]


def stem(folder: str) -> str:
    """Return the person's name in a folder name, such as anna in anna_2, or "" if there is none.

    If the folder name has a date, the number after the name is part of it, so 20190701_F1 gives F1.
    """
    if not (found := words(folder)):
        return ""
    tail = DATE_TIME.sub("/", folder[found[0].end() :]) if DATE_TIME.search(folder) else ""
    number = re.match(r"[_-]?\d+", tail)
    return found[0][0] + (number[0] if number else "")


def _find_outside_dates(regex: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    return regex.finditer(DATE_TIME.sub(lambda moment: " " * len(moment[0]), text))
