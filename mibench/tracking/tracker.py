"""Copies finished folders to MLflow."""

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
    """Where a folder was uploaded: `tracking_uri`, `run_id` and `finished`. Empty if it never was."""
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
    def living_name(self) -> str:
        return store.living_name(self.client, self.experiment)

    @cached_property
    def experiment_id(self) -> str:
        return store.experiment_id(self.client, self.uri, self.living_name)

    def warm_up(self) -> None:
        """Connect to the store, or create it, ahead of the first upload. Any error is reported by that upload."""
        if self.enabled:
            with suppress(Exception):
                _ = self.client

    def _logged_id(self, folder: Path) -> str | None:
        receipt = read_receipt(folder)
        here, run_id = (store.public_uri(self.uri), self.experiment), receipt.get("run_id")
        is_here = (receipt.get("tracking_uri"), receipt.get("experiment")) == here
        return run_id if is_here and run_id and store.is_live_run(self.uri, run_id) else None

    def holds(self, folder: Path) -> bool:
        """Whether there is nothing left to upload for this folder."""
        return not self.enabled or bool(self._logged_id(folder) and read_receipt(folder)["finished"])

    def attempt(self, upload: Callable[[Self], None]) -> str | None:
        """Call `upload`, unless an earlier one failed. Returns the cause of that failure, or of its own."""
        if not self._failure:
            try:
                upload(self)
            except Exception as error:
                self._failure = short_cause(error)
        return self._failure

    def _note(self, folder: Path, run_id: str | None, *, finished: bool) -> None:
        receipt = {"format_version": FORMAT_VERSION, "tracking_uri": store.public_uri(self.uri)}
        if self.living_name != self.experiment:
            receipt["in_place_of_deleted"] = self.living_name
        write_json(folder / RECEIPT, receipt | {"experiment": self.experiment, "run_id": run_id, "finished": finished})

    def start(self, folder: Path, identity: str, name: str, tags: dict[str, str]) -> str:
        """Create the folder's MLflow run, deleting any that a killed upload left unfinished."""
        experiment = self.experiment_id
        if (folder / RECEIPT).exists() and identity.isalnum():
            for earlier in self.client.search_runs([experiment], f"tags.`{_ID_TAG}` = '{identity}'"):
                if earlier.info.status != "FINISHED" or read_receipt(folder).get("finished") is False:
                    self.client.delete_run(earlier.info.run_id)
        self._note(folder, None, finished=False)
        tags = tags | {_ID_TAG: identity, "mibench.folder": str(folder.absolute())}
        run_id = self.client.create_run(experiment, tags=tags, run_name=name).info.run_id
        self._note(folder, run_id, finished=False)
        return run_id

    def log(
        self, run_id: str, parameters: dict[str, str], points: list[entities.Point], tags: dict[str, str] | None = None
    ) -> None:
        kinds, now = store.import_mlflow().entities, int(time.time() * 1000)
        with store.exclusive(self.uri):
            self.client.log_batch(
                run_id,
                metrics=[kinds.Metric(name, value, now, step) for name, value, step in points],
                params=[kinds.Param(key, value) for key, value in parameters.items()],
                tags=[kinds.RunTag(key, value) for key, value in (tags or {}).items()],
            )

    def finish(self, folder: Path, run_id: str, status: str = "FINISHED") -> None:
        self._log_files(folder, run_id)
        self._end(folder, run_id, status)

    def _log_files(self, folder: Path, run_id: str) -> None:
        for path in sorted(folder.iterdir()):
            if path.is_file() and path.name != RECEIPT and not path.name.startswith("."):
                self.client.log_artifact(run_id, str(path))

    def _end(self, folder: Path, run_id: str, status: str) -> None:
        self.client.set_terminated(run_id, status)
        self._note(folder, run_id, finished=status == "FINISHED")

    def _parent_id(self, folder: Path) -> str:
        if run_id := self._logged_id(folder):
            return run_id
        sweep = SweepRecord.read(folder)
        return self.start(folder, sweep.id, sweep.name, entities.sweep_tags(sweep.swept))

    def upload(self, run: StoredRun, sweep: Path | None = None) -> None:
        if self.holds(run.path):
            return
        if sweep is None:
            progress.status("Logging to MLflow")
        tags = entities.tags(run.result) | {"mibench.kind": "run"}
        if sweep:
            tags["mlflow.parentRunId"] = self._parent_id(sweep)
        run_id = self.start(run.path, run.result.id, run.result.name, tags)
        self._log_files(run.path, run_id)  # first, because MLflow reads all that the run holds to find their place
        kinds, result, data = store.import_mlflow().entities, run.result, run.result.data
        profile = {
            "n_trials": result.n_trials,
            "n_subjects": result.n_subjects,
            "classes": result.classes,
            "sfreq": data.sfreq,
        }
        source = json.dumps({"uri": str(run.config.dataset.settings.get("root") or data.dataset)})
        dataset = kinds.Dataset(str(data.dataset), data.trials_hash[:8], "local", source, None, json.dumps(profile))
        context = kinds.InputTag("mlflow.data.context", "evaluation")
        with store.exclusive(self.uri):
            self.client.log_inputs(run_id, [kinds.DatasetInput(dataset, [context])])
        self.log(run_id, entities.parameters(run.config), entities.points(run))
        self._end(run.path, run_id, "FINISHED")

    def upload_sweep(self, folder: Path) -> None:
        """Close the sweep's parent run. Its score is the per-fold selection's: the best job's is chosen on test."""
        if self.holds(folder):
            return
        sweep, run_id = SweepRecord.read(folder), self._parent_id(folder)
        if sweep.selected:
            self.log(run_id, {}, entities.selected_points(sweep.selected), entities.caveat_tags(sweep.selected.caveats))
        self.finish(folder, run_id, "FINISHED" if sweep.status == COMPLETE else "FAILED")


def short_cause(error: BaseException) -> str:
    """The innermost cause: MLflow wraps a refused connection in several hundred characters."""
    if isinstance(error, InputError):
        return str(error)
    while inner := error.__cause__ or error.__context__:
        error = inner
    return describe(error).splitlines()[0][:200]
