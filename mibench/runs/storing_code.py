"""Stores in a folder what it takes to run it elsewhere: the user's files, their commit, and the packages' versions."""

import functools
import os
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from mibench.config.overrides import is_for_hydra
from mibench.config.schema import CONFIG
from mibench.core.components import components_in
from mibench.core.errors import InputError
from mibench.core.files import atomic_path, write_text
from mibench.core.git import Commit, repository_of
from mibench.core.provenance import (
    CODE,
    PROVENANCE,
    REQUIREMENTS,
    GitState,
    Provenance,
    UsersFile,
    folder_with_provenance,
)
from mibench.core.records import FORMAT_VERSION, write_record
from mibench.core.users_code import all_versions, hashed_modules, imported_packages
from mibench.core.versions import record_code_version
from mibench.runs.folders import stored_folder_of
from mibench.runs.jobs import Job

_MOST_COPIED_BYTES = 100_000  # Above this, a sweep's jobs get hard links to the sweep's files.


def store_code(folder: Path, jobs: Sequence[Job], *, was_searched: bool = False) -> None:
    """Write `code/`, `requirements.txt` and `provenance.json` for one job, or for all the jobs of a sweep."""
    first, is_of_job = jobs[0], folder == jobs[0].folder
    files = {file.name: file for job in jobs for file in _files_of(job)}
    users_versions = {name: version for job in jobs for name, version in job.users_versions.items()}
    provenance = Provenance(
        format_version=FORMAT_VERSION,
        files={name: files[name].sha256 for name in sorted(files)},
        git=list(_git_states(tuple(files.values()), first.request.token)),
        versions=all_versions(users_versions),
        mibench_sha256=record_code_version(),
        not_stored=list(dict.fromkeys(what for job in jobs for what in _not_stored(job))),
        overrides=_effective_overrides(first) if is_of_job else [],
        was_searched=was_searched,
    )
    if not _is_read_from(folder, first):
        _remove_files(folder, but=files.keys())
    # The record goes first, so that whatever an interrupted command has left in `code/` is listed in it.
    write_record(folder / PROVENANCE, provenance)
    write_text(folder / REQUIREMENTS, _requirements(provenance.versions))
    is_linked = is_of_job and first.swept and sum(len(file.content) for file in files.values()) > _MOST_COPIED_BYTES
    for name, file in files.items():
        _write(folder / CODE / name, file.content, folder.parent / CODE / name if is_linked else None)


def remove_code(folder: Path, job: Job) -> None:
    """Remove what `store_code` has written, unless the job was read from there: it may be the only copy."""
    if not _is_read_from(folder, job):
        _remove_files(folder)
        for name in (REQUIREMENTS, PROVENANCE):
            (folder / name).unlink(missing_ok=True)


def _is_read_from(folder: Path, job: Job) -> bool:
    places = (job.request.trusted_code, job.request.config_dir, job.request.config_file)
    return any(place and place.resolve().is_relative_to(folder.resolve()) for place in places)


def _remove_files(folder: Path, but: Collection[str] = ()) -> None:
    """Remove the files of an earlier attempt, and the folders that this empties. Other files are the user's."""
    with suppress(InputError):
        for name in earlier.files if (earlier := Provenance.read(folder)) else ():
            path = folder / CODE / name
            if name not in but and path.resolve().is_relative_to(folder.resolve()):
                path.unlink(missing_ok=True)
                with suppress(OSError):
                    for parent in Path(CODE, name).parents[:-1]:
                        (folder / parent).rmdir()


def _write(path: Path, content: bytes, twin: Path | None) -> None:
    with atomic_path(path) as partial:
        with suppress(OSError):  # Not every file system has hard links.
            if twin and twin.read_bytes() == content:
                os.link(twin, partial)
                return
        partial.write_bytes(content)


def _files_of(job: Job) -> Iterator[UsersFile]:
    """Yield the job's YAML files and modules. A rerun passes on the YAML files behind its `config.yaml`."""
    origin = stored_folder_of(job.request.config_file)
    if origin and (earlier := Provenance.read(origin)):
        for name in earlier.files:
            path = origin / CODE / name
            # The hash keeps a link in a foreign folder from bringing some file of this user's into the new one.
            if name.endswith(".yaml") and path.is_file() and earlier.matches(name, content := path.read_bytes()):
                yield UsersFile(name, path, content)
    yield from (file for name, file in job.request.used_files.items() if not (origin and name == CONFIG))
    yield from (file for file in hashed_modules(job.users_versions) if file.name.endswith(".py"))


def _not_stored(job: Job) -> Iterator[str]:
    """Yield a phrase for each thing that the job needs and that its folder cannot hold."""
    if job.request.in_memory_dataset:
        yield "the signals that were given as data="
    for section in components_in(job.config.dataset.section()):
        if section.get("root"):
            yield f"the recordings in {section['root']}"
    for name in job.users_versions:
        if name.startswith("weights "):
            yield f"the weights in {name.removeprefix('weights ')}"
        elif name.startswith("__main__."):
            yield f"{name.removeprefix('__main__.')}, which was defined in a script or notebook"
    compiled = (file for file in hashed_modules(job.users_versions) if not file.name.endswith(".py"))
    yield from (f"the compiled module {file.name}" for file in compiled)
    unknown = (name for name, distribution in imported_packages(job.users_versions).items() if not distribution)
    yield from (f"the package {name}, which pip does not know" for name in unknown)


def _effective_overrides(job: Job) -> list[str]:
    texts = (text for text in job.request.all_overrides if not is_for_hydra(text))
    return [text for text in texts if not any(line.startswith(f"{text} ") for line in job.config.ignored)]


def _requirements(versions: dict[str, str]) -> str:
    """Return the text for `pip install -r`. PyPI has neither mibench nor a version with a suffix such as +cpu."""
    lines = [f"# The run used Python {versions['python']} and mibench {versions['mibench']}. Install mibench first."]
    for name, version in versions.items():
        if name not in ("mibench", "python"):
            lines.append(f"{name}=={version.partition('+')[0]}" + (f"  # {version}" if "+" in version else ""))
    return "\n".join(lines) + "\n"


@functools.lru_cache(maxsize=64)
def _git_states(files: tuple[UsersFile, ...], token: str) -> tuple[GitState, ...]:
    """Return the files by their commits. With `token`, the jobs of one command share the answer."""
    states: dict[str, GitState] = {}
    for file in sorted(files, key=lambda one: one.name):
        if found := _commit_of(file, token):
            commit, is_committed = found
            state = states.setdefault(commit, GitState(commit, [], []))
            state.files.append(file.name)
            state.uncommitted += [] if is_committed else [file.name]
    return tuple(states.values())


def _commit_of(file: UsersFile, token: str) -> tuple[str, bool] | None:
    """Return a file's commit, and whether that has it as it is. A stored copy keeps the commit of its original."""
    if (folder := folder_with_provenance(file.path.parent)) and (earlier := Provenance.read(folder)):
        is_as_stored = earlier.matches(file.name, file.content)
        states = (state for state in earlier.git if file.name in state.files)
        return next(((state.commit, is_as_stored and file.name not in state.uncommitted) for state in states), None)
    commit = (root := repository_of(file.path)) and _checked_out(root, token)
    return (commit.id, commit.holds(file.path, file.content)) if commit else None


@functools.lru_cache(maxsize=16)
def _checked_out(root: Path, token: str) -> Commit | None:
    return Commit.checked_out(root)
