"""Says in what a rerun differs from the stored run: its modules, the versions of its packages, and its files."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from mibench.core import progress
from mibench.core.errors import InputError, counted, listing
from mibench.core.modules import find_module, installed_version
from mibench.core.provenance import CODE, REQUIREMENTS, Provenance
from mibench.core.records import as_record, read_versioned
from mibench.core.shell import word
from mibench.core.versions import library_versions, record_code_version
from mibench.runs.folders import RECORDS
from mibench.runs.jobs import Job

_MAY_DIFFER = "The predictions may differ."


class _Data(Struct):
    files: dict[str, str]


class _Inputs(Struct):
    """What the complete record of a run, an audit or a model says of its inputs."""

    data: _Data
    versions: dict[str, str]
    users_code: dict[str, str] = {}


def _inputs_in(folder: Path) -> _Inputs | None:
    for path in (folder / name for name in RECORDS):
        with suppress(InputError):  # A run needs no more than its config.yaml to be run again.
            return as_record(_Inputs, read_versioned(path), path)
    return None


def say_code_differences(folder: Path, provenance: Provenance | None, *, trust: bool) -> None:
    """Name the modules that will run, and that are not as the stored run had them."""
    if not provenance:
        return
    if trust:
        files = {name: folder / CODE / name for name in provenance.modules.values()}
        if edited := [name for name, path in files.items() if not provenance.matches(name, path.read_bytes())]:
            progress.say(f"Edited since it was stored in {folder / CODE}: {listing(edited)}. {_MAY_DIFFER}")
        return
    own = {name: (module := find_module(dotted)) and module.file for dotted, name in provenance.modules.items()}
    differing = [name for name, path in own.items() if not (path and provenance.matches(name, path.read_bytes()))]
    if differing and any(own.values()):
        progress.say(
            f"Your own modules are used, and they differ from the stored ones in {listing(differing)}. {_MAY_DIFFER} "
            "--trust runs the stored ones."
        )


def say_version_differences(folder: Path, provenance: Provenance | None, run_folder: Path) -> None:
    """Name the packages of which another version is installed here. Earlier releases list them only in the record."""
    record = provenance or _inputs_in(run_folder)
    differences = [
        f"{name} {here or 'is not installed'} (stored: {stored})"
        for name, stored in (record.versions.items() if record else ())
        if (here := library_versions().get(name) or installed_version(name)) != stored
    ]
    if differences:
        advice = f" For the stored ones: pip install -r {word(folder / REQUIREMENTS)}" if provenance else ""
        progress.say(f"Other versions than the stored run's: {listing(differences, 30)}. {_MAY_DIFFER}{advice}")
    elif provenance and provenance.mibench_sha256 != record_code_version():
        progress.say(f"mibench's own code is not that of the stored run, though its version number is. {_MAY_DIFFER}")


def say_data_differences(jobs: Sequence[Job]) -> None:
    """Say whether jobs that start from stored folders read the same recordings and weights, by their SHA-256."""
    stored: dict[tuple[str, str], None] = {}
    found: dict[tuple[str, str], None] = {}
    for job in jobs:
        if (file := job.request.config_file) and (inputs := _inputs_in(file.parent)):
            stored |= dict.fromkeys([*inputs.data.files.items(), *_weights(inputs.users_code)])
            found |= dict.fromkeys([*job.loader.file_hashes.items(), *_weights(job.users_versions)])
    lost, new = _only_in(stored, found), _only_in(found, stored)
    kinds = {
        "with other content": [name for name in new if name in lost],
        "not read now": [name for name in lost if name not in new],
        "new": [name for name in new if name not in lost],
    }
    if parts := [
        f"{counted(len(names), 'file')} {kind} ({listing(names, 5)})" for kind, names in kinds.items() if names
    ]:
        progress.say(f"The data is not the stored run's: {'; '.join(parts)}. {_MAY_DIFFER}")
    elif found:
        progress.say(f"The data is the stored run's: {counted(len(found), 'file')} with the same SHA-256.")


def _weights(versions: dict[str, str]) -> list[tuple[str, str]]:
    return [(name, sha256) for name, sha256 in versions.items() if name.startswith("weights ")]


def _only_in(files: Collection[tuple[str, str]], others: Collection[tuple[str, str]]) -> dict[str, None]:
    """Return the names of the files that `others` lack. A file that was only moved or renamed is not among them."""
    contents, own_names = set(others), {name for name, _ in files}
    moved = {sha256 for name, sha256 in others if name not in own_names}
    return dict.fromkeys(name for name, sha256 in files if (name, sha256) not in contents and sha256 not in moved)
