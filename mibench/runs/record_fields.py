"""The fields that the records of runs, audits and saved models share."""

from collections.abc import Sequence
from itertools import repeat
from statistics import fmean
from typing import Any

import numpy as np

from mibench.config import unused
from mibench.config.schema import Config
from mibench.core.records import COMPLETE
from mibench.core.users_code import all_versions
from mibench.data.dataset import natural_key
from mibench.data.recording import SIMULATED_NOTE
from mibench.data.trials import Dropped, Trials
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.judge.learning import learning_caveats
from mibench.evaluation.judge.splits import bridging_rows, split_facts
from mibench.evaluation.limits import Limits
from mibench.evaluation.protocols import Fold
from mibench.evaluation.result import DataFacts, mark_of, with_mark
from mibench.models.base import FitReport
from mibench.preprocessing.scikit_steps import LEFT_OUT
from mibench.runs.design import Design
from mibench.runs.jobs import Job
from mibench.runs.status import header


def _ignored_overrides(config: Config, reports: Sequence[FitReport]) -> list[str]:
    """Return a sentence for each override that cannot have an effect, or had none in any fold."""
    reasons = {key: why for key, why in reports[0].unused.items() if all(key in one.unused for one in reports)}
    return list(dict.fromkeys([*config.ignored, *unused.sentences(config.typed, reasons)]))


def _sampling_notes(reports: Sequence[FitReport]) -> list[str]:
    """Return a note with the mean share of trials that the samplers of the model, and of each member, left out."""
    notes = []
    for key in (key for key in reports[0].details if key.endswith(LEFT_OUT)):
        owner = key.removesuffix(LEFT_OUT).replace("member", " of member ").rstrip("_")
        share = fmean(report.details[key] for report in reports)
        notes.append(f"preprocessing.steps{owner} left out {share:.1%} of the training trials, and no others.")
    return notes


def _left_out_of_folds(job: Job, trials: Trials, folds: Sequence[Fold]) -> list[Dropped]:
    """Return the trials that the protocol left out because they overlap both sides of a split."""
    rows, reason = bridging_rows(trials, folds), "shares samples with trials on both sides of a split"
    left_out, files = trials.take(rows), job.loader.recording_facts(job.config.preprocessing).files[rows]
    columns = left_out.subject, left_out.session, left_out.run, left_out.trial, files
    return [Dropped(*cells) for cells in zip(*(column.tolist() for column in columns), repeat(reason))]


def add_limits(fields: dict[str, Any], config: Config, examples: Trials, folds: Sequence[Fold]) -> None:
    """Add to a record's fields what `protocol.max_subjects` and `protocol.max_trials` have done to these folds."""
    limits = Limits.of(config.protocol)
    fields["warnings"][:0] = limits.ignored(examples, folds)
    fields["notes"] += limits.notes(examples, folds)


def cross_validation_fields(
    design: Design, judgement: Judgement, reports: Sequence[FitReport], command: str
) -> dict[str, Any]:
    """Return `record_fields` with what only runs and audits store: their id, times, tested subjects and split."""
    job, folds = design.job, design.folds
    tested = design.examples.subject[np.concatenate([fold.test for fold in folds])]
    fields = record_fields(job, design.trials, [] if job.config.splits_windows else folds, judgement, reports, command)
    add_limits(fields, job.config, design.examples, folds)
    fields |= job.attempt.fields() | {"label": with_mark(job.label, mark_of(fields["caveats"]))}
    return fields | {"n_subjects": len(set(tested)), "split": split_facts(job.config, design.examples, folds)}


def record_fields(
    job: Job, trials: Trials, folds: Sequence[Fold], judgement: Judgement, reports: Sequence[FitReport], command: str
) -> dict[str, Any]:
    """Return the fields of a complete `Record`, except `n_subjects` and `split`. `folds` must index `trials`."""
    config = job.config
    caveats = [*judgement.caveats, *learning_caveats(config, reports)]
    notes_of_fits = list(dict.fromkeys(note for report in reports for note in report.notes))
    notes_of_fits += _sampling_notes(reports)
    data = DataFacts(
        dataset=config.dataset_name,
        simulated=job.loader.dataset.has_simulated_signals() or any(SIMULATED_NOTE in note for note in trials.notes),
        subjects=sorted(set(trials.subject.tolist()), key=natural_key),
        sfreq=trials.sfreq,
        channels=list(trials.ch_names),
        tmin=trials.tmin,
        tmax=trials.tmax,
        dataset_hash=job.loader.key,
        trials_hash=trials.digest(),
        files=job.loader.file_hashes,
        members=list(trials.members),
    )
    return header(job, COMPLETE, command) | {
        "name": with_mark(job.name, mark_of(caveats)),
        "caveats": caveats,
        "leaky": bool(mark_of(caveats)),
        "uses_unlabelled_test_signal": bool(config.test_signal_steps()),
        "warnings": [*_ignored_overrides(config, reports), *(caveat.text for caveat in caveats)],
        "gaze_accuracy": judgement.gaze_accuracy,
        "recorded_gaze_accuracy": judgement.recorded_gaze_accuracy,
        "classes": list(trials.classes),
        "notes": [*notes_of_fits, *job.loader.inventory.notes, *trials.notes, *judgement.notes],
        "dropped": [*trials.dropped, *_left_out_of_folds(job, trials, folds)],
        "data": data,
        "versions": all_versions(job.users_versions),
        "users_code": job.users_versions,
        "device": "+".join(job.config_with_device.devices) or None,
    }
