"""The `run` command to try on a dataset that has just been inspected."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from mibench.config.overrides import quoted
from mibench.inspection.inspecting import Inspection

_FEWEST_TRIALS = 5  # of a class
_GRAZ_CODES = {"769": "left_hand", "770": "right_hand", "771": "feet", "772": "tongue"}
_HYDRAS_WORDS = ("null", "true", "false", "nan", "inf")
_IMAGERY = re.compile(r"left|right|feet|foot|tongue|fist|hand|^T[12]$", re.IGNORECASE)
_BOOKKEEPING = re.compile(
    r"start|begin|stop|\bends?\b|ping|sync|segment|boundary|^bad|fixation|cross|beep|received|complete", re.IGNORECASE
)
_RESTING = re.compile(r"rest|idle|baseline|pause|none|^T?0$", re.IGNORECASE)


def guess_classes(counts: Counter[str]) -> dict[str, str]:
    """The events most likely to be cues, by class name. Empty unless two are frequent enough to train on."""
    frequent = [name for name, count in counts.most_common() if name and count >= _FEWEST_TRIALS]
    graz = {label: code for code, label in _GRAZ_CODES.items() if code in frequent}
    if len(graz) >= 2:
        return graz
    cues = [name for name in frequent if not _BOOKKEEPING.search(name)]
    active = [name for name in cues if not _RESTING.search(name)]
    # A design has about as many trials of each class, and its other events are more frequent.
    pairs = sorted(pairwise(active), key=lambda pair: counts[pair[0]] / counts[pair[1]])
    for names in ([name for name in active if _IMAGERY.search(name)][:4], pairs[0] if pairs else (), cues[:2]):
        if len(names) >= 2:
            return {name: name for name in sorted(names)}
    return {}


def next_overrides(found: Inspection, given: Sequence[str]) -> tuple[list[str], bool] | None:
    """The overrides, and whether their classes are a guess. None if there are too few events to train on."""
    keys = {_key(text) for text in given}
    overrides = [text for text in given if _key(text) != "output_dir"]
    label_of = {name: label for name, label in found.events if label is not None}
    is_guess = len(found.classes) < 2 or set(label_of.values()) != set(found.classes)
    if is_guess:
        classes = guess_classes(sum((subject.events for subject in found.subjects.values()), Counter()))
        if not classes:
            return None
        label_of = {event: name for name, event in classes.items()}
        overrides = [text for text in overrides if not _key(text).startswith("dataset.classes")]
        overrides.append(f"dataset.classes={_classes_value(classes)}")
    if not keys & {"model", "experiment"}:
        overrides.append("model=csp_lda")
    if not any(key.startswith(("protocol", "experiment")) for key in keys):
        overrides += _protocol(found, label_of)
    return overrides, is_guess


def _key(override: str) -> str:
    return override.lstrip("+~").partition("=")[0]


def _classes_value(classes: dict[str, str]) -> str:
    def value(event: str) -> str:
        is_plain = re.fullmatch(r"[A-Za-z]\w*|\d+", event, re.ASCII) and event.lower() not in _HYDRAS_WORDS
        return event if is_plain else quoted(event.replace("${", "?{"))

    if list(classes) == list(classes.values()):
        return f"[{','.join(map(value, classes))}]"
    return "{" + ",".join(f"{name}:[{value(event)}]" for name, event in classes.items()) + "}"


def _protocol(found: Inspection, label_of: dict[str, str]) -> list[str]:
    """The overrides for the strictest protocol that the data allows."""
    cued = [subject for subject in found.subjects.values() if subject.events.keys() & label_of.keys()]
    if len(cued) >= 5:
        return []
    if len(cued) >= 2:
        return ["protocol=loso"]
    if cued and len(cued[0].runs) >= 2:
        return ["protocol=cross_session"]
    return ["protocol=kfold", f"protocol.folds={_FEWEST_TRIALS}"]
