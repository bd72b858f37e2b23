"""Describes a fitted model in a `Manifest`, for `mibench train` and for the folds that a run keeps."""

from collections.abc import Sequence
from functools import reduce

import msgspec
import numpy as np

from mibench.data.dataset import natural_key
from mibench.data.trials import Trials
from mibench.evaluation import metrics
from mibench.evaluation.judge.judging import judge
from mibench.evaluation.judge.splits import split_facts
from mibench.evaluation.own_metrics import build_metrics, failure_sentences
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.models.base import FitReport
from mibench.runs.design import file_hashes_of, signatures_of_rows, with_starting_weights_judged
from mibench.runs.jobs import Job
from mibench.runs.record_fields import add_limits, record_fields
from mibench.runs.saved_model import InputFormat, Manifest, StreamFacts
from mibench.runs.starting_data import starting_data, starting_trials
from mibench.runs.trained_trials import TrainedTrials
from mibench.training.sizes import sizes_of


def trained_trials_of(job: Job, trials: Trials, fold: Fold) -> TrainedTrials:
    """Return what a model that was fitted on `fold` remembers of its trials, and of those of its starting weights."""
    own = signatures_of_rows(job, trials, np.sort(fold.training_side))
    return reduce(TrainedTrials.joined, starting_trials(job.config).values(), own)


def manifest_of(
    job: Job,
    trials: Trials,
    fold: Fold,
    report: FitReport,
    *,
    command: str,
    n_parameters: int | None,
    stream: dict[str, float] | None,
    notes: Sequence[str] = (),
) -> Manifest:
    """Return the manifest of a model that was fitted on `fold`. `stream` has the fields of `StreamFacts`."""
    learned = fold.training_side
    subjects = sorted(set(trials.subject[learned].tolist()), key=natural_key)
    # The model's only score comes from the validation trials, so they are judged as if they were the test trials.
    as_test = [Fold(fold.train, fold.test[:0], fold.valid, left_out=fold.left_out)]
    recording_facts = job.loader.recording_facts(job.config.preprocessing)
    judgement = judge(job.config, trials, as_test, recording_facts)
    judgement = with_starting_weights_judged(judgement, job, trials, as_test)
    fields = record_fields(job, trials, [fold], judgement, [report], command)
    add_limits(fields, job.config, trials, [fold])
    own_metrics = build_metrics(job.config.own_metrics, sizes_of(trials))
    started_from = starting_data(job.config)
    hashes = [*file_hashes_of(job, learned), *(file for data in started_from for file in data.files or ())]
    fields |= {"notes": [*notes, *fields["notes"]], "data": msgspec.structs.replace(fields["data"], subjects=subjects)}
    validation = metrics.score(Predictions.of(trials.take(fold.valid), report.validation, 1), own_metrics)
    fields["warnings"] += failure_sentences(own_metrics)
    return Manifest(
        **fields,
        split=split_facts(job.config, trials, [fold]),
        n_subjects=len(subjects),
        n_trials=len(learned),
        trained_files=list(dict.fromkeys(hashes)),
        started_from=started_from,
        validation=validation,
        n_parameters=n_parameters,
        details=report.details,
        input=InputFormat(trials.sfreq, trials.ch_names, trials.tmin, trials.n_times),
        signal_channels=recording_facts.signal_channels,
        state_sha256="",
        stream=StreamFacts(**stream) if stream else None,
    )
