"""Writers for vendor and toolbox formats, based on their public descriptions. None uses mibench's code."""

import datetime
import struct

import numpy as np
from scipy.io import savemat

from tests.data.writers import CLASSES, CODES

GDF_TYPES = {5: "<i4", 16: "<f4", 17: "<f8"}


def write_gdf2(
    path,
    sample,
    *,
    version=2.0,
    descriptions=(),
    event_rate=None,
    mode=3,
    types=(16,),
    more=(),
    units=(),
    last_faster=1,
):
    """Write records of one second. `more` has further events as (sample, code, length); `units` has ISO 11073 codes.

    The last channel has `last_faster` times the rate of the others.
    """
    count, rate = len(sample.names), int(sample.sfreq)
    n_records, kinds = sample.signals.shape[1] // rate, np.resize(types, count).tolist()
    repeats = np.r_[np.ones(count - 1, int), last_faster]
    texts = b"\0" + b"".join(text.encode() + b"\0" for text in descriptions) + b"\0"
    third = (
        (b"\x03\x02\0\0a\0" + b"\x01" + len(texts).to_bytes(3, "little") + texts).ljust(256, b"\0")
        if descriptions
        else b""
    )
    head = bytearray(f"GDF {version:.2f}".encode().ljust(256, b"\0"))
    struct.pack_into("<H", head, 184, 1 + count + len(third) // 256)
    struct.pack_into("<q", head, 236, n_records)
    head[244:252] = struct.pack("<d", 1) if version > 2.2 else struct.pack("<II", 1, 1)
    struct.pack_into("<H", head, 252, count)
    head += b"".join(name.encode().ljust(16, b"\0") for name in sample.names) + bytes(86 * count)
    head += np.array([*units, *[4275] * count][:count], "<u2").tobytes()
    head += np.repeat([-1e3, 1e3, -1e6, 1e6], count).astype("<f8").tobytes() + bytes(80 * count)
    head += np.array([*(rate * repeats), *kinds], "<u4").tobytes() + bytes(32 * count)
    records = (1e3 * sample.signals[:, : n_records * rate]).round().reshape(count, n_records, rate).swapaxes(0, 1)
    data = b"".join(
        row.repeat(times).astype(GDF_TYPES[kind]).tobytes()
        for one in records
        for row, kind, times in zip(one, kinds, repeats, strict=True)
    )
    cues = [(at, descriptions.index(label) + 1 if descriptions else CODES[label], 0) for at, label in sample.cues]
    places, codes, lengths = np.array(sorted([*cues, *more])).T
    scale = (event_rate or rate) // rate
    table = bytes([mode]) + len(codes).to_bytes(3, "little") + struct.pack("<f", event_rate or rate)
    table += (places * scale + 1).astype("<u4").tobytes() + codes.astype("<u2").tobytes()
    table += (bytes(2 * len(codes)) + (lengths * scale).astype("<u4").tobytes()) * bool(mode & 2)
    path.write_bytes(head + third + data + table + bytes(8 * len(codes)) * bool(mode & 4))
    return path


def write_bci2000(path, sample, *, sample_type="int32", cue="StimulusCode", captions=(), subject="Name"):
    """Write a file whose cue state starts in the middle of a byte, and whose ResultCode gives the opposite class."""
    count, codes = len(sample.names), np.zeros(sample.signals.shape[1], np.uint32)
    for at, label in sample.cues:
        codes[at : at + round(4 * sample.sfreq)] = CLASSES.index(label) + 1
    states = 1 | codes << 5 | np.where(codes, 3 - codes, 0).astype(np.uint32) << 21
    gains = " ".join(np.resize(["0.001muV", "1e-6mV", "0.001"], count))
    lines = [
        "[ State Vector Definition ]",
        *("Running 1 0 0 0", f"{cue} 16 0 0 5", "ResultCode 8 0 2 5"),
        "[ Parameter Definition ]",
        f"Source:Signal%20Properties int SamplingRate= {sample.sfreq / 1000}kHz 256Hz % % // the rate",
        f"Source floatlist SourceChGain= {count} {gains} 0.003 % %",
        f"Source floatlist SourceChOffset= {count} {' '.join(map(str, range(0, 50 * count, 50)))} 0 % %",
        f"Source list ChannelNames= {count} {' '.join(sample.names)} // names",
        f"Storage string SubjectName= {subject} Name % %",
    ]
    if captions:
        shown = " ".join(text.replace("_", "%20") for text in captions)
        lines.append(f"Application matrix Stimuli= {{ caption icon }} {{ 1 2 }} {shown} a.bmp % // shown")
    rest = "".join(f"{line}\r\n" for line in lines) + "\r\n"
    first = "BCI2000V= 1.1 HeaderLen= {:6} SourceCh= {} StatevectorLen= 4 DataFormat= {}\r\n"
    header = first.format(len(first.format(0, count, sample_type)) + len(rest), count, sample_type) + rest
    frames = np.zeros(len(codes), [("signals", np.dtype(sample_type), (count,)), ("states", "<u4")])
    frames["signals"], frames["states"] = (1000 * sample.signals.T).round() + 50 * np.arange(count), states
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header.encode() + frames.tobytes())
    return path


