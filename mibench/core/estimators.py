"""Seeds, fits and stores a user's scikit-learn estimator, be it a classifier or a transformer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from mibench.core.components import Component, is_builtin
from mibench.core.errors import InputError


def seeded(estimator: Any, seed: int) -> Any:
    """Set each `random_state` that is None, and seed NumPy's global generator, from which some estimators draw."""
    settings = estimator.get_params() if hasattr(estimator, "get_params") else {}
    for name, value in settings.items():
        if name.endswith("random_state") and value is None:
            estimator.set_params(**{name: seed})
    np.random.seed(seed)
    return estimator


def fit_to_trials_or_vectors(fit: Callable[[bool], object]) -> bool:
    """Call `fit(flat)` with False, and with True if the estimator refuses three dimensions. Return the one it took."""
    try:
        fit(False)
    except ValueError as first_error:
        try:
            fit(True)
        except ValueError as error:
            raise error from first_error
        return True
    return False


def to_array(estimator: Any) -> np.ndarray:
    """Return a fitted estimator as bytes in the format of skops, which is not a pickle."""
    import skops.io

    return np.frombuffer(skops.io.dumps(estimator), dtype=np.uint8)


def from_array(stored: np.ndarray, component: Component) -> Any:
    """Return the estimator that `to_array` stored. `component` is the section of the configuration that names it."""
    import skops.io

    # Loading an estimator can run code. `load_model` asks for trust only if the target is from outside mibench, so a
    # built-in target must not load one.
    if is_builtin(component.target):
        raise InputError("The model's config.yaml names no decoder or step for its state. Copy its folder again.")
    data = stored.tobytes()
    return skops.io.loads(data, trusted=skops.io.get_untrusted_types(data=data))
