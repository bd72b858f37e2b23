"""The built-in signal steps that remove eye movements from a recording: EOG regression and ICA."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mibench.core.errors import InputError, listing
from mibench.core.ranges import Fraction, Positive, Seed, Several
from mibench.data.electrodes.names import pick_channels
from mibench.preprocessing.eyes import forehead_channels, frontal_pair


def _of_kind(instance: Any, kind: str) -> list[str]:
    kinds = zip(instance.ch_names, instance.get_channel_types(), strict=True)
    return [name for name, its_kind in kinds if its_kind == kind and name not in instance.info["bads"]]


def _check_is_voltage(instance: Any) -> None:
    if _of_kind(instance, "csd"):
        raise InputError("it takes voltages, and gets a current source density. Put it before the Laplacian")


@dataclass(kw_only=True)
class EogRegression:
    """MNE's `EOGRegression`, fitted on each recording. EEG `channels` can stand in for EOG, and are then removed."""

    channels: Sequence[str] | None = None

    def __call__(self, instance: Any) -> Any:
        from mne.preprocessing import EOGRegression

        _check_is_voltage(instance)
        eog, names = _of_kind(instance, "eog"), instance.ch_names
        if self.channels is not None:
            eog = [
                names[row] for row in pick_channels(self.channels, names, key="its channels", source="The recording")
            ]
        if not eog:
            raise InputError(
                "the recording has no EOG channel. Name electrodes beside the eyes in its place, as in "
                "preprocessing.signal.eog_regression.channels=[Fp1,Fp2,F7,F8], or use preprocessing.signal=ica_eyes"
            )
        stand_ins = [name for name in _of_kind(instance, "eeg") if name in eog]
        eeg = [name for name in _of_kind(instance, "eeg") if name not in eog]
        instance.set_eeg_reference([])  # This changes nothing. MNE asks that the reference be declared final.
        regression = EOGRegression(picks=eeg, picks_artifact=eog).fit(instance)
        return regression.apply(instance, copy=False).drop_channels(stand_ins)


@dataclass(kw_only=True)
class RemoveEyeComponents:
    """MNE's `ICA`, fitted on each recording, without the components that correlate with the eyes' signals.

    Those signals are the EOG channels. Without any, they are the mean of Fp1, Fp2 and Fpz for blinks, and the
    difference of the outermost frontal pair, such as F7 and F8, for looking left and right.
    """

    n_components: Several = 20
    method: Literal["fastica", "infomax"] = "fastica"
    l_freq: Positive = 1.0
    threshold: Fraction = 0.5
    random_state: Seed = 0

    def __call__(self, instance: Any) -> Any:
        import mne

        _check_is_voltage(instance)
        eeg = _of_kind(instance, "eeg")
        # Slow drifts spoil the fit, so it is made on a filtered copy. An IIR filter also suits short epochs.
        for_fit = _with_eye_signals(instance.copy()).filter(self.l_freq, None, picks=["eeg", "eog"], method="iir")
        samples = np.moveaxis(for_fit.get_data(eeg), -2, 0).reshape(len(eeg), -1)
        rank = np.linalg.matrix_rank(np.cov(samples), rtol=1e-9, hermitian=True) if len(eeg) > 1 else 1
        if rank < 2:
            raise InputError("it needs at least two independent EEG channels")
        ica = mne.preprocessing.ICA(
            min(self.n_components, int(rank)), method=self.method, random_state=self.random_state
        )
        ica.fit(for_fit, picks=eeg)
        ica.exclude = ica.find_bads_eog(for_fit, measure="correlation", threshold=self.threshold)[0]
        if not ica.exclude:
            warnings.warn("no component follows the eyes closely enough, so none was removed.", stacklevel=1)
        return ica.apply(instance)


def _with_eye_signals(instance: Any) -> Any:
    """Add EOG channels that are made from frontal electrodes, if there are no real ones."""
    import mne

    if _of_kind(instance, "eog"):
        return instance
    eeg, made = _of_kind(instance, "eeg"), {}
    if forehead := forehead_channels(eeg):
        made["vertical EOG"] = instance.get_data(forehead).mean(axis=-2)
    if pair := frontal_pair(eeg):
        made["horizontal EOG"] = instance.get_data(pair[:1])[..., 0, :] - instance.get_data(pair[1:])[..., 0, :]
    if not made:
        raise InputError(
            f"it finds the eyes by EOG channels, by Fp1, Fp2 or Fpz, or by a pair such as F7 and F8, and gets only "
            f"{listing(eeg)}. To keep a few channels of its result, set preprocessing.channels, not dataset.channels"
        )
    signals, info = np.stack(list(made.values()), axis=-2), mne.create_info(list(made), instance.info["sfreq"], "eog")
    if signals.ndim == 2:
        added = mne.io.RawArray(signals, info, instance.first_samp)
    else:
        added = mne.EpochsArray(signals, info, instance.events, instance.tmin, baseline=None)
    return instance.add_channels([added], force_update_info=True)
