"""Selection of a folder's recordings by the `dataset` keys, and their subject, session and run from their paths."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from mibench.core.directories import with_home
from mibench.core.errors import InputError, listing, suggest
from mibench.data.dataset import natural_key
from mibench.data.folders.folder_contents import (
    companions_by_name,
    files_for_reader,
    recordings_among,
    walk,
    without_copies,
)
from mibench.data.paths.classes import class_spans, in_order_of_time
from mibench.data.paths.ids import ROLES, PathIds, bids_ids, conventional_ids, numbered_ids
from mibench.data.paths.patterns import compile_pattern, excluded_by, is_disjoint, shared_folders, shell_override
from mibench.data.paths.subject_review import SubjectReview, review_subjects
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.events.sidecars import entities
from mibench.data.readers.formats import SUFFIXES, Format, files_read_with, format_of, read_file, suffix_of

_HEADERS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}


@dataclass(frozen=True)
class FoundFile:
    """A recording file that the search found, with the ids in its path."""

    path: Path
    name: str  # Its path relative to the root.
    format: Format
    # The other files that are read with it, such as its data file or its table of events.
    companions: list[Path]
    path_ids: PathIds
    run_name: str | None  # This replaces the run number if another file has the same one.
    is_class_given: bool  # Whether `dataset.pattern` has `{class}`. If not, a class in the path is only a guess.

    @property
    def ids(self) -> dict[str, str]:
        """The subject, session and run, as far as the path gives them."""
        found = {role: self.path_ids.ids[role] for role in ROLES if role in self.path_ids.ids}
        return found | ({"run": self.run_name} if self.run_name else {})

    @property
    def task(self) -> str | None:
        return entities(self.path.name).get("task")

    def read(self, hints: Hints) -> list[Contents]:
        return read_file(self.path, self.format, hints)


@dataclass(frozen=True, kw_only=True)
class FileSearch:
    """Finds the recordings under a root. Its fields are the `dataset` keys that select files."""

    pattern: str | None = None
    exclude: Sequence[str] = ()
    tasks: Sequence[str] = ()
    classes: Sequence[str] = ()  # The names of the classes and of their events.
    reader: Format | None = None  # If the user has a reader, it takes the place of all the built-in formats.

    def find(self, root: Path) -> tuple[list[FoundFile], list[str]]:
        """Return the recordings in natural order, and notes on what was skipped or assumed."""
        notes: list[str] = []
        if root.is_file() or suffix_of(root) == ".mff":
            return [self._one_file(root, notes)], notes
        everything = {path.relative_to(root).as_posix(): path for path in walk(root)}
        excluded = self._excluded(root, list(everything), notes)
        formats, companions = self._recordings_among(everything, excluded, notes)
        names = sorted(formats, key=natural_key)
        if not names:
            left = " but those that dataset.exclude leaves out" if excluded else ""
            raise InputError(
                f"dataset.root={root} holds no recordings{left}. These can be read: {listing(SUFFIXES, 30)}. "
                "For another format, set dataset.reader to a function of your own."
            )
        names = without_copies(self._matching_pattern(self._of_tasks(names, notes), notes), formats, notes)
        path_ids = self._ids(names, root.absolute().name, notes)
        if "class" in next(iter(path_ids.values())).ids and (ordered := in_order_of_time(path_ids)):
            path_ids = {name: path_ids[name] for name in ordered}
            notes.append("The numbers in the files' names are taken as the order in which they were recorded.")
        runs = _clashing_runs(path_ids)
        return [
            FoundFile(everything[name], name, formats[name], companions[name], ids, runs.get(name), self._gives_class)
            for name, ids in path_ids.items()
        ], notes

    def _recordings_among(
        self, files: Mapping[str, Path], excluded: set[str], notes: list[str]
    ) -> tuple[dict[str, Format], dict[str, list[Path]]]:
        if self.reader is None:
            return recordings_among(files, excluded, notes)
        found = files_for_reader(
            files, excluded, compile_pattern(self.pattern).fullmatch if self.pattern else None, notes
        )
        companions = {name: [*others, *files_read_with(files[name], self.reader)] for name, others in found.items()}
        return dict.fromkeys(found, self.reader), companions

    def exclude_override(self, names: Sequence[str]) -> str:
        """Return the `dataset.exclude` override that excludes these files as well as those already excluded."""
        return shell_override("exclude", [*self.exclude, *names])

    def review(self, paths: Mapping[str, PathIds], *, are_trials: bool) -> SubjectReview | None:
        """Check the subjects that were inferred from these paths. Return None if there is no reason to doubt them."""
        return review_subjects(paths, partial(self._subjects_under, names=list(paths)), are_trials=are_trials)

    def _subjects_under(self, pattern: str, names: Sequence[str]) -> list[str]:
        """Return the subject that each matching file would have with another `dataset.pattern`."""
        other = replace(self, pattern=pattern)
        fitting = list(filter(compile_pattern(pattern).fullmatch, names))
        return [found.ids.get("subject", "1") for found in other._ids(fitting, "", []).values()]  # noqa: SLF001

    @property
    def _gives_class(self) -> bool:
        return "{class}" in (self.pattern or "")

    def _one_file(self, path: Path, notes: list[str]) -> FoundFile:
        """Describe a root that is a single recording. A data or marker file is replaced by its header file."""
        header = path.with_suffix(_HEADERS.get(path.suffix.lower(), path.suffix))
        path = header if header.is_file() and not self.reader else path
        if (file_format := self.reader or format_of(path)) is None:
            raise InputError(
                f"{path.name} is not of a format that can be read. Export it as one of: {listing(SUFFIXES, 30)}. "
                "Or set dataset.reader to a function of your own."
            )
        for_folders = {"exclude": self.exclude, "task": self.tasks}
        notes += [f"dataset.{key} is ignored: dataset.root is one file." for key, value in for_folders.items() if value]
        whole = path.absolute().as_posix()
        options = (
            self._ids_from_pattern(whole, shared_folders([whole])),
            bids_ids("/".join(whole.split("/")[-4:])),
            numbered_ids(path.name),
        )
        path_ids = next((one for one in options if one.ids), PathIds())
        companions = companions_by_name([path], sorted(path.parent.iterdir()))[path] if self.reader else []
        companions += files_read_with(path, file_format)
        return FoundFile(path, path.name, file_format, companions, path_ids, None, self._gives_class)

    def _excluded(self, root: Path, names: list[str], notes: list[str]) -> set[str]:
        excluded: set[str] = set()
        for entry in self.exclude:
            # Shell completion gives a path from the working directory, not from the root.
            whole = with_home(entry).absolute()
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

    def _matching_pattern(self, names: list[str], notes: list[str]) -> list[str]:
        if not self.pattern:
            return names
        if not (fitting := dict.fromkeys(filter(compile_pattern(self.pattern).fullmatch, names))):
            raise InputError(
                f"dataset.pattern={self.pattern} matches no file. Write it to fit these: {listing(names, 5)}."
            )
        if len(fitting) < len(names):
            notes.append(f"dataset.pattern leaves out {listing((name for name in names if name not in fitting), 5)}.")
        return list(fitting)

    def _ids_from_pattern(self, name: str, shared: str) -> PathIds:
        """Return the ids that the placeholders of `dataset.pattern` capture in this path."""
        found = PathIds()
        if self.pattern and (match := compile_pattern(self.pattern, shared).fullmatch(name)):
            for role in match.groupdict():
                found.take(role, match, role)
        if "subject" in found.ids:
            found.basis = "given"
            found.ids["subject"] = "-".join(found.ids[role] for role in ("group", "subject") if role in found.ids)
        return found

    def _ids(self, names: list[str], root_name: str, notes: list[str]) -> dict[str, PathIds]:
        """Return each path's ids. Those that `dataset.pattern` does not give are inferred from naming conventions."""
        shared = shared_folders(names)
        given = {name: self._ids_from_pattern(name, shared) for name in names}
        if not self._gives_class:
            for name, (start, end) in class_spans(list(given), self.classes).items():
                if is_disjoint((start, end), given[name].spans.values()):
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


def _clashing_runs(path_ids: dict[str, PathIds]) -> dict[str, str]:
    """Return run names, made from the file names, for runs whose numbers clash, as when two tasks each have a run 1."""
    keys = {name: tuple(map(found.ids.get, ROLES)) for name, found in path_ids.items() if "run" in found.ids}
    counts = Counter(keys.values())

    def run_name(name: str) -> str:
        """Put the class first. Otherwise left/run1 and right/run1 would sort as if the classes had alternated."""
        stem, label = Path(name).stem, path_ids[name].ids.get("class", "")
        return stem if label in stem else f"{label} {stem}"

    return {name: run_name(name) for name, key in keys.items() if counts[key] > 1}
