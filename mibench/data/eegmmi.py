"""PhysioNet's EEG Motor Movement/Imagery dataset (Schalk et al. 2004)."""

import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import metadata
from pathlib import Path

from mibench.core import shell
from mibench.core.directories import downloads_dir, with_home
from mibench.core.errors import InputError, check_choice, counted, listing
from mibench.core.hashing import file_digest
from mibench.core.ranges import Name
from mibench.data.dataset import Dataset, IdSelection, Inventory, existing_root, parse_ids
from mibench.data.downloads import Download, fetch
from mibench.data.readers.edf import read_edf
from mibench.data.recording import Recording
from mibench.data.selection import RecordingSelection

CHANNELS = tuple(
    "FC5 FC3 FC1 FCz FC2 FC4 FC6 C5 C3 C1 Cz C2 C4 C6 CP5 CP3 CP1 CPz CP2 CP4 CP6 Fp1 Fpz Fp2 AF7 AF3 AFz AF4 AF8 "  # noqa: SIM905
    "F7 F5 F3 F1 Fz F2 F4 F6 F8 FT7 FT8 T7 T8 T9 T10 TP7 TP8 P7 P5 P3 P1 Pz P2 P4 P6 P8 PO7 PO3 POz PO4 PO8 "
    "O1 Oz O2 Iz".split()
)
TASKS = {
    "left_right": ("left_hand", "right_hand"),
    "fists_feet": ("both_fists", "both_feet"),
    "fists_feet_rest": ("both_fists", "both_feet", "rest"),
    "four_class": ("left_hand", "right_hand", "both_fists", "both_feet"),
}
# T1 and T2 mean different things in different runs. These are the imagery runs, and the run before each of them has the
# same task with real movement.
_LABELS_BY_RUNS = {
    (4, 8, 12): {"T0": "rest", "T1": "left_hand", "T2": "right_hand"},
    (6, 10, 14): {"T0": "rest", "T1": "both_fists", "T2": "both_feet"},
}
IMAGINED_RUNS = tuple(_LABELS_BY_RUNS)  # There is one tuple of runs for each task.
_N_SUBJECTS = 109
_IRREGULAR_SUBJECTS = (88, 92, 100, 104)
_FILE_NAME = re.compile(r"S(\d{3})R(\d{2})\.edf", re.IGNORECASE)
_URL = "https://physionet.org/files/eegmmidb/1.0.0"


