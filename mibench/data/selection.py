"""The selection of recordings by `dataset.subjects`, `dataset.sessions` and `dataset.runs`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from mibench.core.errors import InputError, listing
from mibench.data.dataset import IdSelection, natural_key, parse_ids
from mibench.data.recording import Recording

_RANGE = re.compile(r"(?<![^,\s])(\d+)\s*-\s*(\d+)(?![^,\s])")


class RecordingSelection:
    """The subjects, sessions and runs that the user selected. A role is one of "subject", "session" and "run"."""

    def __init__(self, subjects: IdSelection = None, sessions: IdSelection = None, runs: IdSelection = None) -> None:
        given = {"subject": subjects, "session": sessions, "run": runs}
        self.wanted = {role: ids for role, value in given.items() if (ids := parse_ids(value, f"dataset.{role}s"))}
        # Studies skip the numbers of people who dropped out, so only the ends of a range of subjects must be there.
        typed = ",".join(map(str, subjects)) if isinstance(subjects, list | tuple) else str(subjects)
        self._optional = set(self.wanted.get("subject", ())) - set(parse_ids(_RANGE.sub(r"\1,\2", typed)) or ())
        self.notes: tuple[str, ...] = ()  # `check` says here which of those were not found.

    def keeps(self, ids: Mapping[str, str]) -> bool:
        """Return whether all of these ids are selected. Roles that `ids` lacks are not checked."""
        return all(ids[role] in wanted for role, wanted in self.wanted.items() if role in ids)

    def check(self, present: Iterable[Mapping[str, str]], source: str) -> None:
        """Raise `InputError` if a selected id belongs to no recording.

        A role is not checked if its id is still unknown for some recording.
        """
        found: dict[str, set[str | None]] = defaultdict(set)
        for ids in present:
            for role in self.wanted:
                found[role].add(ids.get(role))
        for role, known in found.items():
            absent = [] if None in known else [one for one in self.wanted[role] if one not in known]
            if missing := [one for one in absent if role != "subject" or one not in self._optional]:
                ordered = sorted(map(str, known), key=natural_key)
                raise InputError(
                    f"{source} has no {role} {listing(missing)}. "
                    f"Set dataset.{role}s to some of: {listing(ordered, 60)}."
                )
            if absent:
                self.notes = (
                    f"{source} has no subject {listing(absent)}, so the range in dataset.subjects has a gap.",
                )

    def filter(self, recordings: Iterable[Recording], source: str) -> Iterator[Recording]:
        """Yield the selected recordings, and then check that every selected id was found."""
        present = []
        for recording in recordings:
            present.append(recording.ids)
            if self.keeps(recording.ids):
                yield recording
        self.check(present, source)
