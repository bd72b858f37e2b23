"""Finds variables by their usual names, and the signals among them."""

import re

import numpy as np

from mibench.core.errors import InputError, listing, suggest
from mibench.data.readers.contents import NotARecording, event_name

Variables = dict[str, np.ndarray]
SIGNAL_WORDS = "x|data|eeg|epochs|signals?|trials"
LABEL_WORDS = "y|labels?|classlabels?|targets?|events?(\\.type)?|markers?|triggers?|stim"
SUBJECT_WORDS = "persons?|subjects?|subject_?ids?|participants?|groups"
_FEWEST_SAMPLES = 16


def session_of_part(name: str) -> str | None:
    """Session 1 for a training part and 2 for a test part, so that `cross_session` keeps the split."""
    if re.search("test|eval", name, re.IGNORECASE):
        return "2"
    return "1" if re.search("train|val", name, re.IGNORECASE) else None


def describe(variables: Variables) -> str:
    return listing(f"{name} {value.shape}" for name, value in variables.items()) or "nothing"


def find(variables: Variables, words: str, partner: str = "") -> str | None:
    """The variable named by one of `words`. For the signals `X_test`, `y_test` goes before `y`."""
    parts = re.fullmatch(rf"(.*?)(?:{SIGNAL_WORDS})(.*)", partner, re.IGNORECASE)
    forms = [f"{re.escape(parts[1])}({words}){re.escape(parts[2])}"] if parts else []
    for form in [*forms, rf"(.*\.)?({words})"]:
        for name in variables:
            if name != partner and re.fullmatch(form, name, re.IGNORECASE):
                return name
    return None


def _named(variables: Variables, wanted: str, key: str, source: str) -> str:
    for name in variables:
        if name.casefold() == wanted.casefold():
            return name
    raise InputError(
        f"{source} has no variable '{wanted}'.{suggest(wanted, variables)} Set {key} to one of: {describe(variables)}."
    )


def signal_names(variables: Variables, wanted: str | None, source: str) -> list[str]:
    numeric = {
        name: value
        for name, value in variables.items()
        if value.dtype.kind in "iuf" and np.squeeze(value).ndim in (2, 3) and max(value.shape) >= _FEWEST_SAMPLES
    }
    if wanted is not None:
        return [_named(numeric, wanted, "dataset.signals", source)]
    largest = max((value.size for value in numeric.values()), default=0)
    names = [
        name for name in numeric if not re.fullmatch(rf"(.*[._])?({LABEL_WORDS}|times?)(_.*)?", name, re.IGNORECASE)
    ]
    names = [name for name in names if numeric[name].size * 50 >= largest]
    # Simulink and g.tec call their signals y.
    names = names or [name for name, value in numeric.items() if value.size == largest > 1000 and (value % 1 > 0).any()]
    if not names:
        raise NotARecording(
            f"{source} holds no signals, only {describe(variables)}. Give the file with the signals. "
            "The label files of BCI Competition IV go beside their GDF files, with dataset=bciiv2a or bciiv2b."
        )
    if len(names) > 1 and not all(map(session_of_part, names)):
        usual = [name for name in names if re.fullmatch(rf"(.*\.)?({SIGNAL_WORDS})", name, re.IGNORECASE)]
        if len(usual) != 1:
            options = describe({name: numeric[name] for name in names})
            raise InputError(
                f"{source} has several arrays that could be the signals. Set dataset.signals to one of: {options}."
            )
        return usual
    return names


def texts(value: np.ndarray) -> list[str]:
    return [event_name(item) for item in value.ravel()]
