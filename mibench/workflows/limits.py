"""The allowed range of each built-in setting, checked before any data is read."""

from __future__ import annotations

import copy
import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from mibench.core.components import TARGET, Section, is_builtin
from mibench.core.errors import InputError, check_choice, suggest
from mibench.preprocessing.recipe import Recipe
from mibench.workflows import catalog


@dataclass(frozen=True)
class _Rule:
    description: str
    holds: Callable[[Any], bool]

    def or_null(self) -> _Rule:
        return _Rule(f"{self.description}, or null", lambda value: value is None or self.holds(value))

    def or_word(self, word: str) -> _Rule:
        return _Rule(f"{self.description}, or {word}", lambda value: value == word or self.holds(value))


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _whole(low: int, high: int = 1_000_000) -> _Rule:
    return _Rule(f"a whole number from {low} to {high:,}", lambda v: type(v) is int and low <= v <= high)


_NUMBER = _Rule("a number", _is_number)
_POSITIVE = _Rule("a number above 0", lambda v: _is_number(v) and v > 0)
_NOT_NEGATIVE = _Rule("a number from 0", lambda v: _is_number(v) and v >= 0)
_SHARE = _Rule("a number from 0 to 1", lambda v: _is_number(v) and 0 <= v <= 1)
_RATE = _Rule("a number from 0 to below 1", lambda v: _is_number(v) and 0 <= v < 1)
_FRACTION = _Rule("a number between 0 and 1", lambda v: _is_number(v) and 0 < v < 1)
_FLAG = _Rule("true or false", lambda v: isinstance(v, bool))
_TEXT = _Rule("a name", lambda v: isinstance(v, str) and bool(v))
_WIDTH = _whole(1, 20_000)
_STRENGTHS = _Rule(
    "a number above 0, or a list of them",
    lambda v: _POSITIVE.holds(v) or (isinstance(v, list) and bool(v) and all(map(_POSITIVE.holds, v))),
)


def _each(names: str, rule: _Rule) -> dict[str, _Rule]:
    return dict.fromkeys(names.split(), rule)


_RULES: dict[str, dict[str, _Rule]] = {
    "": {"seed": _whole(0, 2**32 - 1), "threads": _whole(1, 1024), "jobs": _whole(1, 4096).or_word("auto")},
    "mlflow": {"enabled": _FLAG, "experiment": _TEXT.or_null()},
    "simulated": _each("effect anticipation", _SHARE)
    | _each("gaze muscle", _NOT_NEGATIVE)
    | {"sessions": _whole(1, 100), "trials": _whole(4, 5000), "seed": _whole(0, 2**32 - 1), "sfreq": _POSITIVE},
    "dataset": {"executed": _FLAG, "task": _TEXT, "url": _TEXT},
    "preprocessing": _each("sfreq notch l_freq h_freq window stride", _POSITIVE.or_null())
    | _each("tmin tmax", _NUMBER.or_null())
    | _each("causal standardise ica balance", _FLAG)
    | {"order": _whole(1, 16), "pca": _whole(1).or_null()},
    "augmentation": _each("segments copies steps critic_steps trials_per_class batch_size", _whole(1))
    | {"noise": _NOT_NEGATIVE, "subsample": _FLAG, "lr": _POSITIVE},
    "model": _each("neurons fc1 convnet_fc1 head_batch_size", _WIDTH)
    | _each("fc2 convnet_fc2", _WIDTH.or_null())
    | {"dropout": _RATE, "ridge": _POSITIVE.or_null(), "head_lr": _POSITIVE, "C": _STRENGTHS, "attention": _FLAG}
    | {"inner_folds": _whole(2), "shrinkage": _SHARE.or_word("auto").or_null()},
    "model.features": _each("n_filters n_features order", _whole(1))
    | _each("fmin fmax resolution width decay personal_decay whitening_shrinkage", _POSITIVE)
    | {"segment": _POSITIVE.or_null(), "log": _FLAG, "samples": _FLAG, "mirror": _FLAG},
    "optimizer": _each("lr eps damping", _POSITIVE) | _each("momentum alpha", _RATE) | {"weight_decay": _NOT_NEGATIVE},
    "trainer": _each("max_epochs batch_size step_epochs", _whole(1))
    | {"patience": _whole(1).or_null(), "step_factor": _SHARE, "channel_dropout": _RATE, "refit": _FLAG},
    "protocol": {"folds": _whole(2), "validation": _FRACTION, "test_fraction": _FRACTION.or_null()}
    | _each("split_windows pooled", _FLAG),
}
_OPTIONS = {
    "engine": ("local", "ray"),
    "trainer.schedule": ("step", "cosine", "constant"),
    "trainer.accelerator": ("auto", "cpu", "cuda", "mps"),
}


def _section(config: Section, path: str) -> Any:
    node: Any = config
    for part in filter(None, path.split(".")):
        node = node.get(part) if isinstance(node, dict) else None
    return node


@functools.cache
def _defaults() -> Section:
    """Every key outside the groups, and every key of `preprocessing`, with its default."""
    primary = yaml.safe_load((catalog.conf_dir() / "config.yaml").read_bytes())
    del primary["defaults"]
    groups = dict.fromkeys(("dataset", "augmentation", "model", "optimizer", "protocol", "choices"))
    return primary | groups | {"preprocessing": vars(Recipe())}


def check(config: Section) -> None:
    """Raise InputError for a value out of range, or a key that nothing would read."""
    for path in ("", "trainer", "mlflow", "preprocessing"):
        section, known = _section(config, path), _section(_defaults(), path)
        if isinstance(section, dict):
            _fill_and_check_keys(section, known, f"{path}." if path else "")
        elif section is not None or path != "trainer":
            raise InputError(f"{path} is a section. Set one of its keys, as in {path}.{next(iter(known))}=...")
    for group in ("dataset", "augmentation", "model", "protocol"):
        if not isinstance(config[group], dict) or not isinstance(config[group].get(TARGET), str):
            raise InputError(f"The {group} section needs a _target_ that names its class.")
    for path, rules in _RULES.items():
        is_simulated = config["dataset"][TARGET].endswith(".Simulated")
        path = "dataset" if path == "simulated" and is_simulated else path
        section = _section(config, path)
        if isinstance(section, dict) and (path == "optimizer" or is_builtin(section.get(TARGET, "mibench."))):
            for key, rule in rules.items():
                if key in section and not rule.holds(section[key]):
                    name = f"{path}.{key}".lstrip(".")
                    problem = f"is the text '{section[key]}'" if isinstance(section[key], str) else "is out of range"
                    raise InputError(f"{name}={section[key]} {problem}. It must be {rule.description}.")
    for key, options in _OPTIONS.items():
        if (value := _section(config, key)) is not None:
            check_choice(key, value, options)
    Recipe(**config["preprocessing"])


def _fill_and_check_keys(section: Section, known: Section, prefix: str) -> None:
    """Keys that a user's file or an older run leaves out take their defaults."""
    for key in section.keys() - known.keys() - {"ignored"}:
        raise InputError(f"There is no setting '{prefix}{key}'.{suggest(key, known)}")
    section |= {key: copy.deepcopy(value) for key, value in known.items() if key not in section}