@dataclass(kw_only=True)
class Eegmmi(Dataset):
    """EEGMMI, read from a local copy or downloaded. `conf/dataset/eegmmi.yaml` explains each key."""

    root: str | None = None
    task: Name = "left_right"
    executed: bool = False
    runs: list[int] | int | str | None = None
    sessions: IdSelection = None
    url: Name = _URL

    def class_names(self) -> tuple[str, ...]:
        check_choice("dataset.task", self.task, TASKS)
        return TASKS[self.task]

    def trial_seconds(self) -> float:
        return 4.1

    def rate_and_channels(self) -> tuple[float, tuple[str, ...]]:
        return 160.0, CHANNELS

    def inventory(self) -> Inventory:
        RecordingSelection(sessions=self.sessions).check([{"session": "1"}], "EEGMMI")
        files, notes = self._found
        ignored = [] if self.sessions is None else ["dataset.sessions is ignored: EEGMMI has one session."]
        return Inventory({_file_name(*key): path for key, path in files.items()}, (*notes, *ignored))

    def recordings(self) -> Iterator[Recording]:
        for path in self._found[0].values():
            yield label_by_file_name(replace(read_edf(path), source=path.name), self.class_names())

    def subjects_of_files(self, files: Mapping[str, str]) -> dict[str, str]:
        matches = {sha256: _FILE_NAME.fullmatch(Path(name).name) for sha256, name in files.items()}
        return {sha256: str(int(match[1])) for sha256, match in matches.items() if match}

    def _runs(self) -> list[int]:
        relevant = (runs for runs, labels in _LABELS_BY_RUNS.items() if labels["T1"] in self.class_names())
        of_task = [str(run - 1 if self.executed else run) for run in sorted(sum(relevant, ()))]
        chosen = parse_ids(self.runs, "dataset.runs") or of_task
        for run in chosen:
            check_choice("dataset.runs", run, of_task)
        return [int(run) for run in chosen]

    def _chosen_subjects(self) -> list[int] | None:
        ids = parse_ids(self.subjects)
        unknown = [subject for subject in ids or [] if not (subject.isdecimal() and 1 <= int(subject) <= _N_SUBJECTS)]
        if unknown:
            raise InputError(f"EEGMMI has no subject {listing(unknown)}. Set dataset.subjects within 1-{_N_SUBJECTS}.")
        return None if ids is None else [int(subject) for subject in ids]

    @cached_property
    def _found(self) -> tuple[dict[tuple[int, int], Path], list[str]]:
        """The selected files by (subject, run), and notes on the selection."""
        runs, subjects = self._runs(), self._chosen_subjects()
        if self.root is None:
            wanted = subjects or [s for s in range(1, _N_SUBJECTS + 1) if s not in _IRREGULAR_SUBJECTS]
            notes = (
                [] if subjects else [f"Using {counted(len(wanted), 'subject')}; {_irregular_note(_IRREGULAR_SUBJECTS)}"]
            )
            return self._download([(subject, run) for subject in wanted for run in runs]), notes
        present = _search(existing_root(self.root))
        notes = []
        if subjects is None:
            subjects, notes = self._complete_subjects(present, runs)
        keys = [(subject, run) for subject in subjects for run in runs]
        if missing := [key for key in keys if key not in present]:
            raise InputError(
                f"{self.root} lacks {listing(_file_name(*key) for key in missing)} "
                f"(subject {listing(dict.fromkeys(subject for subject, _ in missing))}). "
                "Leave dataset.subjects unset to use the complete subjects, or choose runs with dataset.runs."
            )
        return {key: _only_copy(present[key]) for key in keys}, notes

    def _complete_subjects(
        self, present: dict[tuple[int, int], list[Path]], runs: list[int]
    ) -> tuple[list[int], list[str]]:
        """Return the regular subjects for which all of `runs` are present, and notes on the others."""
        seen = sorted({subject for subject, _ in present})
        complete = [subject for subject in seen if all((subject, run) in present for run in runs)]
        subjects = [subject for subject in complete if subject not in _IRREGULAR_SUBJECTS]
        notes = [f"Using the {counted(len(subjects), 'complete subject')} found."]
        if incomplete := [subject for subject in seen if subject not in complete]:
            notes.append(f"Left out, for lack of some of runs {listing(runs)}: subject {listing(incomplete, 20)}.")
        if irregular := [subject for subject in complete if subject in _IRREGULAR_SUBJECTS]:
            notes.append(_irregular_note(tuple(irregular)).capitalize())
        if not subjects:
            raise InputError(
                f"{self.root} holds no subject with all of runs {listing(runs)} (files like {_file_name(1, runs[0])}). "
                + " ".join([*notes[1:], "Check dataset.root, or choose dataset.subjects and dataset.runs."])
            )
        return subjects, notes

    def _download(self, keys: list[tuple[int, int]]) -> dict[tuple[int, int], Path]:
        """Return the path of each (subject, run). MNE's copy is used if it is intact, and else the file is fetched."""
        checksums, mne_folder = published_checksums(), _mne_folder()
        paths, downloads = {}, []
        for key in keys:
            name = f"S{key[0]:03}/{_file_name(*key)}"
            download = Download([f"{self.url.rstrip('/')}/{name}"], mne_folder / name, checksums[name])
            if not download.is_present():
                download = replace(download, path=downloads_dir() / "eegmmi" / name)
                downloads.append(download)
            paths[key] = download.path
        advice = "If you are offline, point at a local copy with dataset.root=FOLDER (files named like S001R04.edf)."
        fetch(downloads, name="EEGMMI", offline_advice=advice)
        return paths


