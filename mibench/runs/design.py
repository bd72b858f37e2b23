"""The stages before training: load a job's trials, split them into folds, and judge the result."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import msgspec

from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.users_code import users_code_version
from mibench.core.versions import model_code_version
from mibench.data.trials import Trials
from mibench.evaluation.folds import FoldResult, Tables, examples_of, tabulate
from mibench.evaluation.judge.judging import Judgement, judge
from mibench.evaluation.protocols import Fold
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.recording_facts import RecordingFacts
from mibench.runs.fold_task import FoldTask
from mibench.runs.jobs import Job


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

    def tasks(self) -> list[FoldTask]:
        """Return a task for each fold. Its cache key covers the settings, the trials, the fold and the code."""
        config, loader = self.job.config_with_device, self.job.loader
        sections = [config.sections(), config.threads]
        shared = digest(sections, users_code_version(sections), self.examples.digest(), model_code_version())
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
            )
            for fold, seed in zip(self.folds, seeds, strict=True)
        ]

    def tabulate(self, results: Sequence[FoldResult]) -> Tables:
        """Return the tables of predictions. If there are fewer results than folds, they belong to the first folds."""
        return tabulate(self.job.config, self.examples, self.folds[: len(results)], results)


def load(job: Job) -> Trials:
    """Read, filter and epoch the job's recordings, or take the trials from the cache."""
    Pipeline(job.config)  # Building the pipeline refuses a wrong model setting before the slow reading begins.
    trials = job.loader.trials(job.config.preprocessing)
    return trials if job.labels is None else trials.with_labels(job.labels)


def split(job: Job, trials: Trials) -> Design:
    """Divide the trials into the folds of the job's protocol."""
    config = job.config
    examples = examples_of(config, trials)
    known_splits = job.loader.splits  # The jobs of a sweep usually have the same folds.
    if (key := digest(examples.digest(), config.protocol.section(), config.seed)) not in known_splits:
        known_splits[key] = config.protocol.build().split(examples, config.seed)
    folds = known_splits[key]
    trial_folds = _folds_of_whole_trials(job, trials) if config.splits_windows else folds
    return Design(job, trials, job.loader.recording_facts(config.preprocessing), examples, folds, trial_folds)


def _folds_of_whole_trials(job: Job, trials: Trials) -> list[Fold]:
    try:
        return job.config.protocol.with_settings(split_windows=False).build().split(trials, job.config.seed)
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
    key = digest(loader.key, trials.digest(), preprocessing, config.splits_windows, *rows, model_code_version())

    def compute() -> dict[str, Any]:
        with limited_threads(config.threads):
            return msgspec.to_builtins(judge(config, trials, folds, design.recording_facts))

    return msgspec.convert(loader.cache.fetch("judge", key, compute), Judgement)
