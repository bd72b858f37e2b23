"""The surface Laplacian, as a step for `preprocessing.signal`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.core.ranges import Positive, Rate

_FEWEST_ELECTRODES = 4


@dataclass(kw_only=True)
class SurfaceLaplacian:
    """MNE's current source density, from spherical splines. The result is in mV/m²."""

    lambda2: Rate = 1e-5
    stiffness: Positive = 4

    def __call__(self, instance: Any) -> Any:
        from mne.preprocessing import compute_current_source_density

        eeg = [
            one for one, kind in zip(instance.info["chs"], instance.get_channel_types(), strict=True) if kind == "eeg"
        ]
        if unplaced := [one["ch_name"] for one in eeg if not np.nan_to_num(one["loc"][:3]).any()]:
            raise InputError(
                f"the position of {listing(unplaced)} is not known. Give the 10-05 names with dataset.channel_names, "
                "leave these out with dataset.channels, or call set_montage in an earlier step"
            )
        if len(eeg) < _FEWEST_ELECTRODES:
            raise InputError(
                f"it needs at least {_FEWEST_ELECTRODES} electrodes, and gets {len(eeg)}. To keep a few channels of "
                "its result, set preprocessing.channels in place of dataset.channels"
            )
        if instance.info["bads"]:
            instance.interpolate_bads()
        return compute_current_source_density(instance, lambda2=self.lambda2, stiffness=self.stiffness, copy=False)
