"""EDF and BDF."""

from __future__ import annotations

import warnings
from pathlib import Path

from mibench.core.errors import InputError
from mibench.data.channels import canonical_name
from mibench.data.recording import Event, Recording


def read_edf(path: Path) -> Recording:
    import mne

    try:
        with path.open("rb") as file:
            head = file.read(256)
            count = int(head[252:256])
            file.seek(256 + 216 * count)
            samples = sum(int(file.read(8)) for _ in range(count))
        is_bdf = head[0] == 255
        claimed = 256 * (count + 1) + int(head[236:244]) * samples * (3 if is_bdf else 2)
    except (OSError, ValueError) as error:
        raise InputError(f"{path.name} has no readable EDF header. Copy or export it again.") from error
    if claimed > path.stat().st_size:
        raise InputError(f"{path.name} is truncated. Copy or download it again.")
    with warnings.catch_warnings(action="ignore"):
        raw = (mne.io.read_raw_bdf if is_bdf else mne.io.read_raw_edf)(path, preload=True, verbose="error")
    marks = raw.annotations
    return Recording(
        signals=raw.get_data() * 1e6,
        sfreq=raw.info["sfreq"],
        ch_names=tuple(map(canonical_name, raw.ch_names)),
        events=tuple(Event(float(at), str(name)) for at, name in zip(marks.onset, marks.description, strict=True)),
        source=path.name,
    )
