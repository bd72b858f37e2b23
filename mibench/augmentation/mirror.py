"""Each trial again with the hemispheres exchanged, and left and right exchanged in its label."""

from __future__ import annotations

from dataclasses import dataclass

from mibench.augmentation.base import Augmentation, Augmented
from mibench.data.scalp import mirror_orders
from mibench.data.trials import Trials


@dataclass(kw_only=True)
class Mirror(Augmentation):
    """Needs a symmetric 10-10 montage and classes named left and right. Reports `mirrored=0` otherwise."""

    def augment(self, train: Trials, seed: int) -> Augmented:
        orders = mirror_orders(train.ch_names, train.classes)
        if orders is None:
            return Augmented(train, {"mirrored": 0})
        channels, classes = orders
        mirrored = train.with_signals(train.apply(lambda x: x[:, channels])).with_labels(classes[train.y])
        return Augmented(train.join(mirrored), {"mirrored": len(train)})
