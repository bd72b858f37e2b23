"""Converts a run's configuration and results to MLflow's flat parameters, metrics and tags."""

import json
import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from statistics import fmean
from typing import Any

from mibench.config.schema import UNSTORED, Config
from mibench.core.components import TARGET
from mibench.core.sections import as_section, flattened
from mibench.data.members import members_of
from mibench.evaluation.result import FEW_SUBJECTS, Caveat, Record, Result, has_few_subjects
from mibench.evaluation.stored import StoredRun
from mibench.tracking.entry import SWEPT_TAG, DatasetFacts, Point

# Only so many folds get metrics of their own, because the UI loads every metric of every run in its table.
MOST_FOLDS = 25
_NO_INTERVAL = Caveat("few_subjects", "caution", FEW_SUBJECTS)
_LONGEST_VALUE, _LONGEST_NAME = 6000, 200
_UNLOGGED_KEYS = ("choices", "mlflow", "output_dir", *UNSTORED)


def parameters(config: Config, swept: Mapping[str, str] | None = None) -> dict[str, str]:
    """Return the choice of each configuration group, and every setting. An ensemble's member is given by its name.

    `dataset.members` has the names of a pool's members, and their settings are `dataset.member1.KEY` and so on.
    A `swept` key is added if the configuration does not hold it, as with a variable or a choice of steps.
    """
    members = {f"member{number}": member.choices.get("model") for number, member in enumerate(config.members, 1)}
    sections = as_section(replace(config, model=config.model_without_members.with_settings(**members)))
    if pooled := members_of(config.dataset):
        own = {f"member{number}": one.section() for number, one in enumerate(pooled.values(), 1)}
        sections["dataset"] |= {"members": list(pooled), **own}
    settings = {key: value for key, value in sections.items() if value is not None and key not in _UNLOGGED_KEYS}
    flat = {**(swept or {}), **config.choices, **dict(flattened(settings))}
    return {_parameter_name(key): _text(value) for key, value in flat.items()}


def _parameter_name(key: str) -> str:
    """Return the key with `_target_` as "class", and with an underscore for each special character."""
    return re.sub(r"[^\w.\- ]", "_", key.replace(TARGET, "class"))


