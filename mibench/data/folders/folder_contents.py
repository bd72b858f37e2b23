"""Listing of a folder, which tells recordings from their companion files, from copies and from documentation."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path

from mibench.core.errors import InputError, listing
from mibench.data.paths.name_words import tokens
from mibench.data.readers.events.sidecars import ANNOTATION_WORDS, EVENT_WORDS
from mibench.data.readers.formats import SUFFIXES, Format, files_read_with, format_of, suffix_of
from mibench.data.readers.guards import MOST_FILES

_EVENT_TABLE = rf"(.*[_./-])?({'|'.join((*EVENT_WORDS, *ANNOTATION_WORDS))}|intervalmarker)\.(tsv|csv|txt|fif)"
_METADATA_FILE = re.compile(
    r"(readme|licen[cs]e|changes|sha\d+sums|md5sums|requirements|participants).*"
    rf"|(.*[_.-])?(channels|electrodes|scans|sessions)\.(tsv|csv|txt)|{_EVENT_TABLE}",
    re.IGNORECASE,
)
_BIDS_EXTRAS = ("derivatives", "sourcedata", "code", "stimuli", "phenotype")
_OTHER_EEG_FORMATS = (".xlsx", ".xls", ".pkl", ".h5", ".zip", ".easy", ".xdfz", ".nedf")
_EXPORTS = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".xdf")


def walk(root: Path) -> list[Path]:
    """Return the files under `root`, following links and skipping hidden files. An EGI `.mff` folder is one file."""
    found: list[Path] = []
    visited = set()

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed ({error.strerror}). Check its permissions.") from error

    for folder, subfolders, files in os.walk(root, onerror=refuse, followlinks=True):
        # One of mibench's run folders may lie among the recordings, and its predictions would be read as a table of
        # signals.
        if (real := os.path.realpath(folder)) in visited or {"config.yaml", "result.json"} <= set(files):
            subfolders.clear()
            continue
        visited.add(real)
        bundles = [name for name in subfolders if name.lower().endswith(".mff")]
        skipped = ("__MACOSX", "mlruns", *bundles, *(_BIDS_EXTRAS if "dataset_description.json" in files else ()))
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(".") and name not in skipped)
        found += [Path(folder, name) for name in sorted(files + bundles) if not name.startswith((".", "~$"))]
        if len(found) + len(visited) > MOST_FILES:
            raise InputError(f"dataset.root={root} holds over {MOST_FILES:,} files. Give the folder of the recordings.")
    return found


def recordings_among(
    files: Mapping[str, Path], excluded: Collection[str], notes: list[str]
) -> tuple[dict[str, Format], dict[str, list[Path]]]:
    """Return two dicts by file name: the format of each recording, and the files that are read with it."""
    formats = {
        name: file_format
        for name, path in files.items()
        if name not in excluded and (file_format := _recording_format(path, name))
    }
    companions = {name: files_read_with(files[name], file_format) for name, file_format in formats.items()}
    claimed = {path.absolute() for others in companions.values() for path in others}
    claimed |= {path.absolute() for name in excluded for path in _read_with_excluded(files[name])}
    free = [name for name, path in files.items() if name not in excluded and path.absolute() not in claimed]
    if foreign := [name for name in free if Path(name).suffix.lower() in _OTHER_EEG_FORMATS]:
        notes.append(f"Not read, as their formats are not supported: {listing(foreign, 5)}.")
    if stray := [name for name in free if re.fullmatch(_EVENT_TABLE, name, re.IGNORECASE)]:
        notes.append(
            f"Not read, as no recording has their name: {listing(stray, 5)}. The events of a.edf go in a_events.csv."
        )
    return {name: formats[name] for name in free if name in formats}, companions


def files_for_reader(
    files: Mapping[str, Path], excluded: Collection[str], chosen: Callable[[str], object] | None, notes: list[str]
) -> dict[str, list[Path]]:
    """Return the names of the files that `dataset.reader` is given, each with the other files that start like it.

    `chosen` tests a name against `dataset.pattern`. Of the files that pass, those with the suffix that holds the most
    bytes are the recordings, since a lab's folder also has notes and headers.
    """
    free = [name for name, path in files.items() if name not in excluded and not _METADATA_FILE.fullmatch(path.name)]
    sizes: Counter[str] = Counter()
    for name in [*filter(chosen, free)] or free:
        sizes[suffix_of(files[name])] += files[name].stat().st_size if files[name].is_file() else 0
    suffix = max(sizes, key=sizes.__getitem__, default=None)
    recordings = [name for name in free if suffix_of(files[name]) == suffix]
    companions = companions_by_name([files[name] for name in recordings], files.values())
    claimed = {path for paths in companions.values() for path in paths} | companions.keys()
    if others := [name for name in filter(chosen, free) if files[name] not in claimed]:
        notes.append(
            f"dataset.reader is given the files that end in '{suffix}', and not {listing(others, 5)}. "
            "dataset.pattern chooses others."
        )
    return {name: companions[files[name]] for name in recordings}


def companions_by_name(recordings: Iterable[Path], files: Iterable[Path]) -> dict[Path, list[Path]]:
    """Return for each a.bin the files such as a.json and a_labels.txt. A reader may open them, so they are hashed."""
    companions: dict[Path, list[Path]] = {path: [] for path in recordings}
    by_stem = {(path.parent, path.stem): path for path in companions}
    for path in files:
        for separator in re.finditer(r"[._-]", path.name):
            owner = by_stem.get((path.parent, path.name[: separator.start()]))
            if owner and suffix_of(owner) != suffix_of(path):
                companions[owner].append(path)
    return companions


def _recording_format(path: Path, name: str) -> Format | None:
    """Return the file's format, or None if it is not an EEG recording."""
    if suffix_of(path) not in SUFFIXES or _METADATA_FILE.fullmatch(path.name):
        return None
    if path.name.startswith("sub-") and path.parent.name in ("beh", "func", "meg", "ieeg", "motion"):
        return None
    if path.is_symlink() and not path.exists():
        raise InputError(f"{name} is a link to a file that is not there. Fetch it, or add it to dataset.exclude.")
    return format_of(path) if path.is_file() or path.is_dir() else None


