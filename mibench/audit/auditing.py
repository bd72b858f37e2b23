"""Audits one job and writes the audit's folder."""

import numpy as np

from mibench.audit import controls
from mibench.audit.occlusion_task import with_occlusion
from mibench.audit.page import write_audit_page
from mibench.audit.probing import probe_controls
from mibench.audit.record import AUDIT, Audit
from mibench.audit.refitting import refitted_controls
from mibench.audit.relevance import summarise_losses
from mibench.audit.verdict import verdict
from mibench.core import progress
from mibench.core.files import write_json
from mibench.core.hashing import digest
from mibench.core.records import COMPLETE, write_record
from mibench.core.versions import audit_code_version
from mibench.evaluation.predictions import Predictions
from mibench.reporting.pages import PAGE
from mibench.reporting.style import save
from mibench.runs.folders import claimed, earlier_record, folder_name, output_folder
from mibench.runs.jobs import Job
from mibench.runs.results import header, record_fields
from mibench.runs.runner import compute_all


def _fingerprint(job: Job) -> str:
    return digest(job.fingerprint, audit_code_version())


def examine(job: Job) -> tuple[Audit, dict[str, Predictions]]:
    """Run the job and its controls. Returns the findings, and the predictions behind each score."""
    results = compute_all(with_occlusion(job.prepare()))
    tables = job.tabulate(results)
    probed, probe_predictions = probe_controls(job, tables.test)
    refitted, refit_predictions = refitted_controls(job, tables, max(len(result.history) for result in results))
    rows, losses = (np.concatenate([result.arrays[name] for result in results]) for name in ("occluded", "losses"))
    audit = Audit(
        **record_fields(job, "audit", tables.test.columns["subject"]) | {"fingerprint": _fingerprint(job)},
        n_folds=len(results),
        run=controls.against_chance(tables.test),
        controls={name: (probed | refitted)[name] for name in controls.QUESTIONS},
        relevance=summarise_losses(job.units, rows, losses),
        verdict=[],
    )
    audit.verdict = verdict(audit)
    return audit, {"run": tables.test} | probe_predictions | refit_predictions


def audit_job(job: Job) -> Audit:
    """Audit a job in `job.folder`. Asked again, it resumes from the cache, or returns the finished audit."""
    fingerprint = _fingerprint(job)
    folder = job.folder = output_folder(job.config, f"audit-{folder_name(job.stem)}-{fingerprint[:8]}")
    earlier = earlier_record(folder, AUDIT, fingerprint)
    if earlier and earlier["status"] == COMPLETE and (folder / PAGE).exists():
        progress.say("This audit was already finished; nothing was computed again.")
        return Audit.read(folder)
    job.prepare()
    with claimed(folder):
        earlier_record(folder, AUDIT, fingerprint)  # another process may have written here meanwhile
        audit, predictions = examine(job)
        # This marks the files that follow as this audit's, should it be cut short.
        write_json(folder / AUDIT, header(job, "running", "audit") | {"fingerprint": fingerprint})
        job.config.write(folder)
        for name, table in predictions.items():
            table.write(folder / "predictions" / f"{name}.csv")
        for name, picture in write_audit_page(audit, job.config, folder / PAGE).items():
            save(picture.png, folder / f"{name}.png")
        write_record(folder / AUDIT, audit)
    return audit