def write_biosig(path, sample, *, header=None, more=()):
    places, codes = np.array(sorted([*((at, CODES[label]) for at, label in sample.cues), *more]), float).T
    described = {
        "SampleRate": sample.sfreq,
        "Label": np.array(sample.names, object),
        "PhysDim": np.array(["mV"] * len(sample.names), object),
        "EVENT": {"POS": places + 1, "TYP": codes},
    }
    savemat(path, {"s": sample.signals.T / 1e3} | ({} if header else {"HDR": described}))
    if header:
        savemat(header, {"h": described})
    return path


def write_berlin(path, sample):
    marks = {"pos": [at + 1 for at, _ in sample.cues], "y": [2 * CLASSES.index(label) - 1 for label in sample.labels]}
    info = {"fs": sample.sfreq, "clab": np.array(sample.names, object)}
    savemat(path, {"cnt": (10 * sample.signals.T).round().astype(np.int16), "mrk": marks, "nfo": info})
    return path


def write_neuroscan(path, sample, *, width=2, states_length=True, rejected=(), pauses=()):
    """`rejected` is the first and last sample of a span, and `pauses` are the last samples before each pause."""
    (count, length), step = sample.signals.shape, 0.005
    start = 900 + 75 * count
    head = bytearray(b"Version 3.0".ljust(start, b"\0"))
    for form, at, value in (("H", 370, count), ("H", 376, int(sample.sfreq)), ("i", 864, length * states_length)):
        struct.pack_into(f"<{form}", head, at, value)
    struct.pack_into("<i", head, 886, start + width * count * length)
    for row, name in enumerate(sample.names):
        at = 900 + 75 * row
        head[at : at + len(name)] = name.encode()
        for offset, value in ((19, np.cos(row)), (23, np.sin(row)), (59, 204.8), (71, step)):
            struct.pack_into("<f", head, at + offset, value)
    events = [(at, CODES[label], 0) for at, label in sample.cues] + list(
        zip(rejected, (0, 0), (0xC0, 0xD0), strict=False)
    )
    events += [(at, 0, 0xE0) for at in pauses]
    table = b"".join(
        struct.pack("<HBBl", code, 0, flag, start + width * count * (at + 1)) for at, code, flag in sorted(events)
    )
    data = (sample.signals.T / step).round().astype(f"<i{width}").tobytes()
    path.write_bytes(head + data + struct.pack("<Bll", 1, len(table), 0) + table)
    return path


def write_ant(path, sample):
    """Write with ANT's own library, which writes no triggers."""
    from antio.libeep import pyeep

    channels = pyeep.create_channel_info()
    for name in sample.names:
        pyeep.add_channel(channels, name, "ref", "uV")
    handle = pyeep.write_cnt(str(path), int(sample.sfreq), channels, 0)
    pyeep.add_samples(handle, sample.signals.T.ravel().tolist(), len(sample.names))
    pyeep.close(handle)
    return path


