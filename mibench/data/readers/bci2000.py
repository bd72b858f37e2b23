"""BCI2000's `.dat`: a text header, then each sample's channels and states.

MNE's reader applies no gains, names no channels and keeps one state, which is not the cue of a cursor task.
"""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import MICROVOLTS_PER, Contents, Flaw, Hints, Mark, event_name, numbered_channels
from mibench.data.readers.events.flaws import stretches
from mibench.data.readers.events.triggers import marks_from_values
from mibench.data.readers.guards import check_complete, check_end, check_shape

_SAMPLE_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUE_STATES = ("StimulusCode", "TargetCode")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "mu": 1e-6, "u": 1e-6, "n": 1e-9}
_DEFAULT_GAIN = 0.033  # µV a step, as in BCI2000's own reader
_QUANTITY = re.compile(r"([-+.\d]+(?:e[-+]?\d+)?)(?:(k|m|mu|u|n)?(Hz|V))?")
_TOKEN = re.compile(r"[{}\[\]]|[^\s{}\[\]]+")


def wrote(start: bytes) -> bool:
    return start.startswith((b"BCI2000V=", b"HeaderLen="))


def read(path: Path, hints: Hints) -> list[Contents]:
    size = path.stat().st_size
    with path.open("rb") as file:
        first = dict(re.findall(r"(\w+)=\s*(\S+)", file.readline(1000).decode("latin-1")))
        start, count = int(first["HeaderLen"]), int(first["SourceCh"])
        check_complete(path.name, start, size)
        check_shape(path.name, (), count)
        header = file.read(max(0, start - file.tell())).decode("latin-1")
    state_bytes = int(first.get("StatevectorLen") or first["StateVectorLength"])
    sample_type = _SAMPLE_TYPES[first.get("DataFormat", "int16")]
    frame = np.dtype([("signals", sample_type, (count,)), ("states", "u1", (state_bytes,))])
    n_samples, over = divmod(size - start, frame.itemsize)
    check_shape(path.name, (n_samples, count + state_bytes))
    frames = np.fromfile(path, frame, n_samples, offset=start)

    state_lines, _, parameter_lines = header.partition("[ Parameter Definition ]")
    parameters = {name: _values(kind, text) for kind, name, text in _parameters(parameter_lines)}
    states = {
        name: _state(frames["states"], int(bits), 8 * int(byte) + int(bit))
        for name, bits, byte, bit in re.findall(r"(?m)^(\w+) +(\d+) +\S+ +(\d+) +(\d+)", state_lines)
    }
    if not parameters.get("SamplingRate"):
        raise InputError(f"{path.name} has no SamplingRate in its header. Copy or export it again.")
    names = _padded(parameters.get("ChannelNames", []), numbered_channels(count))
    gains = [_number(text) for text in _padded(parameters.get("SourceChGain", []), [str(_DEFAULT_GAIN)] * count)]
    offsets = [_number(text) for text in _padded(parameters.get("SourceChOffset", []), ["0"] * count)]
    contents = Contents(
        signals=(frames["signals"].T - np.array(offsets)[:, None]) * np.array(gains)[:, None],
        sfreq=_number(parameters["SamplingRate"][0]),
        names=names,
        kinds=list(map(channel_kind, names)),
        unit="uV",
        ids={"subject": subject} if (subject := "".join(parameters.get("SubjectName", []))) else {},
    )
    contents.notes += check_end(path.name, size + (frame.itemsize - over if over else 0), size, hints)
    _add_states(contents, states, parameters.get("Stimuli", []))
    return [contents]


def _parameters(text: str) -> list[tuple[str, str, str]]:
    return re.findall(r"(?m)^\S+ +(\w+) +(?:\S*/)?(\w+)=(.*?)(?://.*)?$", text)


def _values(kind: str, text: str) -> list[str]:
    """A parameter's value, a list's values or a matrix's first row. Its default and its range follow, and are left."""
    tokens, length = _TOKEN.findall(text), 1
    for _ in range(2 if "matrix" in kind else "list" in kind):
        if tokens and tokens[0] in "{[":  # labels in place of a count
            length = next(at for at, token in enumerate(tokens) if token in "}]") - 1
            tokens = tokens[length + 2 :]
        else:
            length, tokens = int(tokens[0]) if tokens and tokens[0].isdecimal() else 0, tokens[1:]
    return ["" if token in ("%", "%0", "%00") else unquote(token, "latin-1") for token in tokens[:length]]


def _padded(given: list[str], defaults: list[str]) -> list[str]:
    given = [*given, *[""] * len(defaults)]
    return [default if value in ("", "auto") else value for value, default in zip(given, defaults, strict=False)]


def _number(text: str) -> float:
    """In Hz or µV, which a bare number is too."""
    if not (match := _QUANTITY.fullmatch(text)):
        raise ValueError(f"'{text}' in its header is not a number")
    return float(match[1]) * _PREFIXES[match[2] or ""] * MICROVOLTS_PER.get(match[3], 1.0)


def _state(vectors: np.ndarray, length: int, first_bit: int) -> np.ndarray:
    values = np.zeros(len(vectors), dtype=np.int64)
    for byte in range(first_bit // 8, (first_bit + min(length, 32) + 7) // 8):
        values |= vectors[:, byte].astype(np.int64) << 8 * (byte - first_bit // 8)
    return values >> first_bit % 8 & (1 << min(length, 32)) - 1


def _add_states(contents: Contents, states: dict[str, np.ndarray], captions: list[str]) -> None:
    """The cue's state gives the events. The others, such as the target that was hit, count only if they are named."""
    cue = next((name for name in _CUE_STATES if name in states and states[name].any()), None)
    # A stimulus that is shown twice running keeps its code, and StimulusBegin marks the second start.
    begins = states.get("StimulusBegin") if cue == "StimulusCode" else None
    starts = None if begins is None else np.cumsum(np.diff(begins, prepend=0) > 0)
    for name, values in states.items():
        if not name.endswith("Time"):
            marks = marks_from_values(values, contents.sfreq, trial_numbers=starts if name == cue else None)
            (contents.events if name == cue else contents.named_events)[name] = marks
    if cue == "StimulusCode" and any(captions):
        caption_of = {str(code): event_name(text) for code, text in enumerate(captions, 1) if text.strip()}
        contents.spare_events["captions"] = [
            Mark(mark.onset, caption_of.get(mark.name, mark.name), mark.duration) for mark in contents.events[cue]
        ]
    if "Running" in states and states["Running"].any():
        contents.flaws += [
            Flaw("seam", last / contents.sfreq, last / contents.sfreq, "Running")
            for first, last in stretches(states["Running"] == 0).tolist()
            if first > 0 and last < len(states["Running"])
        ]
