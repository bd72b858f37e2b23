"""A scikit-learn splitter as a protocol. It chooses the test trials, and mibench adds the validation split."""

import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mibench.config.part_sections import PROTOCOL_KEYS, ignores_groups
from mibench.core.components import Component, locate, naming_failures
from mibench.core.errors import InputError
from mibench.core.ranges import Fraction, check_value
from mibench.data.paths.ids import ROLES
from mibench.data.trials import Trials
from mibench.evaluation.judge.splits import held_out_unit
from mibench.evaluation.limits import Limits, limit_keys_of
from mibench.evaluation.protocols import Fold, Protocol, Sides
from mibench.training.sizes import sizes_of

# If the test sets are of these units, validation holds out the first of these columns that has several values.
_VALIDATION_UNITS = {"subject": ("subject",), "session": ("session", "run"), "run": ("run",)}


def build_protocol(component: Component) -> Protocol:
    """Return the protocol that the `protocol` section describes, without the limits on its training side."""
    component = component.without(*limit_keys_of(component))
    found, settings = locate(component.target), component.settings
    if isinstance(found, type) and issubclass(found, Protocol):
        return component.build()
    own = {key: settings[key] for key in PROTOCOL_KEYS if key in settings}
    splitter = component.without(*(key for key in own if not component.accepts(key)))
    is_factory = not isinstance(found, type) and not splitter.takes_data({})
    if is_factory and isinstance(built := splitter.build(), Protocol):
        return built
    return Splitter(component=splitter, **own)


def folds_of(component: Component, trials: Trials, seed: int) -> list[Fold]:
    """Return the folds that the `protocol` section describes."""
    protocol = build_protocol(component)
    return Limits.of(component).apply(protocol, trials, protocol.split(trials, seed), seed)


@dataclass(kw_only=True)
class Splitter(Protocol):
    """Splits by `split(X, y, groups)` of any scikit-learn splitter. `X` is a table of ids, and holds no signal."""

    component: Component
    groups: str | None = None
    _sides: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list, init=False)
    _test_unit: str | None = field(default=None, init=False)

    def __post_init__(self) -> None:
        check_value("protocol.validation", self.validation, Fraction)
        check_value("protocol.split_windows", self.split_windows, bool)
        if self.groups not in (None, *ROLES):
            raise InputError(f"protocol.groups={self.groups} is not known. Choose subject, session or run.")

    def whole_units(self) -> tuple[str, ...]:
        return _VALIDATION_UNITS.get(str(self._test_unit or self.groups), ())

    def sides(self, trials: Trials, rng: np.random.Generator) -> Sides:
        return iter(self._sides)

    def split(self, trials: Trials, seed: int) -> list[Fold]:
        self._sides = self._run_splitter(trials, seed)
        # The unit is read from the folds, because a splitter may use its groups for anything, or have none.
        units = {held_out_unit(trials, *sides) for sides in self._sides}
        self._test_unit = max(units, key=[*ROLES, "block", "trial"].index)
        return super().split(trials, seed)

    def _run_splitter(self, trials: Trials, seed: int) -> list[tuple[np.ndarray, np.ndarray]]:
        import pandas as pd

        name, splitter = self.component.class_name, self.component.with_sizes(sizes_of(trials)).build()
        if not callable(getattr(splitter, "split", None)):
            raise InputError(f"protocol._target_ {self.component.target} has no method split(X, y, groups).")
        if getattr(splitter, "random_state", 0) is None and getattr(splitter, "shuffle", True):
            splitter.random_state = seed
        np.random.seed(seed)  # A splitter may draw from NumPy's global generator.
        ids = pd.DataFrame({column: getattr(trials, column) for column in (*ROLES, "trial")})
        may_need_groups = not (self.groups or ignores_groups(self.component))
        advice = "If it needs groups, set protocol.groups to subject, session or run." if may_need_groups else ""
        # scikit-learn warns of unused groups, which `config.unused` reports in its own words.
        with naming_failures(f"The protocol's {name} failed", advice), warnings.catch_warnings(action="ignore"):
            pairs = splitter.split(ids, trials.y.copy(), self._group_of_each(trials))
            sides = [(_rows(train, len(trials)), _rows(test, len(trials))) for train, test in pairs]
        if not sides:
            raise InputError(f"The protocol's {name} gave no fold. Its split method must yield (train, test) rows.")
        return sides

    def _group_of_each(self, trials: Trials) -> np.ndarray | None:
        """Return names such as "3/1" for session 1 of subject 3, which is another session than that of subject 4."""
        if self.groups is None:
            return None
        if self.groups == "subject":
            return trials.person.copy()
        columns = (getattr(trials, column) for column in ROLES[: ROLES.index(self.groups) + 1])
        return np.array(["/".join(ids) for ids in zip(*columns, strict=True)])


def _rows(given: Any, count: int) -> np.ndarray:
    """Return one side of a fold as sorted row numbers. The splitter may give those or a mask."""
    rows = np.asarray(given)
    if rows.dtype == bool and rows.shape == (count,):
        return np.flatnonzero(rows)
    if rows.ndim != 1 or (len(rows) and (rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() >= count)):
        raise InputError(f"each side of a fold must be row numbers from 0 to {count - 1}")
    if len(np.unique(rows)) < len(rows):
        raise InputError("one side of a fold names a trial twice, which could put it in both training and validation")
    return np.sort(rows).astype(int)
