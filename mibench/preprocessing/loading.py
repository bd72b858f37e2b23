"""A dataset's trials as a cached stage: written once, then mapped into every process that needs them."""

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
from mibench.core.users_code import foreign_code_version
from mibench.core.versions import data_code_version
from mibench.data.dataset import Dataset, Inventory, Outline
from mibench.data.notes import merged
from mibench.data.recording import Recording
from mibench.data.trials import COLUMNS, CUE_COLUMNS, Dropped, Trials
from mibench.preprocessing.epoching import Cut, TrialFormat, choose_format, cut, with_rest
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.recording_facts import FactsCollector, RecordingFacts

_STAGE = "trials"
_SIGNALS_SUFFIX, _REST_SUFFIX = ".f32", ".rest"
_HASHING_THREADS, _FILTERING_THREADS = 4, 3
_LARGE_BYTES = 2**26
_PLACE_KEYS = ("root", "url")  # where the files are; their hashes say what they are


class TrialLoader:
    """A configured dataset. Its files are found, hashed and cut only when asked for, and each only once."""

    def __init__(self, component: Component, cache: Cache, dataset: Dataset | None = None) -> None:
        self.component, self.cache = component, cache
        self.dataset: Dataset = dataset or component.build()
        self.splits: dict[str, Any] = {}  # kept here for the jobs that share this source
        self._loaded: dict[str, tuple[Trials, RecordingFacts]] = {}

    @cached_property
    def inventory(self) -> Inventory:
        return self.dataset.inventory()

    @cached_property
    def file_hashes(self) -> dict[str, str]:
        files = self.inventory.files
        with ThreadPoolExecutor(_HASHING_THREADS) as pool:
            return dict(zip(files, pool.map(file_digest, files.values()), strict=True)) | self.inventory.held

    @cached_property
    def key(self) -> str:
        settings = self.component.without(*_PLACE_KEYS).section()
        # The order of a class mapping is the order of the columns, and a digest sorts keys.
        order = [str(name) for name in settings.get("classes") or []]
        return digest(settings, order, self.file_hashes, self.inventory.version, foreign_code_version(settings))

    def trials_key(self, preprocessing: PreprocessingConfig) -> str:
        return digest(self.key, preprocessing.signal_settings(), data_code_version())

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
            with _written(path) as file, _written(rest_path) as rest_file:
                entry, collector = self._write_trials(preprocessing, file, rest_file)
            entry["rest_digest"] = file_digest(rest_path)
            placed = collector.place(_open(entry, path))
            columns = {name: getattr(placed, name) for name in COLUMNS}
            return entry | {"columns": columns, "surroundings": asdict(collector.recording_facts())}

        def is_sound(entry: dict[str, Any]) -> bool:
            digests = {path: entry["digest"], rest_path: entry["rest_digest"]}
            return all(one.is_file() and file_digest(one) == known for one, known in digests.items())

        if key not in self._loaded:
            entry = self.cache.fetch(_STAGE, key, write, is_sound)
            self._loaded[key] = _open(entry, path), RecordingFacts(**entry["surroundings"])
        return self._loaded[key]

    def _write_trials(
        self, preprocessing: PreprocessingConfig, file: BinaryIO, rest_file: BinaryIO, cutter: Callable[..., Cut] = cut
    ) -> tuple[dict[str, Any], FactsCollector]:
        """Stream the trials to `file`, one recording at a time, and return what describes them."""
        classes = self.dataset.class_names()
        recordings = (recording.for_span(preprocessing.tmin or 0) for recording in self.dataset.recordings())
        hasher = hashlib.sha256()
        if (first := next(recordings, None)) is None:
            raise InputError("The dataset has no recordings. Check dataset.root and dataset.subjects.")
        wished = (
            preprocessing if self.dataset.channels is None else replace(preprocessing, channels=None)
        )  # dataset.channels wins
        outline = Outline.of(self.dataset, first)
        layout, notes = choose_format(wished, outline)
        collector = FactsCollector(outline, layout)
        rows: list[tuple[Any, ...]] = []
        dropped: list[dict[str, Any]] = []
        event_names: Counter[str] = Counter()
        has_rest: list[bool] = []
        of_files: list[tuple[str, str]] = []
        for done, (recording, part) in enumerate(
            _cut_each(first, recordings, partial(cutter, preprocessing=preprocessing, layout=layout))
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
                recording.ids | {"trial": n, "file": recording.source, "reason": why} for n, why in part.dropped
            ]
            event_names.update(event.name for event in recording.events)
            of_files += [(recording.source, note) for note in _notes_on(recording, layout)]
        _check_classes(classes, {row[0] for row in rows}, event_names, dropped)
        remarks = self.dataset.remarks()
        collector.doubts += remarks.doubts
        notes += [*remarks.notes, *merged(of_files)]
        columns = {name: np.array(values) for name, values in zip(CUE_COLUMNS, zip(*rows, strict=True), strict=True)}
        description: dict[str, Any] = {"layout": asdict(layout), "classes": classes, "notes": notes, "dropped": dropped}
        description |= {"has_rest": np.array(has_rest), "rest_samples": layout.rest_samples(preprocessing)}
        return description | {"digest": hasher.hexdigest(), "columns": columns}, collector


