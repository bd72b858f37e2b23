"""Several augmentations in a row, and the difference between those that add trials and those that change batches."""

from dataclasses import dataclass

from mibench.augmentation.base import Augmentation
from mibench.augmentation.subsample import Subsample
from mibench.core.components import Component, Section, locate
from mibench.core.errors import InputError


@dataclass(kw_only=True)
class Chain:
    """The augmentations in `members`. Those that add trials come first, and then those that change each batch."""

    members: list[Section]


CHAIN = f"{Chain.__module__}.{Chain.__name__}"
NO_AUGMENTATION = Component(f"{Augmentation.__module__}.{Augmentation.__name__}")


def chained(augmentation: Component) -> list[Component]:
    """Return the augmentation itself, or each one in its chain. None of them is imported."""
    if augmentation.target != CHAIN:
        return [augmentation]
    members = augmentation.build().members
    if not isinstance(members, list) or not members:
        raise InputError("augmentation.members must be a list, such as augmentation.members=[shift,mixup].")
    return [one for member in members for one in chained(Component.parse(member, "augmentation.members"))]


def split_by_kind(augmentation: Component) -> tuple[list[Component], list[Component]]:
    """Return the augmentations that add trials before training, and those that change each training batch."""
    of_trials, of_batches = [], []
    for one in chained(augmentation):
        if not hasattr(locate(one.target), "augment"):
            of_batches.append(one)
            continue
        if one.settings.get("subsample"):
            of_trials.append(Component(f"{Subsample.__module__}.{Subsample.__name__}"))
        of_trials.append(one.without("subsample"))
    return of_trials, of_batches