def _read_with_excluded(path: Path) -> list[Path]:
    """Return the companions of an excluded file, which must not be taken for recordings or stray event tables."""
    file_format = format_of(path) if path.exists() and not _METADATA_FILE.fullmatch(path.name) else None
    return files_read_with(path, file_format) if file_format else []


def without_copies(names: list[str], formats: dict[str, Format], notes: list[str]) -> list[str]:
    """Remove the second copy that the OpenBCI GUI saves, and vendor files of which an export is present."""
    paths = {name: Path(name) for name in names}

    def key(path: Path, stem: str) -> tuple[str, ...]:
        """Include the folders that could name subjects, since anna/run1.edf is not an export of ben/run1.dat."""
        folders = (part for part in path.parent.parts if f".{part.lower()}" not in SUFFIXES)
        return (*(token[0] for part in folders for token in tokens(part)), stem)

    # An export may add to the name, as in S01_clean.edf.
    exported = {
        key(path, path.stem[: end.start()])
        for path in paths.values()
        if path.suffix.lower() in _EXPORTS
        for end in re.finditer(r"[_. -](?=\D)|$", path.stem)
    }
    with_text = {path.parent for path in paths.values() if path.name.startswith("OpenBCI-RAW")}
    copies = {
        name: None
        for name, path in paths.items()
        if (formats[name].is_vendor_format and key(path, path.stem) in exported)
        or (path.name.startswith("BrainFlow-RAW") and path.parent in with_text)
    }
    if copies:
        notes.append(
            f"Not read, as each is taken for a second copy of another file: {listing(copies, 3)}. "
            "To read these, choose them with dataset.pattern."
        )
    return [name for name in names if name not in copies]
