"""The signatures of the trials that a saved model was trained on, by which a copy of its recordings is recognised."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from mibench.core import archive
from mibench.data import signatures
from mibench.data.copies import Signatures, is_copy_of
from mibench.preprocessing.epoching import TrialFormat

SIGNATURES = "signatures.npz"


@dataclass(frozen=True)
class TrainedTrials:
    """What a model remembers of its trials. Signatures can be compared only if they are of the same `kind`."""

    kind: str | None = None
    known: Signatures | None = None
    is_complete: bool = False  # Whether every trial that has shaped the weights is among them.

    @classmethod
    def of(cls, found: Signatures, channels: Sequence[str], trial_format: TrialFormat) -> Self:
        """`channels` are those that the model takes from a recording."""
        return cls(signatures.kind_of(channels, trial_format.n_times / trial_format.sfreq), found, is_complete=True)

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Open a model's file. Without it, as for a model of an earlier release, nothing is known."""
        try:
            stored = archive.load(folder / SIGNATURES)
            bits, numbers = stored["bits"], stored["recording"]
            is_sound = bits.dtype == np.uint8 and bits.ndim == 3 and numbers.shape == bits.shape[:1]
            return cls(stored["kind"], Signatures(bits, numbers), stored["is_complete"]) if is_sound else cls()
        except (OSError, archive.DamagedArchive, KeyError, TypeError, AttributeError):
            return cls()

    def write(self, folder: Path) -> None:
        if self.known:
            arrays = vars(self.known.shortened())
            archive.save(folder / SIGNATURES, {"kind": self.kind, "is_complete": self.is_complete, **arrays})

    def joined(self, earlier: Self) -> Self:
        """Add the trials of the model that this one started from."""
        if not (self.known and earlier.known and self.kind == earlier.kind):
            return type(self)(self.kind, self.known)
        known = Signatures.concatenate([self.known.shortened(), earlier.known])
        return type(self)(self.kind, known, self.is_complete and earlier.is_complete)

    def recognises(self, new: Self) -> np.ndarray:
        """Return for each trial of `new` whether its recording is one that the model was trained on."""
        assert new.known is not None
        if self.known and self.kind == new.kind:
            return is_copy_of(new.known, self.known)
        return np.zeros(len(new.known.bits), dtype=bool)
