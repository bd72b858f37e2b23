"""A run's folder as MLflow's flat parameters, metrics and tags."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from mibench.core.components import TARGET, Section
from mibench.evaluation.record import Run, read_history

Point = tuple[str, float, int]  # name, value, step
_LONGEST_VALUE = 6000
_FOLDS_WITH_CURVES = 5


def _flatten(tree: Section, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, dict) and key != "classes":
            yield from _flatten(value, f"{prefix}{key}.")
        elif key == "members":
            for number, member in enumerate(value, 1):
                yield f"{prefix}member{number}", member.get("choices", {}).get("model")
        else:
            yield f"{prefix}{key}", value


def parameters(config: Section) -> dict[str, str]:
    settings = {
        key: value for key, value in config.items() if key not in ("choices", "mlflow", "output_dir", "ignored")
    }
    flat = config["choices"] | dict(_flatten({key: value for key, value in settings.items() if value is not None}))
    texts = {key: value if isinstance(value, str) else json.dumps(value) for key, value in flat.items()}
    return {
        re.sub(r"[^\w.\- ]", "_", key.replace(TARGET, "class")): text
        if len(text) <= _LONGEST_VALUE
        else "see config.yaml"
        for key, text in texts.items()
    }


def tags(result: dict[str, Any]) -> dict[str, str]:
    return {
        "mlflow.source.name": "mibench",
        "mlflow.note.content": "\n".join(f"    {line}" for line in [*result["warnings"], result["command"]])[:5000],
        "mibench.format_version": str(result["format_version"]),
        "leaky": str(result["leaky"]).lower(),
        "uses_unlabelled_test_signal": str(result["uses_unlabelled_test_signal"]).lower(),
        "simulated": str(result["data"]["simulated"]).lower(),
    }


def points(run: Run) -> list[Point]:
    result = run.result
    scalars = result["metrics"] | {name: result[name] for name in ("chance", "n_trials", "n_parameters", "seconds")}
    scalars |= {f"validation_{name}": result["validation"][name] for name in ("accuracy", "auc", "kappa")}
    scalars |= {
        f"window_{name}": value
        for name, value in result.get("window_metrics", {}).items()
        if name in ("accuracy", "mse")
    }
    scalars |= {f"published_{name}": value for name, value in result["published"].items()}
    details = [fold["details"] for fold in result["folds"].values()]
    for name, value in details[0].items():
        if isinstance(value, int | float):
            scalars[f"fit/{name}"] = np.mean([fold[name] for fold in details if name in fold])
    found = [(name, value, 0) for name, value in scalars.items()]
    found += [("by_fold/accuracy", fold["accuracy"], int(number)) for number, fold in result["folds"].items()]
    are_numbers = all(subject.isdecimal() and len(subject) < 10 for subject in result["subjects"])
    for place, (subject, scores) in enumerate(result["subjects"].items(), 1):
        found.append(("by_subject/accuracy", scores["accuracy"], int(subject) if are_numbers else place))
    for fold, curves in list(read_history(run).items())[:_FOLDS_WITH_CURVES]:
        epochs = curves.pop("epoch")
        for name, values in curves.items():
            found += [(f"curves/{name}_fold{fold}", v, int(epoch)) for epoch, v in zip(epochs, values, strict=True)]
    return [(name, float(value), step) for name, value, step in found if value is not None]
