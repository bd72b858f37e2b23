"""Finding the signals and other variables of a MATLAB or NumPy file by their conventional names."""

import re

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.readers.arrays.class_arrays import ARRAYS, classes_of
from mibench.data.readers.contents import Hints, NotARecording, event_name

Variables = dict[str, np.ndarray]
SIGNAL_WORDS = "x|data|eeg|epochs|signals?|trials"
LABEL_WORDS = "y|labels?|classlabels?|targets?|events?(\\.type)?|markers?|triggers?|stim"
_MIN_SAMPLES = 16
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# These may be joined to the name of a split without a separator, as in `xtrain` and `posttest`.
_SPLIT_PREFIX = rf"({SIGNAL_WORDS}|raw|mi|pre|post|re)?"
_SESSION_WORDS = {
    "2": rf"{_SPLIT_PREFIX}(test|eval).*",
    "1": rf"{_SPLIT_PREFIX}(train.*|valid.*|val({SIGNAL_WORDS}|set)?)",
}


def session_of_split(name: str) -> str | None:
    """Return session "1" for a training or validation array, "2" for a test array, and otherwise None.

    The `cross_session` protocol then keeps the file's own split. Only the words of the name count, so `X_val` and
    `testData` are parts of a split, and `eeg_values` and `latest` are not.
    """
    # In `EEGtest`, the last capital does not start a word, so the name is also split at its separators alone.
    words = [*_WORD.findall(name), *re.findall("[A-Za-z]+", name)]
    for session, pattern in _SESSION_WORDS.items():
        if any(re.fullmatch(pattern, word.lower()) for word in words):
            return session
    return None


def describe_variables(variables: Variables) -> str:
    """List the variables with their shapes, for a message."""
    return listing(f"{name} {value.shape}" for name, value in variables.items()) or "nothing"


def find_variable(variables: Variables, words: str, signal_name: str = "") -> str | None:
    """Return the name of the first variable that matches the pattern `words`, or None.

    A name that is formed like `signal_name` is preferred: for the signals `X_test`, `y_test` is chosen over `y`.
    """
    parts = re.fullmatch(rf"(.*?)(?:{SIGNAL_WORDS})(.*)", signal_name, re.IGNORECASE)
    patterns = [f"{re.escape(parts[1])}({words}){re.escape(parts[2])}"] if parts else []
    for pattern in [*patterns, rf"(.*\.)?({words})"]:
        for name in variables:
            if name != signal_name and re.fullmatch(pattern, name, re.IGNORECASE):
                return name
    return None


def _named(variables: Variables, wanted: str, source: str) -> str:
    """Return the name of the variable that `dataset.signals` asks for, in any case, or of the one in that struct."""
    for name in variables:
        if name.casefold() == wanted.casefold():
            return name
    if len(inside := [name for name in variables if name.casefold().startswith(f"{wanted.casefold()}.")]) == 1:
        return inside[0]
    raise InputError(
        f"{source} has no variable '{wanted}'.{suggest(wanted, variables)} "
        f"Set dataset.signals to one of: {describe_variables(variables)}."
    )


def signal_variables(variables: Variables, hints: Hints, source: str) -> list[str]:
    """Return the names of the signal arrays.

    They are the wanted one, the only plausible one, a training and test split, or one for each class.
    """
    numeric = {
        name: value
        for name, value in variables.items()
        if value.dtype.kind in "iuf" and np.squeeze(value).ndim in (2, 3) and max(value.shape) >= _MIN_SAMPLES
    }
    if hints.signals is not None:
        return [_named(numeric, hints.signals, source)]
    largest = max((value.size for value in numeric.values()), default=0)
    names = [
        name for name in numeric if not re.fullmatch(rf"(.*[._])?({LABEL_WORDS}|times?)(_.*)?", name, re.IGNORECASE)
    ]
    names = [name for name in names if numeric[name].size * 50 >= largest]
    # Simulink and g.tec call their signals y.
    names = names or [name for name, value in numeric.items() if value.size == largest > 1000 and (value % 1 > 0).any()]
    if not names and (deep := [name for name, value in variables.items() if np.squeeze(value).ndim > 3]):
        raise NotARecording(
            f"{deep[0]} in {source} has the shape {variables[deep[0]].shape}, and signals have two or three axes. Save "
            "an array for each class and a file for each subject, or write a dataset.reader."
        )
    if not names:
        raise NotARecording(
            f"{source} holds no signals, only {describe_variables(variables)}. Give the file with the signals. "
            "The label files of BCI Competition IV go beside their GDF files, with dataset=bciiv2a or bciiv2b."
        )
    if len(names) == 1 or all(map(session_of_split, names)):
        return names
    conventional = [name for name in names if re.fullmatch(rf"(.*\.)?({SIGNAL_WORDS})", name, re.IGNORECASE)]
    if len(conventional) == 1 and (hints.events or "").lower() != ARRAYS:
        return conventional
    # An array that names no class could be another class, or the same trials again. Only the user can tell.
    classes = classes_of(names, hints)
    chosen = [name for name, label in classes.items() if hints.is_class and hints.is_class(label)]
    if len(classes) == len(names) or len({classes[name] for name in chosen}) > 1:
        return list(classes)
    raise InputError(
        f"{source} has several arrays that could be the signals. Set dataset.signals to one of: "
        f"{describe_variables({name: numeric[name] for name in names})}. If each holds one class, set "
        f"dataset.events={ARRAYS}, or name those that do in dataset.classes."
    )


def as_strings(value: np.ndarray) -> list[str]:
    return [event_name(item) for item in value.ravel()]
