"""Orders the values of a sweep's keys for its plot."""

import math
from collections.abc import Sequence

from mibench.evaluation.result import has_few_subjects
from mibench.reporting.seeds import Setting

Values = dict[str, list[str]]  # The values of each swept key, in the order in which they are drawn.


def as_numbers(values: Sequence[str]) -> list[float] | None:
    """Return the values as numbers, or None unless all are finite numbers."""
    try:
        numbers = [float(value) for value in values]
    except ValueError:
        return None
    return numbers if all(map(math.isfinite, numbers)) else None


def swept_values(settings: Sequence[Setting]) -> Values:
    """Return the values of the keys that vary, starting with the key that has the most. Numbers are sorted."""
    found = {key: list(dict.fromkeys(one.swept[key] for one in settings)) for key in settings[0].swept}
    keys = sorted(found, key=lambda key: -len(found[key]))
    varying = [key for key in keys if len(found[key]) > 1] or keys[:1]
    return {key: sorted(found[key], key=float) if as_numbers(found[key]) else found[key] for key in varying}


def has_interval(setting: Setting) -> bool:
    return not has_few_subjects(setting.results[0].n_subjects)
