"""Fits one model and saves it. The model sees all trials except those that the protocol's keys hold out by name."""

from dataclasses import replace
from typing import Any

import msgspec

from mibench.config import unused
from mibench.config.request import Request
from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.core.records import COMPLETE
from mibench.core.threads import limited_threads
from mibench.data.dataset import natural_key
from mibench.data.trials import Trials
from mibench.deployment.saved import MANIFEST, InputFormat, Manifest, SavedModel, StreamFacts, open_model, save_model
from mibench.evaluation import metrics
from mibench.evaluation.folds import fit_fold
from mibench.evaluation.judge.judging import judge
from mibench.evaluation.judge.splits import split_facts
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.models.base import FitContext, FitReport
from mibench.models.continuous import ContinuousDecoder
from mibench.runs.design import load
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.writing import record_fields

_TESTING_KEYS = ("protocol.folds", "protocol.test_fraction", "protocol.pooled", "protocol.trials")
_MAKES_NO_TEST = "`train` fits one model, and holds out only what test_subjects, test_sessions or train_sessions name"


def train_model(request: Request) -> SavedModel:
    """Train and save one model.

    Choices such as the number of epochs are made on validation trials. The model is then fitted on those trials too,
    unless the user has set `trainer.refit`.
    """
    job = Job.of(replace(request, refit=True))
    if job.config.splits_windows:
        raise InputError("protocol.split_windows only inflates a score, and `train` gives none. Leave it out.")
    ignored = unused.sentences(job.config.typed, dict.fromkeys(_TESTING_KEYS, _MAKES_NO_TEST))
    job.config = replace(job.config, ignored=job.config.ignored + ignored)
    job.folder = output_folder(job.config, job.default_folder_name(job.fingerprint), "models")
    earlier_record(job.folder, MANIFEST, job.fingerprint)
    trials = load(job)
    fold = job.config.protocol.build().without_test(trials, job.config.seed)
    with claimed(job.folder):
        earlier = earlier_record(job.folder, MANIFEST, job.fingerprint) or {}
        if earlier.get("status") == COMPLETE and not job.config.fresh:
            say_reused("This model's training was", job.config)
        else:
            _fit_and_save(job, trials, fold)
    return open_model(job.folder, trust=True)


def _fit_and_save(job: Job, trials: Trials, fold: Fold) -> None:
    progress.status("Training")
    config = job.config
    context = FitContext(config.seed, config.threads, job.loader.cache)
    pipeline, report = fit_fold(config, trials, fold, context)
    continuous, stream = _fit_continuous(job, trials, fold, context) if config.preprocessing.stream else (None, None)
    manifest = Manifest(
        **_training_data_fields(job, trials, fold, report),
        validation=metrics.score(Predictions.of(trials.take(fold.valid), report.validation, 1)),
        n_parameters=pipeline.decoder.count_parameters(),
        details=report.details,
        input=InputFormat(trials.sfreq, trials.ch_names, trials.tmin, trials.n_times),
        state_sha256="",
        stream=stream,
    )
    save_model(SavedModel(job.folder, manifest, config, pipeline, continuous))


def _fit_continuous(job: Job, trials: Trials, fold: Fold, context: FitContext) -> tuple[ContinuousDecoder, StreamFacts]:
    progress.status("Training for streams")
    decoder = ContinuousDecoder(job.config, trials.n_times, trials.sfreq)
    with limited_threads(context.threads):
        scores = decoder.fit(trials.take(fold.train), trials.take(fold.valid), context)
    return decoder, StreamFacts(window=decoder.n_times / trials.sfreq, **scores)


def _training_data_fields(job: Job, trials: Trials, fold: Fold, report: FitReport) -> dict[str, Any]:
    """Return the fields of the manifest that describe the training data."""
    learned, recording_facts = fold.training_side, job.loader.recording_facts(job.config.preprocessing)
    subjects = sorted(set(trials.subject[learned].tolist()), key=natural_key)
    # The model's only score comes from the validation trials, so they are judged as if they were the test trials.
    as_test = [Fold(fold.train, fold.test, fold.valid)]
    judgement = judge(job.config, trials, as_test, recording_facts)
    fields = record_fields(job, trials, as_test, judgement, [report], "train")
    held_out = len(trials) - len(job.config.protocol.build().training_rows(trials))
    notes = (
        [f"The protocol's keys hold out {counted(held_out, 'trial')}, which were not trained on."] if held_out else []
    )
    files = map(job.loader.inventory.signal_file, dict.fromkeys(recording_facts.files[learned].tolist()))
    return fields | {
        "notes": notes + fields["notes"],
        "data": msgspec.structs.replace(fields["data"], subjects=subjects),
        "split": split_facts(trials, [fold]),
        "n_subjects": len(subjects),
        "n_trials": len(learned),
        "trained_files": [job.loader.file_hashes[name] for name in files if name],
    }