def write_egi(path, sample):
    """Write EGI's simple binary format, with one channel per event code. Each event lasts five samples."""
    count, length = sample.signals.shape
    head = struct.pack(">i6hi5hih", 4, 2020, 1, 1, 0, 0, 0, 0, int(sample.sfreq), count, 1, 0, 0, length, 2)
    lines = [sample.codes(5) == CODES[name] for name in CLASSES]
    path.write_bytes(head + b"leftrigh" + np.vstack([sample.signals, *lines]).T.astype(">f4").tobytes())
    return path


def write_mff(path, sample, *, pause_at):
    """Write with EGI's own library. The sample must have 33 channels. Recording pauses for 1 s at `pause_at`."""
    import mffpy
    from mffpy.bin_writer import BinWriter

    start = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC)
    writer, signals = mffpy.Writer(str(path)), BinWriter(int(sample.sfreq))
    writer.addxml("fileInfo", recordTime=start)
    writer.add_coordinates_and_sensor_layout("HydroCel GSN 32 1.0")
    signals.add_block(sample.signals[:, :pause_at].astype("f4"))
    signals.add_block(sample.signals[:, pause_at + int(sample.sfreq) :].astype("f4"), offset_us=1_000_000)
    writer.addbin(signals)
    events = [
        {"beginTime": start + datetime.timedelta(seconds=at / sample.sfreq), "duration": 1000, "code": label[:4]}
        for at, label in sample.cues
    ]
    writer.addxml("eventTrack", filename="Events_cues.xml", name="cues", trackType="STIM", events=events)
    writer.write()
    return path


def write_curry(path, sample, *, epochs=None, start=0):
    """With `epochs`, which start `start` seconds after their cues, those are written in place of the signals."""

    def listed(name, rows):
        return (
            f"\n{name} START\n{name} END\n\n{name} START_LIST\n"
            + "".join(f"{row}\n" for row in rows)
            + f"{name} END_LIST\n"
        )

    count, length = sample.signals.shape
    settings = {
        "FileVersion": 804,
        "NumSamples": length,
        "NumChannels": count,
        "NumTrials": 1,
        "SampleFreqHz": sample.sfreq,
    }
    settings |= {
        "SampleTimeUsec": 1e6 / sample.sfreq,
        "DataFormat": 6,
        "DataByteOrder": "INTEL",
        "AmplifierInfo": "none",
    }
    settings |= {f"Start{part}": 1 for part in ("Year", "Month", "Day", "Hour", "Min", "Sec", "Millisec")}
    codes, signals = [], sample.signals
    if epochs is not None:
        codes, signals = [CODES[label] for label in sample.labels], np.hstack(epochs)
        settings |= {"NumSamples": epochs.shape[2], "NumTrials": len(epochs), "TriggerOffsetUsec": start * 10**6}
    header = "".join(f"{key} = {value}\n" for key, value in settings.items())
    header += f"DEVICE_PARAMETERS START\nDataUnit = uV\nNumChanThisGroup = {count}\nDEVICE_PARAMETERS END\n"
    header += listed("LABELS", sample.names) + listed("IMPEDANCE_VALUES", [" ".join(["5"] * count)])
    header += listed("SENSORS", [f"{80 * np.cos(row):.1f} {80 * np.sin(row):.1f} 40" for row in range(count)])
    header += listed("EPOCH_LABELS", codes) + listed("EPOCH_INFORMATION", [f"1 1 {code} 0 0 0 0" for code in codes])
    events = listed("NUMBER_LIST", [f"{at} 0 {CODES[label]} -1 {at} {at} 0 0 0 0 0" for at, label in sample.cues])
    path.write_bytes(signals.T.astype("<f4").tobytes())
    path.with_suffix(".cdt.dpa").write_text(header)
    path.with_suffix(".cdt.cef").write_text(events + listed("REMARK_LIST", [""] * len(sample.cues)))
    return path
