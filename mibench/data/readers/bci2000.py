"""The reader of BCI2000's `.dat` files: a text header, followed by the channels and states of each sample.

MNE's reader is not used. It applies no gains, names no channels and keeps only one state, which is not the state that
holds the cue in a cursor task.
"""

import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import MICROVOLTS_PER, Contents, Flaw, Hints, Mark, event_name, numbered_channels
from mibench.data.readers.events.flaws import true_runs
from mibench.data.readers.events.triggers import marks_from_values
from mibench.data.readers.guards import check_complete, check_end, check_shape

_SAMPLE_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_CUE_STATES = ("StimulusCode", "TargetCode")
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "mu": 1e-6, "u": 1e-6, "n": 1e-9}
_DEFAULT_GAIN = 0.033  # µV per digital step, as in BCI2000's own reader
_QUANTITY = re.compile(r"([-+.\d]+(?:e[-+]?\d+)?)(?:(k|m|mu|u|n)?(Hz|V))?")
_TOKEN = re.compile(r"[{}\[\]]|[^\s{}\[\]]+")


def is_bci2000(start: bytes) -> bool:
    return start.startswith((b"BCI2000V=", b"HeaderLen="))


def read(path: Path, hints: Hints) -> list[Contents]:
    size = path.stat().st_size
    with path.open("rb") as file:
        first_line = dict(re.findall(r"(\w+)=\s*(\S+)", file.readline(1000).decode("latin-1")))
        header_bytes, n_channels = int(first_line["HeaderLen"]), int(first_line["SourceCh"])
        check_complete(path.name, header_bytes, size)
        check_shape(path.name, (), n_channels)
        header = file.read(max(0, header_bytes - file.tell())).decode("latin-1")
    state_bytes = int(first_line.get("StatevectorLen") or first_line["StateVectorLength"])
    sample_type = _SAMPLE_TYPES[first_line.get("DataFormat", "int16")]
    frame = np.dtype([("signals", sample_type, (n_channels,)), ("states", "u1", (state_bytes,))])
    n_samples, extra_bytes = divmod(size - header_bytes, frame.itemsize)
    check_shape(path.name, (n_samples, n_channels + state_bytes))
    frames = np.fromfile(path, frame, n_samples, offset=header_bytes)

    state_lines, _, parameter_lines = header.partition("[ Parameter Definition ]")
    parameters = {
        name: _parameter_values(parameter_type, text) for parameter_type, name, text in _parameters(parameter_lines)
    }
    states = {
        name: _state_values(frames["states"], int(bits), 8 * int(byte) + int(bit))
        for name, bits, byte, bit in re.findall(r"(?m)^(\w+) +(\d+) +\S+ +(\d+) +(\d+)", state_lines)
    }
    if not parameters.get("SamplingRate"):
        raise InputError(f"{path.name} has no SamplingRate in its header. Copy or export it again.")
    names = _with_defaults(parameters.get("ChannelNames", []), numbered_channels(n_channels))
    gains = [
        _parse_quantity(text)
        for text in _with_defaults(parameters.get("SourceChGain", []), [str(_DEFAULT_GAIN)] * n_channels)
    ]
    offsets = [
        _parse_quantity(text) for text in _with_defaults(parameters.get("SourceChOffset", []), ["0"] * n_channels)
    ]
    contents = Contents(
        signals=(frames["signals"].T - np.array(offsets)[:, None]) * np.array(gains)[:, None],
        sfreq=_parse_quantity(parameters["SamplingRate"][0]),
        names=names,
        kinds=list(map(channel_kind, names)),
        unit="uV",
        ids={"subject": subject} if (subject := "".join(parameters.get("SubjectName", []))) else {},
    )
    contents.notes += check_end(path.name, size + (frame.itemsize - extra_bytes if extra_bytes else 0), size, hints)
    _add_states(contents, states, parameters.get("Stimuli", []))
    return [contents]


