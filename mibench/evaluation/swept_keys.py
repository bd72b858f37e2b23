"""Tells the swept keys that are chosen on validation data from those whose values are all to be reported."""

from collections.abc import Mapping

from mibench.core.sections import is_within

SEED = "seed"
# `row` is the key of a paper's table in `mibench reproduce`.
_REPORTED_KEYS = (SEED, "model", "model._target_", "model.name", "experiment", "preprocessing.channels", "row")
_REPORTED_SECTIONS = ("dataset", "protocol", "metrics", "mlflow")


def is_setting(key: str) -> bool:
    """Return whether a sweep over this key looks for the best value, as one over a learning rate does.

    A sweep over models, channels, datasets, protocols or seeds does not. Its result is the whole table.
    """
    return key not in _REPORTED_KEYS and not any(is_within(key, section) for section in _REPORTED_SECTIONS)


def without_seed(swept: Mapping[str, str]) -> dict[str, str]:
    return {key: value for key, value in swept.items() if key != SEED}
