"""The default of `trainer.refit` for a final model, which `mibench train` and `mibench.estimator` share."""

import re
from collections.abc import Sequence
from dataclasses import replace

from mibench.config.overrides import keys_set_by
from mibench.config.schema import Config

_REFIT_OFF = re.compile(r"\brefit\W+false", re.IGNORECASE)  # It matches `trainer={refit:false}` too.


def with_default_refit(config: Config, overrides: Sequence[str]) -> Config:
    """Turn `trainer.refit` on for every network, unless one of `overrides` sets it for the whole model.

    That also replaces an ensemble member's own `trainer.refit=false`, which is then reported as ignored.
    """
    members = _members_without_refit(config)
    if "trainer.refit" not in keys_set_by(overrides):
        ignored = [
            f"trainer.refit=false of member {number} is ignored: a final model refits every network by default. "
            "Set trainer.refit for the whole ensemble too, and each member keeps its own value."
            for number in members
        ]
        return replace(config.with_refit(), ignored=(*config.ignored, *ignored))
    if members and (typed := config.typed.get("trainer.refit")):
        # The ensemble's override has kept the members' values, so it has an effect even if each member sets its own.
        return replace(config, ignored=tuple(line for line in config.ignored if not line.startswith(f"{typed} is ")))
    return config


def _members_without_refit(config: Config) -> list[int]:
    """Return the numbers, from 1, of the members that train a network and whose own overrides turn refitting off."""
    return [
        number
        for number, member in enumerate(config.members, 1)
        if any(one.training for one in member.pipelines())
        and any(key.startswith(f"member{number}.") and _REFIT_OFF.search(text) for key, text in config.typed.items())
    ]
