"""Audits one job and writes the audit's folder."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from mibench.audit import controls
from mibench.audit.inspection_task import summarise_inspections, with_inspection
from mibench.audit.page import write_audit_page
from mibench.audit.probing import probe_controls, run_probes
from mibench.audit.record import Audit
from mibench.audit.refitting import refitted_controls
from mibench.audit.scalp.maps import SCALP_CSV, write_scalp_csv
from mibench.audit.uploading import audit_entry
from mibench.audit.verdict import verdict
from mibench.core.errors import InputError
from mibench.core.records import COMPLETE, write_record
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.stored import AUDIT, PAGE
from mibench.reporting.style import save
from mibench.runs.attempts import Attempt
from mibench.runs.design import Design, judge_design, load_and_split
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_folds
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.record_fields import cross_validation_fields
from mibench.runs.runner import start_imports
from mibench.runs.status import marked_as_running
from mibench.runs.uploads.live_run import LiveRun
from mibench.runs.uploads.uploader import Uploader
from mibench.runs.uploads.users_names import merge_names, store_names


def examine(design: Design, engine: Engine, live: LiveRun | None = None) -> tuple[Audit, dict[str, Predictions]]:
    """Run the job and its controls. Return the audit, and the predictions behind each of its scores."""
    if not design.trial_folds:
        raise InputError("The controls keep trials whole, and there are too few for that. Lower protocol.folds.")
    judgement = judge_design(design)
    probes = run_probes(design, judgement)
    results = fit_folds(with_inspection(design.tasks()), engine, live)
    tables = design.tabulate(results)
    probed, probe_predictions = probe_controls(design, judgement, probes, tables.test)
    epochs = max(len(result.history) for result in results)
    refitted, refit_predictions = refitted_controls(design, judgement, tables, epochs, probed["cue_response"], engine)
    # If the design itself reveals the class, the score may be equally high under every split. It is flagged anyway.
    if (faults := controls.design_faults(judgement)) and "skipped" not in refitted["time_order"]:
        refitted["time_order"] |= {"flagged": True, "cause": faults[0].code}
    relevance, scalp = summarise_inspections(design, results)
    audit = Audit(
        **cross_validation_fields(design, judgement.with_score(tables.test), results, "audit"),
        n_folds=len(results),
        run=controls.against_chance(tables.test, controls.least_chance(design)),
        controls={name: (probed | refitted)[name] for name in controls.QUESTIONS},
        relevance=relevance,
        scalp=scalp,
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
    if job.config.own_metrics:
        ignored = "The metrics section is ignored: an audit reports only accuracy. `mibench run` computes them."
        job.config = replace(job.config, metrics=None, ignored=(*job.config.ignored, ignored))
    folder = job.folder = output_folder(job.config, f"audit-{job.default_folder_name(job.fingerprint)}")
    with ExitStack() as claim, Uploader(job.config, folder, in_background=True) as uploader:
        has_new_names = merge_names(job, AUDIT)
        if not (audit := _finished_audit(job)) or has_new_names:
            claim.enter_context(claimed(folder))
            audit = _finished_audit(job)  # Another process may have finished it meanwhile.
        if audit:
            say_reused("This audit was", job.config)
            audit = store_names(job, audit, AUDIT) if has_new_names else audit
        else:
            audit = _audit(job, uploader)
        if uploader.is_enabled:
            uploader.add(audit_entry(folder, audit, is_new=job.attempt.is_new))
        show(audit, folder)


def _audit(job: Job, uploader: Uploader) -> Audit:
    earlier = earlier_record(job.folder, AUDIT, job.fingerprint)
    job.attempt = Attempt.of_run(job.folder, earlier, fresh=job.config.fresh)
    with Engine([job.config]) as engine:
        start_imports(engine, uploader)
        design = load_and_split(job)
        with marked_as_running(job, "audit"):
            (live := LiveRun(job, judge_design(design), uploader.add, kind="audit")).begin()
            audit, predictions = examine(design, engine, live)
            _write_audit(job, audit, predictions)
    return audit


def _finished_audit(job: Job) -> Audit | None:
    earlier = earlier_record(job.folder, AUDIT, job.fingerprint)
    is_finished = earlier and earlier["status"] == COMPLETE and (job.folder / PAGE).exists()
    return Audit.read(job.folder) if is_finished and not job.config.fresh else None


def _write_audit(job: Job, audit: Audit, predictions: dict[str, Predictions]) -> None:
    folder = job.folder
    for name, table in predictions.items():
        table.write(folder / "predictions" / f"{name}.csv")
    write_scalp_csv(audit.scalp, folder / SCALP_CSV)
    for name, picture in write_audit_page(audit, job.config, folder, folder / PAGE).items():
        save(picture.png, folder / f"{name}.png")
    write_record(folder / AUDIT, audit)
