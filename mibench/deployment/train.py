"""Fits one model and saves it. The model sees all trials except those that the protocol's keys hold out by name."""

import shutil
from dataclasses import replace

from mibench.config import unused
from mibench.config.request import Request
from mibench.core import progress
from mibench.core.errors import InputError, counted
from mibench.core.records import COMPLETE, MANIFEST
from mibench.data.trials import Trials
from mibench.evaluation.folds import fit_fold, model_state
from mibench.evaluation.limits import Limits
from mibench.evaluation.protocols import Fold
from mibench.evaluation.splitter import Splitter, build_protocol
from mibench.models.base import FitContext
from mibench.runs.design import load
from mibench.runs.differences import say_data_differences
from mibench.runs.epoch_progress import following_epochs
from mibench.runs.folders import claimed, earlier_record, output_folder, say_reused
from mibench.runs.jobs import Job
from mibench.runs.manifests import manifest_of, trained_trials_of
from mibench.runs.saved_model import SavedModel, open_model, save_model
from mibench.runs.storing_code import store_code
from mibench.training.outputs import Outputs, write_files

_CALLBACK_FILES = "training"
_TESTING_KEYS = ("protocol.folds", "protocol.test_fraction", "protocol.pooled", "protocol.trials")
_MAKES_NO_TEST = (
    "`train` fits one model, and holds out only what test_subjects, test_sessions, train_sessions or test_datasets name"
)


def train_model(request: Request) -> SavedModel:
    """Train and save one model.

    Choices such as the number of epochs are made on validation trials. The model is then fitted on those trials too,
    unless the user has set `trainer.refit`.
    """
    job = Job.of(replace(request, refit=True))
    if job.config.splits_windows:
        raise InputError("protocol.split_windows only inflates a score, and `train` gives none. Leave it out.")
    reasons = dict.fromkeys(_TESTING_KEYS, _MAKES_NO_TEST) | {"keep_models": "`train` always saves its one model"}
    if isinstance(protocol := build_protocol(job.config.protocol), Splitter):
        reasons |= {f"protocol.{key}": _MAKES_NO_TEST for key in protocol.component.settings}
    ignored = unused.sentences(job.config.typed, reasons)
    job.config = replace(job.config, ignored=job.config.ignored + ignored)
    job.folder = output_folder(job.config, job.default_folder_name(job.fingerprint), "models")
    earlier_record(job.folder, MANIFEST, job.fingerprint)
    trials = load(job)
    whole = protocol.without_test(trials, job.config.seed)
    (fold,) = Limits.of(job.config.protocol).apply(protocol, trials, [whole], job.config.seed)
    with claimed(job.folder):
        earlier = earlier_record(job.folder, MANIFEST, job.fingerprint) or {}
        if earlier.get("status") == COMPLETE and not job.config.fresh:
            say_reused("This model's training was", job.config)
        else:
            _fit_and_save(job, trials, fold)
    return open_model(job.folder, trust=True)


def _fit_and_save(job: Job, trials: Trials, fold: Fold) -> None:
    say_data_differences([job])
    progress.status("Training")
    config, cache = job.config, job.loader.cache
    with following_epochs(cache, ["Model"]) as followed:
        outputs = Outputs(name=job.default_folder_name(job.fingerprint), progress_file=followed.file(0))
        context = FitContext(config.seed, config.threads, cache, outputs=outputs)
        pipeline, report = fit_fold(config, trials, fold, context)
        if config.preprocessing.stream:
            progress.status("Training for streams")
        state, stream = model_state(config, pipeline, trials, fold, context)
    held_out = len(trials) - len(build_protocol(config.protocol).training_rows(trials))
    note = f"The protocol's keys hold out {counted(held_out, 'trial')}, which were not trained on."
    manifest = manifest_of(
        job,
        trials,
        fold,
        report,
        command="train",
        n_parameters=pipeline.decoder.count_parameters(),
        stream=stream,
        notes=[note] if held_out else [],
    )
    save_model(job.folder, manifest, config, state, trained_trials_of(job, trials, fold))
    store_code(job.folder, [job])
    shutil.rmtree(job.folder / _CALLBACK_FILES, ignore_errors=True)
    write_files(job.folder / _CALLBACK_FILES, outputs.files)
