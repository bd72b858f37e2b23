"""The loader that MLflow calls for a logged model. Logged models name this module, so it must not be moved."""

from typing import Any

import numpy as np

from mibench._api.model import load_model


class _Predictor:
    """Gives a saved model the interface of an MLflow pyfunc. Its `predict` returns class probabilities."""

    def __init__(self, path: str) -> None:
        # Loading any MLflow model runs the code that it names, so the caller has already trusted it.
        self.model = load_model(path, trust=True)

    def predict(self, model_input: np.ndarray, params: dict[str, Any] | None = None) -> np.ndarray:
        return self.model.predict_proba(model_input)


def _load_pyfunc(path: str) -> _Predictor:
    return _Predictor(path)
