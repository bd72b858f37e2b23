"""A run's folder as MLflow's flat parameters, metrics and tags."""

import json
import re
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

Point = tuple[str, float, int]  # name, value, step
SWEPT_TAG = "mibench.swept"
_LONGEST_VALUE, _LONGEST_TAG = 6000, 5000
_FOLDS_WITH_CURVES = 5
_NO_PARAMETERS = ("choices", "mlflow", "output_dir", *UNSTORED)


def parameters(config: Config) -> dict[str, str]:
    """Each group's choice and each setting. A nested pipeline stands as the name of its model."""
    members = {f"member{number}": member.choices.get("model") for number, member in enumerate(config.members, 1)}
    sections = as_section(replace(config, model=config.model.without("members").with_settings(**members)))
    settings = {key: value for key, value in sections.items() if value is not None and key not in _NO_PARAMETERS}
    flat = config.choices | dict(flattened(settings))
    return {_parameter_name(key): _text(value) for key, value in flat.items()}


def _parameter_name(key: str) -> str:
    return re.sub(r"[^\w.\- ]", "_", key.replace(TARGET, "class"))


def sweep_tags(swept: Sequence[str]) -> dict[str, str]:
    keys = json.dumps(list(map(_parameter_name, swept)))
    return {"mibench.kind": "sweep", "mlflow.source.name": "mibench", SWEPT_TAG: keys}


def _text(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value)
    return text if len(text) <= _LONGEST_VALUE else "see config.yaml"


def caveat_tags(caveats: Sequence[Caveat]) -> dict[str, str]:
    """`caveats` is short, for a column of the table of runs. The texts are in a tag each."""
    codes = ", ".join(dict.fromkeys(f"INVALID {one.code}" if one.is_invalid else one.code for one in caveats))
    found = {"leaky": str(any(one.is_invalid for one in caveats)).lower(), "caveats": codes or "none"}
    return found | {f"caveat.{one.code}": f"{one.severity}: {one.text}"[:_LONGEST_TAG] for one in caveats}


def tags(record: Record, findings: Sequence[str] = ()) -> dict[str, str]:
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
    """A sweep's score, under the names that its jobs' scores have."""
    return [(name, float(value), 0) for name, value in asdict(selected).items() if isinstance(value, int | float)]


def points(run: StoredRun) -> list[Point]:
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
    found = [(name, value, 0) for name, value in scalars.items()]
    found += [("by_fold/accuracy", fold.accuracy, int(number)) for number, fold in result.folds.items()]
    are_numbers = all(subject.isdecimal() and len(subject) < 10 for subject in result.subjects)
    for place, (subject, scores) in enumerate(result.subjects.items(), 1):
        found.append(("by_subject/accuracy", scores.accuracy, int(subject) if are_numbers else place))
    for fold, curves in list(run.history().items())[:_FOLDS_WITH_CURVES]:
        epochs = curves.pop("epoch")
        for name, values in curves.items():
            found += [(f"curves/{name}_fold{fold}", v, int(epoch)) for epoch, v in zip(epochs, values, strict=True)]
    return [(name, float(value), step) for name, value, step in found if value is not None]
