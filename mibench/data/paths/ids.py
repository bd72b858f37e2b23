"""Inference of a recording's subject, session and run from common ways of naming files and folders."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mibench.data.dataset import clean_id
from mibench.data.paths.patterns import Span, shared_folders

ROLES = ("subject", "session", "run")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
DATE = (
    r"(?<!\d)(?:(?:19|20)\d\d[-_.]?(?:0[1-9]|1[0-2])[-_.]?(?:0[1-9]|[12]\d|3[01])|[0-3]?\d[-_.][0-3]?\d[-_.](?:19|20)\d\d"
    rf"|[0-3]\d[01]\d20\d\d|\d\d[-.][01]\d[-.]\d\d|[0-3]?\d[-_ ]?{_MONTH}[-_ ]?(?:20)?\d\d)(?!\d)"
)
_YEAR_FIRST = re.compile(rf"(?=(?:19|20)\d\d){DATE}", re.IGNORECASE)
_BIDS_NAMES = {"subject": "sub", "session": "ses", "run": "run"}
SUBJECT_PREFIXES = "subject|subj|sub|participant|patient|person|s|p"
_NUMBERED = {
    "subject": SUBJECT_PREFIXES,
    "session": "session|sess|ses|day|visit",
    "run": "run|block|r",
}
_LETTERED = re.compile(
    r"(?<![A-Za-z])(?:[Ss]ubject|[Ss]ubj|[Ss]ub|[Pp]articipant|[Pp]atient|[Pp]erson)"
    r"(?:[ _-]([A-Za-z]\d*)|([A-Z]\d*))(?![A-Za-z])"
)
_GRAZ = re.compile(r"(?P<prefix>[AB])(?P<subject>0\d)(?P<session>0\d)?(?P<part>[TE])\.\w+$")
_BCI2000 = re.compile(r"(?P<subject>[^/]+)S(?P<session>\d{3})R(?P<run>\d{2,})\.dat$")
NOT_SUBJECTS = re.compile(
    r"eeg|raw|data|train\w*|test\w*|val(id\w*)?|eval\w*|(left|right|rest|feet).?(hand)?", re.IGNORECASE
)


@dataclass
class PathIds:
    """The ids that were found in one path, and the evidence for its subject."""

    # The subject, session, run and class, as far as the path gives them.
    ids: dict[str, str] = field(default_factory=dict)
    spans: dict[str, Span] = field(default_factory=dict)  # The position of each id in the path.
    # The evidence for the subject is "given" for `dataset.pattern`, "word" for a prefix as in subject1, "letter" for a
    # single letter as in s1, and "folder" for a mere folder name. It is "" if the path gives no subject.
    basis: str = ""
    prefix: str = ""  # The first letter of the subject's prefix, such as "s" or "p".
    # The roles that were guessed from folder names alone.
    from_folders: tuple[str, ...] = ()

    @property
    def is_graz_name(self) -> bool:
        """Whether the file is named as in BCI Competition IV 2a or 2b, such as A01T or B0102T."""
        return self.prefix in ("a", "b")

    def take(self, role: str, match: re.Match[str], group: int | str) -> None:
        """Record a group of a regular-expression match as the id for `role`."""
        self.ids[role], self.spans[role] = clean_id(match[group]), match.span(group)


def bids_ids(path: str) -> PathIds:
    """Return the ids in the BIDS entities `sub-`, `ses-` and `run-`, or none at all if there is no subject."""
    found = PathIds(basis="word")
    for role, key in _BIDS_NAMES.items():
        for match in re.finditer(rf"(?<![a-z0-9]){key}-([^\W_]+)", path, re.IGNORECASE):
            found.take(role, match, 1)
    return found if "subject" in found.ids else PathIds()


def numbered_ids(path: str) -> PathIds:
    """Return the ids in a path in which a word or a letter introduces each of them.

    Examples are `subject 3/day2/run1.csv`, `S001R04.edf`, `subjectB`, Graz's `A01T` and BCI2000's `annaS002R01.dat`.
    """
    found, start = PathIds(), path.rfind("/") + 1
    if graz := _GRAZ.match(path, start):
        found.take("subject", graz, "subject")
        found.ids["session"] = clean_id(graz["session"] or "TE".index(graz["part"]) + 1)
        found.basis, found.prefix = "letter", graz["prefix"].lower()
        return found
    if named := _BCI2000.match(path, start):
        for role in ROLES:
            found.take(role, named, role)
        found.basis = "word"
        return found
    for role, words in _NUMBERED.items():
        # A word has priority over a single letter, and a folder over the file name. In P01/S2.edf, the subject is P01.
        number = f"{DATE}|\\d+" if role == "session" else r"\d+"
        matches = re.finditer(rf"(?<![a-z])(?<!\b[a-z]\.)(?!p300(?!\d))({words})[ _-]?({number})", path, re.IGNORECASE)
        fitting = [one for one in matches if len(one[1]) > 1 or not _YEAR_FIRST.match(path, one.start(2))]
        if match := min(fitting, key=lambda match: len(match[1]) == 1, default=None):
            found.take(role, match, 2)
            if role == "subject":
                found.basis, found.prefix = "letter" if len(match[1]) == 1 else "word", match[1][0].lower()
    if found.basis != "word" and (lettered := _LETTERED.search(path)):
        # The two ends are equal in participant_P01, whose number has already been taken as the subject.
        if found.spans.get("subject", (0, 0))[1] != lettered.end():
            is_folder = lettered[0] in path.split("/")[:-1]
            found.take("subject", lettered, 0 if is_folder else lettered.lastindex or 0)
        found.basis, found.prefix = "word", ""
    return found


def conventional_ids(names: Sequence[str], root_name: str, taken: Mapping[str, Sequence[Span]]) -> dict[str, PathIds]:
    """Return each path's ids from BIDS entities, else from numbered names, and else from its folders.

    `taken` gives, for each path, the spans that are already known not to be the subject.
    """
    shared = shared_folders(names).count("/")
    return {name: _ids_of(name, root_name, shared, taken.get(name, ())) for name in names}


def _ids_of(name: str, root_name: str, shared: int, taken: Sequence[Span]) -> PathIds:
    found = bids_ids(f"{root_name}/{name}")
    skipped = len(root_name) + 1
    found.spans = {
        role: (start - skipped, end - skipped) for role, (start, end) in found.spans.items() if start >= skipped
    }
    if not found.ids:
        found = numbered_ids(name)
    first, last = found.spans.get("subject", (0, 0))
    if found.basis == "letter" and any(first - 2 <= start and first < end <= last for start, end in taken):
        del found.ids["subject"], found.spans["subject"]
        found.basis = found.prefix = ""
    folders = [
        folder
        for folder in list(re.finditer(r"[^/]+(?=/)", name))[shared:]
        if not (NOT_SUBJECTS.fullmatch(folder[0]) or numbered_ids(folder[0]).ids or bids_ids(folder[0]).ids)
        and not folder[0].startswith("ses-")
        and not any(folder.start() <= start < folder.end() for start, _ in taken)
    ]
    for role, folder in zip([role for role in ROLES[:2] if role not in found.ids], folders, strict=False):
        found.take(role, folder, 0)
        found.from_folders += (role,)
        found.basis = found.basis or "folder"
    return found
