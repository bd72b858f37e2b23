"""Variants of a run, each with one thing changed.

To bound the audit's time, a variant is fitted only in its first folds: as many as cost a given share of the run.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from mibench.audit.permutation import exchangeable_groups, permuted_labels
from mibench.audit.time_order import AtRandom, InOrder
from mibench.core.components import Component
from mibench.core.errors import InputError, describe
from mibench.evaluation.folds import Tables
from mibench.evaluation.judge.judging import Judgement
from mibench.evaluation.judge.splits import held_out_unit
from mibench.evaluation.limits import limit_keys_of
from mibench.evaluation.protocols import KFold, Protocol, SubjectIndependent
from mibench.runs.design import Design, load_and_split
from mibench.runs.engines.engine import Engine
from mibench.runs.fitting import fit_jobs
from mibench.runs.fold_task import FoldTask

SPLITS = WINDOWS, POOLED, UNSEEN = "random_windows", "pooled_trials", "unseen_subjects"
PERSONAL = "per_subject_or_session"
LATE_SECONDS = 1.25  # The response to seeing the cue is over this long after it.
_FOLDS = 5
_HALF_WINDOWS_COST = 1.5  # A trial is cut into three windows, each half as long.
_SHORTEST_SECONDS = 0.5


class Variant(NamedTuple):
    design: Design
    tasks: list[FoldTask]


@dataclass(frozen=True)
class FittedVariant:
    design: Design
    tables: Tables


def held_out_units(design: Design) -> set[str]:
    """Return what the folds hold out, such as "subject". It is read from the folds, so any protocol is covered."""
    return {held_out_unit(design.trials, fold.train, fold.test) for fold in design.trial_folds}


def is_per_subject(design: Design) -> bool:
    subject = design.examples.subject
    return len(set(subject)) > 1 and all(
        len(set(subject[fold.train]) | set(subject[fold.test])) == 1 for fold in design.folds
    )


def kind_of_split(design: Design, units: set[str]) -> str:
    """Return the kind of the design's split. `units` is the result of `held_out_units`."""
    if design.job.config.splits_windows:
        return WINDOWS
    return UNSEEN if units == {"subject"} else PERSONAL if units == {"session"} or is_per_subject(design) else POOLED


def _cumulative_cost(design: Design) -> np.ndarray:
    """Return the cost of the first fold, the first two, and so on, in passes over the whole dataset."""
    return np.cumsum([len(fold.train) / len(design.examples) for fold in design.folds])


def _variant(main: Design, share: float, **changes: Any) -> Variant:
    """Change sections of the run's configuration, and keep as many folds as cost `share` of the run."""
    design = load_and_split(replace(main.job, config=replace(main.job.config, **changes)))
    budget = 1.05 * share * _cumulative_cost(main)[-1]
    return Variant(design, design.tasks()[: max(1, int((_cumulative_cost(design) <= budget).sum()))])


def _protocol(main: Design, kind: type[Protocol], **settings: object) -> Component:
    """Return another protocol with the run's validation share, and with its limits on the training side."""
    own = main.job.config.protocol
    kept = {"validation": own.settings.get("validation", 0.15)} | {key: own.settings[key] for key in limit_keys_of(own)}
    return Component(f"{kind.__module__}.{kind.__name__}", settings | kept)


def relabelled(main: Design, judgement: Judgement) -> Variant:
    """Return the run with the labels of whole blocks and trials shuffled. Its folds are stratified again."""
    rng = np.random.default_rng([main.job.config.seed, 2])
    groups = exchangeable_groups(main.trials, judgement.caveats)
    design = load_and_split(replace(main.job, labels=permuted_labels(main.trials, groups, 1, rng)[:, 0]))
    return Variant(design, design.tasks())


def resplit(main: Design, run_split: str, kind: str) -> Variant:
    """Return the run under the split `kind`. `run_split` is the kind that the run itself has."""
    config, preprocessing, n_subjects = main.job.config, main.job.config.preprocessing, len(set(main.trials.person))
    # A split that is only reported, and cannot raise a flag, gets half the budget.
    share = 0.5 if kind == WINDOWS or run_split == PERSONAL else 1.0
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
    return _variant(main, share, protocol=protocol, preprocessing=preprocessing)


def reordered(main: Design, run_split: str, *, in_order: bool) -> Variant:
    """Return the run with its trials held out in time order, or at random."""
    protocol = _protocol(main, InOrder if in_order else AtRandom, per_subject=is_per_subject(main))
    share = 0.5 if run_split == UNSEEN else 1.0
    return _variant(main, share, protocol=protocol)


def late(main: Design) -> Variant:
    """Return the run on the part of each trial that comes after the response to the cue."""
    if main.trials.tmax < LATE_SECONDS + _SHORTEST_SECONDS:
        raise InputError(f"The trials end at {main.trials.tmax:.3g} s.")
    preprocessing = replace(main.job.config.preprocessing, tmin=max(LATE_SECONDS, main.trials.tmin))
    return _variant(main, 1.0, preprocessing=preprocessing)


def fit_variants(
    planners: Mapping[str, Callable[[], Variant]], engine: Engine
) -> tuple[dict[str, FittedVariant], dict[str, str]]:
    """Fit the variants. Return those that finished, and the reason for each one that did not."""
    planned, fitted, reasons = {}, {}, {}
    for name, plan in planners.items():
        try:
            planned[name] = plan()
        except InputError as error:
            reasons[name] = str(error)
    outcomes = dict(fit_jobs([tasks for _, tasks in planned.values()], engine))
    for number, (name, (design, _)) in enumerate(planned.items()):
        if isinstance(outcome := outcomes[number], OSError):
            raise outcome
        if isinstance(outcome, Exception):
            reasons[name] = f"The model could not be fitted this way: {describe(outcome)}"
        else:
            fitted[name] = FittedVariant(design, design.tabulate(outcome))
    return fitted, reasons
