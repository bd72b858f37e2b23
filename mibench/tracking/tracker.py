"""Brings the runs of one MLflow experiment in line with their entries. Sending an entry twice does no harm."""

import getpass
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mibench.tracking import store
from mibench.tracking.entry import (
    DESCRIPTION_TAG,
    FOLDER_TAG,
    ID_TAG,
    KIND_TAG,
    NAME_TAG,
    PARENT_TAG,
    SOURCE,
    SOURCE_TAG,
    Entry,
    Point,
)
from mibench.tracking.experiments import all_experiment_ids, full_name, open_experiment
from mibench.tracking.failures import Failure
from mibench.tracking.heartbeat import HEARTBEAT_TAG, SILENT_SECONDS, Heartbeat, end_abandoned_runs, has_abandoned_runs
from mibench.tracking.receipts import RECEIPT, read_receipt, write_receipt

MLFLOW_FORMAT_VERSION = 2
_LONGEST_NAME, _LONGEST_TAG = 250, 5000
_TAGS_OF_RUN = "SELECT key, value FROM runs NATURAL JOIN tags WHERE run_uuid = ? AND lifecycle_stage = 'active'"


@dataclass
class _LoggedRun:
    """What the store has of one run, so that only the rest needs to be sent."""

    run_id: str
    status: str
    start_time: int
    tags: dict[str, str]
    parameters: set[str] = field(default_factory=set)
    points: set[Point] = field(default_factory=set)
    # Points that may have arrived although their request failed. MLflow ignores a repeat with the same timestamp.
    timestamps: dict[Point, int] = field(default_factory=dict)
    files: set[str] = field(default_factory=set)
    has_dataset: bool = False
    checked: float = field(default_factory=time.time)