def _text(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= _LONGEST_VALUE else "see config.yaml"


def sweep_parameters(configs: Sequence[Config], swept: Sequence[Mapping[str, str]]) -> dict[str, str]:
    """Return the parameters that all jobs share, and the values of each swept key as `swept.KEY`."""
    first, *others = [*map(parameters, configs)] or [{}]
    shared = {key: value for key, value in first.items() if all(other.get(key) == value for other in others)}
    values = {key: dict.fromkeys(job[key] for job in swept) for job in swept[:1] for key in job}
    return shared | {f"swept.{_parameter_name(key)}": _text(", ".join(found)) for key, found in values.items()}


def sweep_tags(swept: Sequence[str]) -> dict[str, str]:
    """Return the tag of a sweep's parent run that lists the swept keys for `mibench ui`."""
    return {SWEPT_TAG: json.dumps(list(map(_parameter_name, swept)))}


def caveat_tags(caveats: Sequence[Caveat], n_subjects: int = 0) -> dict[str, str]:
    """Return the tags `leaky` and `caveats`, which are short enough for table columns, and a tag with each code's text.

    Caveats that share a code, such as those on two members of an ensemble, get a line each.
    """
    # A table has no room for the sentence that says why a score lacks its interval, so that is listed as a caveat.
    caveats = [*dict.fromkeys(caveats), *([_NO_INTERVAL] if has_few_subjects(n_subjects) else [])]
    caveats.sort(key=lambda one: not one.is_invalid)
    shown = (f"INVALID {one.code}" if one.is_invalid else one.code for one in caveats if not one.is_note)
    codes = ", ".join(dict.fromkeys(shown))
    summary = {"leaky": str(any(one.is_invalid for one in caveats)).lower(), "caveats": codes or "none"}
    lines = defaultdict(list)
    for caveat in caveats:
        lines[caveat.code].append(f"{caveat.severity}: {caveat.text}")
    return summary | {f"caveat.{code}": "\n".join(texts) for code, texts in lines.items()}


def tags(record: Record, *, has_score: bool = True) -> dict[str, str]:
    """Return the tags of a run, an audit or a saved model."""
    return caveat_tags(record.caveats, record.n_subjects if has_score else 0) | {
        **({} if record.is_judged else {"caveats": "not judged"}),
        **({"device": record.device} if record.device else {}),
        "uses_unlabelled_test_signal": str(record.uses_unlabelled_test_signal).lower(),
        "simulated": str(record.data.simulated).lower(),
    }


def dataset_facts(run: StoredRun) -> DatasetFacts:
    result, data = run.result, run.result.data
    source = {"uri": str(run.config.dataset.settings.get("root") or data.dataset)}
    profile = {"n_trials": result.n_trials, "n_subjects": result.n_subjects, "classes": result.classes}
    profile["sfreq"] = data.sfreq
    return DatasetFacts(str(data.dataset), data.trials_hash[:8], json.dumps(source), json.dumps(profile))


def rounded(value: float) -> float:
    """Round to four decimals, or to four digits below 0.1. MLflow's tables show every digit that they are given."""
    return round(float(value), 4) if abs(value) >= 0.1 else float(f"{value:.4g}")


def score_points(scores: Mapping[str, Any], n_subjects: int, prefix: str = "") -> list[Point]:
    """Return a metric for each number in `scores`. The interval is left out where the terminal withholds it too."""
    withheld = ("accuracy_low", "accuracy_high") if has_few_subjects(n_subjects) else ()
    numbers = {name: value for name, value in scores.items() if isinstance(value, int | float) and name not in withheld}
    return [(prefix + name, rounded(value), 0) for name, value in numbers.items()]


def folds_done_point(count: int) -> Point:
    """Return the number of finished folds. It is also the step, as MLflow shows the value of the highest step."""
    return "folds_done", count, count


def _metric_name(text: str) -> str:
    """Replace special characters. MLflow refuses some names, such as those that look like paths."""
    return re.sub(r"[^A-Za-z0-9_-]", "_", text)[:_LONGEST_NAME]


def curve_points(fold: int, epoch: float, values: Mapping[str, float], part: str = "") -> list[Point]:
    """Return the points of one epoch. `part` names the network if it is not the fold's main one, as "refit" does."""
    if fold > MOST_FOLDS:
        return []
    named = ((_metric_name(f"{part}_{name}" if part else name), value) for name, value in values.items())
    return [(f"curves/{name}_fold{fold}", rounded(value), int(epoch)) for name, value in named if math.isfinite(value)]


def _points_by_fold_and_subject(result: Result) -> list[Point]:
    """Return a metric for each. Of one series with a step for each, MLflow would show the last value as the score."""
    names = [_metric_name(subject) for subject in result.subjects]
    if len({name.lower() for name in names}) < len(names):
        names = [f"{place}_{name}" for place, name in enumerate(names, 1)]
    scores = {}
    for metric in ("accuracy", *result.own_metrics):
        for number, fold in islice(result.folds.items(), MOST_FOLDS):
            scores[f"per_fold/{metric}_fold{number}"] = fold.by_name().get(metric)
        for name, subject in zip(names, result.subjects.values(), strict=True):
            scores[f"per_subject/{metric}_subject_{name}"] = subject.by_name().get(metric)
    return score_points(scores, result.n_subjects)


def points(run: StoredRun) -> list[Point]:
    """Return a run's metrics: its overall scores, its accuracy by fold and by subject, and its learning curves."""
    result = run.result
    validation = result.validation
    scalars = result.metrics.by_name() | {"chance": result.chance, "n_trials": result.n_trials}
    scalars |= {"n_parameters": result.n_parameters, "seconds": result.seconds, "validation_auc": validation.auc}
    scalars |= {"validation_accuracy": validation.accuracy, "validation_kappa": validation.kappa}
    scalars |= {f"validation_{name}": validation.others.get(name) for name in result.own_metrics}
    scalars |= {"gaze_accuracy": result.gaze_accuracy, "alone_accuracy": result.alone and result.alone.accuracy}
    scalars["recorded_gaze_accuracy"] = result.recorded_gaze_accuracy
    if result.window_metrics:
        scalars |= {"window_accuracy": result.window_metrics.accuracy, "window_mse": result.window_metrics.mse}
    scalars |= {f"published_{name}": value for name, value in result.published.items()}
    details = [fold.details for fold in result.folds.values()]
    for name, value in details[0].items():
        if isinstance(value, int | float):
            scalars[f"fit/{name}"] = fmean(fold[name] for fold in details if name in fold)
    all_points = score_points(scalars, result.n_subjects) + _points_by_fold_and_subject(result)
    all_points.append(folds_done_point(len(result.folds)))
    for fold, curves in run.history().items():
        for row, epoch in enumerate(curves.pop("epoch")):
            all_points += curve_points(fold, epoch, {name: values[row] for name, values in curves.items()})
    return all_points
