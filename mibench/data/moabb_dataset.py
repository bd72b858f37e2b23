"""Motor-imagery datasets that MOABB downloads and reads."""

import contextlib
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import metadata
from typing import Any

from mibench.core import progress
from mibench.core.errors import InputError, import_extra, listing, suggest
from mibench.data.cleaning.assembly import assemble
from mibench.data.cleaning.class_map import Classes, ClassMap
from mibench.data.dataset import Dataset, IdSelection, Inventory, clean_id, parse_ids
from mibench.data.readers.guards import silence
from mibench.data.readers.mne_objects import ANNOTATIONS, from_raw
from mibench.data.recording import Event, Recording
from mibench.data.selection import RecordingSelection


@dataclass(kw_only=True)
class Moabb(Dataset):
    name: str | None = None
    options: Mapping[str, Any] | None = None
    sessions: IdSelection = None
    runs: IdSelection = None
    classes: Classes = None
    eog: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.options, Mapping | None):
            raise InputError("dataset.options must be a mapping of MOABB's arguments, such as '{accept:true}'.")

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
        return float(end - start)

    def recordings(self) -> Iterator[Recording]:
        return RecordingSelection(sessions=self.sessions, runs=self.runs).filter(self._all_recordings(), str(self.name))

    def _all_recordings(self) -> Iterator[Recording]:
        known = {clean_id(subject): subject for subject in self._moabb_dataset.subject_list}
        chosen = parse_ids(self.subjects) or list(known)
        if unknown := [subject for subject in chosen if subject not in known]:
            raise InputError(
                f"{self.name} has no subject {listing(unknown)}. Set dataset.subjects to some of: {listing(known, 60)}."
            )
        for done, subject in enumerate(chosen):
            progress.status(f"Loading {self.name} through MOABB: subject {subject}", done, len(chosen))
            for session, runs in self._load(known[subject]).items():
                for run, raw in runs.items():
                    recording = self._recording(raw, f"{self.name} subject {subject} session {session} run {run}")
                    yield replace(recording, subject=subject, session=clean_id(session), run=clean_id(run))

    def _load(self, subject: object) -> dict[str, dict[str, Any]]:
        try:
            with _quiet():
                return dict(self._moabb_dataset.get_data(subjects=[subject])[subject])
        except Exception as error:  # Each MOABB dataset raises its own kinds of exception.
            raise InputError(
                f"MOABB could not load subject {subject} of {self.name} ({type(error).__name__}: {str(error)[:300]}). "
                "Check the network, or point MNE_DATA at a copy and set MOABB_DOWNLOAD_PROVIDER=upstream. "
                'A licence is accepted with "dataset.options={accept:true}".'
            ) from error

    def _recording(self, raw: Any, source: str) -> Recording:
        with _quiet():
            contents = from_raw(raw, source, unit="V")
        contents.signals *= self._moabb_dataset.unit_factor / 1e6
        # `get_data` has already moved each annotation to the start of the dataset's interval.
        events = tuple(Event(m.onset, m.name, self._class_map.label(m.name)) for m in contents.events[ANNOTATIONS])
        return assemble(contents, events, source=source, eog=self.eog, channels=self.channels)

    @cached_property
    def _class_map(self) -> ClassMap:
        known = list(self._moabb_dataset.event_id)
        classes = ClassMap(known if self.classes is None else self.classes)
        classes.check_among(known, str(self.name))
        return classes

    @cached_property
    def _moabb_dataset(self) -> Any:
        self.inventory()
        with _quiet():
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
            with _quiet():
                source = known[name](**(self.options or {}))
        except (TypeError, ValueError, AssertionError) as error:
            raise InputError(
                f"{name} does not take dataset.options={self.options} ({error}). See MOABB's page on it."
            ) from error
        if source.paradigm != "imagery":
            raise InputError(f"{name} is a {source.paradigm} dataset. Set dataset.name to one of motor imagery.")
        return source


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    with silence(), contextlib.redirect_stdout(io.StringIO()):
        yield
