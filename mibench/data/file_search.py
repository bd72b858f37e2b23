"""Finds the recordings under a folder, and whose they are from their paths."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from mibench.core.errors import InputError, listing
from mibench.data.dataset import clean_id, natural_key
from mibench.data.readers.formats import FORMATS, files_read_with, suffix_of
from mibench.data.readers.guards import MOST_FILES

ROLES = ("subject", "session", "run")
_BIDS_NAMES = {"subject": "sub", "session": "ses", "run": "run"}
_NUMBERED = {
    "subject": "subject|subj|sub|participant|patient|person|s|p",
    "session": "session|sess|ses|day|visit",
    "run": "run|block|r",
}
_NOT_SUBJECTS = re.compile(
    r"eeg|raw|data|train\w*|test\w*|val\w*|eval\w*|(left|right|rest|feet).?(hand)?", re.IGNORECASE
)
_PAPERWORK = re.compile(
    r"(readme|licen[cs]e|changes|sha\d+sums|md5sums|requirements|participants).*|.*[_.-](events|markers|channels"
    r"|electrodes|scans|sessions)\.(tsv|csv|txt)",
    re.IGNORECASE,
)
_BIDS_EXTRAS = ("derivatives", "sourcedata", "code", "stimuli", "phenotype")
_OTHER_EEG_FORMATS = (".cnt", ".mff", ".egi", ".xlsx", ".xls", ".pkl", ".h5", ".zip", ".easy", ".xdfz")


@dataclass(frozen=True)
class FoundFile:
    path: Path
    name: str  # from the root
    ids: dict[str, str]  # those of ROLES that its path gives
    companions: list[Path]


def find_files(root: Path, pattern: str | None) -> tuple[list[FoundFile], list[str]]:
    """The recordings in natural order, and notes on what was passed over or assumed."""
    if root.is_file():
        root = _header_of(root)
        if suffix_of(root) not in FORMATS:
            raise InputError(
                f"{root.name} is not of a format that can be read. Export it as one of: {listing(FORMATS, 20)}."
            )
        named = _match(_compile(pattern), root.absolute().as_posix()) if pattern else None
        own = named or _bids_ids(root.absolute().parts[-4:]) or _ids_in_names([root.name])
        return [FoundFile(root, root.name, own, files_read_with(root))], []

    everything = walk(root)
    paths = {path.relative_to(root).as_posix(): path for path in everything if _is_candidate(path, root)}
    companions = {name: files_read_with(path) for name, path in paths.items()}
    claimed = {path for others in companions.values() for path in others}
    names = sorted((name for name, path in paths.items() if path not in claimed), key=natural_key)
    if not names:
        raise InputError(f"dataset.root={root} holds no recordings. These can be read: {listing(FORMATS, 20)}.")
    notes = []
    if foreign := [path.name for path in everything if path.suffix.lower() in _OTHER_EEG_FORMATS]:
        notes.append(f"Not read, as their formats are not supported: {listing(foreign, 5)}.")
    if stray := [p.name for p in everything if re.search(r"_(events|markers)\.[ct]sv$", p.name) and p not in claimed]:
        notes.append(f"Not read, as no recording has their name: {listing(stray, 5)}.")
    ids = _ids_by_pattern(names, pattern, notes) if pattern else _ids_by_convention(names, root, notes)
    _name_clashing_runs(ids)
    return [FoundFile(paths[name], name, ids[name], companions[name]) for name in ids], notes


def walk(root: Path) -> list[Path]:
    """The files under `root`, through links, less hidden ones."""
    found: list[Path] = []
    visited = set()

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed ({error.strerror}). Check its permissions.") from error

    for folder, subfolders, files in os.walk(root, onerror=refuse, followlinks=True):
        # A run's own folder may lie among the recordings, and its predictions are a table too.
        if (real := os.path.realpath(folder)) in visited or {"config.yaml", "result.json"} <= set(files):
            subfolders.clear()
            continue
        visited.add(real)
        skipped = ("__MACOSX", "mlruns", *(_BIDS_EXTRAS if "dataset_description.json" in files else ()))
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(".") and name not in skipped)
        found += [Path(folder, name) for name in sorted(files) if not name.startswith((".", "~$"))]
        if len(found) + len(visited) > MOST_FILES:
            raise InputError(f"dataset.root={root} holds over {MOST_FILES:,} files. Give the folder of the recordings.")
    return found


def _header_of(path: Path) -> Path:
    header = path.with_suffix({".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}.get(path.suffix.lower(), path.suffix))
    return header if header.is_file() else path


def _is_candidate(path: Path, root: Path) -> bool:
    if suffix_of(path) not in FORMATS or _PAPERWORK.fullmatch(path.name):
        return False
    if path.is_symlink() and not path.exists():
        raise InputError(
            f"{path.relative_to(root)} is a link to a file that is not there. Fetch it, or remove the link."
        )
    is_other_modality = path.name.startswith("sub-") and path.parent.name in ("beh", "func", "meg", "ieeg", "motion")
    return path.is_file() and not is_other_modality


def _compile(pattern: str) -> re.Pattern[str]:
    form = ""
    for piece in re.split(r"(\{\w*\}|\*\*/|\*|\?)", pattern):
        if piece.startswith("{") and piece.endswith("}"):
            if (role := piece[1:-1]) not in ROLES:
                raise InputError(
                    f"dataset.pattern has {piece}. It may have {{subject}}, {{session}}, {{run}}, * and ?."
                )
            form += f"(?P={role})" if f"<{role}>" in form else f"(?P<{role}>[^/]+?)"
        else:
            form += {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}.get(piece, re.escape(piece))
    return re.compile(rf"(?:.*/)?{form}(?:\.\w+(?:\.gz)?)??", re.IGNORECASE)


def _match(form: re.Pattern[str], name: str) -> dict[str, str] | None:
    match = form.fullmatch(name)
    return {role: clean_id(value) for role, value in match.groupdict().items()} if match else None


def _ids_by_pattern(names: list[str], pattern: str, notes: list[str]) -> dict[str, dict[str, str]]:
    form = _compile(pattern)
    ids = {name: found for name in names if (found := _match(form, name)) is not None}
    if not ids:
        raise InputError(f"dataset.pattern={pattern} matches no file. Write it to fit these: {listing(names, 5)}.")
    if len(ids) < len(names):
        notes.append(f"dataset.pattern leaves out {listing((name for name in names if name not in ids), 5)}.")
    if "subject" in form.groupindex:
        return ids
    usual = _ids_by_convention(list(ids), Path(), notes)
    return {name: usual[name] | found for name, found in ids.items()}


def _bids_ids(parts: tuple[str, ...] | list[str]) -> dict[str, str]:
    ids = {}
    for role, key in _BIDS_NAMES.items():
        if found := re.findall(rf"(?<![a-z0-9]){key}-([^\W_]+)", "/".join(parts), re.IGNORECASE):
            ids[role] = clean_id(found[-1])
    return ids if "subject" in ids else {}


def _ids_in_names(parts: list[str]) -> dict[str, str]:
    """The ids in `subject 3/day2/run1.csv`, `S001R04.edf`, or the competition's `A01T` and `B0401T`."""
    if graz := re.fullmatch(r"[AB](0\d)(0\d)?([TE])\.\w+", parts[-1]):
        return {"subject": clean_id(graz[1]), "session": clean_id(graz[2] or "TE".index(graz[3]) + 1)}
    ids = {}
    for role, words in _NUMBERED.items():
        # A word goes before a lone letter, and a folder before the file: in P01/S2.edf, S2 is not the subject.
        found = re.findall(rf"(?<![a-z])({words})[ _-]?(\d+)", "/".join(parts), re.IGNORECASE)
        if found:
            ids[role] = clean_id(min(found, key=lambda pair: len(pair[0]) == 1)[1])
    return ids