def is_eegmmi_file(name: str) -> bool:
    """Return whether the file is named like one of EEGMMI's, such as S001R04.edf."""
    return bool(_FILE_NAME.fullmatch(Path(name).name))


def label_by_file_name(recording: Recording, classes: tuple[str, ...]) -> Recording:
    """Set the subject, run and cue labels from a file name like S001R04.edf. Other recordings are left unchanged."""
    match = _FILE_NAME.fullmatch(Path(recording.source).name)
    if not match:
        return recording
    subject, run = int(match[1]), int(match[2])
    meanings = next((labels for runs, labels in _LABELS_BY_RUNS.items() if run in runs or run + 1 in runs), {})
    labels = {code: label for code, label in meanings.items() if label in classes}
    events = tuple(replace(event, label=labels.get(event.name)) for event in recording.events)
    return replace(recording, events=events, subject=str(subject), session="1", run=str(run))


def advice_on_other_task(source: str, classes: Sequence[str]) -> str | None:
    """Return advice for a file like S001R06.edf that has no cue of `classes`, if EEGMMI's other runs have some."""
    runs = sorted(run for runs, labels in _LABELS_BY_RUNS.items() if labels["T1"] in classes for run in runs)
    if not (runs and is_eegmmi_file(source)):
        return None
    return (
        "In PhysioNet's recordings, T1 and T2 mean different movements in different runs. Keep the runs of the model's "
        f"task with {shell.word(f'dataset.runs={runs}'.replace(' ', ''))}."
    )


def published_checksums() -> dict[str, str]:
    """Return PhysioNet's SHA-256 of every file, from the registry that MNE ships."""
    registry = Path(str(metadata.distribution("mne").locate_file("mne/data/eegbci_checksums.txt")))
    return dict(line.split() for line in registry.read_text().splitlines() if line.strip())


def _mne_folder() -> Path:
    """Return the folder of MNE's copy of EEGMMI. MNE's settings are read directly, as importing it takes seconds."""
    home = Path(os.environ.get("_MNE_FAKE_HOME_DIR") or Path.home())
    try:
        settings = json.loads((home / ".mne" / "mne-python.json").read_text())
    except (OSError, ValueError):
        settings = {}
    places = (source.get(key) for key in ("MNE_DATASETS_EEGBCI_PATH", "MNE_DATA") for source in (os.environ, settings))
    base = next(filter(None, places), home / "mne_data")
    return with_home(base) / "MNE-eegbci-data" / "files" / "eegmmidb" / "1.0.0"


def _file_name(subject: int, run: int) -> str:
    return f"S{subject:03}R{run:02}.edf"


def _irregular_note(subjects: tuple[int, ...]) -> str:
    return f"left out for their irregular rate or timing, unless named in dataset.subjects: {listing(subjects)}."


def _search(root: Path) -> dict[tuple[int, int], list[Path]]:
    """Return all EEGMMI files under `root`, by (subject, run)."""
    paths, visited = [root], set()
    for folder, subfolders, names in os.walk(root, followlinks=True):
        if (real := os.path.realpath(folder)) in visited:
            subfolders.clear()
        else:
            visited.add(real)
            paths += [Path(folder, name) for name in names]
    found: dict[tuple[int, int], list[Path]] = {}
    for path in sorted(paths):
        if match := _FILE_NAME.fullmatch(path.name):
            found.setdefault((int(match[1]), int(match[2])), []).append(path)
    return found


def _only_copy(paths: list[Path]) -> Path:
    """Return the first of several files with the same name, after checking that they are identical."""
    if len(paths) > 1 and len({file_digest(path) for path in paths}) > 1:
        raise InputError(f"These files share a name but differ: {listing(paths)}. Point dataset.root at one copy.")
    return paths[0]
