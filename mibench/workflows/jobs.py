"""A job: one configuration with its identity, its name and its data."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from mibench.core.cache import Cache
from mibench.core.components import Section, foreign_code_version
from mibench.core.hashing import digest
from mibench.core.versions import model_code_version
from mibench.models.pipeline import SECTIONS
from mibench.preprocessing.loading import Loaded, Source
from mibench.preprocessing.recipe import Recipe

_UNNAMED_KEYS = ("dataset.root", "dataset.url", "dataset.classes", "output_dir", "jobs", "engine", "mlflow.", "hydra")
_LONGEST_NAME = 120


class Library:
    """Finds, hashes and loads each dataset once, however many jobs use it."""

    def __init__(self) -> None:
        self.cache = Cache.default()
        self._sources: dict[str, Source] = {}
        self._loaded: dict[str, Loaded] = {}

    def source(self, section: Section) -> Source:
        key = json.dumps(section)
        if key not in self._sources:
            self._sources[key] = Source(section)
        return self._sources[key]

    def load(self, config: Section) -> tuple[str, Loaded]:
        source, recipe = self.source(config["dataset"]), Recipe(**config["preprocessing"])
        key = source.trials_key(recipe)
        if key not in self._loaded:
            self._loaded[key] = source.load(recipe, self.cache)
        return key, self._loaded[key]


@dataclass
class Job:
    config: Section
    library: Library
    overrides: list[str] = field(default_factory=list)  # as typed; they give the name and the command
    options: list[str] = field(default_factory=list)  # --config-dir and the like, for the command
    swept: dict[str, str] = field(default_factory=dict)
    folder: Path = field(default_factory=Path)
    title: str | None = None  # in place of the name made from the overrides
    error: Exception | None = None  # why it has already failed on another machine
    published: dict[str, float | None] = field(default_factory=dict)  # a paper's figures for this job, by metric

    @property
    def source(self) -> Source:
        return self.library.source(self.config["dataset"])

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two jobs exactly when they must give the same predictions."""
        settings = {name: self.config[name] for name in (*SECTIONS, "protocol", "seed", "threads")}
        return digest(settings, self.source.key, foreign_code_version(settings), model_code_version())

    @property
    def stem(self) -> str:
        choices = self.config["choices"]
        return f"{choices.get('experiment') or choices.get('model', 'model')} on {choices.get('dataset', 'data')}"

    @property
    def name(self) -> str:
        """Such as "convnet_luelm on eegmmi, neurons=50"."""
        swept_first = sorted(self.overrides, key=lambda text: text.partition("=")[0].lstrip("+") not in self.swept)
        details = [
            re.sub(r"^(model|dataset|trainer)\.", "", text.lstrip("+"))
            for text in swept_first
            if not text.lstrip("+").startswith((*_UNNAMED_KEYS, "model=", "dataset=", "experiment="))
            and not any(line.startswith(f"{text} ") for line in self.config["ignored"])
        ]
        name = self.title or ", ".join([self.stem, *details])[:_LONGEST_NAME]
        return f"[LEAKY] {name}" if self.config["protocol"].get("split_windows") else name


def folder_name(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.=]+", "-", text.replace(" on ", "-")).strip("-.")[:80]
