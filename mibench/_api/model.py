"""Trained models."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mibench.deployment.predicting import DEFAULT_STEP, predict_files
from mibench.deployment.saved import SavedModel, open_model

if TYPE_CHECKING:
    import pandas as pd


class Model:
    """A trained decoder with its preprocessing. Get one from `mibench.train` or `mibench.load_model`."""

    def __init__(self, saved: SavedModel) -> None:
        self._saved, layout = saved, saved.manifest.input
        self.path, self.classes = saved.path, tuple(saved.manifest.classes)
        self.ch_names, self.sfreq, self.n_times = layout.ch_names, layout.sfreq, layout.n_times

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Probabilities (trials, classes) for trials (trials, channels, samples) in microvolts.

        The trials must be at `sfreq`, in the order of `ch_names`, and already filtered and cut as the
        model's `config.yaml` says. `predict` does all of that from a file.
        """
        return self._saved.probabilities(self._saved.users_trials(X))

    def network_input(self, X: np.ndarray) -> np.ndarray:
        """The input of the exported ONNX graph, for the trials of `predict_proba`: a row per window and view."""
        return self._saved.pipeline.decoder_inputs(self._saved.users_trials(X)).X

    def predict(
        self, *files: str | Path, overrides: Sequence[str] = (), sliding: bool = False, step: float = DEFAULT_STEP
    ) -> pd.DataFrame:
        """The table that `mibench predict` writes. `overrides` are `dataset.*` keys for reading the files."""
        return predict_files(self._saved, files, overrides, step if sliding else None).frame()

    def __repr__(self) -> str:
        return f"Model({self._saved.manifest.name!r}, classes={self.classes}, path={str(self.path)!r})"


def load_model(path: str | Path, *, trust: bool = False) -> Model:
    """Open a model's folder, or its `models:/...` URI in MLflow.

    A model that names classes from outside mibench runs them, so it needs `trust=True`.
    """
    return Model(open_model(path, trust=trust))
