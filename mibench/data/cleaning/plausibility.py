"""One check of what any reader returns: its axes, its rate and its channels must be those of EEG.

What a reader has guessed is refused if it fails, with the keys that settle it. What the file or the user states is
believed, with a note.
"""

from collections.abc import Sequence

from mibench.core.errors import InputError, listing
from mibench.data.paths.patterns import plain_override
from mibench.data.readers.arrays.axes import AXES, why_not_eeg
from mibench.data.readers.contents import Contents
from mibench.data.readers.tables.timestamps import COMMON_RATES
from mibench.data.recording import Doubt

_RARER_RATES = (50, 60, 64, 80, 120, 150, 240, 400, 800, 1600, 2400, 2500, 4000, 4096, 4800, 5000, 8000)
_RATE_TOLERANCE = 0.02
_LOWEST_RATE = 32  # Hz. A lower rate cannot even show the mu rhythm and the low beta band.
_OWN_READER = "For a layout of your own, write a dataset.reader."


def check_plausible(contents: Contents, source: str, used_hints: Sequence[str], thrown_out: Sequence[str]) -> None:
    """Raise `InputError` or add a note. `thrown_out` are the channels that were taken as not EEG for their signals."""
    _check_axes(contents, source, takes_axes="axes" in used_hints)
    _check_rate(contents, source)
    kept = [contents.names[row] for row in contents.eeg_rows]
    if len(thrown_out) > len(kept):
        raise InputError(
            f"{len(thrown_out)} of the {len(thrown_out) + len(kept)} channels of {source} do not look like EEG "
            f"({listing(thrown_out, 6)}), so it may be misread. If the others are its EEG, set "
            f"{plain_override('channels', kept)}. That key can name any of its channels. {_OWN_READER}"
        )


def _check_axes(contents: Contents, source: str, *, takes_axes: bool) -> None:
    if not contents.signals.size or not (why := why_not_eeg(contents.signals)):
        return
    roles = AXES[-contents.signals.ndim :]
    shape = ", ".join(f"{count} {role}" for count, role in zip(contents.signals.shape, roles, strict=True))
    if "axes" not in contents.guesses:
        contents.notes.append(f"it is read as it is laid out, though {why}.")
        return
    fix = (
        f"Give the order in which its axes are stored, such as {plain_override('axes', roles)}."
        if takes_axes
        else "A table needs a row for each sample and a column for each channel, so transpose it."
    )
    raise InputError(f"Read as {shape}, {source} does not look like EEG: {why}. {fix} {_OWN_READER}")


def _check_rate(contents: Contents, source: str) -> None:
    rate = contents.sfreq
    is_unknown = all(abs(rate / known - 1) > _RATE_TOLERANCE for known in (*COMMON_RATES, *_RARER_RATES))
    fix = "Set dataset.sfreq to the amplifier's rate, in Hz."
    if contents.is_rate_measured and is_unknown:
        text = f"give {rate:.4g} Hz, which is not the rate of any usual amplifier."
        # Evenly spaced times were computed from a rate, which resampling may have set to any value.
        if not contents.has_exact_times or rate < _LOWEST_RATE:
            raise InputError(f"The timestamps of {source} {text} Samples may have been lost all along. {fix}")
        if not any(doubt.code == "doubtful_rate" for doubt in contents.doubts):
            contents.doubts.append(Doubt("doubtful_rate", f"its timestamps {text} dataset.sfreq sets the rate."))
    elif rate < _LOWEST_RATE and "rate" in contents.guesses:
        raise InputError(f"A variable of {source} gives a rate of {rate:g} Hz, which is too low for EEG. {fix}")
    elif rate < _LOWEST_RATE:
        contents.notes.append(f"its rate of {rate:g} Hz is too low for the rhythms of motor imagery.")
