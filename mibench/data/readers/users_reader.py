"""`dataset.reader`: a user's function from a path to an MNE `Raw` or `Epochs`, as one more file format."""

from functools import partial
from pathlib import Path
from typing import Any

from mibench.core.components import Component
from mibench.core.errors import InputError, describe
from mibench.data.readers.common.ids import split_by_ids
from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.formats import Format
from mibench.data.readers.python_objects import from_mne, is_mne


def reader_component(setting: Any) -> Component:
    """Return the reader that the key names: a function, or a section with a `_target_` and its further arguments."""
    if not isinstance(setting, str | dict):
        raise InputError(f"dataset.reader={setting} must name a function, as in dataset.reader=module.function.")
    return Component(setting) if isinstance(setting, str) else Component.parse(setting, "dataset.reader")


def users_format(setting: Any) -> Format:
    reader = reader_component(setting)
    return Format("what dataset.reader returns", (), partial(_read, reader), has_final_events=True)


def _read(reader: Component, path: Path, hints: Hints) -> list[Contents]:
    import mne

    function = reader.as_function({})
    try:
        with mne.use_log_level("error"):
            instance = function(path)
    except MemoryError:
        raise
    except Exception as error:
        raise InputError(
            f"dataset.reader={reader.target} cannot read {path.name} ({describe(error)[:200]}). "
            "If that is not a recording, choose the files with dataset.pattern."
        ) from error
    if not is_mne(instance):
        raise InputError(
            f"dataset.reader={reader.target} returned {type(instance).__name__} for {path.name}. "
            "It must return an MNE Raw or Epochs, in volts."
        )
    return split_by_ids(*from_mne(instance, path.name), path.name)
