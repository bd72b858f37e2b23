"""Motor-imagery datasets that MOABB downloads and reads."""

import contextlib
import logging
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import metadata
from logging.handlers import BufferingHandler
from typing import Any

from mibench.core import progress
from mibench.core.errors import InputError, import_extra, listing, suggest
from mibench.data.cleaning.class_map import Classes, ClassMap
from mibench.data.dataset import Dataset, IdSelection, Inventory, Remarks, check_epoch_start, clean_id, parse_ids
from mibench.data.moabb_reading.facts import FACTS, NOT_REVIEWED, Facts
from mibench.data.moabb_reading.runs import RunReader, quiet
from mibench.data.recording import Doubt, Recording
from mibench.data.selection import RecordingSelection

# Several of MOABB's readers skip a file that is missing or damaged, and say so only in their log.
_SKIPPED_FILE = re.compile(r"fail|missing|skipping\.|could not|not found|^no (valid )?events (in|found in|after)", re.I)
_FOLDERS = re.compile(r"(?<!\S)(?:[A-Za-z]:)?[/\\]\S*[/\\]")
_MIXED_TASKS = Doubt(
    "mixed_tasks",
    "its trials are of both imagined and real movement. "
    "dataset.options, dataset.sessions, dataset.runs or dataset.classes chooses one kind.",
)
_REPEATED_SUBJECT = Doubt(
    "guessed_subjects",
    "this person also took part under another number, and may be both trained and tested on. "
    "dataset.subjects leaves them out.",
)


