"""Loads a dataset's trials. They are written to the cache once, and memory-mapped by every process that needs them."""

import hashlib
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from mibench.core import progress
from mibench.core.cache import Cache
from mibench.core.components import Component
from mibench.core.errors import InputError, counted, listing
from mibench.core.files import atomic_path
from mibench.core.hashing import digest, file_digest
from mibench.core.users_code import users_code_version
from mibench.core.versions import data_code_version
from mibench.data.copies import copies_across_recordings
from mibench.data.dataset import Dataset, Inventory, Outline
from mibench.data.folders.duplicates import copies_error
from mibench.data.members import members_of, naming_member, with_members
from mibench.data.pool import Pool
from mibench.data.recording import Recording
from mibench.data.trials import COLUMNS, CUE_COLUMNS, Dropped, Trials
from mibench.preprocessing.epoching import Cut, TrialFormat, choose_format, cut, with_rest
from mibench.preprocessing.pooling import PoolCollector, notes_on_dataset
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.recording_facts import FactsCollector, RecordingFacts
from mibench.preprocessing.signal.applying import SignalSteps, outline_after

_STAGE = "trials"
_SIGNALS_SUFFIX, _REST_SUFFIX = ".f32", ".rest"
_HASHING_THREADS, _FILTERING_THREADS = 4, 3
_LARGE_BYTES = 2**26
_LOCATION_SETTINGS = ("root", "url")  # The cache key leaves these out, because the files' hashes identify the data.


