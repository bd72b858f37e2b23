"""The reader of EDF, EDF+ and BDF files."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind, distinct_names
from mibench.data.readers.common.mixed_rates import to_rate_of_eeg
from mibench.data.readers.common.mne_objects import ANNOTATIONS, apply_header_units, from_raw
from mibench.data.readers.contents import Contents, Hints, Mark, NotARecording, event_name
from mibench.data.readers.events.biosemi import decode_status, status_flaws
from mibench.data.readers.guards import check_complete, check_end, check_file_size, check_shape, reading
from mibench.data.readers.tables.time_grid import move_to_grid
from mibench.data.readers.tables.timestamps import Timing, onsets_on_grid
from mibench.data.recording import Event, Recording

_ANNOTATION_LABELS = ("EDF Annotations", "BDF Annotations")
_ANNOTATION_LIST = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)\x14\x00")
_LONGEST_PAUSE_SECONDS = 10


@dataclass(frozen=True)
class _Header:
    is_bdf: bool
    is_discontinuous: bool
    n_records: int  # the number of complete data records in the file
    claimed_bytes: int
    record_seconds: float
    labels: list[str]
    units: list[str]
    ranges: np.ndarray  # (4, signals): physical min, physical max, digital min, digital max
    samples: list[int]  # each signal's number of samples in a data record

    @property
    def sample_bytes(self) -> int:
        return 3 if self.is_bdf else 2


def read_edf(path: Path) -> Recording:
    """Return a file's signals and annotations as they are stored, without repairs, class labels or trigger channels."""
    with reading(path, "EDF"):
        contents = _read_plain(path) or read(path, Hints())[0]
    rows = [row for row, kind in enumerate(contents.kinds) if kind != "trigger"]
    return Recording(
        signals=contents.signals[rows] if "trigger" in contents.kinds else contents.signals,
        sfreq=contents.sfreq,
        ch_names=tuple(distinct_names([contents.names[row] for row in rows])),
        events=tuple(Event(mark.onset, mark.name) for mark in contents.events[ANNOTATIONS]),
        source=path.name,
        notes=tuple(contents.notes),
    )


def _read_plain(path: Path) -> Contents | None:
    """Read a simple EDF file without MNE, in a third of MNE's time. Return None for any other file.

    A simple file is complete and continuous, and holds only EEG in µV at one sampling rate, as PhysioNet's files do.
    On 20 of their subjects, this saves a fifth of the time of `mibench inspect`, and 5% of `run model=csp_lda`.
    """
    header = _read_header(path)
    n_channels = len(header.labels) - sum(label in _ANNOTATION_LABELS for label in header.labels)
    names, per_record = header.labels[:n_channels], header.samples[0]
    physical_min, physical_max, digital_min, digital_max = header.ranges[:, :n_channels, None]
    if (
        header.is_bdf
        or header.is_discontinuous
        or header.record_seconds <= 0
        or header.claimed_bytes != path.stat().st_size
        or set(zip(header.samples, header.units, map(channel_kind, names), strict=False)) != {(per_record, "uV", "eeg")}
        or len(set(names) - set(_ANNOTATION_LABELS)) < n_channels
        or not ((physical_min < physical_max) & (digital_min < digital_max)).all()
    ):
        return None
    records = np.fromfile(path, "<i2", offset=256 * (len(header.labels) + 1)).reshape(header.n_records, -1)
    digital = (
        records[:, : n_channels * per_record].reshape(-1, n_channels, per_record).swapaxes(0, 1).reshape(n_channels, -1)
    )
    gain = (physical_max - physical_min) / (digital_max - digital_min)
    signals = digital * gain
    signals += physical_min - digital_min * gain
    rate = per_record / header.record_seconds
    contents = Contents(signals=signals, sfreq=rate, names=names, kinds=["eeg"] * n_channels, unit="uV")
    contents.events[ANNOTATIONS] = _read_annotations(path, header)[0]
    return contents


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    header = _read_header(path)
    notes = check_end(path.name, header.claimed_bytes, path.stat().st_size, hints)
    signal_indices = [index for index, label in enumerate(header.labels) if label not in _ANNOTATION_LABELS]
    if not signal_indices:
        raise NotARecording(f"{path.name} holds annotations and no signals. Give the file with the signals.")
    most_per_record = max(header.samples[index] for index in signal_indices)
    # MNE truncates the values of a stim channel to integers, so a code stored as 0.9999 would be lost. But it upsamples
    # only stim channels without ringing. So only the slower trigger channels are declared as stim channels.
    slow_triggers = [
        header.labels[index]
        for index in signal_indices
        if channel_kind(header.labels[index]) == "trigger" and header.samples[index] != most_per_record
    ]
    check_shape(path.name, (len(signal_indices), most_per_record, header.n_records))
    open_raw = mne.io.read_raw_bdf if header.is_bdf else mne.io.read_raw_edf
    with path.open("rb") as file:
        is_misnamed = path.suffix.lower() != (".bdf" if header.is_bdf else ".edf")
        raw = open_raw(
            file if is_misnamed else path,
            stim_channel=slow_triggers or None,
            encoding="latin1",
            preload=is_misnamed,
            verbose="error",
        )
    marks, record_starts = _read_annotations(path, header)
    contents = from_raw(raw, path.name, unit=None, marks=[])
    apply_header_units(contents, raw, [header.units[index] for index in signal_indices])
    contents.notes += notes
    for row, index in enumerate(signal_indices):
        if header.is_bdf and header.labels[index].lower() == "status":
            _read_status(contents, row, header.ranges[:, index])
        elif contents.kinds[row] == "trigger":
            contents.signals[row] = np.round(contents.signals[row])
    per_record = to_rate_of_eeg(contents, [header.samples[index] for index in signal_indices])
    if timing := _timing_with_pauses(header, record_starts, per_record):
        move_to_grid(contents, timing)
        onsets = onsets_on_grid(np.array([mark.onset for mark in marks]), timing.clock, contents.sfreq)
        marks = [mark._replace(onset=at) for mark, at in zip(marks, onsets.tolist(), strict=True)]
    contents.events[ANNOTATIONS] = marks
    return [contents]


