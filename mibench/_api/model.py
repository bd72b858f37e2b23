"""Trained models."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec
import numpy as np

from mibench.core import progress
from mibench.data.trials import Trials
from mibench.deployment.calibrate import calibrate_model
from mibench.deployment.predict import predict_files
from mibench.deployment.saved import SavedModel, open_model
from mibench.deployment.stream.decoder import StreamDecoder, advice_on, warm_up
from mibench.deployment.stream.sliding import slide_files
from mibench.deployment.stream.trigger import DEFAULT_DWELL, DEFAULT_STEP, DEFAULT_THRESHOLD, DecisionSettings

if TYPE_CHECKING:
    import pandas as pd


class Stream:
    """One person's signal as it arrives. Get one from `Model.stream`."""

    def __init__(self, stream: StreamDecoder) -> None:
        self._stream = stream

    def push(self, chunk: np.ndarray) -> list[dict[str, Any]]:
        """The decisions that fall within the next (channels, samples), unfiltered and in microvolts; NaN is missing.

        Each has `time`, `probabilities` by class, `predicted`, `idle` and `command`.
        """
        return [vars(decision) for decision in self._stream.push(chunk)]

    def restart(self) -> None:
        """Say that the next chunk does not follow the last. What is known of the person is kept."""
        self._stream.restart(self._stream.sfreq, self._stream.ch_names)


class Model:
    """A trained decoder with its preprocessing. Get one from `mibench.train` or `mibench.load_model`."""

    def __init__(self, saved: SavedModel) -> None:
        self._saved, layout = saved, saved.manifest.input
        self.path, self.classes = saved.path, tuple(saved.manifest.classes)
        self.ch_names, self.sfreq, self.n_times = layout.ch_names, layout.sfreq, layout.n_times

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Probabilities (trials, classes) for trials (trials, channels, samples) in microvolts.

        The trials must be at `sfreq`, in the order of `ch_names`, and already filtered and cut as the
        model's `config.yaml` says. `predict` does all of that from a file. A running reference takes them for one
        person's, in order, and starts again at each call.
        """
        return self._saved.probabilities(self._trials(X))

    def network_input(self, X: np.ndarray) -> np.ndarray:
        """The input of the exported ONNX graph, for the trials of `predict_proba`: a row per window and view."""
        return self._saved.pipeline.decoder_inputs(self._trials(X)).X

    def _trials(self, X: np.ndarray) -> Trials:
        trials = self._saved.users_trials(X)
        if doubt := self._saved.poor_reference(len(trials)):
            warnings.warn(doubt, stacklevel=3)
        return trials

    def predict(
        self,
        *files: str | Path,
        overrides: Sequence[str] = (),
        sliding: bool = False,
        step: float = DEFAULT_STEP,
        threshold: float = DEFAULT_THRESHOLD,
        dwell: float = DEFAULT_DWELL,
        idle: str | None = None,
    ) -> pd.DataFrame:
        """The table that `mibench predict` writes. `overrides` are `dataset.*` keys for reading the files.

        With `sliding`, `attrs["cues"]` holds what the command reports on a cued recording.
        """
        if not sliding:
            return predict_files(self._saved, files, overrides).frame()
        settings = DecisionSettings(step=step, threshold=threshold, dwell=dwell, idle=idle)
        predictions, cues = slide_files(self._saved, files, overrides, settings)
        frame = predictions.frame()
        frame.attrs["cues"] = cues and vars(cues)
        return frame

    def stream(
        self,
        *,
        sfreq: float | None = None,
        ch_names: Sequence[str] | None = None,
        step: float = DEFAULT_STEP,
        threshold: float = DEFAULT_THRESHOLD,
        dwell: float = DEFAULT_DWELL,
        idle: str | None = None,
    ) -> Stream:
        """A decoder of chunks of any size, at the model's own rate and channels unless others are given."""
        settings = DecisionSettings(step=step, threshold=threshold, dwell=dwell, idle=idle)
        stream = StreamDecoder(
            self._saved,
            settings,
            self.sfreq if sfreq is None else sfreq,
            self.ch_names if ch_names is None else ch_names,
        )
        for line in advice_on(self._saved):
            progress.say(line)
        warm_up(self._saved, settings)
        return Stream(stream)

    def calibrate(
        self, *files: str | Path, overrides: Sequence[str] = (), output_dir: str | Path | None = None
    ) -> Model:
        """A new model, fitted to one person as `mibench calibrate` does."""
        return Model(calibrate_model(self._saved, files, overrides, Path(output_dir) if output_dir else None))

    @property
    def calibration(self) -> dict[str, Any] | None:
        """What its latest calibration used and scored, as in `model.json`."""
        return next(map(msgspec.to_builtins, reversed(self._saved.manifest.calibrations)), None)

    def __repr__(self) -> str:
        return f"Model({self._saved.manifest.name!r}, classes={self.classes}, path={str(self.path)!r})"


def load_model(path: str | Path, *, trust: bool = False) -> Model:
    """Open a model's folder, or its `models:/...` URI in MLflow.

    A model that names classes from outside mibench runs them, so it needs `trust=True`.
    """
    return Model(open_model(path, trust=trust))
