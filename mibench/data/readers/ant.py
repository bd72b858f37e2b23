"""The reader of ANT Neuro's `.cnt` files."""

from pathlib import Path
from typing import Any

import numpy as np

from mibench.core.errors import import_extra
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.common.mne_objects import ANNOTATIONS
from mibench.data.readers.contents import (
    MICROVOLTS_PER,
    Contents,
    Flaw,
    Hints,
    Mark,
    event_name,
    set_aside_by_unit,
    unit_of,
)
from mibench.data.readers.guards import check_complete, check_shape


def is_ant(start: bytes) -> bool:
    return start.startswith((b"RIFF", b"RF64"))


def read(path: Path, hints: Hints) -> list[Contents]:
    """Read an ANT `.cnt` file with antio directly.

    MNE is not used because it also asks antio for the date of birth, and antio crashes on a file that has none.
    """
    antio = import_extra("antio", extra="formats", purpose="Reading ANT's .cnt")
    with path.open("rb") as file:
        start = file.read(12)
    # antio's C library also crashes on a truncated file.
    length = int.from_bytes(start[4:8] if start.startswith(b"RIFF") else start[4:12], "little")
    check_complete(path.name, length + 8, path.stat().st_size)
    cnt = antio.read_cnt(path)
    names, units, *_ = antio.parser.read_info(cnt)
    check_shape(path.name, (len(names), cnt.get_sample_count()), len(names))
    scales = np.array([MICROVOLTS_PER[unit_of(unit) or "uV"] for unit in units])
    contents = Contents(
        signals=antio.parser.read_data(cnt) * scales[:, None],
        sfreq=float(cnt.get_sample_frequency()),
        names=names,
        kinds=["other" if name.upper().startswith("BIP") else channel_kind(name) for name in names],
        unit="uV",
    )
    set_aside_by_unit(contents, units)
    add_triggers(contents, antio.parser.read_triggers(cnt))
    return [contents]


def add_triggers(contents: Contents, triggers: tuple[Any, ...]) -> None:
    """Add the events, pauses and disconnections in `triggers`, the result of antio's `read_triggers` (in samples)."""
    onsets, lengths, texts, _, disconnected = triggers
    rate = contents.sfreq
    marks = [Mark(at / rate, event_name(text), n / rate) for at, n, text in zip(onsets, lengths, texts, strict=True)]
    contents.events[ANNOTATIONS] = marks
    # The recording pauses while impedances are measured.
    pauses = [mark.onset for mark in marks if mark.name == "impedance"] + [at / rate for at in disconnected["stop"]]
    contents.flaws += [Flaw("seam", at, at, "pause") for at in pauses]
    for first in disconnected["start"]:
        last = min((at for at in disconnected["stop"] if at >= first), default=contents.signals.shape[-1])
        contents.flaws.append(Flaw("gap", first / rate, last / rate, "amplifier disconnected"))
