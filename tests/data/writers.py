"""One synthetic recording, and functions that write it in several formats without using mibench's code."""

import struct
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import lfilter

CLASSES = ["left_hand", "right_hand"]
CODES = {"left_hand": 769, "right_hand": 770}
BY_CODE = {name: [code] for name, code in CODES.items()}
NAMES = ("Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2")


@dataclass(frozen=True)
class Sample:
    signals: np.ndarray  # µV
    cues: list  # (sample, class)
    names: tuple = NAMES
    sfreq: float = 250.0

    def but(self, **changes):
        return replace(self, **changes)

    @property
    def trials(self):
        return np.stack([self.signals[:, at : at + round(4 * self.sfreq)] for at, _ in self.cues])

    @property
    def labels(self):
        return [label for _, label in self.cues]

    @property
    def times(self):
        return np.arange(self.signals.shape[1]) / self.sfreq

    def codes(self, hold=1):
        values = np.zeros(self.signals.shape[1])
        for at, label in self.cues:
            values[at : at + hold] = CODES[label]
        return values


def make_sample(seed=0, n_trials=4, sfreq=250.0, names=NAMES):
    rng = np.random.default_rng(seed)
    noise = rng.normal(0, 8, (len(names), round((5 * n_trials + 2) * sfreq)))
    cues = [(round((1 + 5 * index) * sfreq) + index, CLASSES[index % 2]) for index in range(n_trials)]
    return Sample(lfilter([1], [1, -0.8], noise).round(3), cues, tuple(names), sfreq)


def to_raw(sample, *, annotate=True, trigger=None):
    import mne

    names, types, data = list(sample.names), ["eeg"] * len(sample.names), sample.signals * 1e-6
    if trigger:
        names, types, data = [*names, trigger], [*types, "stim"], np.vstack([data, sample.codes(5)])
    raw = mne.io.RawArray(data, mne.create_info(names, sample.sfreq, types), verbose="error")
    if annotate:
        raw.set_annotations(mne.Annotations([at / sample.sfreq for at, _ in sample.cues], 0, sample.labels))
    return raw


def export(path, sample):
    to_raw(sample).export(path, verbose="error")
    return path


def write_edf(path, sample, *, unit="uV", extra=(), annotate=True):
    import edfio

    path.parent.mkdir(parents=True, exist_ok=True)
    signals = [
        edfio.EdfSignal(row, sample.sfreq, label=name, physical_dimension=unit)
        for row, name in zip(sample.signals, sample.names, strict=True)
    ]
    notes = [edfio.EdfAnnotation(at / sample.sfreq, None, label) for at, label in sample.cues if annotate]
    edfio.Edf([*signals, *extra], annotations=notes).write(path)
    return path


def write_npz(path, sample):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(path, data=sample.signals, markers=sample.codes(), sfreq=sample.sfreq, ch_names=sample.names)
    return path


def write_biosemi(path, sample, status=None):
    import edfio

    signals = [
        edfio.BdfSignal(row, sample.sfreq, label=name, physical_dimension="uV")
        for row, name in zip(sample.signals, sample.names, strict=True)
    ]
    whole = (-(2**23), 2**23 - 1)
    if status is None:
        # The high bits stand for unplugged inputs and the amplifier's own flags.
        status = sample.codes(5) + 0xF000 + 2**20
    edfio.Bdf([*signals, edfio.BdfSignal(status, sample.sfreq, label="Status", physical_range=whole)]).write(path)
    return path


def write_gdf(path, signals, sfreq, names, events):
    """Write GDF 1.25 with one sample per record, like the competition's files. NaN becomes the digital minimum."""
    count, limit = len(names), 100.0
    head = b"GDF 1.25" + b" " * 160 + b"2008010112000000" + struct.pack("<q", 256 * (count + 1)) + bytes(44)
    head += struct.pack("<qIII", signals.shape[1], 1, int(sfreq), count)
    head += b"".join(name.encode().ljust(16) for name in names) + b" " * 80 * count + b"\xb5V      " * count
    for form, value in (("d", -limit), ("d", limit), ("q", -32768), ("q", 32767)):
        head += struct.pack(f"<{form}", value) * count
    head += b" " * 80 * count + struct.pack("<I", 1) * count + struct.pack("<I", 3) * count + bytes(32 * count)
    digital = np.round((np.nan_to_num(signals, nan=-limit) + limit) / (2 * limit) * 65535 - 32768)
    positions, codes = np.array(sorted(events)).T
    table = b"\x01" + int(sfreq).to_bytes(3, "little") + struct.pack("<I", len(codes))
    table += (positions + 1).astype("<u4").tobytes() + codes.astype("<u2").tobytes()
    path.write_bytes(head + digital.clip(-32768, 32767).T.astype("<i2").tobytes() + table)
    return path


