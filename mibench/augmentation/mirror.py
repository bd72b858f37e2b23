"""Each trial again with the hemispheres exchanged, and left and right exchanged in its label."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.data.scalp import mirror_name, position
from mibench.data.trials import Trials


def mirror_orders(trials: Trials) -> tuple[np.ndarray, np.ndarray] | None:
    """The mirrored order of channels and of classes, or None where names do not establish them."""

    def opposite(name: str) -> str:
        return re.sub("left|right", lambda side: "right" if side[0] == "left" else "left", name)

    classes = [name.lower() for name in trials.classes]
    channels = [mirror_name(name) for name in trials.ch_names]
    has_sides = [opposite(name) for name in classes] != classes
    if not has_sides or {opposite(name) for name in classes} != set(classes):
        return None
    if set(channels) != set(trials.ch_names) or not all(map(position, trials.ch_names)):
        return None
    return np.array([trials.ch_names.index(name) for name in channels]), np.array(
        [classes.index(opposite(name)) for name in classes]
    )


@dataclass(kw_only=True)
class Mirror(Augmentation):
    """Needs a symmetric 10-10 montage and classes named left and right. Reports `mirrored=0` otherwise."""

    def augment(self, train: Trials, seed: int) -> Augmented:
        orders = mirror_orders(train)
        if orders is None:
            return Augmented(train, {"mirrored": 0})
        channels, classes = orders
        mirrored = train.with_signals(train.apply(lambda x: x[:, channels])).with_labels(classes[train.y])
        return Augmented(train.join(mirrored), {"mirrored": len(train)})
