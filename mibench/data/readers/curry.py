"""The reader of Curry's files, continuous or epoched."""

import re
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError, import_extra
from mibench.data.readers.common.mne_objects import from_epochs, from_raw
from mibench.data.readers.contents import Contents, Hints

_ENDINGS = {".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"), ".dat": (".dap", ".rs3", ".cef", ".ceo")}
_COMPRESSED = "{2912E8D8-F5C8-4E25-A8E7-A1385967DA09}"


def companions(path: Path) -> list[Path]:
    return list(filter(Path.is_file, map(path.with_suffix, _ENDINGS[path.suffix.lower()])))


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    import_extra("curryreader", extra="formats", purpose="Reading Curry's files")
    headers = [part for part in companions(path) if part.suffix in (".dpa", ".dpo", ".dap")]
    if not headers:
        raise InputError(f"{path.name} has no header beside it. Copy its .dpa or .dpo file too.")
    # Curry 6 writes TRIGGER_OFFSET_USEC where later versions write TriggerOffsetUsec.
    lines = re.findall(r"(\w+)[ \t]*=[ \t]*(\S+)", headers[0].read_text("latin-1"))
    settings = {key.replace("_", "").lower(): value for key, value in reversed(lines)}
    if settings.get("dataguid") == _COMPRESSED:
        raise InputError(f"{path.name} is compressed, and only Curry can read that. Save it from Curry as raw floats.")
    if settings.get("datasamporder") == "CHAN":  # MNE would read it sample by sample all the same.
        raise InputError(f"{path.name} is stored channel by channel. Save it from Curry in the order of its samples.")
    instance = mne.io.read_raw_curry(path, verbose="error")
    if not isinstance(instance, mne.BaseEpochs):
        return [from_raw(instance, path.name, unit="uV")]
    # MNE starts every epoch at 0, and gives the epochs times as if they had been recorded back to back.
    contents = from_epochs(instance, path.name, unit="uV", onsets=[np.nan] * len(instance.events))
    contents.tmin = float(settings["triggeroffsetusec"]) / 1e6 if "triggeroffsetusec" in settings else None
    return [contents]
