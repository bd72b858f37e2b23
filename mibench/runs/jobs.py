"""A job: one composed configuration, with its name, its fingerprint and its output folder."""

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from mibench.config.overrides import key_of
from mibench.config.request import Request
from mibench.config.schema import Config
from mibench.core.cache import Cache
from mibench.core.components import Section
from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.users_code import forget_edited_modules, users_code_version
from mibench.core.versions import record_code_version
from mibench.preprocessing.loading import TrialLoader
from mibench.runs.attempts import Attempt
from mibench.runs.folders import folder_name
from mibench.training.devices import best_device

# A job's name leaves these keys out. They say where or how it runs, or the start of the name already gives them.
_UNNAMED_PREFIXES = ("dataset.root", "dataset.url", "dataset.classes", "mlflow.", "hydra", "skip_impossible")
_UNNAMED_KEYS = ("output_dir", "jobs", "engine", "fresh", "keep_models", "model", "dataset", "experiment")
_UNNAMED_OF_POOL = re.compile(r"dataset\.members(\.\d+\.(root|url|classes))?")
_FOR_SWEEPS = re.compile(r"hydra[./](launcher|sweep)")
_PRESET, _MEMBERS, _LONGEST_NAME = "based_on", "dataset.members", 120


@dataclass(eq=False)
class Job:
    """One configuration to evaluate. A job holds no trials and no folds: `runs.design` loads and splits them."""

    request: Request
    config: Config
    loaders: dict[str, TrialLoader]  # Jobs share these, so that each dataset is found, hashed and loaded once.
    swept: dict[str, str] = field(default_factory=dict)
    folder: Path = field(default_factory=Path)
    title: str | None = None  # "PAPER: ROW", which replaces the name that is made from the overrides.
    published: dict[str, float | None] = field(default_factory=dict)  # A paper's figures for this job, by metric.
    labels: np.ndarray | None = None  # A shuffled-label control puts these in place of the true labels.
    error: Exception | None = None  # It is set if the job has already failed under a Hydra launcher.
    attempt: Attempt = field(default_factory=Attempt)
    loader_class: type[TrialLoader] = TrialLoader

    @classmethod
    def of(cls, request: Request, loaders: dict[str, TrialLoader] | None = None) -> Self:
        """Compose the request's configuration and return its job."""
        for text in request.overrides if request.job_number is None else ():
            if _FOR_SWEEPS.match(key_of(text)):
                raise InputError(f"'{text}' applies only to a sweep. Use `mibench run -m`, or `mibench.sweep`.")
        config = request.compose()
        if forget_edited_modules([config.sections(), *_run_sections(config)]):
            config = request.compose()  # Which sections apply depends on the methods that the model's class has.
        return cls(request, config, {} if loaders is None else loaders)

    @property
    def loader(self) -> TrialLoader:
        """The loader of this job's dataset."""
        dataset, in_memory = self.config.dataset, self.request.in_memory_dataset
        if (key := json.dumps(dataset.section())) not in self.loaders:
            cache = Cache.default(renewal=self.request.token if self.config.fresh else "")
            self.loaders[key] = self.loader_class(dataset, cache, in_memory(**dataset.settings) if in_memory else None)
        return self.loaders[key]

    @property
    def config_with_device(self) -> Config:
        """The configuration with `accelerator=auto` replaced by a device, on which a network's result depends."""
        return self.config.with_device(self.request.device or best_device()) if self.config.devices else self.config

    @cached_property
    def users_versions(self) -> dict[str, str]:
        """The hashes or versions of the code and the weights that come from outside mibench."""
        config = self.config
        return config.users_versions() | users_code_version(_run_sections(config))

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the settings, the data files and the code. Jobs with the same hash give the same result."""
        config = self.config_with_device
        settings = [config.identity(), config.protocol.section(), config.seed, config.threads, config.keep_models]
        return digest(settings, config.metrics, self.loader.key, self.users_versions, record_code_version())

    def default_folder_name(self, fingerprint: str) -> str:
        """Return a folder name such as "eegnet-eegmmi-1a2b3c4d".

        Ignored overrides change no prediction, but the run records them, so they change the name too.
        """
        identity = digest(fingerprint, self.config.ignored) if self.config.ignored else fingerprint
        return f"{folder_name(self.short_name)}-{identity[:8]}"

    @property
    def short_name(self) -> str:
        """The model and the dataset, such as "convnet_luelm on eegmmi"."""
        choices = self.config.choices
        return f"{choices.get('experiment') or choices.get('model', 'model')} on {self.config.dataset_name or 'data'}"

    def _details(self) -> dict[str, str]:
        """Return the overrides that tell this job from others, shortened and by their keys. Swept ones come first."""
        last_of_each_key = {key_of(text): text for text in self.request.all_overrides}
        details = {
            key: re.sub(r"^(model|dataset|trainer)\.", "", text.lstrip("+"))
            for key, text in sorted(last_of_each_key.items(), key=lambda item: item[0] not in self.swept)
            if key not in _UNNAMED_KEYS
            and not key.startswith(_UNNAMED_PREFIXES)
            and not _UNNAMED_OF_POOL.fullmatch(key)
            and not any(line.startswith(f"{text} ") for line in self.config.ignored)
        }
        preset = self.config.choices.get("based_on")
        return details | ({_PRESET: f"with the other settings of {preset}"} if preset else {})

    @property
    def name(self) -> str:
        """The name that tables and pages show, such as "convnet_luelm on eegmmi, subjects=1-20, neurons=50"."""
        return self.title or _joined([self.short_name, *self._details().values()])

    @property
    def label(self) -> str:
        """The name that MLflow shows, such as "neurons=50, convnet_luelm on eegmmi, subjects=1-20".

        MLflow cuts a name short, so what is most likely to differ comes first: the swept values, or else the overrides
        from the last one typed. The dataset's settings, which a study tends to keep, come last.
        """
        details, run_name = self._details(), self.config.mlflow.run_name
        if self.title:
            paper, _, row = self.title.partition(": ")
            return _joined([row, run_name or paper])
        values = self.swept | ({_MEMBERS: str(self.config.dataset_name)} if _MEMBERS in self.swept else {})
        swept = [_shortest(key, values) if details.pop(key, None) else value for key, value in values.items()]
        if run_name:
            return _joined([*swept, run_name])
        trailing = [details.pop(key) for key in list(details) if key == _PRESET or key.startswith("dataset.")]
        overrides = list(details.values())[::-1]
        if not swept:
            return _joined([*overrides, self.short_name, *trailing])
        if self.short_name.startswith(f"{swept[-1]} on "):  # The swept model need not be named twice.
            swept.pop()
        return _joined([*swept, self.short_name, *overrides, *trailing])


def _run_sections(config: Config) -> list[Section | None]:
    """Return the sections outside the pipeline that may name a user's code."""
    return [config.dataset.section(), config.protocol.section(), config.metrics]


def _shortest(key: str, swept: dict[str, str]) -> str:
    """Return a swept value with the last part of its key, as "n_filters=4", unless another key ends in that too."""
    ending = key.rpartition(".")[2]
    is_shared = sum(other.rpartition(".")[2] == ending for other in swept) > 1
    return f"{key if is_shared else ending}={swept[key]}"


def _joined(parts: list[str]) -> str:
    name = ", ".join(parts)
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 3]}..."