@dataclass
class Tracker:
    """Writes to one experiment. The store is not opened before it is needed."""

    experiment: str
    uri: str = field(default_factory=store.tracking_uri)
    _runs: dict[str, _LoggedRun] = field(default_factory=dict, init=False)
    _opened: tuple[str, str] | None = field(default=None, init=False)

    @cached_property
    def client(self) -> Any:
        return store.open_client(self.uri)

    @cached_property
    def _full_name(self) -> str:
        return full_name(self.uri, self.experiment)

    def _open(self) -> tuple[str, str]:
        """Return the name and the id of the experiment. The first call also ends the runs of killed commands."""
        if self._opened is None:
            name, experiment_id = open_experiment(self.client, self.uri, self._full_name)
            # A server may hold the experiments of a whole institute.
            searched = all_experiment_ids(self.client) if store.database_path(self.uri) else [experiment_id]
            end_abandoned_runs(self.client, self.uri, searched)
            self._opened = name, experiment_id
        return self._opened

    @property
    def experiment_id(self) -> str:
        return self._open()[1]

    @property
    def active_experiment_name(self) -> str:
        """The name of the experiment that receives the runs. It differs from `experiment` if that was deleted."""
        return self._open()[0]

    def is_up_to_date(self, entry: Entry) -> bool:
        """Return True if a SQLite store shows that `log` has nothing to do. This saves the import of MLflow."""
        if entry.is_new or entry.status != "FINISHED" or entry.folder is None:
            return False
        receipt = read_receipt(Path(entry.folder))
        if (receipt.get("tracking_uri"), receipt.get("experiment")) != (store.public_uri(self.uri), self.experiment):
            return False
        run_id = str(receipt.get("run_id"))
        tags = dict(store.read_rows(self.uri, f"{_TAGS_OF_RUN} AND status = 'FINISHED'", run_id))
        parents_tags = store.read_rows(self.uri, _TAGS_OF_RUN, tags.get(PARENT_TAG, ""))
        if entry.parent and (ID_TAG, entry.parent.id) not in parents_tags:
            return False
        is_same = (tags.get(ID_TAG), tags.get(FOLDER_TAG)) == (entry.id, entry.folder)
        return is_same and not _unsent_users_tags(entry, run_id) and not has_abandoned_runs(self.uri)

    def log(self, entry: Entry) -> bool:
        """Create or update the entry's MLflow run. Return False if the store already had it as a finished run."""
        try:
            self._open()
            with store.exclusive(self.uri):
                return self._log(entry)
        except Exception as error:
            # After a temporary failure the work goes on where it stopped, or a rate limit might never let it end.
            if not Failure.of(error).is_temporary:  # The run or its experiment may have been deleted meanwhile.
                self._runs, self._opened = {}, None
            raise

    def run_id(self, entry: Entry) -> str:
        """Return MLflow's id of an entry that was just logged."""
        return self._runs[entry.id].run_id

    def _log(self, entry: Entry) -> bool:
        place = _folder_tag(entry)  # These tags say where the run belongs, which can change after it has finished.
        if parent := entry.parent:
            place[PARENT_TAG] = (self._find(parent) or self._create(parent, _folder_tag(parent))).run_id
        run = self._runs.get(entry.id) if entry.is_new else self._find(entry)
        run = run or self._create(entry, place)
        if is_needed := not run.status == entry.status == "FINISHED":
            self._update(run, entry, place)
        else:
            self._send(run, {}, [], _shortened(_unsent_users_tags(entry, run.run_id)) | place, 0)
        if entry.has_results and entry.folder:
            self._write_receipt(Path(entry.folder), run, entry.users_tags)
        return is_needed

    def _search(self, identity: str) -> list[Any]:
        """Return the experiment's runs with this id of mibench's, a finished one first."""
        if not identity.isalnum():  # The id comes from a file, and MLflow's queries have no way to escape a quote.
            return []
        found = self.client.search_runs([self.experiment_id], f"tags.`{ID_TAG}` = '{identity}'")
        return sorted(found, key=lambda run: run.info.status != "FINISHED")

    def _find(self, entry: Entry) -> _LoggedRun | None:
        known = self._runs.get(entry.id)
        # After a long silence, as when a laptop has slept, another machine may have marked the run as killed.
        if known and time.time() - known.checked < SILENT_SECONDS / 2:
            return known
        for found in self._search(entry.id)[:1]:
            info, data = found.info, found.data
            run = _LoggedRun(info.run_id, info.status, info.start_time, dict(data.tags), set(data.params))
            run.has_dataset = bool(found.inputs and found.inputs.dataset_inputs)
            for name in () if run.status == entry.status == "FINISHED" else data.metrics:
                run.points |= {(name, one.value, one.step) for one in self.client.get_metric_history(run.run_id, name)}
            self._runs[entry.id] = run
            return run
        return None

    def _create(self, entry: Entry, place: dict[str, str]) -> _LoggedRun:
        heartbeat = _heartbeat(entry, None)
        tags = _tags(entry, heartbeat) | _user_tag() | place
        created = self.client.create_run(self.experiment_id, heartbeat.started, tags, tags[NAME_TAG])
        run = self._runs[entry.id] = _LoggedRun(created.info.run_id, "RUNNING", heartbeat.started, tags)
        return run

    def _update(self, run: _LoggedRun, entry: Entry, place: dict[str, str]) -> None:
        """Send what the run lacks. Its status changes last, so that a finished run is always complete."""
        heartbeat = _heartbeat(entry, Heartbeat.parse(run.tags.get(HEARTBEAT_TAG)))
        # The files go first, because MLflow reads all of a run's metrics and parameters to find where to put them.
        for path in sorted(Path(entry.folder).iterdir()) if entry.has_results and entry.folder else ():
            if path.is_file() and path.name not in (RECEIPT, *run.files) and not path.name.startswith("."):
                self.client.log_artifact(run.run_id, str(path))
                run.files.add(path.name)
        if (facts := entry.dataset) and not run.has_dataset:
            entities = store.import_mlflow().entities
            dataset = entities.Dataset(facts.name, facts.digest, "local", facts.source, None, facts.profile)
            context = entities.InputTag("mlflow.data.context", "evaluation")
            self.client.log_inputs(run.run_id, [entities.DatasetInput(dataset, [context])])
            run.has_dataset = True
        self._send(run, entry.parameters, entry.points, _tags(entry, heartbeat) | place, heartbeat.seen)
        if entry.status == "FINISHED":
            self._delete_others(run, entry)
        if entry.status != "RUNNING":
            self.client.set_terminated(run.run_id, entry.status, run.start_time + heartbeat.duration)
        elif run.status != "RUNNING":
            self.client.update_run(run.run_id, "RUNNING")
        run.status, run.checked = entry.status, time.time()
        if run.status == "FINISHED":
            run.points, run.timestamps = set(), {}

    def _send(
        self, run: _LoggedRun, parameters: dict[str, str], points: list[Point], tags: dict[str, str], timestamp: int
    ) -> None:
        entities = store.import_mlflow().entities
        run.timestamps = {point: run.timestamps.get(point, timestamp) for point in points if point not in run.points}
        self.client.log_batch(
            run.run_id,
            metrics=[entities.Metric(name, value, when, step) for (name, value, step), when in run.timestamps.items()],
            # MLflow refuses to change a parameter. A resumed run may differ in those that change no result, as `jobs`.
            params=[entities.Param(key, value) for key, value in parameters.items() if key not in run.parameters],
            tags=[entities.RunTag(key, value) for key, value in tags.items() if run.tags.get(key) != value],
            synchronous=True,
        )
        run.points.update(run.timestamps)
        run.parameters.update(parameters)
        run.tags.update(tags)

    def _delete_others(self, run: _LoggedRun, entry: Entry) -> None:
        """Move the runs that this one replaces to MLflow's deleted runs, from where they can be restored."""
        # If a server's answer is lost, MLflow's client repeats the request, and so may have created the run twice.
        own_id = [] if store.database_path(self.uri) else [entry.id]
        for identity in (*entry.replaces, *own_id):
            for other in self._search(identity):
                if other.info.run_id != run.run_id:
                    self.client.delete_run(other.info.run_id)

    def _write_receipt(self, folder: Path, run: _LoggedRun, users_tags: dict[str, str]) -> None:
        receipt: dict[str, Any] = {"tracking_uri": store.public_uri(self.uri), "experiment": self.experiment}
        if (name := self.active_experiment_name) != self._full_name:
            receipt["in_place_of_deleted"] = name
        elif name != self.experiment:
            receipt["experiment_path"] = name
        receipt |= {"tags": users_tags} if users_tags else {}
        write_receipt(folder, receipt | {"run_id": run.run_id, "finished": run.status == "FINISHED"})