def _ids_by_convention(names: list[str], root: Path, notes: list[str]) -> dict[str, dict[str, str]]:
    shared = len(Path(os.path.commonpath([Path(name).parent for name in names])).parts)
    ids = {}
    guesses: dict[str, tuple[str, dict[str, str]]] = {}  # an example, by role
    for name in names:
        parts = name.split("/")
        found = _bids_ids([root.absolute().name, *parts]) or _ids_in_names(parts)
        folders = [
            part
            for part in parts[shared:-1]
            if not (
                _NOT_SUBJECTS.fullmatch(part) or _ids_in_names([part]) or _bids_ids([part]) or part.startswith("ses-")
            )
        ]
        for role, folder in zip([role for role in ROLES[:2] if role not in found], folders, strict=False):
            found[role] = clean_id(folder)
            guesses.setdefault(role, (name, found))
        ids[name] = found
    if guesses:
        name, found = next(iter(guesses.values()))
        example = ", ".join(f"{role} {found[role]}" for role in ROLES if role in found)
        notes.append(
            f"Folders are taken as {' and '.join(f'{role}s' for role in guesses)}: {name} is {example}. "
            "If that is wrong, set dataset.pattern."
        )
    return ids


def _name_clashing_runs(ids: dict[str, dict[str, str]]) -> None:
    """Name runs after their files where their numbers clash, as when two tasks each have a run 1."""
    counts = Counter(tuple(map(found.get, ROLES)) for found in ids.values())
    for name, found in ids.items():
        if "run" in found and counts[tuple(map(found.get, ROLES))] > 1:
            found["run"] = Path(name).stem
