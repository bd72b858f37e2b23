"""A job: one configuration with its identity, its name, its trials and its folds."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import msgspec
import numpy as np

from mibench.config.overrides import expand, is_hydras
from mibench.config.request import Request
from mibench.config.schema import Config
from mibench.core.cache import Cache
from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.users_code import foreign_code_version, forget_edited_modules
from mibench.core.versions import model_code_version, record_code_version
from mibench.data.trials import Trials
from mibench.evaluation.folds import FoldResult, Tables, tabulate, units_of
from mibench.evaluation.judge.judging import Judgement, judge
from mibench.evaluation.protocols import Fold
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.loading import TrialLoader
from mibench.preprocessing.recording_facts import RecordingFacts
from mibench.runs.fold_task import FoldTask
from mibench.runs.folders import folder_name
from mibench.training.devices import best_device

_UNNAMED_KEYS = ("dataset.root", "dataset.url", "dataset.classes", "output_dir", "jobs", "engine", "mlflow.", "hydra")
_LONGEST_NAME = 120


@dataclass(eq=False)
class Job:
    """One configuration with its folder. Its trials, folds and tasks are worked out when first asked for."""

    request: Request
    config: Config
    sources: dict[str, TrialLoader]  # shared between jobs, so that each dataset is found, hashed and loaded once
    swept: dict[str, str] = field(default_factory=dict)
    folder: Path = field(default_factory=Path)
    title: str | None = None  # in place of the name made from the overrides
    published: dict[str, float | None] = field(default_factory=dict)  # a paper's figures for this job, by metric
    labels: np.ndarray | None = None  # in place of the trials' own, for a control
    error: Exception | None = None  # why it has already failed on another machine
    loader_class: type[TrialLoader] = TrialLoader

    @classmethod
    def of(cls, request: Request, sources: dict[str, TrialLoader] | None = None) -> Self:
        if stray := next(filter(is_hydras, request.overrides), None):
            raise InputError(
                f"'{stray}' applies only to a sweep (-m) with hydra/launcher= or hydra/sweeper=. "
                "To choose where results go, set output_dir."
            )
        config = request.compose()
        forget_edited_modules([config.sections(), config.dataset.section(), config.protocol.section()])
        return cls(request, config, {} if sources is None else sources)

    @property
    def source(self) -> TrialLoader:
        dataset, held = self.config.dataset, self.request.held_dataset
        if (key := json.dumps(dataset.section())) not in self.sources:
            cache = Cache.default(renewal=self.request.token if self.config.fresh else "")
            self.sources[key] = self.loader_class(dataset, cache, held(**dataset.settings) if held else None)
        return self.sources[key]

    @cached_property
    def trials(self) -> Trials:
        trials = self.source.trials(self.config.preprocessing)
        return trials if self.labels is None else trials.with_labels(self.labels)

    @cached_property
    def units(self) -> Trials:
        return units_of(self.config, self.trials)

    @cached_property
    def folds(self) -> list[Fold]:
        protocol, seed, splits = self.config.protocol, self.config.seed, self.source.splits
        if (key := digest(self.units.digest(), protocol.section(), seed)) not in splits:
            splits[key] = protocol.build().split(self.units, seed)
        return splits[key]

    @cached_property
    def trial_folds(self) -> list[Fold]:
        """The folds, or if they split windows, those that the protocol makes of whole trials, if it can make any."""
        if not self.config.splits_windows:
            return self.folds
        try:
            return self.config.protocol.with_settings(split_windows=False).build().split(self.trials, self.config.seed)
        except InputError:
            return []

    @cached_property
    def recording_facts(self) -> RecordingFacts:
        return self.source.recording_facts(self.config.preprocessing)

    @cached_property
    def judgement(self) -> Judgement:
        """The judge's findings. They are cached, so the jobs of a sweep share them."""
        config, trials, folds = self.config, self.trials, self.trial_folds
        preprocessings = [[asdict(one.preprocessing), len(one.members)] for one in config.pipelines()]
        rows = (side for fold in folds for side in fold.sides)
        key = digest(
            self.source.key, trials.digest(), preprocessings, config.splits_windows, *rows, model_code_version()
        )

        def compute() -> dict[str, Any]:
            with limited_threads(config.threads):
                return msgspec.to_builtins(judge(config, trials, folds, self.recording_facts))

        return msgspec.convert(self.source.cache.fetch("judge", key, compute), Judgement)

    @property
    def settled(self) -> Config:
        """The configuration with its device named. A network's result depends on that."""
        return self.config.settled_on(self.request.device or best_device()) if self.config.devices else self.config

    @cached_property
    def tasks(self) -> list[FoldTask]:
        config = self.settled
        sections = [config.sections(), config.threads]
        shared = digest(sections, foreign_code_version(sections), self.units.digest(), model_code_version())
        seeds = ((config.seed * 1_000_003 + index * 1009) % 2**31 for index in range(len(self.folds)))
        return [
            FoldTask(
                config=config,
                fold=fold,
                seed=seed,
                key=digest(shared, seed, *fold.sides),
                trials_key=self.source.trials_key(config.preprocessing),
                labels=self.labels,
                cache=self.source.cache,
            )
            for fold, seed in zip(self.folds, seeds, strict=True)
        ]

    def prepare(self) -> list[FoldTask]:
        """Build the pipeline, load the data and plan the folds. Bad input stops here, before any training."""
        Pipeline(self.config)
        return self.tasks

    def tabulate(self, results: Sequence[FoldResult]) -> Tables:
        """The predictions of as many of the first folds as there are results."""
        return tabulate(self.config, self.units, self.folds[: len(results)], results)

    @cached_property
    def fingerprint(self) -> str:
        """A hash that two jobs share exactly when they must give the same predictions, judged and reported alike."""
        config = self.settled
        settings = [config.sections(), config.protocol.section(), config.seed, config.threads]
        return digest(settings, self.source.key, foreign_code_version(settings), record_code_version())

    def folder_stem(self, fingerprint: str) -> str:
        """The name of a default folder. Overrides that are ignored change no prediction, but they are recorded."""
        identity = digest(fingerprint, self.config.ignored) if self.config.ignored else fingerprint
        return f"{folder_name(self.stem)}-{identity[:8]}"

    @property
    def stem(self) -> str:
        choices = self.config.choices
        return f"{choices.get('experiment') or choices.get('model', 'model')} on {choices.get('dataset', 'data')}"

    @property
    def name(self) -> str:
        """The name that tables and MLflow show, such as "convnet_luelm on eegmmi, neurons=50"."""
        typed = self.request.overrides
        details = [
            re.sub(r"^(model|dataset|trainer)\.", "", text.lstrip("+"))
            for text in sorted(typed, key=lambda text: text.partition("=")[0].lstrip("+") not in self.swept)
            if not text.lstrip("+").startswith((*_UNNAMED_KEYS, "fresh=", "model=", "dataset=", "experiment="))
            and not any(line.startswith(f"{text} ") for line in self.config.ignored)
        ]
        if preset := self.config.choices.get("based_on"):
            details.append(f"with the other settings of {preset}")
        return self.title or ", ".join([self.stem, *details])[:_LONGEST_NAME]


def swept_jobs(request: Request) -> list[Job]:
    """A job for each combination of the swept values."""
    sources: dict[str, TrialLoader] = {}
    return [
        replace(Job.of(request.with_overrides(overrides), sources), swept=swept)
        for overrides, swept in expand(request.overrides)
    ]
