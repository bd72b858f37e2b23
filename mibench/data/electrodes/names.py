"""Canonical electrode names, channel types inferred from names, and the selection of channels by name."""

import functools
import re
from collections import Counter
from collections.abc import Sequence

from mibench.core.errors import InputError, listing, suggest
from mibench.data.electrodes.caps import is_bank_label, matched_site
from mibench.data.electrodes.headsets import FLAGS, KINDS_BY_DEVICE

_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_SITE = re.compile(
    r"(N|FP|AFP|AFF|AF|FFC|FFT|FCC|FTT|FC|FT|F|CCP|CPP|CP|C|TTP|TPP|TP|T|PPO|POO|PO|P|OI|O|I)(Z|\d{1,2}H?)"
)
_DECORATION = re.compile(
    r"^(EEG|RAW)[\s\-_:.]*|[\s\-_:]+(REF|LE|AR|AVG|AV|CAR|A1|A2|M1|M2|A1A2|UV)$|\s*[(\[][UΜM]?V[)\]]$"
)
_EOG = re.compile(r"(EEG )?([HV]EO[ _-]?[LRUD+]?|[LR]OC)([ -](REF|[AM][12]))?")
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
    """Return the row and column of a canonical 10-10 name, such as ("FC", 3) for FC3, or None for other names.

    An electrode of a cap with lettered banks has the row and column of the site that it stands for.
    """
    match = _SITE.fullmatch((matched_site(name) or name).upper())
    return (match[1], 0 if match[2] == "Z" else int(match[2].rstrip("H"))) if match else None


def names_a_site(name: str) -> bool:
    """Return whether the name is that of a 10-10 site in any spelling, such as `EEG C3-REF`."""
    return site_of(canonical_name(name)) is not None


def is_eog(name: str) -> bool:
    """Return whether the name is that of an EOG channel. Neuroscan's are HEO and VEO, and sleep labs' LOC and ROC."""
    return "EOG" in name.upper() or bool(_EOG.fullmatch(name.strip().upper()))


def words_of(name: str) -> str:
    """Return the name in lower case, with a single space in place of each run of separators."""
    return re.sub(r"[\s_.\-]+", " ", name.strip().lower())


@functools.lru_cache(maxsize=4096)  # The files of a study all have the same names.
def channel_kind(name: str) -> str:
    """Return the channel type that the name implies: "eog", "trigger", "other", or by default "eeg"."""
    words = words_of(name)
    if is_eog(name):
        return "eog"
    for kind, regex in (pair for kinds in KINDS_BY_DEVICE.values() for pair in kinds.items()):
        if re.fullmatch(regex, words):
            return kind
    if _TRIGGER.fullmatch(words.replace(":", " ")):
        return "trigger"
    return "other" if _NOT_EEG.search(words) or any(re.fullmatch(regex, words) for regex in FLAGS) else "eeg"


def distinct_names(names: Sequence[str]) -> list[str]:
    """Return the canonical names, with a number such as " #2" added to any that repeats an earlier one."""
    seen: Counter[str] = Counter()
    result = []
    for name in map(canonical_name, names):
        seen[name.lower()] += 1
        result.append(name if seen[name.lower()] == 1 else f"{name} #{seen[name.lower()]}")
    return result


def find_channels(wanted: Sequence[str], present: Sequence[str]) -> tuple[list[int], list[str]]:
    """Return the indices in `present` of the wanted channels that it has, and the wanted names that it lacks.

    On a cap with lettered banks, `wanted` is read as the cap's labels if it has one such as B7. Otherwise it is read as
    10-10 sites, each of which selects the nearest electrode.
    """
    index_of = {canonical_name(name).lower(): index for index, name in enumerate(present)}
    if on_cap := {name: index for index, name in enumerate(present) if "@" in name}:
        by_label = any(is_bank_label(str(name)) for name in wanted)
        aliases = {name.partition("@")[0] if by_label else matched_site(name): index for name, index in on_cap.items()}
        index_of = {alias.lower(): index for alias, index in aliases.items() if alias} | index_of
    found = [index_of.get(canonical_name(str(name)).lower()) for name in wanted]
    missing = [str(name) for name, index in zip(wanted, found, strict=True) if index is None]
    return [index for index in found if index is not None], missing


def pick_channels(wanted: Sequence[str], present: Sequence[str], *, key: str, source: str) -> list[int]:
    """Return the indices of `wanted` in `present`, or raise `InputError`. `key` is the setting named in the error."""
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