@dataclass(kw_only=True)
class Moabb(Dataset):
    name: str | None = None
    options: Mapping[str, Any] | None = None
    sessions: IdSelection = None
    runs: IdSelection = None
    classes: Classes = None
    eog: bool = False
    drop_artifacts: bool | None = None
    epoch_start: float | None = None
    sorted_by_class: bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.options, Mapping | None):
            raise InputError("dataset.options must be a mapping of MOABB's arguments, such as '{accept:true}'.")
        check_epoch_start(self.epoch_start, example=-3)

    def inventory(self) -> Inventory:
        """Return MOABB's version in place of a list of files, because MOABB manages the files itself."""
        if self.name is None:
            raise InputError("dataset=moabb needs the name of a MOABB dataset, such as dataset.name=BNCI2014_001.")
        try:
            return Inventory(version=f"moabb {metadata.version('moabb')}")
        except metadata.PackageNotFoundError:
            return Inventory(
                version=f"moabb {import_extra('moabb', extra='moabb', purpose='dataset=moabb').__version__}"
            )

    def class_names(self) -> tuple[str, ...]:
        return self._class_map.names

    def trial_seconds(self) -> float:
        start, end = self._moabb_dataset.interval
        return self._facts.trial_seconds or float(end - start)

    def remarks(self) -> Remarks:
        return Remarks(notes=tuple(dict.fromkeys(self._skipped_files)))

    def recordings(self) -> Iterator[Recording]:
        known = {clean_id(subject): subject for subject in self._moabb_dataset.subject_list}
        chosen = parse_ids(self.subjects) or list(known)
        if unknown := [subject for subject in chosen if subject not in known]:
            raise InputError(
                f"{self.name} has no subject {listing(unknown)}. Set dataset.subjects to some of: {listing(known, 60)}."
            )
        selection = RecordingSelection(sessions=self.sessions, runs=self.runs)
        present: list[dict[str, str]] = []
        reader = RunReader(
            dataset=self._moabb_dataset,
            facts=self._facts,
            classes=self._class_map,
            trial_seconds=self.trial_seconds(),
            channels=self.channels,
            eog=self.eog,
            drop_artifacts=self.drop_artifacts,
            epoch_start=self.epoch_start,
            sorted_by_class=self.sorted_by_class,
        )
        repeated = [subject for subject in chosen if known[subject] in self._facts.repeated_subjects]
        for done, subject in enumerate(chosen):
            progress.status(f"Loading {self.name} through MOABB: subject {subject}", done, len(chosen))
            runs = self._load(known[subject])
            ids = {key: {"subject": subject, "session": clean_id(key[0]), "run": clean_id(key[1])} for key in runs}
            present += ids.values()
            runs = {key: raw for key, raw in runs.items() if selection.keeps(ids[key])}
            doubts = [_MIXED_TASKS] if reader.mixes_tasks(runs) else []
            doubts += [_REPEATED_SUBJECT] if subject in repeated and repeated != chosen else []
            for (session, run), raw in runs.items():
                source = f"{self.name} subject {subject} session {session} run {run}"
                recording = reader.read(raw, source, known[subject], run)
                yield replace(
                    recording,
                    subject=subject,
                    session=clean_id(session),
                    run=clean_id(run),
                    doubts=(*recording.doubts, *doubts),
                )
        selection.check(present, str(self.name))

    def _load(self, subject: object) -> dict[tuple[str, str], Any]:
        """Return a subject's `Raw` objects by session and run."""
        try:
            with _logged_warnings() as records:
                sessions = self._moabb_dataset.get_data(subjects=[subject])[subject]
        except Exception as error:  # Each MOABB dataset raises its own kinds of exception.
            raise InputError(
                f"MOABB could not load subject {subject} of {self.name} ({type(error).__name__}: {str(error)[:300]}). "
                "Check the network, or point MNE_DATA at a copy and set MOABB_DOWNLOAD_PROVIDER=upstream. "
                'A licence is accepted with "dataset.options={accept:true}".'
            ) from error
        for text in filter(_SKIPPED_FILE.search, (record.getMessage() for record in records)):
            self._skipped_files.append(f"MOABB warns of subject {subject}: {_FOLDERS.sub('', text)[:200].rstrip('.')}.")
        return {(session, run): raw for session, runs in sessions.items() for run, raw in runs.items()}

    @property
    def _facts(self) -> Facts:
        return FACTS.get(type(self._moabb_dataset).__name__, NOT_REVIEWED)

    @cached_property
    def _skipped_files(self) -> list[str]:
        return []

    @cached_property
    def _class_map(self) -> ClassMap:
        given = list(self._moabb_dataset.event_id)
        known = [self._facts.class_names.get(name, name) for name in given]
        classes = ClassMap(known if self.classes is None else self.classes)
        classes.check_among(list(dict.fromkeys([*known, *given])), str(self.name))
        return classes

    @cached_property
    def _moabb_dataset(self) -> Any:
        self.inventory()
        with quiet():
            datasets = import_extra("moabb.datasets", extra="moabb", purpose="dataset=moabb")
            fake = import_extra("moabb.datasets.fake", extra="moabb", purpose="dataset=moabb").FakeDataset
        known = {
            name: one for name, one in vars(datasets).items() if isinstance(one, type) and hasattr(one, "get_data")
        }
        known["FakeDataset"] = fake
        name = next((name for name in known if name.lower() == str(self.name).lower().replace("-", "_")), None)
        if name is None:
            raise InputError(
                f"MOABB has no dataset {self.name}.{suggest(str(self.name), known)} "
                "Set dataset.name to a class of moabb.datasets."
            )
        try:
            with quiet():
                source = known[name](**(self.options or {}))
        except (TypeError, ValueError, AssertionError) as error:
            raise InputError(
                f"{name} does not take dataset.options={self.options} ({error}). See MOABB's page on it."
            ) from error
        if source.paradigm != "imagery":
            raise InputError(f"{name} is a {source.paradigm} dataset. Set dataset.name to one of motor imagery.")
        return source


@contextlib.contextmanager
def _logged_warnings() -> Iterator[list[logging.LogRecord]]:
    """Collect the warnings that MOABB's readers log, and print nothing."""
    logger, handler = logging.getLogger("moabb.datasets"), BufferingHandler(capacity=100_000)
    level, propagates = logger.level, logger.propagate
    with quiet():
        logging.disable(logging.INFO)  # `quiet` has disabled all levels, and restores the earlier state afterwards.
        logger.setLevel(logging.WARNING)
        logger.propagate = False
        logger.addHandler(handler)
        try:
            yield handler.buffer
        finally:
            logger.removeHandler(handler)
            logger.setLevel(level)
            logger.propagate = propagates
