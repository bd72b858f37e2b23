"""Checks and completes the overrides that are passed to the public functions."""

from collections.abc import Sequence

from mibench.core.errors import InputError

Overrides = str | Sequence[str]
_RECORDINGS_DATASET = "dataset=recordings"


def flatten_overrides(overrides: Sequence[Overrides]) -> list[str]:
    """Return overrides that were given singly or in lists as one list of strings."""
    texts = [text for item in overrides for text in ([item] if isinstance(item, str) else item)]
    if others := [text for text in texts if not isinstance(text, str)]:
        raise InputError(
            f"An override is text, such as 'model=csp_lda', and not of type {type(others[0]).__name__}. "
            "Signals go in data=."
        )
    return texts


def with_recordings_dataset(texts: Sequence[str]) -> list[str]:
    """Return the overrides with `dataset=recordings` in front, since its keys also apply to signals in memory."""
    if other := next((text for text in texts if text.startswith("dataset=") and text != _RECORDINGS_DATASET), None):
        raise InputError(f"The signals that are given take the place of a dataset. Leave out {other}.")
    return [_RECORDINGS_DATASET, *(text for text in texts if text != _RECORDINGS_DATASET)]
