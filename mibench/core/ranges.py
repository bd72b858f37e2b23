"""Annotations that declare a setting's range beside the setting, as in `neurons: Width` or `fc2: Width | None`.

`bool` and `Literal[...]` count as ranges too. Any other annotation leaves the value unchecked.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from mibench.core.errors import InputError, check_choice


@dataclass(frozen=True)
class Range:
    """The values that a setting allows: a description for error messages, and a function that tests a value."""

    description: str
    holds: Callable[[Any], bool]


def is_number(value: Any) -> bool:
    """Return whether `value` is a finite number. True and False do not count."""
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def whole(low: int, high: int = 1_000_000) -> Range:
    """Return the range of the integers from `low` to `high`, inclusive."""
    return Range(f"a whole number from {low} to {high:,}", lambda v: type(v) is int and low <= v <= high)


def _list_of(item: Range, description: str) -> Range:
    return Range(description, lambda v: isinstance(v, list) and bool(v) and all(map(item.holds, v)))


_POSITIVE = Range("a number above 0", lambda v: is_number(v) and v > 0)
_FLAG = Range("true or false", lambda v: isinstance(v, bool))

Count = Annotated[int, whole(1)]
Counts = Annotated[Sequence[int], _list_of(whole(1), "a list of whole numbers from 1")]
Several = Annotated[int, whole(2)]
Width = Annotated[int, whole(1, 20_000)]  # The number of units in a dense layer.
Seed = Annotated[int, whole(0, 2**32 - 1)]
Number = Annotated[float, Range("a number", is_number)]
Positive = Annotated[float, _POSITIVE]
Positives = Annotated[list[float], _list_of(_POSITIVE, "a list of them")]
NotNegative = Annotated[float, Range("a number from 0", lambda v: is_number(v) and v >= 0)]
Share = Annotated[float, Range("a number from 0 to 1", lambda v: is_number(v) and 0 <= v <= 1)]
Rate = Annotated[float, Range("a number from 0 to below 1", lambda v: is_number(v) and 0 <= v < 1)]
Fraction = Annotated[float, Range("a number between 0 and 1", lambda v: is_number(v) and 0 < v < 1)]
Name = Annotated[str, Range("a name (in quotes if it looks like a number)", lambda v: isinstance(v, str) and bool(v))]


def alternatives(annotation: Any) -> tuple[Any, ...]:
    """Return the members of a union. Any other annotation is returned as the only member."""
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def check_value(key: str, value: Any, annotation: Any) -> None:
    """Raise InputError unless `value` lies in the range that `annotation` declares."""
    kinds = alternatives(annotation)
    ranges = [_FLAG if kind is bool else get_args(kind)[1] for kind in kinds if _is_range(kind)]
    words = [word for kind in kinds if get_origin(kind) is Literal for word in get_args(kind)]
    if not (ranges or words) or value in words or any(one.holds(value) for one in ranges):
        return
    if NoneType in kinds:
        if value is None:
            return
        words.append("null")
    if not ranges:
        return check_choice(key, value, words)
    problem = f"is the text '{value}'" if isinstance(value, str) else "is out of range"
    allowed = ", or ".join([*(one.description for one in ranges), *words])
    raise InputError(f"{key}={value} {problem}. It must be {allowed}.")


def _is_range(kind: Any) -> bool:
    return kind is bool or get_origin(kind) is Annotated
