"""BCI Competition IV, data sets 2a and 2b: BNCI Horizon's `.mat` files, or the competition's GDF files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import ClassVar

import numpy as np

from mibench.core.directories import downloads_dir
from mibench.core.errors import InputError, listing
from mibench.core.ranges import Name
from mibench.data.cleaning.assembly import assemble
from mibench.data.cleaning.class_map import Classes, ClassMap
from mibench.data.dataset import Dataset, IdSelection, Inventory, existing_root, parse_ids
from mibench.data.downloads import Download, fetch
from mibench.data.folders.folder_contents import walk
from mibench.data.paths.ids import numbered_ids
from mibench.data.readers import gdf
from mibench.data.readers.arrays.graz import CHANNELS_2A, CHANNELS_2B, EOG_CHANNELS, SFREQ, bnci_runs
from mibench.data.readers.arrays.mat_files import load_matlab
from mibench.data.readers.common.mne_objects import ANNOTATIONS
from mibench.data.readers.contents import Contents, Hints, Mark
from mibench.data.readers.guards import reading
from mibench.data.recording import Event, Recording
from mibench.data.selection import RecordingSelection

MIRRORS = ("https://lampx.tugraz.at/~bci/database", "http://bnci-horizon-2020.eu/database/data-sets")
_SUBJECTS = [str(number) for number in range(1, 10)]
_TRIAL_START, _UNKNOWN_CUE, _REJECTED, _NEW_RUN = "768", "783", "1023", "32766"
_CUES = ("769", "770", "771", "772")
# A label file has the same name as the signal file, so they are told apart by their size in bytes.
_LARGEST_LABEL_FILE = 20_000


@dataclass(frozen=True)
class _SignalFile:
    """A file of signals, with its label file if it has one.

    A `.mat` file of data set 2b holds several sessions, and `session` is the first of them.
    """

    subject: str
    session: int
    path: Path
    labels: Path | None = None


@dataclass(kw_only=True)
class _Competition(Dataset):
    """The base class of data sets 2a and 2b, which finds or downloads their files and reads them."""

    root: str | None = None
    sessions: IdSelection = None
    runs: IdSelection = None
    classes: Classes = None
    eog: bool = False
    drop_artifacts: bool = False
    url: Name | None = None

    title: ClassVar[str]
    letter: ClassVar[str]  # The first letter of its file names.
    folder: ClassVar[str]  # Its folder on BNCI Horizon's servers.
    eeg: ClassVar[tuple[str, ...]]
    all_classes: ClassVar[tuple[str, ...]]
    mat_sessions: ClassVar[dict[str, int]]  # The first session in a file, by the ending of the file's name.
    gdf_sessions: ClassVar[dict[str, int]]

    def __post_init__(self) -> None:
        self._class_map = ClassMap(self.all_classes if self.classes is None else self.classes)
        self._class_map.check_among(self.all_classes, self.title)
        self._subjects = parse_ids(self.subjects)
        if unknown := [subject for subject in self._subjects or () if subject not in _SUBJECTS]:
            raise InputError(f"{self.title} has no subject {listing(unknown)}. Set dataset.subjects within 1-9.")
        self._selection = RecordingSelection(sessions=self.sessions, runs=self.runs)
        self._selection.check(({"session": str(number)} for number in self.gdf_sessions.values()), self.title)

    def class_names(self) -> tuple[str, ...]:
        return self._class_map.names

    def rate_and_channels(self) -> tuple[float, tuple[str, ...]]:
        return SFREQ, self.eeg + (EOG_CHANNELS if self.eog or self.channels is not None else ())

    def inventory(self) -> Inventory:
        files, notes = self._files_and_notes
        paths = {file.path.name: file.path for file in files}
        return Inventory(paths | {f"labels/{file.labels.name}": file.labels for file in files if file.labels}, notes)

    def recordings(self) -> Iterator[Recording]:
        return self._selection.filter(self._all_recordings(), self.title)

    def subjects_of_files(self, files: Mapping[str, str]) -> dict[str, str]:
        found = {sha256: numbered_ids(Path(name).name) for sha256, name in files.items()}
        return {sha256: one.ids["subject"] for sha256, one in found.items() if one.prefix == self.letter.lower()}

    def _wanted_endings(self, first_sessions: dict[str, int]) -> dict[str, int]:
        """Return the entries of `first_sessions` whose files hold a selected session."""
        edges = [*first_sessions.values(), len(self.gdf_sessions) + 1]
        return {
            ending: first
            for ending, (first, following) in zip(first_sessions, pairwise(edges), strict=True)
            if any(self._selection.keeps({"session": str(number)}) for number in range(first, following))
        }

    def _all_recordings(self) -> Iterator[Recording]:
        for file in self._files_and_notes[0]:
            is_gdf = file.path.suffix.lower() == ".gdf"
            runs = self._gdf_runs(file) if is_gdf else self._mat_runs(file.path, file.path.name)
            for index, contents in enumerate(runs):
                session, run = self._session_and_run(file.session, index)
                yield replace(self._recording(contents, file), subject=file.subject, session=str(session), run=str(run))

    def _session_and_run(self, first_session: int, index: int) -> tuple[int, int]:
        """Return the session and run of the recording at `index` in a file."""
        return first_session, index + 1

    def _split(self, contents: Contents, run_starts: list[float]) -> list[Contents]:
        """Split the contents of a GDF file into runs. By default the file is a single run."""
        return [contents]

    @cached_property
    def _files_and_notes(self) -> tuple[list[_SignalFile], tuple[str, ...]]:
        if self.root is None:
            return self._download(), ()
        root = existing_root(self.root)
        paths = walk(root if root.is_dir() else root.parent)
        found = {subject: self._local_files(subject, paths) for subject in self._subjects or _SUBJECTS}
        if root.is_file():
            found = {subject: [file for file in files if file.path.samefile(root)] for subject, files in found.items()}
        absent = [subject for subject, files in found.items() if not files]
        if len(absent) == len(found) or (absent and self._subjects):
            first = f"{self.letter}0{absent[0]}"
            raise InputError(
                f"dataset.root={self.root} has no signals of {self.title} for subject {listing(absent)}. It should "
                f"hold {first}T.mat from BNCI Horizon (tens of MB; the small file of that name has only labels) or "
                f"{first}{next(iter(self.gdf_sessions))}.gdf. Without dataset.root they are downloaded."
            )
        notes = [f"Using the {len(found) - len(absent)} of 9 subjects that dataset.root holds."] if absent else []
        for subject, files in found.items():
            expected = self.gdf_sessions if files and files[0].path.suffix.lower() == ".gdf" else self.mat_sessions
            if 0 < len(files) < len(self._wanted_endings(expected)):
                notes.append(f"Subject {subject} lacks sessions: there is only {listing(p.path.name for p in files)}.")
        return [file for files in found.values() for file in files], tuple(notes)

    def _local_files(self, subject: str, paths: list[Path]) -> list[_SignalFile]:
        """Return a subject's `.mat` files or GDF files, whichever set is more complete."""

        def find(ending: str, *, is_small: bool = False) -> Path | None:
            name = f"{self.letter}0{subject}{ending}".lower()
            fitting = (path for path in paths if path.name.lower() == name)
            return next((path for path in fitting if (path.stat().st_size <= _LARGEST_LABEL_FILE) == is_small), None)

        of_mats, of_gdfs = self._wanted_endings(self.mat_sessions), self._wanted_endings(self.gdf_sessions)
        mats = [_SignalFile(subject, n, path) for end, n in of_mats.items() if (path := find(f"{end}.mat"))]
        gdfs = [
            _SignalFile(subject, session, path, find(f"{end}.mat", is_small=True))
            for end, session in of_gdfs.items()
            if (path := find(f"{end}.gdf"))
        ]
        return mats if len(mats) / len(of_mats) >= len(gdfs) / len(of_gdfs) else gdfs

    def _download(self) -> list[_SignalFile]:
        files = [
            _SignalFile(subject, session, downloads_dir() / "bnci" / self.folder / f"{self.letter}0{subject}{end}.mat")
            for subject in self._subjects or _SUBJECTS
            for end, session in self._wanted_endings(self.mat_sessions).items()
        ]
        hosts = MIRRORS if self.url is None else (str(self.url).rstrip("/"),)

        def check(path: Path) -> None:  # No checksums are published, so a download is checked by reading it.
            self._mat_runs(path, "The download")

        fetch(
            [Download([f"{host}/{self.folder}/{p.path.name}" for host in hosts], p.path, check=check) for p in files],
            name=self.title,
            offline_advice="Set dataset.root to a folder with its .mat files, or with its GDF and label files.",
        )
        return files

    def _mat_runs(self, path: Path, source: str) -> list[Contents]:
        with reading(path, "a MATLAB file"):
            runs = bnci_runs(load_matlab(path), source)
        if not runs or any(run.names != [*self.eeg, *EOG_CHANNELS] for run in runs):
            raise InputError(
                f"{source} is not laid out as BNCI Horizon's {self.title}. Download it again, "
                "or read it with dataset=recordings."
            )
        for run in runs:
            run.notes.clear()
        return runs

    def _gdf_runs(self, file: _SignalFile) -> list[Contents]:
        with reading(file.path, "GDF"):
            (contents,) = gdf.read(file.path, Hints())
        names = [*self.eeg, *EOG_CHANNELS]
        if len(contents.names) != len(names) or contents.sfreq != SFREQ:
            raise InputError(
                f"{file.path.name} has {len(contents.names)} channels at {contents.sfreq:g} Hz, where {self.title} has "
                f"{len(names)} at {SFREQ:g}. Read it with dataset=recordings."
            )
        # Most of the competition's channels are only numbered, so they are named by position.
        contents.names, contents.kinds = names, ["eeg"] * len(self.eeg) + ["eog"] * len(EOG_CHANNELS)
        contents.notes.clear()
        marks = contents.events[ANNOTATIONS]
        cues = [mark for mark in marks if mark.name in (*_CUES, _UNKNOWN_CUE)]
        starts = [mark.onset for mark in marks if mark.name == _TRIAL_START]
        rejected = {np.searchsorted(starts, mark.onset + 0.1) for mark in marks if mark.name == _REJECTED}
        contents.alias_events = {
            "y": [Mark(cue.onset, str(code)) for cue, code in zip(cues, _true_codes(cues, file), strict=True)],
            "artifacts": [cue for cue in cues if np.searchsorted(starts, cue.onset) in rejected],
        }
        return self._split(contents, [mark.onset for mark in marks if mark.name == _NEW_RUN])

    def _recording(self, contents: Contents, file: _SignalFile) -> Recording:
        contents.flaws = []  # Flagged trials are handled below, and each run is already a separate recording.
        flagged = {mark.onset for mark in contents.alias_events["artifacts"]}
        name_of = {str(code): name for code, name in enumerate(self.all_classes, 1)}
        events = []
        for mark in contents.alias_events["y"]:
            if mark.name not in name_of:
                raise InputError(
                    f"{file.path.name} has the label {mark.name}, which {self.title} does not use. Download it again."
                )
            name = name_of[mark.name]
            if self.drop_artifacts and mark.onset in flagged:
                events.append(Event(mark.onset, f"{name} (artifact)"))
            else:
                events.append(Event(mark.onset, name, self._class_map.label(name)))
        if flagged:
            outcome = "are left out" if self.drop_artifacts else "are kept; dataset.drop_artifacts=true leaves them out"
            contents.notes.append(f"the trials that it flags for artifacts {outcome}.")
        return assemble(contents, tuple(events), source=file.path.name, eog=self.eog, channels=self.channels)


