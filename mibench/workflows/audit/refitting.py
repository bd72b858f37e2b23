"""The two controls that fit the user's own model again: on shuffled labels, and under other splits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from mibench.core.components import TARGET, Section
from mibench.core.errors import InputError, describe
from mibench.evaluation import controls
from mibench.evaluation.folds import Plan
from mibench.evaluation.predictions import Predictions
from mibench.workflows.audit.tasks import with_shuffled_labels
from mibench.workflows.runner import Work, compute, prepare

SPLITS = WINDOWS, POOLED, UNSEEN = "random_windows", "pooled_trials", "unseen_subjects"
_PERSONAL = "per_subject_or_session"
_STRICTER = {WINDOWS: POOLED, POOLED: UNSEEN}
_FOLDS = 5
_HALF_WINDOWS_COST = 1.5  # three windows of half a trial
Tables = dict[str, Predictions]


def _kind_of_split(plan: Plan) -> str:
    """Read from the folds themselves, so that it holds for a user's own protocol too."""
    if plan.is_leaky:
        return WINDOWS
    subject, session = plan.units.subject, np.char.add(np.char.add(plan.units.subject, "/"), plan.units.session)
    if not any(np.isin(subject[fold.test], subject[fold.train]).any() for fold in plan.folds):
        return UNSEEN
    holds_sessions = not any(np.isin(session[fold.test], session[fold.train]).any() for fold in plan.folds)
    is_personal = len(set(subject)) > 1 and all(len(set(subject[fold.train])) == 1 for fold in plan.folds)
    return _PERSONAL if holds_sessions or is_personal else POOLED


def _cumulative_cost(plan: Plan) -> np.ndarray:
    """In passes over the whole dataset."""
    return np.cumsum([len(fold.train) / len(plan.units) for fold in plan.folds])


def _variant(main: Work, changes: Section) -> Work:
    """The run with some sections changed. A network trains no longer than in the run's longest fold."""
    config, epochs = main.job.config | changes, max(len(result["history"]) for result in main.results)
    if config["trainer"] and epochs:
        config["trainer"] = config["trainer"] | {"max_epochs": min(epochs, config["trainer"]["max_epochs"])}
    return prepare(replace(main.job, config=config))


def _resplit(main: Work, kind: str) -> Work:
    """The model under another split, in as many of its folds as the run's own cost pays for, and at least one."""
    config, trials = main.job.config, main.loaded.trials
    budget, n_subjects = 1.05 * _cumulative_cost(main.plan)[-1], len(set(trials.subject))
    protocol = {TARGET: "mibench.evaluation.protocols.KFold", "folds": _FOLDS, "split_windows": kind == WINDOWS}
    changes: Section = {"protocol": protocol | {"validation": config["protocol"].get("validation", 0.15)}}
    if kind == UNSEEN:
        if n_subjects < 2:
            raise InputError("The data has one subject.")
        changes["protocol"] |= {TARGET: "mibench.evaluation.protocols.SubjectIndependent"}
        changes["protocol"]["folds"] = min(_FOLDS, n_subjects)
    elif kind == POOLED and main.plan.is_leaky:
        changes["protocol"] = config["protocol"] | {"split_windows": False}
    elif kind == WINDOWS:
        budget /= 2  # it only illustrates the leak, and no flag rests on it
        if not config["preprocessing"]["window"]:
            quarter = trials.n_times // 4 / trials.sfreq
            changes["preprocessing"] = config["preprocessing"] | {"window": 2 * quarter, "stride": quarter}
            budget /= _HALF_WINDOWS_COST
    work = _variant(main, changes)
    count = max(1, int((_cumulative_cost(work.plan) <= budget).sum()))
    return replace(work, plan=replace(work.plan, folds=work.plan.folds[:count]), tasks=work.tasks[:count])


def _fitted(plans: dict[str, Callable[[], Work]]) -> tuple[dict[str, Work], dict[str, str]]:
    """The works that finished, and why each other did not. A control that fails leaves the rest standing."""
    works, reasons = {}, {}
    for name, plan in plans.items():
        try:
            works[name] = plan()
        except InputError as error:
            reasons[name] = str(error)
    list(compute(list(works.values())))
    for name, work in works.items():
        if isinstance(work.error, OSError):
            raise work.error
        if work.error:
            reasons[name] = f"The model could not be fitted this way: {describe(work.error)}"
    return {name: work for name, work in works.items() if not work.error}, reasons


def _split_score(work: Work, tables: Tables) -> controls.Control:
    score = controls.scored(tables["predictions"]) | {"n_folds": len(work.tasks)}
    if "windows" in tables:
        score["window"] = work.job.config["preprocessing"]["window"]
        score["window_accuracy"] = float(tables["windows"].correct.mean())
    return score


def _split_gap(own: str, scores: dict[str, controls.Control], tables: dict[str, Tables]) -> controls.Control:
    """Flagged if the run's split is a lax one, and its score falls under the next stricter."""
    stricter = _STRICTER.get(own, UNSEEN)
    shown = stricter if stricter in tables else own
    control = {key: scores[shown][key] for key in ("accuracy", "accuracy_low", "accuracy_high", "chance", "n_trials")}
    control |= {"flagged": False, "split": shown, "run_split": own, "splits": scores}
    if shown != own:
        table = "windows" if own == WINDOWS else "predictions"  # a leaky score is one of single windows
        control |= controls.gap(tables[own][table], tables[shown][table])
        # A model per subject is meant to beat one for strangers, and claims nothing about them.
        control["flagged"] = own in _STRICTER and controls.is_wide(control)
    return control


def refitted_controls(main: Work, run: Tables) -> tuple[dict[str, controls.Control], Tables]:
    """The two controls, and the predictions behind them."""
    own, model = _kind_of_split(main.plan), {"model": main.job.config["choices"].get("model", "the run's model")}
    plans: dict[str, Callable[[], Work]] = {kind: partial(_resplit, main, kind) for kind in SPLITS if kind != own}
    works, reasons = _fitted({"shuffled_labels": lambda: with_shuffled_labels(_variant(main, {}))} | plans)
    tables = {name: work.plan.predictions(work.results) for name, work in works.items()} | {own: run}
    predictions = {name: tables[name]["predictions"] for name in works}
    if "shuffled_labels" in works:
        shuffled = controls.negative_control(predictions["shuffled_labels"]) | model
    else:
        shuffled = controls.skipped(reasons["shuffled_labels"])
    scores = {
        kind: _split_score(works.get(kind, main), tables[kind]) if kind in tables else {"skipped": reasons[kind]}
        for kind in dict.fromkeys([*SPLITS, own])
    }
    return {"shuffled_labels": shuffled, "split_gap": _split_gap(own, scores, tables) | model}, predictions
