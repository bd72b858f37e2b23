"""Converts a run's configuration and results to MLflow's flat parameters, metrics and tags."""

import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from msgspec.structs import asdict

from mibench.config.schema import UNSTORED, Config
from mibench.core.components import TARGET
from mibench.core.sections import as_section, flattened
from mibench.evaluation.result import Caveat, Record, Selected
from mibench.evaluation.stored import StoredRun

Point = tuple[str, float, int]  # The name, the value and the step of a metric.
SWEPT_TAG = "mibench.swept"
_LONGEST_VALUE, _LONGEST_TAG, _LONGEST_NAME = 6000, 5000, 200
_FOLDS_WITH_CURVES = 5
_UNLOGGED_KEYS = ("choices", "mlflow", "output_dir", *UNSTORED)


def parameters(config: Config) -> dict[str, str]:
    """Return the choice of each configuration group, and every setting. An ensemble's member is given by its name."""
    members = {f"member{number}": member.choices.get("model") for number, member in enumerate(config.members, 1)}
    sections = as_section(replace(config, model=config.model_without_members.with_settings(**members)))
    settings = {key: value for key, value in sections.items() if value is not None and key not in _UNLOGGED_KEYS}
    flat = config.choices | dict(flattened(settings))
    return {_parameter_name(key): _text(value) for key, value in flat.items()}


def _parameter_name(key: str) -> str:
    """Return the key with `_target_` as "class", and with an underscore for each special character."""
    return re.sub(r"[^\w.\- ]", "_", key.replace(TARGET, "class"))


def sweep_tags(swept: Sequence[str]) -> dict[str, str]:
    """Return the tags of a sweep's parent run, which list the swept keys for `mibench ui`."""
    keys = json.dumps(list(map(_parameter_name, swept)))
    return {"mibench.kind": "sweep", "mlflow.source.name": "mibench", SWEPT_TAG: keys}


def _text(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= _LONGEST_VALUE else "see config.yaml"


def caveat_tags(caveats: Sequence[Caveat]) -> dict[str, str]:
    """Return the tags `leaky` and `caveats`, which are short enough for table columns, and a tag with each code's text.

    Caveats that share a code, such as those on two members of an ensemble, get a line each.
    """
    codes = ", ".join(dict.fromkeys(f"INVALID {one.code}" if one.is_invalid else one.code for one in caveats))
    summary = {"leaky": str(any(one.is_invalid for one in caveats)).lower(), "caveats": codes or "none"}
    lines = defaultdict(list)
    for caveat in caveats:
        lines[caveat.code].append(f"{caveat.severity}: {caveat.text}")
    return summary | {f"caveat.{code}": "\n".join(texts)[:_LONGEST_TAG] for code, texts in lines.items()}


def tags(record: Record, findings: Sequence[str] = ()) -> dict[str, str]:
    """Return the tags of a record. Its warnings, any `findings` and its command become the run's description."""
    note = [*record.warnings, *findings, record.command]
    return caveat_tags(record.caveats) | {
        **({} if record.is_judged else {"caveats": "not judged"}),
        **({"device": record.device} if record.device else {}),
        "mlflow.source.name": "mibench",
        "mlflow.note.content": "\n".join(f"    {line}" for line in note)[:_LONGEST_TAG],
        "mibench.format_version": str(record.format_version),
        "uses_unlabelled_test_signal": str(record.uses_unlabelled_test_signal).lower(),
        "simulated": str(record.data.simulated).lower(),
    }


def selected_points(selected: Selected) -> list[Point]:
    """Return the metrics of a sweep's score, under the same names as the metrics of its jobs."""
    return [(name, float(value), 0) for name, value in asdict(selected).items() if isinstance(value, int | float)]


def points(run: StoredRun) -> list[Point]:
    """Return a run's metrics: its overall scores, its accuracy by fold and by subject, and its first learning curves.

    The step of a point is the number of its fold, subject or epoch, and 0 for an overall score.
    """
    result = run.result
    validation = result.validation
    scalars = asdict(result.metrics) | {"chance": result.chance, "n_trials": result.n_trials}
    scalars |= {"n_parameters": result.n_parameters, "seconds": result.seconds, "validation_auc": validation.auc}
    scalars |= {"validation_accuracy": validation.accuracy, "validation_kappa": validation.kappa}
    scalars |= {"gaze_accuracy": result.gaze_accuracy, "alone_accuracy": result.alone and result.alone.accuracy}
    if result.window_metrics:
        scalars |= {"window_accuracy": result.window_metrics.accuracy, "window_mse": result.window_metrics.mse}
    scalars |= {f"published_{name}": value for name, value in result.published.items()}
    details = [fold.details for fold in result.folds.values()]
    for name, value in details[0].items():
        if isinstance(value, int | float):
            scalars[f"fit/{name}"] = np.mean([fold[name] for fold in details if name in fold])
    all_points = [(name, value, 0) for name, value in scalars.items()]
    all_points += [("by_fold/accuracy", fold.accuracy, int(number)) for number, fold in result.folds.items()]
    are_numbers = all(subject.isdecimal() and len(subject) < 10 for subject in result.subjects)
    for place, (subject, scores) in enumerate(result.subjects.items(), 1):
        all_points.append(("by_subject/accuracy", scores.accuracy, int(subject) if are_numbers else place))
    for fold, curves in list(run.history().items())[:_FOLDS_WITH_CURVES]:
        epochs = curves.pop("epoch")
        for name, values in curves.items():
            # A user's module may log under any name, and MLflow refuses some, such as those that look like paths.
            metric = f"curves/{re.sub(r'[^A-Za-z0-9_-]', '_', name)[:_LONGEST_NAME]}_fold{fold}"
            all_points += [(metric, v, int(epoch)) for epoch, v in zip(epochs, values, strict=True) if np.isfinite(v)]
    return [(name, float(value), step) for name, value, step in all_points if value is not None]
