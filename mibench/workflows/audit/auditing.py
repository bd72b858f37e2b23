"""Audits one job and writes the audit's folder."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mibench.core import progress
from mibench.core.files import write_json, write_text
from mibench.core.hashing import digest
from mibench.evaluation import controls
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.record import COMPLETE, CONFIG, dump_config
from mibench.evaluation.relevance import summarise_losses
from mibench.reporting.audit_page import AUDIT, draw_audit
from mibench.reporting.pages import PAGE
from mibench.reporting.verdict import verdict
from mibench.workflows.audit.probing import probe_controls
from mibench.workflows.audit.refitting import refitted_controls
from mibench.workflows.audit.tasks import with_occlusion
from mibench.workflows.folders import claimed, earlier_record, output_folder
from mibench.workflows.jobs import Job, folder_name
from mibench.workflows.results import caveats, describe_data, header, storable
from mibench.workflows.runner import Work, compute, prepare


@dataclass(frozen=True)
class Audit:
    """A finished audit. `result` is its `audit.json`."""

    path: Path
    result: dict[str, Any]


def examine(work: Work) -> tuple[dict[str, Any], dict[str, Predictions]]:
    """The findings, and the predictions behind each score."""
    (main,) = compute([with_occlusion(work)])
    if main.error:
        raise main.error
    tables = main.plan.predictions(main.results)
    run = tables["predictions"]
    probed, probe_predictions = probe_controls(main, run)
    refitted, refit_predictions = refitted_controls(main, tables)
    rows, losses = (np.concatenate([result[name] for result in main.results]) for name in ("occluded", "losses"))
    findings = caveats(work.job.config) | {
        "classes": list(run.classes),
        "n_subjects": len(set(run.columns["subject"])),
        "n_folds": len(main.tasks),
        "run": controls.against_chance(run),
        "controls": {name: (probed | refitted)[name] for name in controls.QUESTIONS},
        "relevance": summarise_losses(main.plan.units, rows, losses),
    }
    return findings | {"verdict": verdict(findings)}, {"run": run} | probe_predictions | refit_predictions


def audit_job(job: Job) -> Audit:
    """Asked again, it resumes from the cache, or returns the finished audit."""
    fingerprint = digest("audit", job.fingerprint)
    folder = output_folder(job.config, f"audit-{folder_name(job.stem)}-{fingerprint[:8]}")
    earlier = earlier_record(folder, AUDIT, fingerprint)
    if earlier and earlier["status"] == COMPLETE and (folder / PAGE).exists():
        progress.say("This audit was already finished; nothing was computed again.")
        return Audit(folder, earlier)
    work = prepare(job)
    with claimed(folder):
        earlier_record(folder, AUDIT, fingerprint)  # another process may have written here meanwhile
        findings, predictions = examine(work)
        opening = header(job, "running", "audit") | {"fingerprint": fingerprint}
        write_json(folder / AUDIT, opening)  # marks the files that follow as this audit's, should it be cut short
        result = opening | {"status": COMPLETE} | findings | describe_data(job, work.loaded)
        write_text(folder / CONFIG, dump_config(storable(job.config)))
        for name, table in predictions.items():
            table.write(folder / "predictions" / f"{name}.csv")
        draw_audit(folder, result, job.config)
        write_json(folder / AUDIT, result)
    return Audit(folder, result)
