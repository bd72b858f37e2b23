"""Claims output folders, so that no result is overwritten and no two processes write the same one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from mibench.config.schema import CONFIG, Config
from mibench.core import progress
from mibench.core.directories import with_home
from mibench.core.errors import InputError
from mibench.core.files import PARTIAL_SUFFIX
from mibench.core.provenance import CODE, PROVENANCE, folder_with_provenance
from mibench.core.records import MANIFEST, read_versioned
from mibench.evaluation.stored import AUDIT, FOLDS, RESULT

LOCK = ".lock"
RECORDS = (RESULT, AUDIT, MANIFEST)  # One of these lies beside each `config.yaml` that mibench writes.


def folder_name(text: str) -> str:
    """Turn a text into a name that every file system accepts."""
    return re.sub(r"[^A-Za-z0-9_.=]+", "-", text.replace(" on ", "-")).strip("-.")[:80]


def output_folder(config: Config, default_name: str, parent: str = "runs") -> Path:
    return Path(parent, default_name) if config.output_dir is None else with_home(str(config.output_dir))


def stored_folder_of(config_file: Path | None) -> Path | None:
    """Return the folder with the code behind a `config.yaml` that mibench wrote, or None for a file of the user's."""
    if not config_file or config_file.name != CONFIG:
        return None
    folder = config_file.parent
    if folder_with_provenance(folder) == folder:
        return folder
    if not any((folder / name).is_file() for name in RECORDS):
        return None
    return folder.parents[2] if folder.match(f"{FOLDS}/*/model") else folder  # A kept model's code is its run's.


def say_reused(what: str, config: Config) -> None:
    """Tell the user that a finished result is reused. `what` begins the sentence, as "This run was" does."""
    progress.say(f"{what} already finished, so that result is reused. fresh=true computes it again.")
    for line in config.ignored:
        progress.say(line)


def check_can_be_folder(folder: Path) -> None:
    if any(path.exists() and not path.is_dir() for path in (folder, *folder.parents)):
        raise InputError(f"output_dir={folder} is a file, or lies under one. Name a folder.")


def earlier_record(folder: Path, record_name: str, fingerprint: str) -> dict[str, Any] | None:
    """Return the record that the same job left in `folder` earlier, if any. A folder with other content is refused."""
    advice = "Choose another output_dir, or move the folder away."
    check_can_be_folder(folder)
    if (folder / record_name).exists():
        record = read_versioned(folder / record_name)
        if record.get("fingerprint") == fingerprint:
            return record
        # A run that ended with no result holds nothing to lose, so a corrected command may take its place.
        own = (FOLDS, CODE) if (folder / PROVENANCE).exists() else (FOLDS,)
        if record.get("status") == "failed" and all(one.name in own for one in folder.iterdir() if one.is_dir()):
            return None
        raise InputError(
            f"output_dir={folder} holds another run ({record.get('name')}), made with other settings, data or code. "
            + advice
        )
    if folder.is_dir() and any(not path.name.startswith(".") for path in folder.iterdir()):
        raise InputError(f"output_dir={folder} holds files that are not this run's. {advice}")
    return None


@contextmanager
def claimed(folder: Path) -> Iterator[None]:
    """Create and lock `folder`, so that no other process writes to it. A new folder that stays empty is removed."""
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        progress.status(f"Waiting for another process that is writing {folder}")
        lock.acquire()
    try:
        for leftover in (*folder.glob(f".*{PARTIAL_SUFFIX}"), *folder.glob(f"*/.*{PARTIAL_SUFFIX}")):
            leftover.unlink()
        yield
    finally:
        lock.release()
        with suppress(OSError):
            if created and {path.name for path in folder.iterdir()} <= {LOCK}:
                (folder / LOCK).unlink(missing_ok=True)
                for path in created:
                    path.rmdir()
