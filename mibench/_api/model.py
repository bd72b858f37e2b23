"""The public interface of a trained model: prediction, streaming and calibration."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mibench._api.arguments import Overrides, flatten_overrides
from mibench.config.overrides import command_line
from mibench.core import progress, shell
from mibench.core.errors import InputError
from mibench.core.records import as_content
from mibench.core.stored_code import stored_code_in_use, use_stored_code
from mibench.core.threads import limited_threads
from mibench.data.trials import Trials
from mibench.deployment.calibrate import calibrate_model
from mibench.deployment.predict import predict_files, trained_on_warning
from mibench.deployment.stream.decoder import StreamDecoder, streaming_advice, warm_up
from mibench.deployment.stream.sliding import predict_sliding
from mibench.deployment.stream.trigger import DEFAULT_DWELL, DEFAULT_STEP, DEFAULT_THRESHOLD, DecisionSettings
from mibench.runs.model_code import use_code_of_model
from mibench.runs.saved_model import SavedModel, open_model

if TYPE_CHECKING:
    import pandas as pd


class _SharedDict(dict[str, Any]):
    """A dictionary for a DataFrame's `attrs`, which pandas would otherwise copy in every operation, and slowly."""

    def __deepcopy__(self, memo: object) -> _SharedDict:
        return self

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return dict, (dict(self),)


class Stream:
    """An online decoder for one person's continuous signal. Get one from `Model.stream`."""

    def __init__(self, stream: StreamDecoder) -> None:
        self._stream = stream

    def push(self, chunk: np.ndarray) -> list[dict[str, Any]]:
        """Add the next chunk of signal, and return the decisions whose windows end within it.

        `chunk` is (channels, samples), unfiltered and in microvolts. NaN marks a missing sample. Each decision has
        `time`, `probabilities` by class, `predicted`, `idle` and `command`.
        """
        return [vars(decision) for decision in self._stream.push(chunk)]

    def restart(self) -> None:
        """Restart the filters after a break in the signal. The person's alignment reference is kept."""
        self._stream.restart(self._stream.sfreq, self._stream.ch_names)