def write_xdf(path, streams, *, types=None, offsets=None, hosts=None):
    """Each stream is (name, type, rate, channel labels or None for text, stamps, rows).

    `types` has the type of a channel by its label, `offsets` a stream's (time, clock offset) pairs by its name,
    and `hosts` its computer.
    """

    def chunk(tag, body):
        return b"\x04" + struct.pack("<IH", len(body) + 2, tag) + body

    data = b"XDF:" + chunk(1, b"<info><version>1.0</version></info>")
    for number, (name, kind, rate, labels, stamps, rows) in enumerate(streams, 1):
        channels = "".join(
            f"<channel><label>{label}</label><type>{(types or {}).get(label, '')}</type>"
            "<unit>microvolts</unit></channel>"
            for label in labels or ()
            if label
        )
        info = (
            f"<info><name>{name}</name><type>{kind}</type><channel_count>{len(labels or 'x')}</channel_count>"
            f"<nominal_srate>{rate}</nominal_srate><channel_format>{'double64' if labels else 'string'}"
            f"</channel_format><hostname>{(hosts or {}).get(name, '')}</hostname>"
            f"<desc><channels>{channels}</channels></desc></info>"
        )
        values = [row.astype("<f8").tobytes() if labels else bytes([1, len(row)]) + row.encode() for row in rows]
        body = b"".join(b"\x08" + struct.pack("<d", at) + value for at, value in zip(stamps, values, strict=True))
        data += chunk(2, struct.pack("<I", number) + info.encode())
        data += chunk(3, struct.pack("<IBI", number, 4, len(values)) + body)
        data += b"".join(chunk(4, struct.pack("<Idd", number, *pair)) for pair in (offsets or {}).get(name, ()))
    path.write_bytes(data)
    return path


def xdf_streams(sample):
    jitter = np.random.default_rng(0).normal(0, 0.003, len(sample.times))
    cue_times = [5000 + at / sample.sfreq for at, _ in sample.cues]
    return [
        ("Cues", "Markers", 0, None, cue_times, sample.labels),
        ("Amp", "EEG", sample.sfreq, sample.names, 5000 + sample.times + jitter, sample.signals.T),
        ("Nothing", "Markers", 0, None, [], []),
    ]


def columns_text(columns, separator=",", header=True):
    """Return the text of a table, from a mapping of titles to columns."""
    rows = [list(columns)] * header + list(zip(*columns.values(), strict=True))
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def table_text(sample, *, times=None, markers=True):
    labels = dict(sample.cues)
    lines = [",".join(["time", *sample.names, *["marker"] * markers])]
    for row, time in enumerate(sample.times if times is None else times):
        cells = [f"{time:.4f}", *(f"{value:.10g}" for value in sample.signals[:, row])]
        lines.append(",".join(cells + [labels.get(row, "")] * markers))
    return "\n".join(lines) + "\n"


def write_text(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def write_events(path, sample):
    rows = "".join(f"{at / sample.sfreq}\t4\t{label}\t{CODES[label]}\n" for at, label in sample.cues)
    return write_text(path, "onset\tduration\ttrial_type\tvalue\n" + rows)


def openbci_text(sample, *, is_old=False, offset=0.0):
    count = len(sample.names)
    lines = ["%OpenBCI Raw EEG Data", "%", f"%Sample Rate = {sample.sfreq} Hz", "%First Column = SampleIndex"]
    if not is_old:
        channels = ", ".join(f"EXG Channel {number}" for number in range(count))
        accel = ", ".join(f"Accel Channel {number}" for number in range(3))
        lines[1] = f"%Number of channels = {count}"
        lines[3] = f"Sample Index, {channels}, {accel}, Timestamp, Marker Channel, Timestamp (Formatted)"
    for row, code in enumerate(sample.codes()):
        time = (row // 12 + 1) * 12 / sample.sfreq  # Bluetooth delivers the samples in bursts.
        clock = f"12:{int(time // 60):02}:{time % 60:06.3f}"
        values = ", ".join(f"{value + offset:.3f}" for value in sample.signals[:, row])
        rest = clock if is_old else f"{1.7e9 + time:.4f}, {code:.6f}, 2024-01-01 {clock}"
        lines.append(f"{row % 256}, {values}, 0.04, 0.42, 0.23, {rest}")
    return "\n".join(lines) + "\n"
