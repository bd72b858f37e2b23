"""Uploads an audit's folder as an MLflow run."""

import functools
from collections.abc import Sequence
from pathlib import Path

from mibench.audit.controls import Control, outcome
from mibench.audit.record import Audit
from mibench.config.schema import Config
from mibench.core.records import COMPLETE, read_versioned
from mibench.evaluation.stored import AUDIT
from mibench.reporting.descriptions import record_description
from mibench.runs.uploads.backlog import skipped, upload
from mibench.runs.uploads.entries import start_and_duration, users_tags
from mibench.runs.uploads.live_run import AUDIT_PREFIX
from mibench.tracking import entities
from mibench.tracking.entry import Entry, Point
from mibench.tracking.experiments import experiment_name
from mibench.tracking.tracker import Tracker

_WHERE_THE_TABLE_IS = "The table of controls is in report.html, under Artifacts."


def _points(score: Control, prefix: str) -> list[Point]:
    scores = {key: score.get(key) for key in ("accuracy", "accuracy_low", "accuracy_high", "chance", "gap")}
    return entities.score_points(scores, len(score.get("subjects", ())), prefix)


def audit_entry(folder: Path, audit: Audit, *, is_new: bool = False) -> Entry:
    """Return an audit's entry. Its score is that of the audited run, and each control's metrics start with its name."""
    config, (started, seconds) = Config.read(folder), start_and_duration(audit, folder)
    points = [*_points(audit.run, ""), entities.folds_done_point(audit.n_folds)]
    for name, score in ({"run": audit.run} | audit.controls).items():
        points += _points(score, f"{name}/")
    tags = entities.tags(audit) | {f"control.{name}": outcome(control) for name, control in audit.controls.items()}
    tags["flagged"] = ", ".join(name for name, control in audit.controls.items() if control["flagged"]) or "none"
    run_name = AUDIT_PREFIX + (audit.label or audit.name)
    return Entry(
        id=audit.id or audit.fingerprint,
        kind="audit",
        name=run_name,
        status="FINISHED",
        started=started,
        seconds=seconds,
        description=record_description(audit, [*audit.verdict, _WHERE_THE_TABLE_IS]),
        parameters=entities.parameters(config),
        tags=tags,
        users_tags=users_tags(config, run_name),
        points=points,
        folder=str(folder.absolute()),
        has_results=True,
        replaces=audit.replaces,
        is_new=is_new,
    )


def upload_audits(records: Sequence[Path]) -> list[str]:
    """Upload the audits of these `audit.json` files if they are complete, and return a line about each."""
    tracker_for, lines = functools.cache(Tracker), []
    for folder in (path.parent for path in records):
        if (status := read_versioned(folder / AUDIT)["status"]) != COMPLETE:
            lines.append(skipped(folder, status))
            continue
        tracker = tracker_for(experiment_name(Config.read(folder)))
        lines.append(f"{folder}: {upload(tracker, audit_entry(folder, Audit.read(folder)))}")
    return lines