class TrialLoader:
    """Loads the trials of one configured dataset.

    Finding the files, hashing them and cutting trials each happen only when first needed, and only once.
    """

    def __init__(self, component: Component, cache: Cache, dataset: Dataset | None = None) -> None:
        self.component, self.cache = component, cache
        self.dataset: Dataset = dataset or component.build()
        self.splits: dict[str, Any] = {}  # The jobs that share this loader keep their folds here.
        self._loaded: dict[str, tuple[Trials, RecordingFacts]] = {}

    @cached_property
    def inventory(self) -> Inventory:
        return self.dataset.inventory()

    @cached_property
    def file_hashes(self) -> dict[str, str]:
        """The SHA-256 digest of each file, or of each recording that is held in memory, by name."""
        files = self.inventory.files
        with ThreadPoolExecutor(_HASHING_THREADS) as pool:
            return (
                dict(zip(files, pool.map(file_digest, files.values()), strict=True)) | self.inventory.in_memory_hashes
            )

    @cached_property
    def key(self) -> str:
        """A hash of the dataset's settings and contents, and of the user's code if that reads it."""
        members = {name: one.without(*_LOCATION_SETTINGS) for name, one in members_of(self.component).items()}
        component = with_members(self.component, members) if members else self.component.without(*_LOCATION_SETTINGS)
        # The order of a class mapping decides the labels. It is hashed separately, because `digest` sorts the keys.
        order = [str(name) for one in (component, *members.values()) for name in one.settings.get("classes") or []]
        settings = component.section()
        return digest(settings, order, self.file_hashes, self.inventory.version, users_code_version(settings))

    def hash_of(self, source: str) -> str | None:
        """Return the SHA-256 of the file, or the recording in memory, that a `Recording.source` names, if any."""
        return self.file_hashes.get(self.inventory.signal_file(source) or source)

    def trials_key(self, preprocessing: PreprocessingConfig) -> str:
        """Return the cache key of the trials that this preprocessing gives."""
        settings = preprocessing.signal_settings()
        return digest(self.key, settings, users_code_version(settings), data_code_version())

    def trials(self, preprocessing: PreprocessingConfig) -> Trials:
        return self._load(preprocessing)[0]

    def recording_facts(self, preprocessing: PreprocessingConfig) -> RecordingFacts:
        return self._load(preprocessing)[1]

    def _is_stored(self, preprocessing: PreprocessingConfig) -> bool:
        return self.cache.path(_STAGE, self.trials_key(preprocessing)).exists()

    def _load(self, preprocessing: PreprocessingConfig) -> tuple[Trials, RecordingFacts]:
        key = self.trials_key(preprocessing)
        path, rest_path = (self.cache.path(_STAGE, key, suffix) for suffix in (_SIGNALS_SUFFIX, _REST_SUFFIX))

        def write() -> dict[str, Any]:
            with _open_for_writing(path) as file, _open_for_writing(rest_path) as rest_file:
                entry, collector = self._write_trials(preprocessing, file, rest_file)
            entry["rest_digest"] = file_digest(rest_path)
            placed, facts = self._placed(_open(entry, path), collector)
            columns = {name: getattr(placed, name) for name in COLUMNS}
            pooled = {"members": list(placed.members), "person_of": dict(placed.person_of)}
            return entry | pooled | {"columns": columns, "recording_facts": asdict(facts)}

        def is_intact(entry: dict[str, Any]) -> bool:
            digests = {path: entry["digest"], rest_path: entry["rest_digest"]}
            return all(one.is_file() and file_digest(one) == known for one, known in digests.items())

        if key not in self._loaded:
            entry = self.cache.fetch(_STAGE, key, write, is_intact)
            self._loaded[key] = _open(entry, path), RecordingFacts.from_dict(entry["recording_facts"])
        return self._loaded[key]

    def _placed(self, trials: Trials, collector: FactsCollector | PoolCollector) -> tuple[Trials, RecordingFacts]:
        """Return the trials with what is known only once all recordings are read, and the facts about those."""
        placed, facts = collector.with_positions(trials), self._checked_facts(collector)
        if facts.pool:
            placed.members, placed.person_of = list(members_of(self.component)), facts.pool.person_of
        return placed, facts

    def _checked_facts(self, collector: FactsCollector | PoolCollector) -> RecordingFacts:
        """Return the collector's facts. Raise `InputError` if a dataset holds a recording twice.

        A recording that is in two members of a pool is left to the judge, since the folds may keep the two together.
        """
        facts = collector.recording_facts()
        if not isinstance(self.dataset, Pool):
            _refuse_copies(facts, self.dataset)
            return facts
        for name, member in self.dataset.selected.items():
            own = facts.take(np.flatnonzero(np.char.startswith(facts.files, f"{name}/")))
            with naming_member(name):
                _refuse_copies(replace(own, files=np.char.partition(own.files, "/")[:, 2]), member.dataset)
        return facts

    def _collector(
        self, outline: Outline, trial_format: TrialFormat, preprocessing: PreprocessingConfig
    ) -> FactsCollector | PoolCollector:
        passband = preprocessing.passband(trial_format.sfreq)
        if isinstance(self.dataset, Pool):
            return PoolCollector(self.dataset, trial_format, passband, self.hash_of)
        return FactsCollector(outline, trial_format, passband)

    def _write_trials(
        self, preprocessing: PreprocessingConfig, file: BinaryIO, rest_file: BinaryIO, cutter: Callable[..., Cut] = cut
    ) -> tuple[dict[str, Any], FactsCollector | PoolCollector]:
        """Write the trials to `file` and their rests to `rest_file`, one recording at a time.

        Return the cache entry that describes them, and the collector of the facts about the recordings.
        """
        classes = self.dataset.class_names()
        recordings = (recording.for_span(preprocessing.tmin or 0) for recording in self.dataset.recordings())
        hasher = hashlib.sha256()
        if (first := next(recordings, None)) is None:
            raise InputError("The dataset has no recordings. Check dataset.root and dataset.subjects.")
        # If both are set, `dataset.channels` overrides `preprocessing.channels`.
        requested = preprocessing if self.dataset.channels is None else replace(preprocessing, channels=None)
        outline = Outline.of(self.dataset, first)
        signal_steps = SignalSteps(preprocessing, outline.ch_names, self.cache)
        progress.status("Reading recordings", 0, len(self.inventory.files) or None)
        first, others = signal_steps(first), map(signal_steps, recordings)
        trial_format, notes = choose_format(requested, outline_after(outline, first))
        collector = self._collector(outline, trial_format, preprocessing)
        rows: list[tuple[Any, ...]] = []
        dropped: list[dict[str, Any]] = []
        event_names: Counter[str] = Counter()
        has_rest: list[bool] = []
        file_notes: list[tuple[str, str]] = []
        for done, (recording, part) in enumerate(
            _cut_each(first, others, partial(cutter, preprocessing=preprocessing, trial_format=trial_format))
        ):
            progress.status("Reading recordings", done, len(self.inventory.files) or None)
            data = np.ascontiguousarray(part.signals).reshape(-1).data
            file.write(data)
            hasher.update(data)
            rest_file.write(part.rest.tobytes())
            has_rest += part.has_rest
            collector.add(recording, part)
            rows += [
                (classes.index(str(event.label)), *recording.ids.values(), number, event.onset)
                for event, number in zip(part.events, part.numbers, strict=True)
            ]
            dropped += [
                recording.ids | {"trial": n, "file": recording.source, "reason": reason} for n, reason in part.dropped
            ]
            event_names.update(event.name for event in recording.events)
            file_notes += [(recording.source, note) for note in _notes_on(recording, trial_format)]
        _check_classes(classes, {row[0] for row in rows}, event_names, dropped)
        remarks = self.dataset.remarks()
        collector.doubts += remarks.doubts
        notes += notes_on_dataset(self.dataset, requested, remarks, file_notes)
        columns = {name: np.array(values) for name, values in zip(CUE_COLUMNS, zip(*rows, strict=True), strict=True)}
        description: dict[str, Any] = {
            "trial_format": asdict(trial_format),
            "classes": classes,
            "notes": notes,
            "dropped": dropped,
        }
        description |= {"has_rest": np.array(has_rest), "rest_samples": trial_format.rest_samples(preprocessing)}
        return description | {"digest": hasher.hexdigest(), "columns": columns}, collector