def _heartbeat(entry: Entry, previous: Heartbeat | None) -> Heartbeat:
    seen = time.time() if entry.status == "RUNNING" else entry.started + entry.seconds
    return Heartbeat.of_this_process(round(1000 * entry.started), round(1000 * seen), previous)


def _folder_tag(entry: Entry) -> dict[str, str]:
    return {FOLDER_TAG: entry.folder} if entry.folder else {}


def _unsent_users_tags(entry: Entry, run_id: str) -> dict[str, str]:
    """Return the user's tags that this run has not been sent. The others may have been edited in the UI since."""
    receipt = read_receipt(Path(entry.folder)) if entry.folder else {}
    sent = receipt["tags"] if receipt.get("run_id") == run_id and isinstance(receipt.get("tags"), dict) else {}
    return {key: value for key, value in entry.users_tags.items() if sent.get(key) != value}


def _shortened(tags: dict[str, str]) -> dict[str, str]:
    return {key: value[: _LONGEST_NAME if key == NAME_TAG else _LONGEST_TAG] for key, value in tags.items()}


def _tags(entry: Entry, heartbeat: Heartbeat) -> dict[str, str]:
    tags = entry.tags | {
        ID_TAG: entry.id,
        KIND_TAG: entry.kind,
        NAME_TAG: entry.name,
        DESCRIPTION_TAG: entry.description,
        SOURCE_TAG: SOURCE,
        HEARTBEAT_TAG: heartbeat.text,
        "mibench.format_version": str(MLFLOW_FORMAT_VERSION),
    }
    return _shortened(tags | entry.users_tags)


def _user_tag() -> dict[str, str]:
    with suppress(KeyError, OSError):  # A container's user may have no name.
        return {"mlflow.user": getpass.getuser()}
    return {}
