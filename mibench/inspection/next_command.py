"""The `run` command to try on a dataset that has just been inspected."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.config.overrides import key_of, quoted
from mibench.core.errors import listing
from mibench.data.cleaning.class_map import event_key
from mibench.data.dataset import natural_key
from mibench.data.eegmmi import IMAGINED_RUNS, is_its_file
from mibench.data.paths.patterns import override
from mibench.inspection.class_guess import FEWEST_TRIALS, cue_candidates
from mibench.inspection.inspecting import Inspection

_HYDRAS_WORDS = ("null", "true", "false", "nan", "inf")
_CHOOSING_KEYS = {"dataset.runs", "dataset.pattern", "dataset.exclude"}
_SHORT_EPOCH_SECONDS = 1.5


@dataclass(frozen=True)
class Suggestion:
    overrides: list[str]  # empty if no command can be suggested
    reasons: list[str]  # for each guess that it holds, or for there being none


def suggestion(found: Inspection, given: Sequence[str]) -> Suggestion:
    keys = {key_of(text) for text in given}
    overrides, reasons = [text for text in given if key_of(text) != "output_dir"], []
    cues = {name for name, label in found.events if label is not None}
    if len(found.classes) < 2 or {label for _, label in found.events} - {None} != set(found.classes):
        candidates = cue_candidates([one.events for one in found.recordings])
        if len(candidates) != 1:
            return Suggestion([], [_why_no_classes(found, candidates)])
        keys_of_cues = set(map(event_key, candidates[0].values()))
        cues = {name for name, _ in found.events if event_key(name) in keys_of_cues}
        overrides = [text for text in overrides if not key_of(text).startswith("dataset.classes")]
        overrides.append(f"dataset.classes={_classes_value(candidates[0])}")
        reasons.append("The classes are a guess. Check them against the events.")
    counts = Counter(
        (one.subject, one.session, one.run) for one in found.recordings for e in one.events if e.name in cues
    )
    if not keys & _CHOOSING_KEYS and (choice := _physionet_runs(found) or _without_odd_run(counts)):
        runs, reason = choice
        counts = Counter({ids: count for ids, count in counts.items() if ids[2] in runs})
        overrides.append(f"dataset.runs=[{','.join(map(_value, runs))}]")
        reasons.append(reason)
    if found.one_person and "dataset.subjects" not in keys:
        are_sessions = "{session}" in found.one_person
        counts = Counter({("1", who if are_sessions else "1", run): n for (who, _, run), n in counts.items()})
        overrides = [text for text in overrides if key_of(text) != "dataset.pattern"]
        overrides.append(override("pattern", found.one_person))
        reasons.append(
            f"The subjects {listing(found.subjects, 4)} look more like one person's recordings than like people, so "
            "dataset.pattern reads them so. If they are people, leave it out."
        )
    if found.cue_guess:
        overrides.append(f"dataset.epoch_start={-found.cue_guess[0]:g}")
        reasons.append(f"{found.cue_guess[1]}, so dataset.epoch_start places the cue. Check that against your design.")
    if not keys & {"model", "experiment"}:
        overrides.append("model=csp_lda")
        if (
            found.outline.is_epoched
            and found.outline.span[1] <= _SHORT_EPOCH_SECONDS
            and "preprocessing.tmin" not in keys
        ):
            overrides.append(f"preprocessing.tmin={max(0, found.outline.span[0]):g}")
    if not any(key.startswith(("protocol", "experiment")) for key in keys):
        overrides += _protocol(counts)
    return Suggestion(overrides, reasons)


def _value(text: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z]\w*|\d+", text, re.ASCII) and text.lower() not in _HYDRAS_WORDS
    return text if is_plain else quoted(text.replace("${", "?{"))


def _classes_value(classes: dict[str, str]) -> str:
    if list(classes) == list(classes.values()):
        return f"[{','.join(map(_value, classes))}]"
    return "{" + ",".join(f"{name}:[{_value(event)}]" for name, event in classes.items()) + "}"


def _why_no_classes(found: Inspection, candidates: list[dict[str, str]]) -> str:
    if candidates:
        options = " or ".join(f"dataset.classes={_classes_value(one)}" for one in candidates[:4])
        return f"Several sets of events could be the cues. Inspect again with the right one: {options}."
    if sum(count >= FEWEST_TRIALS for (name, _), count in found.events.items() if name) >= 2:
        return (
            "No events look like the cues of classes, which would fill the same place in different trials. If some "
            "are, inspect again with them as dataset.classes=[A,B], or name another source with dataset.events."
        )
    return (
        "There are too few events to train on. `mibench run` needs at least five cues of each of two classes: put them "
        "in a table NAME_events.tsv beside the file, with the columns onset and label, or name their source with "
        "dataset.events, or if each file is of one class, its place in the path with {class} in dataset.pattern. "
        "A trained model needs none: see `mibench predict --sliding`."
    )


def _physionet_runs(found: Inspection) -> tuple[list[str], str] | None:
    """In PhysioNet's files, T1 and T2 stand for other movements in other runs, real ones too."""
    if found.classes or not all(is_its_file(one.source) for one in found.recordings):
        return None
    present = {one.run for one in found.recordings}
    runs = next(filter(None, ([str(run) for run in task if str(run) in present] for task in IMAGINED_RUNS)), [])
    reason = "In PhysioNet's other runs T1 and T2 mean other movements, so dataset.runs keeps one imagined task."
    return (runs, reason) if runs and len(runs) < len(present) else None


def _without_odd_run(counts: Counter[tuple[str, str, str]]) -> tuple[list[str], str] | None:
    """A first run that is much shorter than the others, session after session, is a warm-up of some kind."""
    by_run: dict[str, list[int]] = defaultdict(list)
    for (_, _, run), count in counts.items():
        by_run[run].append(count)
    first, *others = sorted(by_run, key=natural_key) or [""]
    if len(others) < 2 or len(by_run[first]) < 2:
        return None
    own, usual = np.median(by_run[first]), [np.median(by_run[run]) for run in others]
    if own > 0.6 * min(usual) or min(usual) < 0.8 * max(usual):
        return None
    return others, (
        f"Run {first} has {own:.0f} cues where the others have {np.median(usual):.0f}. It may be practice or real "
        "movement, so dataset.runs leaves it out. Check that against the study's description."
    )


def _protocol(counts: Counter[tuple[str, str, str]]) -> list[str]:
    """The overrides for the strictest protocol that the data allows."""
    subjects = {subject for subject, _, _ in counts}
    if len(subjects) >= 5:
        return []
    if len(subjects) >= 2:
        return ["protocol=loso"]
    if len({session for _, session, _ in counts}) >= 2:
        return ["protocol=cross_session"]
    return ["protocol=kfold", f"protocol.folds={FEWEST_TRIALS}"]
