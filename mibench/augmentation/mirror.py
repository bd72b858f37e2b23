"""Augmentation by mirroring the head from left to right."""

from dataclasses import dataclass

from mibench.augmentation.base import Augmentation, Augmented
from mibench.core.errors import InputError
from mibench.data.electrodes.positions import mirror_orders
from mibench.data.trials import Trials


@dataclass(kw_only=True)
class Mirror(Augmentation):
    """Adds a copy of each trial with the hemispheres exchanged, and with left and right exchanged in its label."""

    def augment(self, train: Trials, seed: int) -> Augmented:
        orders = mirror_orders(train.ch_names, train.classes)
        if orders is None:
            raise InputError(
                "augmentation=mirror needs classes named for left and right, and 10-10 channels that each have their "
                "opposite, with no PCA or ICA. Rename dataset.classes, choose dataset.channels, or leave it out."
            )
        channels, classes = orders
        mirrored = train.with_signals(train.apply(lambda x: x[:, channels])).with_labels(classes[train.y])
        return Augmented(train.join(mirrored))
