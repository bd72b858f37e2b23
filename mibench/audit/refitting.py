"""The two controls that fit the user's own model again: on shuffled labels, and under other splits."""

from dataclasses import replace

import numpy as np

from mibench.audit import controls
from mibench.audit.permutation import permuted_within
from mibench.core.components import Component
from mibench.core.errors import InputError, describe
from mibench.evaluation.folds import Tables
from mibench.evaluation.predictions import Predictions
from mibench.runs.fold_task import FoldTask
from mibench.runs.jobs import Job
from mibench.runs.runner import compute

SPLITS = WINDOWS, POOLED, UNSEEN = "random_windows", "pooled_trials", "unseen_subjects"
_PERSONAL, _SHUFFLED = "per_subject_or_session", "shuffled_labels"
_STRICTER = {WINDOWS: POOLED, POOLED: UNSEEN}
_FOLDS = 5
_HALF_WINDOWS_COST = 1.5  # three windows of half a trial


def _kind_of_split(job: Job) -> str:
    """The kind that the folds themselves show, so that it holds for a user's own protocol too."""
    if job.config.is_leaky:
        return WINDOWS
    subject, session = job.units.subject, np.char.add(np.char.add(job.units.subject, "/"), job.units.session)
    if not any(np.isin(subject[fold.test], subject[fold.train]).any() for fold in job.folds):
        return UNSEEN
    holds_sessions = not any(np.isin(session[fold.test], session[fold.train]).any() for fold in job.folds)
    is_personal = len(set(subject)) > 1 and all(len(set(subject[fold.train])) == 1 for fold in job.folds)
    return _PERSONAL if holds_sessions or is_personal else POOLED


def _cumulative_cost(job: Job) -> np.ndarray:
    """The cost of the first so many folds, in passes over the whole dataset."""
    return np.cumsum([len(fold.train) / len(job.units) for fold in job.folds])


def _shuffled(main: Job) -> tuple[Job, list[FoldTask]]:
    """The run with whole trials relabelled within subject. Its folds are stratified on the new labels."""
    rng = np.random.default_rng([main.config.seed, 2])
    job = replace(main, labels=permuted_within(main.trials.y, main.trials.groups("subject"), 1, rng)[:, 0])
    return job, job.prepare()


def _resplit(main: Job, kind: str) -> tuple[Job, list[FoldTask]]:
    """The run under another split, in as many of its folds as the run's own cost pays for, and at least one."""
    config, recipe, n_subjects = main.config, main.config.preprocessing, len(set(main.trials.subject))
    budget = 1.05 * _cumulative_cost(main)[-1]
    settings = {"folds": _FOLDS, "validation": config.protocol.settings.get("validation", 0.15)}
    protocol = Component("mibench.evaluation.protocols.KFold", settings | {"split_windows": kind == WINDOWS})
    if kind == UNSEEN:
        if n_subjects < 2:
            raise InputError("The data has one subject.")
        settings["folds"] = min(_FOLDS, n_subjects)
        protocol = Component("mibench.evaluation.protocols.SubjectIndependent", settings)
    elif kind == POOLED and config.is_leaky:
        protocol = config.protocol.with_settings(split_windows=False)
    elif kind == WINDOWS:
        budget /= 2  # it only illustrates the leak, and no flag rests on it
        if not recipe.window:
            quarter = main.trials.n_times // 4 / main.trials.sfreq
            recipe = replace(recipe, window=2 * quarter, stride=quarter)
            budget /= _HALF_WINDOWS_COST
    job = replace(main, config=replace(config, protocol=protocol, preprocessing=recipe))
    return job, job.prepare()[: max(1, int((_cumulative_cost(job) <= budget).sum()))]


def _fit_variants(main: Job, names: list[str]) -> tuple[dict[str, tuple[Job, Tables]], dict[str, str]]:
    """The variants that finished, and why each other did not. A control that fails leaves the rest standing."""
    planned, fitted, reasons = {}, {}, {}
    for name in names:
        try:
            planned[name] = _shuffled(main) if name == _SHUFFLED else _resplit(main, name)
        except InputError as error:
            reasons[name] = str(error)
    outcomes = dict(compute([tasks for _, tasks in planned.values()]))
    for number, (name, (job, _)) in enumerate(planned.items()):
        if isinstance(outcome := outcomes[number], OSError):
            raise outcome
        if isinstance(outcome, Exception):
            reasons[name] = f"The model could not be fitted this way: {describe(outcome)}"
        else:
            fitted[name] = job, job.tabulate(outcome)
    return fitted, reasons


def _split_score(job: Job, tables: Tables) -> controls.Control:
    score = controls.scored(tables.test) | {"n_folds": len(set(tables.test.columns["fold"]))}
    if tables.windows:
        score |= {"window": job.config.preprocessing.window, "window_accuracy": tables.windows.accuracy}
    return score


def _split_gap(own: str, scores: dict[str, controls.Control], tables: dict[str, Tables]) -> controls.Control:
    """The control that is flagged if the run's split is a lax one, and its score falls under the next stricter."""
    stricter = _STRICTER.get(own, UNSEEN)
    shown = stricter if stricter in tables else own
    control = {key: scores[shown][key] for key in ("accuracy", "accuracy_low", "accuracy_high", "chance", "n_trials")}
    control |= {"flagged": False, "split": shown, "run_split": own, "splits": scores}
    if shown != own:
        # A leaky run's rows are single windows, so the stricter split is scored by window too.
        lower = (tables[shown].windows if own == WINDOWS else None) or tables[shown].test
        control |= controls.gap(tables[own].test, lower)
        # A model per subject is meant to beat one for strangers, and claims nothing about them.
        control["flagged"] = own in _STRICTER and controls.is_wide(control)
    return control


def refitted_controls(
    main: Job, run: Tables, epochs: int
) -> tuple[dict[str, controls.Control], dict[str, Predictions]]:
    """The two controls, and the predictions behind them. No network trains for more than `epochs`, the run's most."""
    own, model = _kind_of_split(main), {"model": main.config.choices.get("model", "the run's model")}
    if (trainer := main.config.trainer) and epochs:
        capped = replace(trainer, max_epochs=min(epochs, trainer.max_epochs))
        main = replace(main, config=replace(main.config, trainer=capped))
    fitted, reasons = _fit_variants(main, [_SHUFFLED, *(kind for kind in SPLITS if kind != own)])
    predictions = {name: tables.test for name, (_, tables) in fitted.items()}
    if _SHUFFLED in fitted:
        shuffled = controls.negative_control(predictions[_SHUFFLED]) | model
    else:
        shuffled = controls.skipped(reasons[_SHUFFLED])
    fitted[own] = main, run
    scores = {
        kind: _split_score(*fitted[kind]) if kind in fitted else {"skipped": reasons[kind]}
        for kind in dict.fromkeys([*SPLITS, own])
    }
    gap = _split_gap(own, scores, {name: tables for name, (_, tables) in fitted.items()})
    return {_SHUFFLED: shuffled, "split_gap": gap | model}, predictions
