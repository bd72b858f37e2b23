"""Fits and tests one fold, and joins the folds' probabilities into tables of predictions."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from mibench.config.schema import Config
from mibench.core.clock import working_seconds
from mibench.core.errors import InputError
from mibench.core.threads import limited_threads
from mibench.data.trials import Trials
from mibench.evaluation import stratification
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.protocols import Fold
from mibench.models.base import FitContext, FitReport
from mibench.models.calibration import calibrate
from mibench.models.continuous import ContinuousDecoder, saved_state
from mibench.models.pipeline import Pipeline
from mibench.preprocessing.steps import cut_windows
from mibench.training.outputs import Files


@dataclass(kw_only=True)
class FoldResult(FitReport):
    """The report of a fold's fit, with the fold's test probabilities."""

    test: np.ndarray  # Probabilities, as (test rows, classes).
    windows: np.ndarray  # Probabilities, as (test rows, windows per row, classes).
    alone: np.ndarray | None = None  # Like `test`, but from a model trained only on the calibration trials.
    n_parameters: int | None
    seconds: float
    files: Files = field(default_factory=dict)  # What callbacks and loggers wrote.
    # Under `keep_models`, the state of the model as it is saved, and the fields of its `StreamFacts`.
    state: dict[str, Any] | None = None
    stream: dict[str, float] | None = None


@dataclass(frozen=True)
class Tables:
    """The tables of predictions of a run, each over all its folds."""

    test: Predictions
    validation: Predictions
    windows: Predictions | None  # The windows of the test trials, if the model cuts trials into windows.
    alone: Predictions | None = None  # From models trained only on each test subject's calibration trials.


def examples_of(config: Config, trials: Trials) -> Trials:
    """Return what the protocol splits: the trials, or their windows under `protocol.split_windows`."""
    preprocessing = config.preprocessing
    if config.splits_windows and not preprocessing.window:
        raise InputError("protocol.split_windows=true needs windows. Set preprocessing.window, in seconds.")
    # The windows are cut in either case, so that a window that is too long is refused before any training.
    windows = cut_windows(trials, preprocessing.window, preprocessing.stride) if preprocessing.window else trials
    return windows if config.splits_windows else trials


def fit_fold(config: Config, examples: Trials, fold: Fold, context: FitContext) -> tuple[Pipeline, FitReport]:
    """Fit a pipeline on a fold's training side, and calibrate it if the fold has calibration trials.

    The test rows are not read.
    """
    pipeline, train, valid = Pipeline(config), examples.take(fold.train), examples.take(fold.valid)
    with limited_threads(context.threads):
        if fold.calibration is None:
            return pipeline, pipeline.fit(train, valid, context)

        def fit_on_other_subjects() -> dict[str, Any]:
            fresh = Pipeline(config)
            report = asdict(fresh.fit(train, valid, context))
            return {"report": report, "state": fresh.state(), "files": dict(context.outputs.files)}

        # The model of the other subjects is cached, so that a sweep over `protocol.trials` fits it only once.
        key = [config.identity(), config.users_versions(), train.digest(), valid.digest()]
        pooled = context.cached("pooled", key, fit_on_other_subjects)
        context.outputs.files.update(pooled["files"])
        pipeline.restore(pooled["state"])
        if len(fold.calibration):
            calibrate(pipeline, examples.take(fold.calibration), context)
        return pipeline, FitReport(**pooled["report"])


def model_state(
    config: Config, pipeline: Pipeline, trials: Trials, fold: Fold, context: FitContext
) -> tuple[dict[str, Any], dict[str, float] | None]:
    """Return the state in which a fitted pipeline is saved.

    With `preprocessing.stream`, the decoders for streams are fitted here, and their window and scores are returned too.
    """
    if not config.preprocessing.stream:
        return saved_state(pipeline, None), None
    decoder = ContinuousDecoder(config, trials.n_times, trials.sfreq)
    with limited_threads(context.threads):
        scores = decoder.fit(trials.take(fold.train), trials.take(fold.valid), context)
        if fold.calibration is not None and len(fold.calibration):
            decoder.calibrate(trials.take(fold.calibration), None, context)
    return saved_state(pipeline, decoder), scores | {"window": decoder.n_times / trials.sfreq}


def _predict_from_calibration_trials(
    config: Config, examples: Trials, fold: Fold, context: FitContext
) -> np.ndarray | None:
    """Return the test probabilities of a model that is trained only on the fold's calibration trials.

    If those are too few to fit a model, every class gets the same probability. Return None if the protocol does not
    calibrate.
    """
    if fold.calibration is None:
        return None
    share, rng = config.protocol.settings["validation"], np.random.default_rng(context.seed)
    train, valid = stratification.stratified_sample(examples, fold.calibration, share, rng)
    if len(valid) and examples.take(train).has_all_classes:
        with suppress(InputError):
            pipeline, _ = fit_fold(config, examples, Fold(train, valid, fold.test), context.within("alone"))
            return pipeline.predict(examples.take(fold.test).unlabelled()).trials
    return np.full((len(fold.test), len(examples.classes)), 1 / len(examples.classes))


def run_fold(config: Config, examples: Trials, fold: Fold, context: FitContext) -> tuple[Pipeline, FoldResult]:
    """Fit on a fold's training side, and then predict its test rows."""
    started = working_seconds()
    pipeline, report = fit_fold(config, examples, fold, context)
    with limited_threads(context.threads):
        test = pipeline.predict(examples.take(fold.test).unlabelled())
        alone = _predict_from_calibration_trials(config, examples, fold, context)
    seconds = working_seconds() - started + sum(context.saved_seconds)
    state, stream = model_state(config, pipeline, examples, fold, context) if config.keep_models else (None, None)
    if not config.keep_models:
        report.unused |= {"preprocessing.stream": "only `mibench train` and keep_models fit a decoder for streams"}
    return pipeline, FoldResult(
        **asdict(report),
        test=test.trials,
        windows=test.windows,
        alone=alone,
        n_parameters=pipeline.decoder.count_parameters(),
        seconds=seconds,
        files=context.outputs.files,
        state=state,
        stream=stream,
    )


def tabulate(config: Config, examples: Trials, folds: Sequence[Fold], results: Sequence[FoldResult]) -> Tables:
    """Join the predictions of all the folds into tables. The folds are numbered from 1."""
    preprocessing, tests, validations, windows, alone = config.preprocessing, [], [], [], []
    for number, (fold, result) in enumerate(zip(folds, results, strict=True), 1):
        test, valid = examples.take(fold.test), examples.take(fold.valid)
        tests.append(Predictions.of(test, result.test, number, are_windows=config.splits_windows))
        validations.append(Predictions.of(valid, result.validation, number, are_windows=config.splits_windows))
        if result.alone is not None:
            alone.append(Predictions.of(test, result.alone, number))
        if preprocessing.window:
            cut = cut_windows(test, preprocessing.window, preprocessing.stride)
            windows.append(Predictions.of(cut, result.windows.reshape(len(cut), -1), number, are_windows=True))
    join = Predictions.concatenate
    return Tables(join(tests), join(validations), join(windows) if windows else None, join(alone) if alone else None)
