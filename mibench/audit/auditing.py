"""Audits one job and writes the audit's folder."""

import functools
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from mibench.audit import controls, variants
from mibench.audit.occlusion_task import with_occlusion
from mibench.audit.page import write_audit_page
from mibench.audit.probing import finds_cue, probe_controls, tested_probes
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
from mibench.runs.crew import Crew, hired
from mibench.runs.engines.engine import Engine
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.runner import compute_all
from mibench.runs.writing import header, run_fields
from mibench.tracking.tracker import RECEIPT


def examine(
    job: Job, engine: Engine, meanwhile: Callable[[], None] = lambda: None
) -> tuple[Audit, dict[str, Predictions]]:
    """Run the job and its controls. Returns the findings, and the predictions behind each score."""
    if not job.trial_folds:
        raise InputError("The controls keep trials whole, and there are too few for that. Lower protocol.folds.")
    probes = functools.cache(lambda: tested_probes(job))

    def while_fitting() -> None:
        if finds_cue(probes()):
            with suppress(InputError):  # the control will give the reason
                variants.late(job)  # for its trials, which are read again
        meanwhile()

    results = compute_all(with_occlusion(job.prepare()), engine, while_fitting)
    tables = job.tabulate(results)
    probed, probe_predictions = probe_controls(job, probes(), tables.test)
    epochs = max(len(result.history) for result in results)
    refitted, refit_predictions = refitted_controls(job, tables, epochs, probed["cue_response"], engine)
    # With such a design no split helps, and the score may hold under all of them.
    if (faults := controls.design_faults(job)) and "skipped" not in refitted["time_order"]:
        refitted["time_order"] |= {"flagged": True, "cause": faults[0].code}
    rows, losses = (np.concatenate([result.arrays[name] for result in results]) for name in ("occluded", "losses"))
    audit = Audit(
        **run_fields(job, "audit", results),
        id=uuid.uuid4().hex,
        n_folds=len(results),
        run=controls.against_chance(tables.test, controls.least_chance(job)),
        controls={name: (probed | refitted)[name] for name in controls.QUESTIONS},
        relevance=summarise_losses(job.units, rows, losses),
        verdict=[],
    )
    audit.verdict = verdict(audit)
    return audit, {"run": tables.test} | probe_predictions | refit_predictions


def audit_job(job: Job, show: Callable[[Audit, Path], None]) -> None:
    """Audit a job in `job.folder`, and `show` it before MLflow has it. Asked again, it resumes or is reused."""
    folder = job.folder = output_folder(job.config, f"audit-{job.folder_stem(job.fingerprint)}")
    earlier = earlier_record(folder, AUDIT, job.fingerprint)
    with hired([job], is_command=True) as crew:
        if earlier and earlier["status"] == COMPLETE and (folder / PAGE).exists() and not job.config.fresh:
            say_reused("This audit was", job.config)
            audit = Audit.read(folder)
        else:
            audit = _examine_and_write(job, crew)
        if crew.uploads.tracker.holds(folder):
            show(audit, folder)
            return
        with claimed(folder):
            crew.uploads.add(functools.partial(upload_audit, folder=folder, audit=audit), folder)
            crew.finish(lambda: show(audit, folder))


def _examine_and_write(job: Job, crew: Crew) -> Audit:
    crew.prepare([job])
    with claimed(folder := job.folder):
        earlier_record(folder, AUDIT, job.fingerprint)  # another process may have written here meanwhile
        audit, predictions = examine(job, crew.engine, crew.meanwhile)
        # This marks the files that follow as this audit's, should it be cut short.
        write_json(folder / AUDIT, header(job, "running", "audit"))
        (folder / RECEIPT).unlink(missing_ok=True)
        job.config.write(folder)
        for name, table in predictions.items():
            table.write(folder / "predictions" / f"{name}.csv")
        for name, picture in write_audit_page(audit, job.config, folder / PAGE).items():
            save(picture.png, folder / f"{name}.png")
        write_record(folder / AUDIT, audit)
    return audit
