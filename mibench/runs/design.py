"""The stages before training: load a job's trials, split them into folds, and judge the result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import model_code_version
from mibench.data.dataset import natural_key
from mibench.data.trials import Trials
from mibench.evaluation.folds import FoldResult, Tables, examples_of, tabulate
from mibench.evaluation.judge.judging import Judgement, judge
from mibench.evaluation.judge.starting_weights import RunData, starting_weights_caveats
from mibench.evaluation.limits import Limits
from mibench.evaluation.own_metrics import check_metrics
from mibench.evaluation.protocols import Fold
from mibench.evaluation.splitter import folds_of
from mibench.evaluation.stored import fold_folder
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.epoching import TrialFormat
from mibench.preprocessing.recording_facts import RecordingFacts
from mibench.runs.fold_task import FoldTask
from mibench.runs.jobs import Job
from mibench.runs.starting_data import starting_data, starting_trials
from mibench.runs.trained_trials import TrainedTrials
from mibench.training.outputs import Outputs
from mibench.training.sizes import sizes_of


@dataclass(frozen=True, eq=False)
class Design:
    """A job's evaluation design: its trials, and how they are divided into folds.

    The rows of `folds` index `examples`, which are the trials, or their windows under `protocol.split_windows`.
    The rows of `trial_folds` always index `trials`. Without `split_windows`, `trial_folds` equals `folds`. With it,
    `trial_folds` comes from the same protocol applied to whole trials, and is empty if the trials are too few.
    """

    job: Job
    trials: Trials
    recording_facts: RecordingFacts
    examples: Trials
    folds: list[Fold]
    trial_folds: list[Fold]

    def tasks(self, run_folder: Path | None = None) -> list[FoldTask]:
        """Return a task for each fold. Its cache key covers the settings, the trials, the fold and the code.

        If `run_folder` is given, callbacks and loggers write there while they train.
        """
        config, loader = self.job.config_with_device, self.job.loader
        settings = [config.identity(), config.threads, config.keep_models, self.job.users_versions]
        shared = digest(settings, self.examples.digest(), model_code_version())
        name = self.job.default_folder_name(self.job.fingerprint) + ("" if self.job.labels is None else "-shuffled")
        # Another node may not reach the run's folder. Its files then come back with the fold's result.
        folder = run_folder.absolute() if run_folder and config.engine != "ray" else None
        # The two primes keep the fold seeds of one run apart from those of runs with neighbouring seeds.
        seeds = ((config.seed * 1_000_003 + index * 1009) % 2**31 for index in range(len(self.folds)))
        trials_key = loader.trials_key(config.preprocessing)
        return [
            FoldTask(
                config=config,
                fold=fold,
                seed=seed,
                key=digest(shared, seed, *fold.sides),
                trials_key=trials_key,
                labels=self.job.labels,
                cache=loader.cache,
                number=number,
                outputs=Outputs(folder and fold_folder(folder, number), name=f"{name}/fold{number}"),
            )
            for number, (fold, seed) in enumerate(zip(self.folds, seeds, strict=True), 1)
        ]

    def tabulate(self, results: Sequence[FoldResult]) -> Tables:
        """Return the tables of predictions. If there are fewer results than folds, they belong to the first folds."""
        return tabulate(self.job.config, self.examples, self.folds[: len(results)], results)


def load(job: Job) -> Trials:
    """Read, filter and epoch the job's recordings, or take the trials from the cache."""
    Pipeline(job.config)  # Building the pipeline refuses a wrong model setting before the slow reading begins.
    Limits.of(job.config.protocol)
    trials = job.loader.trials(job.config.preprocessing)
    if job.config.own_metrics:
        check_metrics(job.config.own_metrics, sizes_of(trials))
    return trials if job.labels is None else trials.with_labels(job.labels)


def split(job: Job, trials: Trials) -> Design:
    """Divide the trials into the folds of the job's protocol."""
    config = job.config
    examples = examples_of(config, trials)
    known_splits = job.loader.splits  # The jobs of a sweep usually have the same folds.
    if (key := digest(examples.digest(), config.protocol.section(), config.seed)) not in known_splits:
        known_splits[key] = folds_of(config.protocol, examples, config.seed)
    folds = known_splits[key]
    trial_folds = _folds_of_whole_trials(job, trials) if config.splits_windows else folds
    return Design(job, trials, job.loader.recording_facts(config.preprocessing), examples, folds, trial_folds)


def _folds_of_whole_trials(job: Job, trials: Trials) -> list[Fold]:
    try:
        return folds_of(job.config.protocol.with_settings(split_windows=False), trials, job.config.seed)
    except InputError:
        return []


def load_and_split(job: Job) -> Design:
    """Load and split in one step. Most wrong input raises `InputError` here, before any training."""
    return split(job, load(job))


def judge_design(design: Design) -> Judgement:
    """Find what would make a score of this design hard to believe. The jobs of a sweep share the cached result."""
    config, loader, trials, folds = design.job.config, design.job.loader, design.trials, design.trial_folds
    # The judge reads the preprocessing of the model, or of each member of an ensemble, and no other model setting.
    preprocessing = [[asdict(one.preprocessing), len(one.members)] for one in config.pipelines()]
    rows = (side for fold in folds for side in fold.sides)
    data = [loader.trials_key(config.preprocessing), trials.digest()]
    key = digest(data, preprocessing, config.splits_windows, *rows, model_code_version())

    def compute() -> dict[str, Any]:
        with limited_threads(config.threads):
            return msgspec.to_builtins(judge(config, trials, folds, design.recording_facts))

    judgement = msgspec.convert(loader.cache.fetch("judge", key, compute), Judgement)
    return with_starting_weights_judged(judgement, design.job, trials, folds)


def file_hashes_of(job: Job, rows: np.ndarray) -> list[str]:
    """Return the SHA-256 of each file, or recording in memory, that these trials were cut from."""
    loader = job.loader
    sources = dict.fromkeys(loader.recording_facts(job.config.preprocessing).files[rows].tolist())
    return list(filter(None, map(loader.hash_of, sources)))


def signatures_of_rows(job: Job, trials: Trials, rows: np.ndarray) -> TrainedTrials:
    facts = job.loader.recording_facts(job.config.preprocessing)
    trial_format = TrialFormat(trials.sfreq, trials.ch_names, trials.tmin, trials.n_times)
    return TrainedTrials.of(facts.signatures.take(rows), facts.signal_channels or trials.ch_names, trial_format)


def with_starting_weights_judged(judgement: Judgement, job: Job, trials: Trials, folds: Sequence[Fold]) -> Judgement:
    """Add the caveats on starting weights. They are not cached, since they depend on the model and on other files."""
    if not (loaded := starting_data(job.config)):
        return judgement
    tested = {subject for fold in folds for subject in trials.subject[fold.test].tolist()}
    files = {
        subject: set(file_hashes_of(job, np.flatnonzero(trials.subject == subject)))
        for subject in set(trials.subject.tolist())
    }
    own = signatures_of_rows(job, trials, np.arange(len(trials)))
    recognised = {
        weights: set(trials.subject[known.recognises(own)].tolist())
        for weights, known in starting_trials(job.config).items()
    }
    run = RunData(job.loader.dataset, files, sorted(tested, key=natural_key), recognised, trials.person_of)
    return judgement.with_caveats(starting_weights_caveats(job.config, loaded, run))