class Model:
    """A trained decoder with its preprocessing. Get one from `mibench.train` or `mibench.load_model`."""

    _stored_code: Path | None = None

    def __init__(self, saved: SavedModel) -> None:
        self._saved, trial_format = saved, saved.manifest.input
        self._stored_code = stored_code_in_use()
        self.path, self.classes = saved.path, tuple(saved.manifest.classes)
        self.ch_names, self.sfreq, self.n_times = trial_format.ch_names, trial_format.sfreq, trial_format.n_times

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        """Return the probabilities (trials, classes) for trials (trials, channels, samples) in microvolts.

        The trials must be at `sfreq`, in the order of `ch_names`, and already filtered and epoched as the model's
        `config.yaml` says. `predict` does all of that from a file. A model with running alignment treats the trials as
        one person's, in the order of recording, and does not carry its reference over from one call to the next.
        """
        return self._saved.probabilities(self._trials(X))

    @property
    def module(self) -> Any:
        """The trained torch module, in evaluation mode, or the fitted scikit-learn estimator.

        It is the object that this model predicts with, and takes `network_input(X, standardised=True)`.
        """
        if (fitted := self._saved.pipeline.decoder.fitted_object()) is None:
            raise InputError(
                f"{self._saved.manifest.name} is a built-in classical model or an ensemble, so it has no single torch "
                "module or scikit-learn estimator. Model.transform gives its features."
            )
        return fitted

    def transform(self, X: np.ndarray) -> np.ndarray:
        """Return the features (trials, features) that the last stage classifies. `X` is as in `predict_proba`."""
        with limited_threads(1):
            return self._saved.pipeline.learned_features(self._trials(X))

    def network_input(self, X: np.ndarray, *, standardised: bool = False) -> np.ndarray:
        """Return the input of the exported ONNX graph for trials like those that `predict_proba` takes.

        A trial gives several consecutive rows if the model cuts it into windows or subsamples it. With `standardised`,
        each channel is also scaled as in training, which the graph does itself and `module` does not.
        """
        pipeline = self._saved.pipeline
        inputs = pipeline.decoder_inputs(self._trials(X)).X
        return pipeline.decoder.standardise(inputs) if standardised else inputs

    def _use_own_modules(self) -> None:
        """Bring back the modules that this model was opened with. Another model's may have the same names."""
        use_stored_code(self._stored_code)

    def _trials(self, X: np.ndarray) -> Trials:
        self._use_own_modules()
        trials = self._saved.trials_from_user_array(X)
        for warning in filter(None, (self._saved.few_trials_warning(len(trials)), self._saved.signal_steps_notice)):
            warnings.warn(warning, stacklevel=3)
        return trials

    def predict(
        self,
        *files: str | Path,
        overrides: Overrides = (),
        sliding: bool = False,
        step: float = DEFAULT_STEP,
        threshold: float = DEFAULT_THRESHOLD,
        dwell: float = DEFAULT_DWELL,
        idle: str | None = None,
    ) -> pd.DataFrame:
        """Predict from recordings, and return the table that `mibench predict` writes.

        `overrides` are `dataset.*` keys for reading the files. `attrs["score"]` holds the score of the labelled cues
        that the model was not trained on, with the keys of a run's `result.json`, or None. With `sliding`,
        `attrs["cues"]` holds the further scores that the command reports for a recording with cues.
        """
        self._use_own_modules()
        overrides = flatten_overrides([overrides])
        command, attrs = command_line("predict", [str(self.path), *map(str, files), *overrides]), {}
        if sliding:
            settings = DecisionSettings(step=step, threshold=threshold, dwell=dwell, idle=idle)
            command += f" {shell.line(settings.flags())}"
            predictions, score, cues = predict_sliding(self._saved, files, overrides, settings, command)
            attrs["cues"] = cues and vars(cues)
        else:
            predictions, score = predict_files(self._saved, files, overrides, command)
        if warning := trained_on_warning(predictions):
            progress.say(warning)
        frame = predictions.frame()
        frame.attrs = attrs | {"score": score and _SharedDict(as_content(score.result))}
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
        """Return an online decoder that takes chunks of any size.

        It expects the sampling rate and channels of the training, unless `sfreq` or `ch_names` give others.
        """
        self._use_own_modules()
        settings = DecisionSettings(step=step, threshold=threshold, dwell=dwell, idle=idle)
        stream = StreamDecoder(
            self._saved,
            settings,
            self.sfreq if sfreq is None else sfreq,
            self._saved.recorded_channels if ch_names is None else ch_names,
        )
        for line in streaming_advice(self._saved):
            progress.say(line)
        warm_up(self._saved, settings)
        return Stream(stream)

    def calibrate(self, *files: str | Path, overrides: Overrides = (), output_dir: str | Path | None = None) -> Model:
        """Return a new model that is adapted to the person in `files`, as `mibench calibrate` does."""
        self._use_own_modules()
        overrides = flatten_overrides([overrides])
        return Model(calibrate_model(self._saved, files, overrides, Path(output_dir) if output_dir else None))

    @property
    def calibration(self) -> dict[str, Any] | None:
        """The files and scores of the latest calibration, as in `model.json`. None if the model is not calibrated."""
        return next(map(as_content, reversed(self._saved.manifest.calibrations)), None)

    def __repr__(self) -> str:
        return f"Model({self._saved.manifest.name!r}, classes={self.classes}, path={str(self.path)!r})"


def load_model(path: str | Path, *, trust: bool = False) -> Model:
    """Open a model from its folder, or from its `models:/...` URI in MLflow.

    If the model names classes from outside mibench, loading it runs their code, so that needs `trust=True`. If their
    modules cannot be imported, those that are stored with the model are used.
    """
    if trust:
        use_code_of_model(path)
    return Model(open_model(path, trust=trust))
