"""Uploads an audit's folder as an MLflow run."""

from collections.abc import Sequence
from pathlib import Path

from mibench.audit.controls import outcome
from mibench.audit.record import AUDIT, Audit
from mibench.config.schema import Config
from mibench.core.records import COMPLETE, read_versioned
from mibench.tracking import entities
from mibench.tracking.backlog import mlflow_errors_as_run_error
from mibench.tracking.tracker import Tracker, experiment_name


def upload_audit(tracker: Tracker, folder: Path, audit: Audit) -> None:
    """Upload one audit. Each metric starts with its control's name, so MLflow never charts it with a run's accuracy."""
    if tracker.is_up_to_date(folder):
        return
    scores = {"run": audit.run} | audit.controls
    points = [
        (f"{name}/{key}", float(score[key]), 0)
        for name, score in scores.items()
        for key in ("accuracy", "accuracy_low", "accuracy_high", "chance", "gap")
        if score.get(key) is not None
    ]
    tags = entities.tags(audit, audit.verdict) | {"mibench.kind": "audit"}
    tags |= {f"control.{name}": outcome(control) for name, control in audit.controls.items()}
    tags["flagged"] = ", ".join(name for name, control in audit.controls.items() if control["flagged"]) or "none"
    run_id = tracker.start(folder, audit.id or audit.fingerprint, f"audit: {audit.name}", tags)
    tracker.log(run_id, entities.parameters(Config.read(folder)), points)
    tracker.finish(folder, run_id)


def upload_audits(records: Sequence[Path]) -> list[str]:
    """Upload the audits of these `audit.json` files if they are complete, and return a line about each."""
    lines = []
    with mlflow_errors_as_run_error():
        for folder in (path.parent for path in records):
            if (status := read_versioned(folder / AUDIT)["status"]) != COMPLETE:
                lines.append(f"{folder}: skipped, because it is {status}")
                continue
            tracker = Tracker(experiment_name(Config.read(folder)))
            lines.append(f"{folder}: {'already there' if tracker.is_up_to_date(folder) else 'uploaded'}")
            upload_audit(tracker, folder, Audit.read(folder))
    return lines
