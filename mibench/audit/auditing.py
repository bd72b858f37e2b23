"""Audits one job and writes the audit's folder."""

import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from mibench.audit import controls
from mibench.audit.occlusion_task import with_occlusion
from mibench.audit.page import write_audit_page
from mibench.audit.probing import probe_controls, run_probes
from mibench.audit.record import AUDIT, Audit
from mibench.audit.refitting import refitted_controls
from mibench.audit.relevance import summarise_losses
from mibench.audit.uploading import upload_audit
from mibench.audit.verdict import verdict
from mibench.core.errors import InputError
from mibench.core.files import write_json
from mibench.core.records import COMPLETE, write_record
from mibench.evaluation.predictions import Predictions
from mibench.reporting.pages import PAGE
from mibench.reporting.style import save
from mibench.runs.design import Design, judge_design, load_and_split
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_folds
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.record_fields import cross_validation_fields
from mibench.runs.runner import start_imports
from mibench.runs.status import header
from mibench.runs.uploader import Uploader
from mibench.tracking.tracker import RECEIPT, Tracker


def examine(design: Design, engine: Engine) -> tuple[Audit, dict[str, Predictions]]:
    """Run the job and its controls. Return the audit, and the predictions behind each of its scores."""
    if not design.trial_folds:
        raise InputError("The controls keep trials whole, and there are too few for that. Lower protocol.folds.")
    judgement = judge_design(design)
    probes = run_probes(design, judgement)
    results = fit_folds(with_occlusion(design.tasks()), engine)
    tables = design.tabulate(results)
    probed, probe_predictions = probe_controls(design, judgement, probes, tables.test)
    epochs = max(len(result.history) for result in results)
    refitted, refit_predictions = refitted_controls(design, judgement, tables, epochs, probed["cue_response"], engine)
    # If the design itself reveals the class, the score may be equally high under every split. It is flagged anyway.
    if (faults := controls.design_faults(judgement)) and "skipped" not in refitted["time_order"]:
        refitted["time_order"] |= {"flagged": True, "cause": faults[0].code}
    rows, losses = (np.concatenate([result.arrays[name] for result in results]) for name in ("occluded", "losses"))
    audit = Audit(
        **cross_validation_fields(design, judgement, results, "audit"),
        id=uuid.uuid4().hex,
        n_folds=len(results),
        run=controls.against_chance(tables.test, controls.least_chance(design)),
        controls={name: (probed | refitted)[name] for name in controls.QUESTIONS},
        relevance=summarise_losses(design.examples, rows, losses),
        verdict=[],
    )
    audit.verdict = verdict(audit)
    return audit, {"run": tables.test} | probe_predictions | refit_predictions


def audit_job(job: Job, show: Callable[[Audit, Path], None]) -> None:
    """Audit a job in its own folder, and call `show` while the upload to MLflow is still going on.

    A repeated call resumes an unfinished audit, and shows a finished one.
    """
    if job.config.keep_models:
        ignored = "keep_models is ignored: an audit keeps no models. `mibench run` does."
        job.config = replace(job.config, keep_models=False, ignored=(*job.config.ignored, ignored))
    folder = job.folder = output_folder(job.config, f"audit-{job.default_folder_name(job.fingerprint)}")
    if (audit := _finished_audit(job)) and Tracker.of(job.config).is_up_to_date(folder):
        say_reused("This audit was", job.config)
        show(audit, folder)
        return

    with claimed(folder), Uploader(job.config, in_background=True) as uploader:
        if audit := _finished_audit(job):  # Its upload failed earlier, or another process has just finished it.
            say_reused("This audit was", job.config)
        else:
            with Engine([job.config]) as engine:
                start_imports(engine, uploader)
                design = load_and_split(job)
                uploader.open_store()
                audit, predictions = examine(design, engine)
            _write_audit(job, audit, predictions)
        uploader.add(partial(upload_audit, folder=folder, audit=audit), folder)
        show(audit, folder)


def _finished_audit(job: Job) -> Audit | None:
    earlier = earlier_record(job.folder, AUDIT, job.fingerprint)
    is_finished = earlier and earlier["status"] == COMPLETE and (job.folder / PAGE).exists()
    return Audit.read(job.folder) if is_finished and not job.config.fresh else None


def _write_audit(job: Job, audit: Audit, predictions: dict[str, Predictions]) -> None:
    folder = job.folder
    # If the writing is interrupted, this record shows that the other files in the folder belong to this audit.
    write_json(folder / AUDIT, header(job, "running", "audit"))
    (folder / RECEIPT).unlink(missing_ok=True)
    job.config.write(folder)
    for name, table in predictions.items():
        table.write(folder / "predictions" / f"{name}.csv")
    for name, picture in write_audit_page(audit, job.config, folder / PAGE).items():
        save(picture.png, folder / f"{name}.png")
    write_record(folder / AUDIT, audit)
