"""Points a SQLite store at the artifacts beside it, after its folder was moved, copied or sent.

MLflow stores the absolute path of every run's artifacts, and has no call that changes one. So this edits the database.
"""

import re
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from mibench.tracking.entry import FOLDER_TAG

ARTIFACTS = "mlartifacts"
# mibench keeps artifacts in `mlartifacts`. In an experiment that mibench did not create, MLflow keeps them in `mlruns`.
_EXPERIMENT_LOCATION = re.compile(rf"((?:file:|/).*)/(?:{ARTIFACTS}|mlruns)(?:/\d+)?/?")
_COLUMNS_WITH_ARTIFACTS = (
    ("runs", "artifact_uri"),
    ("logged_models", "artifact_location"),
    ("model_versions", "source"),
    ("model_versions", "storage_location"),
)


def _path(location: str) -> Path:
    return Path(url2pathname(urlsplit(location).path) if location.startswith("file:") else location)


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # The path may lie in the home folder of whoever sent the store.
        return False


@dataclass(frozen=True)
class _Move:
    """A possible move of the working folder. `old` is a URI or a path, as the store has it."""

    old: str
    new: Path

    @property
    def old_path(self) -> Path:
        return _path(f"{self.old}/")

    def path_now(self, location: str) -> Path:
        rest = location.removeprefix(f"{self.old}/")
        return self.new / (unquote(rest) if location.startswith("file:") else rest)

    def has_arrived(self, location: str) -> bool:
        return _exists(self.path_now(location))

    def was_left_behind(self, location: str) -> bool:
        """Return whether the files are only at the old place, where release 131dca8 kept writing after a move."""
        return _exists(_path(location)) and not self.has_arrived(location)


def _starting_with(connection: sqlite3.Connection, table: str, column: str, prefix: str) -> list[tuple[int, str]]:
    query = f"SELECT rowid, {column} FROM {table} WHERE substr({column}, 1, ?) = ?"
    return connection.execute(query, (len(prefix), prefix)).fetchall()


def _has_moved(connection: sqlite3.Connection, move: _Move) -> bool:
    """Return whether `move.old` was this folder. It may instead be a share where the user keeps artifacts."""
    if _exists(old := move.old_path) and old.samefile(move.new):
        return False
    runs = _starting_with(connection, "runs", "artifact_uri", f"{move.old}/")
    if any(move.has_arrived(location) for _, location in runs):
        return True
    # No artifacts came along. If mibench wrote its runs' folders in the old place, that still was the working folder.
    query = "SELECT 1 FROM tags WHERE key = ? AND substr(value, 1, ?) = ? LIMIT 1"
    is_mibenchs = any(location.startswith(f"{move.old}/{ARTIFACTS}/") for _, location in runs)
    return bool(is_mibenchs and connection.execute(query, (FOLDER_TAG, len(str(old)), str(old))).fetchone())


def _apply(connection: sqlite3.Connection, move: _Move) -> None:
    for table, column in (("experiments", "artifact_location"), *_COLUMNS_WITH_ARTIFACTS):
        for subfolder in (ARTIFACTS, "mlruns"):
            for row, location in _starting_with(connection, table, column, f"{move.old}/{subfolder}"):
                if table == "experiments" or not move.was_left_behind(location):
                    new = move.path_now(location).as_uri()
                    connection.execute(f"UPDATE {table} SET {column} = ? WHERE rowid = ?", (new, row))
    old = move.old_path
    for row, folder in connection.execute("SELECT rowid, value FROM tags WHERE key = ?", (FOLDER_TAG,)).fetchall():
        if Path(folder).is_relative_to(old) and _exists(new_folder := move.new / Path(folder).relative_to(old)):
            connection.execute("UPDATE tags SET value = ? WHERE rowid = ?", (str(new_folder), row))


def follow_move(database: Path) -> None:
    """Rewrite the paths that name an earlier place of the database's folder. The caller holds the store's lock."""
    with closing(sqlite3.connect(database, timeout=30)) as connection, connection:
        if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'experiments'").fetchone():
            return
        locations = connection.execute("SELECT artifact_location FROM experiments").fetchall()
        folders = {found[1] for (location,) in locations if (found := _EXPERIMENT_LOCATION.fullmatch(location or ""))}
        for move in (_Move(old, database.parent) for old in sorted(folders)):
            if _has_moved(connection, move):
                _apply(connection, move)