def _parameters(text: str) -> list[tuple[str, str, str]]:
    """Return the type, the name and the unparsed value of each parameter in the header."""
    return re.findall(r"(?m)^\S+ +(\w+) +(?:\S*/)?(\w+)=(.*?)(?://.*)?$", text)


def _parameter_values(parameter_type: str, text: str) -> list[str]:
    """Return a parameter's value, a list's values or a matrix's first row.

    The default and the range that follow the values are ignored.
    """
    tokens, length = _TOKEN.findall(text), 1
    for _ in range(2 if "matrix" in parameter_type else "list" in parameter_type):
        if tokens and tokens[0] in "{[":  # The dimension is given as a list of labels instead of a count.
            length = next(at for at, token in enumerate(tokens) if token in "}]") - 1
            tokens = tokens[length + 2 :]
        else:
            length, tokens = int(tokens[0]) if tokens and tokens[0].isdecimal() else 0, tokens[1:]
    return ["" if token in ("%", "%0", "%00") else unquote(token, "latin-1") for token in tokens[:length]]


def _with_defaults(given: list[str], defaults: list[str]) -> list[str]:
    """Return one value for each default: the given one, unless that is absent, empty or `auto`."""
    given = [*given, *[""] * len(defaults)]
    return [default if value in ("", "auto") else value for value, default in zip(given, defaults, strict=False)]


def _parse_quantity(text: str) -> float:
    """Parse a quantity such as `256Hz` or `0.1muV` into Hz or µV. A number without a unit is returned unchanged."""
    if not (match := _QUANTITY.fullmatch(text)):
        raise ValueError(f"'{text}' in its header is not a number")
    return float(match[1]) * _PREFIXES[match[2] or ""] * MICROVOLTS_PER.get(match[3], 1.0)


def _state_values(vectors: np.ndarray, n_bits: int, first_bit: int) -> np.ndarray:
    """Return a state's value at each sample: `n_bits` bits of the state vector, from `first_bit` on, and at most 32."""
    values = np.zeros(len(vectors), dtype=np.int64)
    for byte in range(first_bit // 8, (first_bit + min(n_bits, 32) + 7) // 8):
        values |= vectors[:, byte].astype(np.int64) << 8 * (byte - first_bit // 8)
    return values >> first_bit % 8 & (1 << min(n_bits, 32)) - 1


def _add_states(contents: Contents, states: dict[str, np.ndarray], captions: list[str]) -> None:
    """Add the events of the states, and a seam wherever the recording was suspended.

    The state that holds the cue gives the default events. The others, such as the target that was hit, are used only if
    `dataset.events` names them.
    """
    cue_state = next((name for name in _CUE_STATES if name in states and states[name].any()), None)
    # A stimulus that is shown twice in a row keeps its code, so only StimulusBegin marks the second onset.
    begins = states.get("StimulusBegin") if cue_state == "StimulusCode" else None
    stimulus_numbers = None if begins is None else np.cumsum(np.diff(begins, prepend=0) > 0)
    for name, values in states.items():
        if not name.endswith("Time"):
            marks = marks_from_values(
                values, contents.sfreq, trial_numbers=stimulus_numbers if name == cue_state else None
            )
            (contents.events if name == cue_state else contents.optional_events)[name] = marks
    if cue_state == "StimulusCode" and any(captions):
        caption_of = {str(code): event_name(text) for code, text in enumerate(captions, 1) if text.strip()}
        contents.alias_events["captions"] = [
            Mark(mark.onset, caption_of.get(mark.name, mark.name), mark.duration) for mark in contents.events[cue_state]
        ]
    if "Running" in states and states["Running"].any():
        contents.flaws += [
            Flaw("seam", last / contents.sfreq, last / contents.sfreq, "Running")
            for first, last in true_runs(states["Running"] == 0).tolist()
            if first > 0 and last < len(states["Running"])
        ]
