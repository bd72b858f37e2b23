"""Chooses among a folder's recordings by the `dataset` keys, and says whose they are from their paths."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from mibench.core.errors import InputError, listing, suggest
from mibench.data.dataset import natural_key
from mibench.data.folders.folder_contents import recordings_among, walk, without_copies
from mibench.data.paths.classes import class_spans, in_order_of_time
from mibench.data.paths.ids import ROLES, PathIds, bids_ids, conventional_ids, numbered_ids
from mibench.data.paths.patterns import compile_pattern, excluded_by, is_free, shared_folders, typed
from mibench.data.paths.subject_review import Review, review_subjects
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.events.sidecars import entities
from mibench.data.readers.formats import SUFFIXES, Format, files_read_with, format_of, read_file, suffix_of

_HEADERS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}


@dataclass(frozen=True)
class FoundFile:
    path: Path
    name: str  # from the root
    kind: Format
    companions: list[Path]
    named: PathIds
    run_name: str | None  # in place of its run's number, which another file has too
    is_class_given: bool  # by `dataset.pattern`; else the class in its path is a guess

    @property
    def ids(self) -> dict[str, str]:
        """Those of ROLES that its path gives."""
        found = {role: self.named.ids[role] for role in ROLES if role in self.named.ids}
        return found | ({"run": self.run_name} if self.run_name else {})

    @property
    def task(self) -> str | None:
        return entities(self.path.name).get("task")

    def read(self, hints: Hints) -> list[Contents]:
        return read_file(self.path, self.kind, hints)


@dataclass(frozen=True, kw_only=True)
class Search:
    """The `dataset` keys that choose files."""

    pattern: str | None = None
    exclude: Sequence[str] = ()
    tasks: Sequence[str] = ()
    classes: Sequence[str] = ()  # their names, and those of their events

    def find(self, root: Path) -> tuple[list[FoundFile], list[str]]:
        """The recordings in natural order, and notes on what was passed over or assumed."""
        notes: list[str] = []
        if root.is_file() or suffix_of(root) == ".mff":
            return [self._one_file(root, notes)], notes
        everything = {path.relative_to(root).as_posix(): path for path in walk(root)}
        excluded = self._excluded(root, list(everything), notes)
        kinds, companions = recordings_among(everything, excluded, notes)
        names = sorted(kinds, key=natural_key)
        if not names:
            left = " but those that dataset.exclude leaves out" if excluded else ""
            raise InputError(
                f"dataset.root={root} holds no recordings{left}. These can be read: {listing(SUFFIXES, 30)}."
            )
        names = without_copies(self._fitting(self._of_tasks(names, notes), notes), kinds, notes)
        named = self._ids(names, root.absolute().name, notes)
        if "class" in next(iter(named.values())).ids and (ordered := in_order_of_time(named)):
            named = {name: named[name] for name in ordered}
            notes.append("The numbers in the files' names are taken as the order in which they were recorded.")
        runs = _clashing_runs(named)
        return [
            FoundFile(everything[name], name, kinds[name], companions[name], ids, runs.get(name), self._gives_class)
            for name, ids in named.items()
        ], notes

    def leaving_out(self, names: Sequence[str]) -> str:
        """The override that leaves these files out too."""
        return typed("exclude", [*self.exclude, *names])

    def review(self, paths: Mapping[str, PathIds], *, are_trials: bool) -> Review | None:
        """What speaks against the subjects that these paths are taken to name."""
        return review_subjects(paths, partial(self._subjects_under, names=list(paths)), are_trials=are_trials)

    def _subjects_under(self, pattern: str, names: Sequence[str]) -> list[str]:
        """Whose these files would be under another pattern."""
        other = replace(self, pattern=pattern)
        fitting = list(filter(compile_pattern(pattern).fullmatch, names))
        return [found.ids.get("subject", "1") for found in other._ids(fitting, "", []).values()]  # noqa: SLF001

    @property
    def _gives_class(self) -> bool:
        return "{class}" in (self.pattern or "")

    def _one_file(self, path: Path, notes: list[str]) -> FoundFile:
        header = path.with_suffix(_HEADERS.get(path.suffix.lower(), path.suffix))
        path = header if header.is_file() else path
        if (kind := format_of(path)) is None:
            raise InputError(
                f"{path.name} is not of a format that can be read. Export it as one of: {listing(SUFFIXES, 30)}."
            )
        for_folders = {"exclude": self.exclude, "task": self.tasks}
        notes += [f"dataset.{key} is ignored: dataset.root is one file." for key, value in for_folders.items() if value]
        whole = path.absolute().as_posix()
        options = (
            self._matched(whole, shared_folders([whole])),
            bids_ids("/".join(whole.split("/")[-4:])),
            numbered_ids(path.name),
        )
        named = next((one for one in options if one.ids), PathIds())
        return FoundFile(path, path.name, kind, files_read_with(path, kind), named, None, self._gives_class)

    def _excluded(self, root: Path, names: list[str], notes: list[str]) -> set[str]:
        excluded: set[str] = set()
        for entry in self.exclude:
            whole = Path(entry).expanduser().absolute()  # as a shell completes it
            inside = whole.relative_to(root.absolute()).as_posix() if root.absolute() in whole.parents else entry
            if not (found := excluded_by(entry, names) or excluded_by(inside, names)):
                raise InputError(
                    f"dataset.exclude names '{entry}', which fits no file.{suggest(entry, names)} "
                    f"Give paths from dataset.root, such as {names[0] if names else 'a.edf'}, or patterns with *."
                )
            excluded.update(found)
        if excluded:
            notes.append(f"dataset.exclude leaves out {listing([name for name in names if name in excluded], 5)}.")
        return excluded

    def _of_tasks(self, names: list[str], notes: list[str]) -> list[str]:
        if not self.tasks:
            return names
        task_of = {name: entities(Path(name).name).get("task", "") for name in names}
        present = sorted(set(task_of.values()) - {""})
        if missing := [task for task in self.tasks if task.lower() not in map(str.lower, present)]:
            raise InputError(
                f"No file's name has task-{missing[0]}.{suggest(missing[0], present)} "
                f"Set dataset.task to one of: {listing(present) or 'null (no name has a task)'}."
            )
        return [name for name in names if task_of[name].lower() in map(str.lower, self.tasks)]

    def _fitting(self, names: list[str], notes: list[str]) -> list[str]:
        if not self.pattern:
            return names
        if not (fitting := dict.fromkeys(filter(compile_pattern(self.pattern).fullmatch, names))):
            raise InputError(
                f"dataset.pattern={self.pattern} matches no file. Write it to fit these: {listing(names, 5)}."
            )
        if len(fitting) < len(names):
            notes.append(f"dataset.pattern leaves out {listing((name for name in names if name not in fitting), 5)}.")
        return list(fitting)

    def _matched(self, name: str, shared: str) -> PathIds:
        found = PathIds()
        if self.pattern and (match := compile_pattern(self.pattern, shared).fullmatch(name)):
            for role in match.groupdict():
                found.take(role, match, role)
        if "subject" in found.ids:
            found.basis = "given"
            found.ids["subject"] = "-".join(found.ids[role] for role in ("group", "subject") if role in found.ids)
        return found

    def _ids(self, names: list[str], root_name: str, notes: list[str]) -> dict[str, PathIds]:
        shared = shared_folders(names)
        given = {name: self._matched(name, shared) for name in names}
        if not self._gives_class:
            for name, (start, end) in class_spans(list(given), self.classes).items():
                if is_free((start, end), given[name].spans.values()):
                    given[name].ids["class"], given[name].spans["class"] = name[start:end], (start, end)
        if "{subject}" in (self.pattern or ""):
            return given
        taken = {name: list(found.spans.values()) for name, found in given.items()}
        usual = conventional_ids(list(given), "" if self.pattern else root_name, taken)
        for name, found in usual.items():
            found.from_folders = tuple(role for role in found.from_folders if role not in given[name].ids)
            found.ids, found.spans = found.ids | given[name].ids, found.spans | given[name].spans
        if guessed := [name for name, found in usual.items() if found.from_folders]:
            name = guessed[0]
            roles = [role for role in ROLES if any(role in found.from_folders for found in usual.values())]
            example = ", ".join(f"{role} {usual[name].ids[role]}" for role in ROLES if role in usual[name].ids)
            notes.append(
                f"Folders are taken as {' and '.join(f'{role}s' for role in roles)}: {name} is {example}. "
                "If that is wrong, set dataset.pattern."
            )
        return usual


def _clashing_runs(named: dict[str, PathIds]) -> dict[str, str]:
    """Names for the runs whose numbers clash, as when two tasks each have a run 1: those of their files."""
    keys = {name: tuple(map(found.ids.get, ROLES)) for name, found in named.items() if "run" in found.ids}
    counts = Counter(keys.values())

    def run_name(name: str) -> str:
        """With its class first, or left/run1 and right/run1 would seem to have taken turns."""
        stem, label = Path(name).stem, named[name].ids.get("class", "")
        return stem if label in stem else f"{label} {stem}"

    return {name: run_name(name) for name, key in keys.items() if counts[key] > 1}
