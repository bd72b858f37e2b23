"""Uploads the folders of finished runs, sweeps and audits to MLflow."""

import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from mibench.config.schema import Config
from mibench.core import progress
from mibench.core.errors import InputError, describe
from mibench.core.files import write_json
from mibench.core.records import COMPLETE, FORMAT_VERSION
from mibench.evaluation.stored import StoredRun, SweepRecord
from mibench.tracking import entities, store

RECEIPT = "mlflow.json"
_ID_TAG = "mibench.id"


def read_receipt(folder: Path) -> dict[str, Any]:
    """Return the folder's receipt, which says where it was uploaded and whether the upload finished.

    Its keys include `tracking_uri`, `experiment`, `run_id` and `finished`. It is empty if no upload has started.
    """
    try:
        return dict(json.loads((folder / RECEIPT).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def experiment_name(config: Config) -> str:
    return config.mlflow.experiment or os.environ.get("MLFLOW_EXPERIMENT_NAME") or "mibench"


@dataclass
class Tracker:
    """Uploads folders to one experiment."""

    experiment: str
    enabled: bool = True
    uri: str = field(default_factory=store.tracking_uri)
    _failure: str | None = field(default=None, init=False)

    @classmethod
    def of(cls, config: Config) -> Self:
        return cls(experiment_name(config), config.mlflow.enabled)

    @cached_property
    def client(self) -> Any:
        return store.open_client(self.uri)

    @cached_property
    def active_experiment_name(self) -> str:
        """The name of the experiment that receives the uploads. It differs from `experiment` if that was deleted."""
        return store.active_experiment_name(self.client, self.experiment)

    @cached_property
    def experiment_id(self) -> str:
        return store.experiment_id(self.client, self.uri, self.active_experiment_name)

    def warm_up(self) -> None:
        """Connect to the store, or create it, ahead of the first upload. Any error is reported by that upload."""
        if self.enabled:
            with suppress(Exception):
                _ = self.client

    def _logged_id(self, folder: Path) -> str | None:
        """Return the id of the folder's MLflow run, or None unless that run is active in this store and experiment."""
        receipt = read_receipt(folder)
        destination, run_id = (store.public_uri(self.uri), self.experiment), receipt.get("run_id")
        is_same_destination = (receipt.get("tracking_uri"), receipt.get("experiment")) == destination
        return run_id if is_same_destination and run_id and store.is_active_run(self.uri, run_id) else None

    def is_up_to_date(self, folder: Path) -> bool:
        """Return whether the folder needs no upload, because it is fully uploaded or tracking is switched off."""
        return not self.enabled or bool(self._logged_id(folder) and read_receipt(folder)["finished"])

    def attempt(self, upload: Callable[[Self], None]) -> str | None:
        """Call `upload`, unless an earlier upload failed. Return the cause of the first failure, or None."""
        if not self._failure:
            try:
                upload(self)
            except Exception as error:
                self._failure = short_cause(error)
        return self._failure

    def _write_receipt(self, folder: Path, run_id: str | None, *, finished: bool) -> None:
        receipt = {"format_version": FORMAT_VERSION, "tracking_uri": store.public_uri(self.uri)}
        if self.active_experiment_name != self.experiment:
            receipt["in_place_of_deleted"] = self.active_experiment_name
        write_json(folder / RECEIPT, receipt | {"experiment": self.experiment, "run_id": run_id, "finished": finished})

    def start(self, folder: Path, identity: str, name: str, tags: dict[str, str]) -> str:
        """Create the folder's MLflow run and return its id. Runs that an interrupted upload left behind are deleted."""
        experiment = self.experiment_id
        if (folder / RECEIPT).exists() and identity.isalnum():
            for earlier in self.client.search_runs([experiment], f"tags.`{_ID_TAG}` = '{identity}'"):
                if earlier.info.status != "FINISHED" or read_receipt(folder).get("finished") is False:
                    self.client.delete_run(earlier.info.run_id)
        self._write_receipt(folder, None, finished=False)
        tags = tags | {_ID_TAG: identity, "mibench.folder": str(folder.absolute())}
        run_id = self.client.create_run(experiment, tags=tags, run_name=name).info.run_id
        self._write_receipt(folder, run_id, finished=False)
        return run_id

    def log(
        self, run_id: str, parameters: dict[str, str], points: list[entities.Point], tags: dict[str, str] | None = None
    ) -> None:
        mlflow_entities, now = store.import_mlflow().entities, int(time.time() * 1000)
        with store.exclusive(self.uri):
            self.client.log_batch(
                run_id,
                metrics=[mlflow_entities.Metric(name, value, now, step) for name, value, step in points],
                params=[mlflow_entities.Param(key, value) for key, value in parameters.items()],
                tags=[mlflow_entities.RunTag(key, value) for key, value in (tags or {}).items()],
            )

    def finish(self, folder: Path, run_id: str, status: str = "FINISHED") -> None:
        """Upload the folder's files, and end its MLflow run with `status`."""
        self._log_files(folder, run_id)
        self._end(folder, run_id, status)

    def _log_files(self, folder: Path, run_id: str) -> None:
        for path in sorted(folder.iterdir()):
            if path.is_file() and path.name != RECEIPT and not path.name.startswith("."):
                self.client.log_artifact(run_id, str(path))

    def _end(self, folder: Path, run_id: str, status: str) -> None:
        self.client.set_terminated(run_id, status)
        self._write_receipt(folder, run_id, finished=status == "FINISHED")

    def _parent_id(self, folder: Path) -> str:
        """Return the id of the parent run of the sweep in `folder`. The run is created if it does not exist."""
        if run_id := self._logged_id(folder):
            return run_id
        sweep = SweepRecord.read(folder)
        return self.start(folder, sweep.id, sweep.name, entities.sweep_tags(sweep.swept))

    def upload(self, run: StoredRun, sweep: Path | None = None) -> None:
        """Upload a run, unless it is already there. If it is a job of a sweep, `sweep` is that sweep's folder."""
        if self.is_up_to_date(run.path):
            return
        if sweep is None:
            progress.status("Logging to MLflow")
        tags = entities.tags(run.result) | {"mibench.kind": "run"}
        if sweep:
            tags["mlflow.parentRunId"] = self._parent_id(sweep)
        run_id = self.start(run.path, run.result.id, run.result.name, tags)
        # The files go first, because MLflow reads all of a run's metrics and parameters to find where to put them.
        self._log_files(run.path, run_id)
        mlflow_entities, result, data = store.import_mlflow().entities, run.result, run.result.data
        profile = {
            "n_trials": result.n_trials,
            "n_subjects": result.n_subjects,
            "classes": result.classes,
            "sfreq": data.sfreq,
        }
        source = json.dumps({"uri": str(run.config.dataset.settings.get("root") or data.dataset)})
        dataset = mlflow_entities.Dataset(
            str(data.dataset), data.trials_hash[:8], "local", source, None, json.dumps(profile)
        )
        context = mlflow_entities.InputTag("mlflow.data.context", "evaluation")
        with store.exclusive(self.uri):
            self.client.log_inputs(run_id, [mlflow_entities.DatasetInput(dataset, [context])])
        self.log(run_id, entities.parameters(run.config), entities.points(run))
        self._end(run.path, run_id, "FINISHED")

    def upload_sweep(self, folder: Path) -> None:
        """Upload a sweep's files and score to its parent run, and end that run.

        The score is that of choosing a setting in each fold. The best job's score would be chosen on the test trials.
        """
        if self.is_up_to_date(folder):
            return
        sweep, run_id = SweepRecord.read(folder), self._parent_id(folder)
        if sweep.selected:
            self.log(run_id, {}, entities.selected_points(sweep.selected), entities.caveat_tags(sweep.selected.caveats))
        self.finish(folder, run_id, "FINISHED" if sweep.status == COMPLETE else "FAILED")


def short_cause(error: BaseException) -> str:
    """Describe the innermost cause in one line. MLflow wraps a refused connection in several hundred characters."""
    if isinstance(error, InputError):
        return str(error)
    while inner := error.__cause__ or error.__context__:
        error = inner
    return describe(error).splitlines()[0][:200]