@contextmanager
def _open_for_writing(path: Path) -> Iterator[BinaryIO]:
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        yield file


def _cut_each(
    first: Recording, others: Iterator[Recording], cutter: Callable[[Recording], Cut]
) -> Iterator[tuple[Recording, Cut]]:
    """Yield each recording with its trials, in order. Threads filter recordings while the next one is read.

    The first recording is cut before the threads start, so that they do not all import SciPy at once.
    """
    yield first, cutter(first)
    with ThreadPoolExecutor(_FILTERING_THREADS) as pool:
        pending: deque[tuple[Recording, Future[Cut]]] = deque()
        for recording in others:
            pending.append((recording, pool.submit(cutter, recording)))
            # A filter takes several times its recording's memory, so large ones are filtered one at a time.
            while len(pending) > (_FILTERING_THREADS if recording.signals.nbytes < _LARGE_BYTES else 1):
                done, part = pending.popleft()
                yield done, part.result()
        yield from ((done, part.result()) for done, part in pending)


def open_cached(cache: Cache, key: str) -> Trials | None:
    """Open trials that `TrialLoader.trials` has just verified. Return None if they have been pruned since."""
    entry = cache.get(_STAGE, key)
    try:
        return entry and _open(entry, cache.path(_STAGE, key, _SIGNALS_SUFFIX))
    except (FileNotFoundError, ValueError):
        return None


def _open(entry: dict[str, Any], path: Path) -> Trials:
    """Return the trials that a cache entry describes, with their signals memory-mapped from `path`."""
    trial_format, columns = dict(entry["trial_format"]), entry["columns"]
    shape = (len(columns["y"]), len(trial_format["ch_names"]), trial_format.pop("n_times"))
    signals = np.memmap(path, dtype=np.float32, mode="r", shape=shape)
    trials = Trials(signals, classes=entry["classes"], known_digest=entry["digest"], **trial_format, **columns)
    trials.notes, trials.dropped = entry["notes"], [Dropped(**trial) for trial in entry["dropped"]]
    if entry.get("members"):
        trials.members, trials.person_of = entry["members"], entry["person_of"]
    if not (count := entry["has_rest"].sum()):
        return trials
    rest = np.memmap(path.with_suffix(_REST_SUFFIX), np.float32, "r", shape=(count, shape[1], entry["rest_samples"]))
    return with_rest(trials, rest, entry["has_rest"], entry["rest_digest"])


def _refuse_copies(facts: RecordingFacts, dataset: Dataset) -> None:
    if copies := [facts.files[pairs[0]].tolist() for pairs in copies_across_recordings(facts.signatures)]:
        raise copies_error(copies, dataset.exclude_override, facts.files.tolist())


def _notes_on(recording: Recording, trial_format: TrialFormat) -> list[str]:
    notes = list(recording.notes)
    if recording.sfreq != trial_format.sfreq:
        notes.append(f"resampled from {recording.sfreq:g} to {trial_format.sfreq:g} Hz.")
    if not recording.cues:
        notes.append("no cue of any class, so no trials.")
    return notes


def _check_classes(
    classes: tuple[str, ...], found: set[int], event_names: Counter[str], dropped: list[dict[str, Any]]
) -> None:
    """Raise `InputError` unless there are at least two classes and each of them has a trial."""
    events = listing((f"{name} ({count})" for name, count in event_names.most_common()), 20) or "none"
    if len(classes) < 2:
        raise InputError(f"Name at least two classes, as in dataset.classes=[left,right]. Events found: {events}.")
    if absent := [name for index, name in enumerate(classes) if index not in found]:
        advice = f"Events found: {events}. Check the classes against these; `mibench inspect` shows more."
        if dropped:
            reason = dropped[0]["reason"]
            keys = "dataset.drop_artifacts" if "marked" in reason else "preprocessing.tmin and preprocessing.tmax"
            keys = "that step" if "preprocessing.signal" in reason else keys
            advice += f" Dropped: {counted(len(dropped), 'trial')} (the first {reason}). Check {keys}."
        raise InputError(f"The data has no trial of class {listing(absent)}. {advice}")
