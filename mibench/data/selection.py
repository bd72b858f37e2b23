"""`dataset.subjects`, `dataset.sessions` and `dataset.runs`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from mibench.core.errors import InputError, listing
from mibench.data.dataset import IdSelection, natural_key, parse_ids
from mibench.data.recording import Recording


class RecordingSelection:
    def __init__(self, subjects: IdSelection = None, sessions: IdSelection = None, runs: IdSelection = None) -> None:
        given = {"subject": subjects, "session": sessions, "run": runs}
        self.wanted = {role: ids for role, value in given.items() if (ids := parse_ids(value, f"dataset.{role}s"))}

    def keeps(self, ids: Mapping[str, str]) -> bool:
        """Whether none of these ids speaks against a recording. They may be only some of its ids."""
        return all(ids[role] in wanted for role, wanted in self.wanted.items() if role in ids)

    def check(self, present: Iterable[Mapping[str, str]], source: str) -> None:
        """Refuse an id that no recording has. A role that some of them leave open is not checked."""
        found: dict[str, set[str | None]] = defaultdict(set)
        for ids in present:
            for role in self.wanted:
                found[role].add(ids.get(role))
        for role, known in found.items():
            if None not in known and (missing := [one for one in self.wanted[role] if one not in known]):
                ordered = sorted(map(str, known), key=natural_key)
                raise InputError(
                    f"{source} has no {role} {listing(missing)}. "
                    f"Set dataset.{role}s to some of: {listing(ordered, 60)}."
                )

    def among(self, recordings: Iterable[Recording], source: str) -> Iterator[Recording]:
        present = []
        for recording in recordings:
            present.append(recording.ids)
            if self.keeps(recording.ids):
                yield recording
        self.check(present, source)
