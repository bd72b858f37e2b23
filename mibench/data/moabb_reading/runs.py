"""Turning one run, as MOABB returns it, into a recording with the dataset's known faults corrected."""

import contextlib
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.data.cleaning.assembly import assemble
from mibench.data.cleaning.channel_naming import name_channels
from mibench.data.cleaning.class_map import ClassMap
from mibench.data.cleaning.plausibility import check_plausible
from mibench.data.electrodes.caps import UNKNOWN_CAP, cap_of
from mibench.data.moabb_reading import signals
from mibench.data.moabb_reading.facts import Facts
from mibench.data.readers.common.mne_objects import ANNOTATIONS, from_raw
from mibench.data.readers.contents import Contents, Flaw, Mark
from mibench.data.readers.guards import silence
from mibench.data.recording import Event, Recording

_FEWEST_IN_A_STREAK = 3  # With fewer trials of each class, a random order is often sorted by chance.


@dataclass(frozen=True, kw_only=True)
class RunReader:
    """Reads the runs of `dataset`, which is MOABB's object. The last five fields are `dataset` keys."""

    dataset: Any
    facts: Facts
    classes: ClassMap
    trial_seconds: float
    channels: Sequence[str] | None
    eog: bool
    drop_artifacts: bool | None
    epoch_start: float | None
    sorted_by_class: bool | None

    def mixes_tasks(self, runs: Mapping[tuple[str, str], Any]) -> bool:
        """Return whether the chosen classes have trials of both imagined and real movement in these runs."""
        has_both = all(getattr(self.dataset, option, True) for option in ("imagined", "executed"))
        is_real = {
            bool(re.fullmatch(self.facts.real_movement, f"{session} {run} {name}"))
            for (session, run), raw in runs.items()
            for name in set(raw.annotations.description)
            if self._label(name)
        }
        return has_both and len(is_real) > 1

    def read(self, raw: Any, source: str, subject: object, run: str) -> Recording:
        with quiet():
            contents = from_raw(raw, source, unit="V")
        contents.notes += self.facts.notes
        contents.doubts += [one for one in self.facts.doubts if one.code != "unplaced_cue" or self.epoch_start is None]
        # `get_data` leaves an annotation at the start of each trial's interval, and those of bad spans.
        annotations = contents.events[ANNOTATIONS]
        marks = [mark for mark in annotations if mark.name in self.dataset.event_id]
        bad_spans = [mark for mark in annotations if mark.name not in self.dataset.event_id]
        if self.facts.has_false_bad_spans and bad_spans:
            bad_spans = []
            contents.notes.append("MOABB calls all its other markers bad spans, which is ignored.")
        contents.events[ANNOTATIONS] = bad_spans
        rejected = self._rejected_trials(contents, marks, subject)
        self._repair_channels(contents, source)
        events = self._events(contents, marks, run)
        if layout := self._epoch_layout(contents, marks):
            rejected += [index for index, mark in enumerate(marks) if any(_overlap(mark, one) for one in bad_spans)]
            self._cut_epochs(contents, marks, layout, source)
            contents.flaws += [Flaw("trial", index, index, "artifacts") for index in rejected]
        else:
            contents.flaws += [Flaw("trial", events[at].onset, events[at].onset, "artifacts") for at in rejected]
            contents.flaws += signals.as_gaps(signals.zero_spans(contents), contents.sfreq)
            # Stored configurations may count from MOABB's interval, unless they place the cue themselves.
            contents.cue_delay = max(0.0, self._cue_delay) if self.epoch_start is None else 0.0
        check_plausible(contents, source, (), ())
        recording = assemble(
            contents,
            events,
            source=source,
            eog=self.eog,
            channels=self.channels,
            drop_artifacts=self.drop_artifacts is not False,
        )
        return self._with_order(replace(recording, trial_end=self.trial_seconds))

    def _rejected_trials(self, contents: Contents, marks: Sequence[Mark], subject: object) -> list[int]:
        """Return the indices of the trials that only the dataset's own files reject."""
        if self.facts.flags is None:
            if self.drop_artifacts and not contents.events[ANNOTATIONS]:
                contents.notes.append("dataset.drop_artifacts is ignored: it marks none.")
            return []
        if self.drop_artifacts is None:
            if not contents.events[ANNOTATIONS]:
                contents.notes.append("any trials that its files reject are kept, unless dataset.drop_artifacts=true.")
            return []
        at_events = [mark._replace(onset=mark.onset - self.dataset.interval[0]) for mark in marks]
        try:
            with quiet():
                files = np.atleast_1d(self.dataset.data_path(subject)).tolist()
                return self.facts.flags(contents, at_events, files)
        except Exception as error:  # MOABB may download here, and the files may lack the field.
            raise InputError(
                f"The rejected trials of subject {subject} of {type(self.dataset).__name__} could not be read "
                f"({type(error).__name__}: {str(error)[:300]}). Set dataset.drop_artifacts=null."
            ) from error

    def _repair_channels(self, contents: Contents, source: str) -> None:
        contents.signals *= self.dataset.unit_factor / 1e6
        signals.scale_counts(contents, self.facts.microvolts_per_count)
        signals.repair_eog(contents)
        # On BioSemi's large caps, C3 is not the site over the motor cortex.
        if cap_of([contents.names[row] for row in contents.eeg_rows], has_status=False) not in (None, UNKNOWN_CAP):
            name_channels(contents, None, self.channels, source)

    def _events(self, contents: Contents, marks: Sequence[Mark], run: str) -> tuple[Event, ...]:
        """Return an event at each cue, under the right name of its class."""
        names, unknown = self.facts.class_names, self.facts.unknown_classes.get(run, {})
        if renamed := [f"{old} is {new}" for old, new in names.items() if old in self.dataset.event_id]:
            contents.notes.append(f"MOABB's names for its classes are wrong: {listing(renamed)}.")
        if left_out := dict.fromkeys(mark.name for mark in marks if mark.name in unknown):
            contents.notes.append(f"trials whose class is unknown are left out. MOABB calls them: {listing(left_out)}.")
        if self.facts.recorded_apart in (mark.name for mark in marks if self._label(mark.name)):
            contents.notes.append(
                f"{self.facts.recorded_apart} was recorded in a block of its own, so drift can reveal it. "
                "dataset.classes leaves it out."
            )
        if self._cue_delay and self.epoch_start is None:
            side = "after" if self._cue_delay > 0 else "before"
            contents.notes.append(
                f"each cue is {abs(self._cue_delay):g} s {side} the start of MOABB's interval, and trials are cut from "
                "it. dataset.epoch_start overrides that."
            )
        return tuple(
            Event(mark.onset + self._cue_delay, unknown[mark.name])
            if mark.name in unknown
            else Event(mark.onset + self._cue_delay, names.get(mark.name, mark.name), self._label(mark.name))
            for mark in marks
        )

    def _epoch_layout(self, contents: Contents, marks: Sequence[Mark]) -> signals.EpochLayout | None:
        """Return the layout of the epochs that MOABB has joined into this signal, or None if it is continuous."""
        if not marks:
            return None
        sfreq, n_times, onsets = contents.sfreq, contents.signals.shape[-1], _samples(marks, contents.sfreq)
        if self.facts.epoch_lead is None:
            return signals.padded_layout(signals.zero_spans(contents), onsets, n_times)
        start, end = self.dataset.interval
        before, after = round((self.facts.epoch_lead + start) * sfreq), round((end - start) * sfreq)
        return signals.unpadded_layout(onsets, before, after, n_times)

    def _cut_epochs(self, contents: Contents, marks: Sequence[Mark], layout: signals.EpochLayout, source: str) -> None:
        if not -layout.before <= self._cue_delay * contents.sfreq < layout.after:
            raise InputError(
                f"dataset.epoch_start={self.epoch_start} puts the cue outside the epochs of {source}. Set it between "
                f"{-layout.after / contents.sfreq:g} and {layout.before / contents.sfreq:g}."
            )
        signals.cut_epochs(contents, _samples(marks, contents.sfreq).tolist(), layout)
        before = layout.before
        # Cho2017 has one sample less than 2 s before its events, and only a whole 2 s counts as a trial's rest.
        if before + 1 == round((self.facts.epoch_lead or 0) * contents.sfreq):
            contents.signals, before = np.pad(contents.signals, ((0, 0), (0, 0), (1, 0)), mode="edge"), before + 1
        contents.tmin = -before / contents.sfreq - self._cue_delay
        contents.notes.append("MOABB joins its epochs into one signal. They are separated, and each is filtered alone.")
        if self.facts.is_centred_by_class:
            contents.signals -= contents.signals.mean(axis=-1, keepdims=True)
            contents.notes.append("MOABB subtracts each class's mean, so each epoch's own mean is subtracted instead.")

    def _with_order(self, recording: Recording) -> Recording:
        """Return the recording with `in_order` set."""
        if self.sorted_by_class is None:
            streaks = [name for name, _ in groupby(cue.name for cue in recording.cues)]
            is_sorted = 1 < len(streaks) == len(set(streaks)) <= len(recording.cues) / _FEWEST_IN_A_STREAK
            is_sorted = is_sorted and recording.is_epoched and self.facts.recorded_apart not in streaks
            return replace(recording, in_order=not is_sorted)
        if self.sorted_by_class and not recording.is_epoched and len({cue.label for cue in recording.cues}) > 1:
            return recording.with_note("dataset.sorted_by_class is ignored: its cues have their times.")
        return replace(recording, in_order=not self.sorted_by_class)

    def _label(self, name: str) -> str | None:
        """Return the class of one of MOABB's events. Its wrong name is still accepted in `dataset.classes`."""
        return self.classes.label(self.facts.class_names.get(name, name)) or self.classes.label(name)

    @property
    def _cue_delay(self) -> float:
        """The seconds from the start of MOABB's interval to the cue."""
        if self.epoch_start is not None:
            return -self.epoch_start
        return 0.0 if self.facts.cue is None else self.facts.cue - self.dataset.interval[0]


def _samples(marks: Sequence[Mark], sfreq: float) -> np.ndarray:
    return np.array([round(mark.onset * sfreq) for mark in marks])


def _overlap(one: Mark, other: Mark) -> bool:
    return one.onset < other.onset + other.duration and other.onset < one.onset + one.duration


@contextlib.contextmanager
def quiet() -> Iterator[None]:
    with silence(), contextlib.redirect_stdout(io.StringIO()):
        yield