@contextmanager
def _written(path: Path) -> Iterator[BinaryIO]:
    with atomic_path(path) as draft, draft.open("wb") as file:
        yield file


def _cut_each(
    first: Recording, rest: Iterator[Recording], cutter: Callable[[Recording], Cut]
) -> Iterator[tuple[Recording, Cut]]:
    """Filter recordings in threads while the next is read. The first goes alone, to do the imports."""
    yield first, cutter(first)
    with ThreadPoolExecutor(_FILTERING_THREADS) as pool:
        started: deque[tuple[Recording, Future[Cut]]] = deque()
        for recording in rest:
            started.append((recording, pool.submit(cutter, recording)))
            # A filter takes several times its recording's memory, so large ones go one at a time.
            while len(started) > (_FILTERING_THREADS if recording.signals.nbytes < _LARGE_BYTES else 1):
                done, part = started.popleft()
                yield done, part.result()
        yield from ((done, part.result()) for done, part in started)


def open_cached(cache: Cache, key: str) -> Trials | None:
    """Trials that `TrialLoader.trials` has just checked, or None if they were pruned since."""
    entry = cache.get(_STAGE, key)
    try:
        return entry and _open(entry, cache.path(_STAGE, key, _SIGNALS_SUFFIX))
    except (FileNotFoundError, ValueError):
        return None


def _open(entry: dict[str, Any], path: Path) -> Trials:
    layout, columns = dict(entry["layout"]), entry["columns"]
    shape = (len(columns["y"]), len(layout["ch_names"]), layout.pop("n_times"))
    signals = np.memmap(path, dtype=np.float32, mode="r", shape=shape)
    trials = Trials(signals, classes=entry["classes"], known_digest=entry["digest"], **layout, **columns)
    trials.notes, trials.dropped = entry["notes"], [Dropped(**trial) for trial in entry["dropped"]]
    if not (count := entry["has_rest"].sum()):
        return trials
    rest = np.memmap(path.with_suffix(_REST_SUFFIX), np.float32, "r", shape=(count, shape[1], entry["rest_samples"]))
    return with_rest(trials, rest, entry["has_rest"], entry["rest_digest"])


def _notes_on(recording: Recording, layout: TrialFormat) -> list[str]:
    notes = list(recording.notes)
    if recording.sfreq != layout.sfreq:
        notes.append(f"resampled from {recording.sfreq:g} to {layout.sfreq:g} Hz.")
    if not recording.cues:
        notes.append("no cue of any class, so no trials.")
    return notes


def _check_classes(
    classes: tuple[str, ...], found: set[int], event_names: Counter[str], dropped: list[dict[str, Any]]
) -> None:
    events = listing((f"{name} ({count})" for name, count in event_names.most_common()), 20) or "none"
    if len(classes) < 2:
        raise InputError(f"Name at least two classes, as in dataset.classes=[left,right]. Events found: {events}.")
    if absent := [name for index, name in enumerate(classes) if index not in found]:
        advice = f"Events found: {events}. Check the classes against these; `mibench inspect` shows more."
        if dropped:
            reason = dropped[0]["reason"]
            keys = "dataset.drop_artifacts" if "marked" in reason else "preprocessing.tmin and preprocessing.tmax"
            advice += f" Dropped: {counted(len(dropped), 'trial')} (the first {reason}). Check {keys}."
        raise InputError(f"The data has no trial of class {listing(absent)}. {advice}")