def _read_header(path: Path) -> _Header:
    check_file_size(path)
    size = path.stat().st_size
    with path.open("rb") as file:
        fixed_header = file.read(256)
        if fixed_header[:1] not in (b"0", b"\xff"):
            raise InputError(f"{path.name} does not start as an EDF or BDF file does. Copy or export it again.")
        check_complete(path.name, 256, size)
        n_signals = int(_parse_number(fixed_header[252:256]))
        check_shape(path.name, (), n_signals)
        check_complete(path.name, 256 * (n_signals + 1), size)
        labels, _, units, *ranges, _, samples = (
            [file.read(width) for _ in range(n_signals)] for width in (16, 80, 8, 8, 8, 8, 8, 80, 8)
        )
    is_bdf, per_record = fixed_header[0] == 255, [int(_parse_number(text)) for text in samples]
    record_bytes = sum(per_record) * (3 if is_bdf else 2)
    # A recorder that was not stopped properly leaves -1 as the number of records.
    claimed_records = max(1, int(_parse_number(fixed_header[236:244])))
    check_shape(path.name, (claimed_records, sum(per_record)))
    check_complete(path.name, 256 * (n_signals + 1) + record_bytes, size)
    return _Header(
        is_bdf=is_bdf,
        is_discontinuous=fixed_header[195:197] == b"+D",
        n_records=(size - 256 * (n_signals + 1)) // record_bytes,
        claimed_bytes=256 * (n_signals + 1) + claimed_records * record_bytes,
        record_seconds=_parse_number(fixed_header[244:252]),
        labels=[label.strip().decode("latin-1") for label in labels],
        # \x83\xca is µ in Shift JIS.
        units=[_decode_text(unit.replace(b"\x83\xca", b"u")).strip("\0 ") for unit in units],
        ranges=np.array([[_parse_number(text) for text in row] for row in ranges]),
        samples=per_record,
    )


def _parse_number(text: bytes) -> float:
    return float(text.split(b"\0")[0].replace(b",", b"."))


def _decode_text(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _read_annotations(path: Path, header: _Header) -> tuple[list[Mark], list[float]]:
    """Return the annotations and the start time of each data record, in seconds from the first record.

    They are parsed here because MNE drops the start times, and any annotation after the end of the signals.
    """
    edges = np.cumsum([0, *header.samples]) * header.sample_bytes
    records = np.memmap(path, np.uint8, "r", 256 * (len(header.labels) + 1), (header.n_records, int(edges[-1])))
    annotation_signals = [index for index, label in enumerate(header.labels) if label in _ANNOTATION_LABELS]
    marks, starts = [], []
    for index in annotation_signals:
        for record in np.asarray(records[:, edges[index] : edges[index + 1]]):
            for position, (onset, duration, texts) in enumerate(_ANNOTATION_LIST.findall(record.tobytes() + b"\0")):
                names = _decode_text(texts).split("\x14")
                if position == 0 and index == annotation_signals[0] and not names[0]:
                    starts.append(float(onset))
                marks += [Mark(float(onset), event_name(name), float(duration or 0)) for name in names if name.strip()]
    origin = starts[0] if starts else 0.0
    return sorted(mark._replace(onset=mark.onset - origin) for mark in marks), [start - origin for start in starts]


def _timing_with_pauses(header: _Header, starts: list[float], per_record: int) -> Timing | None:
    """Return the positions of an EDF+D file's samples on a regular time grid, or None if the file has no pauses."""
    if not header.is_discontinuous or len(starts) != header.n_records:
        return None
    rate = per_record / header.record_seconds
    pauses = np.round((np.diff(starts) - header.record_seconds) * rate)
    pauses = np.clip(pauses, 0, _LONGEST_PAUSE_SECONDS * rate).astype(np.int64)
    if not pauses.any():
        return None
    positions = np.arange(len(starts) * per_record) + np.repeat(np.r_[0, np.cumsum(pauses)], per_record)
    check_shape("The EDF+D file", (len(header.labels), positions[-1]))
    times = (np.array(starts)[:, None] + np.arange(per_record) / rate).ravel()
    return Timing(rate, positions, np.interp(np.arange(positions[-1] + 1), positions, times))


def _read_status(contents: Contents, row: int, ranges: np.ndarray) -> None:
    """Reduce BioSemi's status channel to its trigger codes, in place, and add the flaws that its other bits show."""
    values = contents.signals[row]
    if np.abs(values - np.round(values)).max() > 0.01:  # The header has scaled this channel like the EEG.
        physical_min, physical_max, digital_min, digital_max = ranges
        values = (values - physical_min) / (physical_max - physical_min) * (digital_max - digital_min) + digital_min
    contents.flaws += status_flaws(values, contents.sfreq)
    contents.signals[row] = decode_status(values)
