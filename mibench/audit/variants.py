"""The run with one thing changed, fitted in as many folds as a share of the run's own cost pays for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from mibench.audit.permutation import exchangeable_runs, permuted_labels
from mibench.audit.time_order import AtRandom, InOrder
from mibench.core.components import Component
from mibench.core.errors import InputError, describe
from mibench.evaluation.folds import Tables
from mibench.evaluation.judge.splits import held_out_unit
from mibench.evaluation.protocols import KFold, Protocol, SubjectIndependent
from mibench.runs.engines.engine import Engine
from mibench.runs.fold_task import FoldTask
from mibench.runs.jobs import Job
from mibench.runs.runner import compute

SPLITS = WINDOWS, POOLED, UNSEEN = "random_windows", "pooled_trials", "unseen_subjects"
PERSONAL = "per_subject_or_session"
LATE_SECONDS = 1.25  # from the cue, by when the response to seeing it is over
_FOLDS = 5
_HALF_WINDOWS_COST = 1.5  # three windows of half a trial
_SHORTEST_SECONDS = 0.5
Plan = tuple[Job, list[FoldTask]]


@dataclass(frozen=True)
class Fitted:
    job: Job
    tables: Tables


def held_out_units(job: Job) -> set[str]:
    """What the folds hold out, as they themselves show, so that it holds for a user's own protocol too."""
    return {held_out_unit(job.trials, fold.train, fold.test) for fold in job.trial_folds}


def is_per_subject(job: Job) -> bool:
    subject = job.units.subject
    return len(set(subject)) > 1 and all(
        len(set(subject[fold.train]) | set(subject[fold.test])) == 1 for fold in job.folds
    )


def kind_of_split(job: Job, units: set[str]) -> str:
    """`units` are those that its folds hold out."""
    if job.config.splits_windows:
        return WINDOWS
    return UNSEEN if units == {"subject"} else PERSONAL if units == {"session"} or is_per_subject(job) else POOLED


def _cumulative_cost(job: Job) -> np.ndarray:
    """The cost of the first so many folds, in passes over the whole dataset."""
    return np.cumsum([len(fold.train) / len(job.units) for fold in job.folds])


def _within(share: float, main: Job, job: Job) -> Plan:
    budget = 1.05 * share * _cumulative_cost(main)[-1]
    return job, job.prepare()[: max(1, int((_cumulative_cost(job) <= budget).sum()))]


def _protocol(main: Job, kind: type[Protocol], **settings: object) -> Component:
    validation = main.config.protocol.settings.get("validation", 0.15)
    return Component(f"{kind.__module__}.{kind.__name__}", settings | {"validation": validation})


def relabelled(main: Job) -> Plan:
    """The run with whole blocks and trials relabelled. Its folds are stratified on the new labels."""
    rng, groups = np.random.default_rng([main.config.seed, 2]), exchangeable_runs(main.trials, main.judgement.caveats)
    job = replace(main, labels=permuted_labels(main.trials, groups, 1, rng)[:, 0])
    return job, job.prepare()


def resplit(main: Job, own: str, kind: str) -> Plan:
    """The run, whose split is of the kind `own`, under another kind."""
    config, preprocessing, n_subjects = main.config, main.config.preprocessing, len(set(main.trials.subject))
    # A split on which no flag can rest gets half the budget.
    share = 0.5 if kind == WINDOWS or own == PERSONAL else 1.0
    protocol = _protocol(main, KFold, folds=_FOLDS, split_windows=kind == WINDOWS)
    if kind == UNSEEN:
        if n_subjects < 2:
            raise InputError("The data has one subject.")
        protocol = _protocol(main, SubjectIndependent, folds=min(_FOLDS, n_subjects))
    elif kind == POOLED and config.splits_windows:
        protocol = config.protocol.with_settings(split_windows=False)
    elif kind == WINDOWS and not preprocessing.window:
        quarter = main.trials.n_times // 4 / main.trials.sfreq
        preprocessing = replace(preprocessing, window=2 * quarter, stride=quarter)
        share /= _HALF_WINDOWS_COST
    return _within(share, main, replace(main, config=replace(config, protocol=protocol, preprocessing=preprocessing)))


def reordered(main: Job, own: str, *, in_order: bool) -> Plan:
    protocol = _protocol(main, InOrder if in_order else AtRandom, per_subject=is_per_subject(main))
    share = 0.5 if own == UNSEEN else 1.0
    return _within(share, main, replace(main, config=replace(main.config, protocol=protocol)))


def late(main: Job) -> Plan:
    """The run on what follows the response to the cue."""
    if main.trials.tmax < LATE_SECONDS + _SHORTEST_SECONDS:
        raise InputError(f"The trials end at {main.trials.tmax:.3g} s.")
    preprocessing = replace(main.config.preprocessing, tmin=max(LATE_SECONDS, main.trials.tmin))
    return _within(1.0, main, replace(main, config=replace(main.config, preprocessing=preprocessing)))


def fit_variants(
    planners: Mapping[str, Callable[[], Plan]], engine: Engine
) -> tuple[dict[str, Fitted], dict[str, str]]:
    """The variants that finished, and why each other did not. One that fails leaves the rest standing."""
    planned, fitted, reasons = {}, {}, {}
    for name, plan in planners.items():
        try:
            planned[name] = plan()
        except InputError as error:
            reasons[name] = str(error)
    outcomes = dict(compute([tasks for _, tasks in planned.values()], engine))
    for number, (name, (job, _)) in enumerate(planned.items()):
        if isinstance(outcome := outcomes[number], OSError):
            raise outcome
        if isinstance(outcome, Exception):
            reasons[name] = f"The model could not be fitted this way: {describe(outcome)}"
        else:
            fitted[name] = Fitted(job, job.tabulate(outcome))
    return fitted, reasons
