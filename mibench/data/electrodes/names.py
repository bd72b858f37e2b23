"""One spelling per electrode, and selection of channels by name."""

import functools
import re
from collections import Counter
from collections.abc import Sequence

from mibench.core.errors import InputError, listing, suggest
from mibench.data.electrodes.caps import is_bank_label, site_under
from mibench.data.electrodes.headsets import FLAGS, KINDS_BY_DEVICE

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_SITE = re.compile(
    r"(N|FP|AFP|AFF|AF|FFC|FFT|FCC|FTT|FC|FT|F|CCP|CPP|CP|C|TTP|TPP|TP|T|PPO|POO|PO|P|OI|O|I)(Z|\d{1,2}H?)"
)
_DECORATION = re.compile(
    r"^(EEG|RAW)[\s\-_:.]*|[\s\-_:]+(REF|LE|AR|AVG|AV|CAR|A1|A2|M1|M2|A1A2|UV)$|\s*[(\[][UΜM]?V[)\]]$"
)
_TRIGGER = re.compile(
    r"(status|sti\d*|stim\w*|trig\w*|trg|mark\w*|mrk|events?|cues?|annotations?|labels?|class(es|label)?|targets?|y"
    r"|conditions?|trial type|task)( ?(\d+|channel|code|id|value|name|type|label|int))*"
)
_NOT_EEG = re.compile(
    r"(?<![a-z])(ecg|ekg|emg|gsr|eda|ppg|resp\w*|temp|temperature|acc[xyz]?|accel\w*|gyro\w*|magn\w*|aux|batt\w*"
    r"|counter|packet|package|index|interpolated|validation|quality|cq|eq|imp|impedance|analog|digital|other"
    r"|not used|misc|photo\w*|pulse|spo2|erg|plet\w*|time\w*|force|grip|load ?cell|dynamo\w*|pressure"
    r"|light|lux|ldr|diode|audio|sound|mic|microphone|button|joystick|mouse|cursor|feedback|gaze|pupil|heart\w*|hr"
    r"|breath\w*|quat\w*|imu|motion|gonio\w*|torque|resistance|[agm][xyz])(?![a-z])"
)


def canonical_name(name: str) -> str:
    """Turn `EEG C3-REF`, `c3.` or `T3` into `C3`, `C3`, `T7`. Other names are only trimmed."""
    trimmed = name.strip().rstrip(".").strip()
    site = _DECORATION.sub("", trimmed.upper())
    if not _SITE.fullmatch(site):
        return trimmed
    return _OLD_NAMES.get(site, site).replace("Z", "z").replace("FP", "Fp").replace("H", "h")


def site_of(name: str) -> tuple[str, int] | None:
    """The row and column of a canonical 10-10 name: FC3 is ("FC", 3). A cap's electrode has those of its site."""
    match = _SITE.fullmatch((site_under(name) or name).upper())
    return (match[1], 0 if match[2] == "Z" else int(match[2].rstrip("H"))) if match else None


def names_a_site(name: str) -> bool:
    """However a file spells it, as in `EEG C3-REF`."""
    return site_of(canonical_name(name)) is not None


def is_eog(name: str) -> bool:
    return "EOG" in name.upper()


def words_of(name: str) -> str:
    """A name in lower case, with one space for whatever parts its words."""
    return re.sub(r"[\s_.\-]+", " ", name.strip().lower())


@functools.lru_cache(maxsize=4096)  # every file of a study asks for the same names
def channel_kind(name: str) -> str:
    """What a channel's name says that it holds: "eog", "trigger", "other", and else "eeg"."""
    words = words_of(name)
    if is_eog(name):
        return "eog"
    for kind, form in (pair for kinds in KINDS_BY_DEVICE.values() for pair in kinds.items()):
        if re.fullmatch(form, words):
            return kind
    if _TRIGGER.fullmatch(words.replace(":", " ")):
        return "trigger"
    return "other" if _NOT_EEG.search(words) or any(re.fullmatch(form, words) for form in FLAGS) else "eeg"


def distinct_names(names: Sequence[str]) -> list[str]:
    """Canonical names, with a number after any that repeats an earlier one."""
    seen: Counter[str] = Counter()
    result = []
    for name in map(canonical_name, names):
        seen[name.lower()] += 1
        result.append(name if seen[name.lower()] == 1 else f"{name} #{seen[name.lower()]}")
    return result


def find_channels(wanted: Sequence[str], present: Sequence[str]) -> tuple[list[int], list[str]]:
    """Return the positions in `present` of the wanted channels that it has, and the names it lacks.

    On a cap with lettered banks, a list with a label such as B7 is of its labels. Any other is of 10-10 sites, for
    which the nearest electrodes stand.
    """
    position = {canonical_name(name).lower(): index for index, name in enumerate(present)}
    if on_cap := {name: index for index, name in enumerate(present) if "@" in name}:
        by_label = any(is_bank_label(str(name)) for name in wanted)
        aliases = {name.partition("@")[0] if by_label else site_under(name): index for name, index in on_cap.items()}
        position = {alias.lower(): index for alias, index in aliases.items() if alias} | position
    found = [position.get(canonical_name(str(name)).lower()) for name in wanted]
    missing = [str(name) for name, index in zip(wanted, found, strict=True) if index is None]
    return [index for index in found if index is not None], missing


def pick_channels(wanted: Sequence[str], present: Sequence[str], *, key: str, source: str) -> list[int]:
    """The positions of `wanted` in `present`. `key` is the setting that chose them."""
    if isinstance(wanted, str) or not wanted:
        raise InputError(f"{key} must be a list of channel names, such as {key}=[C3,Cz,C4].")
    picks, missing = find_channels(wanted, present)
    if missing:
        raise InputError(
            f"{source} has no channel {listing(missing)}.{suggest(missing[0], present)} "
            f"Set {key} to some of: {listing(present, 80)}."
        )
    if len(set(picks)) < len(picks):
        raise InputError(f"{key} names a channel twice: {listing(wanted, 80)}. Name each once.")
    return picks