def _true_codes(cues: list[Mark], file: _SignalFile) -> list[int]:
    """Return each cue's class, numbered from 1. For an evaluation file they come from the separate label file."""
    if all(cue.name in _CUES for cue in cues):
        return [_CUES.index(cue.name) + 1 for cue in cues]
    if file.labels is None:
        raise InputError(
            f"{file.path.name} has no class labels. Put the competition's label file {file.path.stem}.mat "
            "(from true_labels.zip) anywhere under dataset.root."
        )
    with reading(file.labels, "a MATLAB file"):
        codes = np.ravel(load_matlab(file.labels).get("classlabel", [])).astype(int).tolist()
    if len(codes) != len(cues):
        raise InputError(
            f"{file.labels.name} has {len(codes)} labels for the {len(cues)} cues of {file.path.name}. "
            "Use the label file of that recording."
        )
    return list(codes)


@dataclass(kw_only=True)
class BciIv2a(_Competition):
    title = "BCI Competition IV 2a"
    letter, folder, eeg = "A", "001-2014", CHANNELS_2A
    all_classes = ("left_hand", "right_hand", "feet", "tongue")
    mat_sessions: ClassVar[dict[str, int]] = {"T": 1, "E": 2}
    gdf_sessions = mat_sessions

    def _split(self, contents: Contents, run_starts: list[float]) -> list[Contents]:
        """Return one recording for each run that has cues, as in the `.mat` files."""
        edges = sorted({0, *(round(start * SFREQ) for start in run_starts), contents.signals.shape[1]})
        runs = []
        for first, last in pairwise(edges):
            start, end = first / SFREQ, last / SFREQ
            marks = {
                name: [mark._replace(onset=mark.onset - start) for mark in found if start <= mark.onset < end]
                for name, found in contents.alias_events.items()
            }
            if marks["y"]:
                runs.append(replace(contents, signals=contents.signals[:, first:last], alias_events=marks, notes=[]))
        return runs


@dataclass(kw_only=True)
class BciIv2b(_Competition):
    title = "BCI Competition IV 2b"
    letter, folder, eeg = "B", "004-2014", CHANNELS_2B
    all_classes = ("left_hand", "right_hand")
    mat_sessions: ClassVar[dict[str, int]] = {"T": 1, "E": 4}
    gdf_sessions: ClassVar[dict[str, int]] = {"01T": 1, "02T": 2, "03T": 3, "04E": 4, "05E": 5}

    def _session_and_run(self, first_session: int, index: int) -> tuple[int, int]:
        return first_session + index, 1
