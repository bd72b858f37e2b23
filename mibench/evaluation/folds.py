"""Fits and tests one fold. It is a cached stage, which is what lets a broken run resume."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

from mibench.core.components import Section, build, foreign_code_version
from mibench.core.errors import InputError
from mibench.core.hashing import digest
from mibench.core.threads import limited_threads
from mibench.core.versions import model_code_version
from mibench.data.trials import Trials
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.models.base import Context
from mibench.models.pipeline import SECTIONS, Pipeline
from mibench.preprocessing.recipe import Recipe
from mibench.preprocessing.steps import cut_windows

STAGE = "fold"
FoldResult = dict[str, Any]


def units_of(config: Section, trials: Trials) -> Trials:
    """What the protocol deals out: trials, or their windows if it splits those."""
    recipe, splits_windows = Recipe(**config["preprocessing"]), config["protocol"].get("split_windows")
    if splits_windows and not recipe.window:
        raise InputError("protocol.split_windows=true needs windows. Set preprocessing.window, in seconds.")
    windows = cut_windows(trials, recipe.window, recipe.stride) if recipe.window else trials
    return windows if splits_windows else trials


def fit_fold(config: Section, units: Trials, fold: Fold, context: Context) -> tuple[Pipeline, FoldResult]:
    """Fit on a fold's training side. Its test rows are not touched."""
    pipeline = Pipeline(config)
    with limited_threads(context.threads):
        report, validation = pipeline.fit(units.take(fold.train), units.take(fold.valid), context)
    learned = {"history": report.history, "details": report.details, "arrays": report.arrays}
    return pipeline, learned | {"validation": validation, "n_parameters": pipeline.decoder.count_parameters()}


def run_fold(config: Section, units: Trials, fold: Fold, context: Context) -> FoldResult:
    started = time.perf_counter()
    pipeline, result = fit_fold(config, units, fold, context)
    with limited_threads(context.threads):
        prediction = pipeline.predict(units.take(fold.test).unlabelled())
    seconds = time.perf_counter() - started + sum(context.saved_seconds)
    return result | {"test": prediction.trials, "windows": prediction.windows, "seconds": seconds}


@dataclass(frozen=True)
class Plan:
    """A configuration's folds."""

    config: Section
    units: Trials
    folds: list[Fold]

    @classmethod
    def make(cls, config: Section, trials: Trials) -> Plan:
        units = units_of(config, trials)
        return cls(config, units, build(config["protocol"]).split(units, config["seed"]))

    @property
    def is_leaky(self) -> bool:
        return bool(self.config["protocol"].get("split_windows"))

    def seed(self, index: int) -> int:
        return (self.config["seed"] * 1_000_003 + index * 1009) % 2**31

    def keys(self) -> list[str]:
        settings = {name: self.config[name] for name in (*SECTIONS, "threads")}
        shared = digest(settings, foreign_code_version(settings), self.units.digest(), model_code_version())
        return [digest(shared, self.seed(i), f.train, f.valid, f.test) for i, f in enumerate(self.folds)]

    def predictions(self, results: list[FoldResult]) -> dict[str, Predictions]:
        """The tables of a run folder, by file name. Folds are numbered from 1."""
        recipe = Recipe(**self.config["preprocessing"])
        tables: dict[str, list[Predictions]] = {"predictions": [], "validation": []}
        for number, (fold, result) in enumerate(zip(self.folds, results, strict=True), 1):
            test, valid = self.units.take(fold.test), self.units.take(fold.valid)
            tables["predictions"].append(Predictions.of(test, result["test"], number, are_windows=self.is_leaky))
            tables["validation"].append(Predictions.of(valid, result["validation"], number, are_windows=self.is_leaky))
            if recipe.window:
                windows = cut_windows(test, recipe.window, recipe.stride)
                per_window = result["windows"].reshape(len(windows), -1)
                tables.setdefault("windows", []).append(Predictions.of(windows, per_window, number, are_windows=True))
        return {name: Predictions.concatenate(parts) for name, parts in tables.items()}
