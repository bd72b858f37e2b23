"""What the functions that take overrides share."""

from collections.abc import Sequence

from mibench.core.errors import InputError

Overrides = str | Sequence[str]
_OWN_DATA = "dataset=recordings"


def flattened(overrides: Sequence[Overrides]) -> list[str]:
    texts = [text for item in overrides for text in ([item] if isinstance(item, str) else item)]
    if others := [text for text in texts if not isinstance(text, str)]:
        raise InputError(
            f"An override is text, such as 'model=csp_lda', and not of type {type(others[0]).__name__}. "
            "Signals go in data=."
        )
    return texts


def on_own_data(texts: Sequence[str]) -> list[str]:
    """The overrides with the dataset whose keys apply to signals in memory."""
    if other := next((text for text in texts if text.startswith("dataset=") and text != _OWN_DATA), None):
        raise InputError(f"The signals that are given take the place of a dataset. Leave out {other}.")
    return [_OWN_DATA, *(text for text in texts if text != _OWN_DATA)]
