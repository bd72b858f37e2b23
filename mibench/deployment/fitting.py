"""Fits one model on all the data and saves it."""

from dataclasses import replace

from mibench.core import archive, progress
from mibench.core.errors import InputError
from mibench.core.files import write_json
from mibench.core.hashing import file_digest
from mibench.core.records import COMPLETE, write_record
from mibench.deployment.saved import MANIFEST, STATE, InputLayout, Manifest, SavedModel, open_model
from mibench.evaluation import metrics
from mibench.evaluation.folds import fit_fold
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.models.base import Context
from mibench.models.pipeline import Pipeline
from mibench.runs.folders import claimed, earlier_record, folder_name, output_folder
from mibench.runs.jobs import Job
from mibench.runs.results import header, record_fields


def train_model(job: Job) -> SavedModel:
    """Make choices such as the number of epochs on validation trials, learn those too, and save the model."""
    if job.config.is_leaky:
        raise InputError("protocol.split_windows only inflates a score, and `train` gives none. Leave it out.")
    if not any(text.startswith("trainer.refit=") for text in job.request.overrides):
        job = replace(job, config=job.config.refitting())
    job.folder = output_folder(job.config, f"{folder_name(job.stem)}-{job.fingerprint[:8]}", "models")
    earlier_record(job.folder, MANIFEST, job.fingerprint)
    Pipeline(job.config)  # a wrong setting is refused before any data is read
    fold = job.config.protocol.build().without_test(job.trials, job.config.seed)
    with claimed(job.folder):
        if (earlier_record(job.folder, MANIFEST, job.fingerprint) or {}).get("status") != COMPLETE:
            _fit_and_save(job, fold)
    return open_model(job.folder, trust=True)


def _fit_and_save(job: Job, fold: Fold) -> None:
    progress.status("Training")
    config, trials = job.config, job.trials
    pipeline, report = fit_fold(config, trials, fold, Context(config.seed, config.threads, job.source.cache))
    write_json(job.folder / MANIFEST, header(job, "saving", "train"))
    archive.save(job.folder / STATE, pipeline.state())
    config.write(job.folder)
    manifest = Manifest(
        **record_fields(job, "train", trials.subject),
        n_trials=len(trials),
        validation=metrics.score(Predictions.of(trials.take(fold.valid), report.validation, 1)),
        n_parameters=pipeline.decoder.count_parameters(),
        details=report.details,
        input=InputLayout(trials.sfreq, trials.ch_names, trials.tmin, trials.n_times),
        state_sha256=file_digest(job.folder / STATE),
    )
    write_record(job.folder / MANIFEST, manifest)
