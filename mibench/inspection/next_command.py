"""Suggests a `mibench run` command for a dataset that has just been inspected."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mibench.config.overrides import key_of, quoted
from mibench.core.errors import listing
from mibench.data.cleaning.class_map import event_key
from mibench.data.dataset import natural_key
from mibench.data.eegmmi import IMAGINED_RUNS, is_eegmmi_file
from mibench.data.paths.patterns import needs_no_quotes, override, plain_override
from mibench.inspection.class_guess import MIN_TRIALS_PER_CLASS, cue_candidates
from mibench.inspection.inspecting import Inspection

_RUN_SELECTING_KEYS = {"dataset.runs", "dataset.pattern", "dataset.exclude"}
_SHORT_EPOCH_SECONDS = 1.5


@dataclass(frozen=True)
class Suggestion:
    overrides: list[str]  # empty if no command can be suggested
    reasons: list[str]  # explains each guess in the overrides, or why no command can be suggested


def suggest_command(inspection: Inspection, given: Sequence[str]) -> Suggestion:
    """Return the overrides of a `run` command: the user's own, with guesses for what they leave open.

    The guesses cover the classes, the runs, the subjects, the time of the cue, the model and the protocol.
    """
    keys = {key_of(text) for text in given}
    overrides, reasons = [text for text in given if key_of(text) != "output_dir"], []
    cues = {name for name, label in inspection.events if label is not None}
    if len(inspection.classes) < 2 or {label for _, label in inspection.events} - {None} != set(inspection.classes):
        candidates = cue_candidates([one.events for one in inspection.recordings])
        if len(candidates) != 1:
            return Suggestion([], [_why_no_classes(inspection, candidates)])
        keys_of_cues = set(map(event_key, candidates[0].values()))
        cues = {name for name, _ in inspection.events if event_key(name) in keys_of_cues}
        overrides = [text for text in overrides if not key_of(text).startswith("dataset.classes")]
        overrides.append(f"dataset.classes={_classes_value(candidates[0])}")
        reasons.append("The classes are a guess. Check them against the events.")
    cue_counts = Counter(
        (one.subject, one.session, one.run) for one in inspection.recordings for e in one.events if e.name in cues
    )
    if not (keys & _RUN_SELECTING_KEYS or inspection.members) and (
        choice := _physionet_runs(inspection) or _without_short_first_run(cue_counts)
    ):
        runs, reason = choice
        cue_counts = Counter({ids: count for ids, count in cue_counts.items() if ids[2] in runs})
        overrides.append(f"dataset.runs=[{','.join(map(_hydra_value, runs))}]")
        reasons.append(reason)
    if inspection.one_person_pattern and "dataset.subjects" not in keys:
        are_sessions = "{session}" in inspection.one_person_pattern
        cue_counts = Counter({("1", who if are_sessions else "1", run): n for (who, _, run), n in cue_counts.items()})
        overrides = [text for text in overrides if key_of(text) != "dataset.pattern"]
        overrides.append(override("pattern", inspection.one_person_pattern))
        reasons.append(
            f"The subjects {listing(inspection.subjects, 4)} look more like one person's recordings than like "
            "people, so dataset.pattern reads them as one subject. If they are different people, leave it out."
        )
    if inspection.cue_guess:
        overrides.append(f"dataset.epoch_start={-inspection.cue_guess[0]:g}")
        reasons.append(
            f"{inspection.cue_guess[1]}, so dataset.epoch_start places the cue. Check that against your design."
        )
    if not keys & {"model", "experiment"}:
        overrides.append("model=csp_lda")
        if (
            inspection.outline.is_epoched
            and inspection.outline.span[1] <= _SHORT_EPOCH_SECONDS
            and "preprocessing.tmin" not in keys
        ):
            overrides.append(f"preprocessing.tmin={max(0, inspection.outline.span[0]):g}")
    if not any(key.startswith(("protocol", "experiment")) for key in keys):
        overrides += ["protocol=cross_dataset"] if len(inspection.members) > 1 else _protocol_overrides(cue_counts)
    return Suggestion(overrides, reasons)


def _hydra_value(text: str) -> str:
    """Return a name as a value in an override, quoted if Hydra would otherwise misread it."""
    return text if needs_no_quotes(text) else quoted(text.replace("${", "?{"))


def _classes_value(classes: dict[str, str]) -> str:
    if list(classes) == list(classes.values()):
        return f"[{','.join(map(_hydra_value, classes))}]"
    return "{" + ",".join(f"{name}:[{_hydra_value(event)}]" for name, event in classes.items()) + "}"


def _why_no_classes(inspection: Inspection, candidates: list[dict[str, str]]) -> str:
    if candidates:
        options = " or ".join(f"dataset.classes={_classes_value(one)}" for one in candidates[:4])
        return f"Several sets of events could be the cues. Inspect again with the right one: {options}."
    if inspection.other_sources:
        options = " or ".join(plain_override("events", name) for name in list(inspection.other_sources)[:4])
        return f"No events look like the cues of classes. If another field holds them, inspect again with {options}."
    if sum(count >= MIN_TRIALS_PER_CLASS for (name, _), count in inspection.events.items() if name) >= 2:
        return (
            "No events look like the cues of classes, of which each trial has one, always at the same time. If some "
            "are cues, inspect again with them as dataset.classes=[A,B], or name another source with dataset.events."
        )
    return (
        "There are too few events to train on. `mibench run` needs at least five cues of each of two classes: put them "
        "in a table NAME_events.tsv beside the file, with the columns onset and label, or name their source with "
        "dataset.events. If each file is of one class, mark where its path names it with {class} in dataset.pattern. "
        "A trained model needs no events: see `mibench predict --sliding`."
    )


def _physionet_runs(inspection: Inspection) -> tuple[list[str], str] | None:
    """Return the runs of one imagined task and the reason, if the files are PhysioNet's and include other runs.

    The events T1 and T2 stand for different movements in different runs, some of which are executed and not imagined.
    """
    if inspection.classes or not all(is_eegmmi_file(one.source) for one in inspection.recordings):
        return None
    present = {one.run for one in inspection.recordings}
    runs = next(filter(None, ([str(run) for run in task if str(run) in present] for task in IMAGINED_RUNS)), [])
    reason = "In PhysioNet's other runs T1 and T2 mean other movements, so dataset.runs keeps one imagined task."
    return (runs, reason) if runs and len(runs) < len(present) else None


def _without_short_first_run(cue_counts: Counter[tuple[str, str, str]]) -> tuple[list[str], str] | None:
    """Return all runs but the first and the reason, if the first run usually has far fewer cues than the others.

    Such a run is probably practice. `cue_counts` is keyed by (subject, session, run).
    """
    by_run: dict[str, list[int]] = defaultdict(list)
    for (_, _, run), count in cue_counts.items():
        by_run[run].append(count)
    first, *others = sorted(by_run, key=natural_key) or [""]
    if len(others) < 2 or len(by_run[first]) < 2:
        return None
    first_count, other_counts = np.median(by_run[first]), [np.median(by_run[run]) for run in others]
    if first_count > 0.6 * min(other_counts) or min(other_counts) < 0.8 * max(other_counts):
        return None
    return others, (
        f"Run {first} has {first_count:.0f} cues where the others have {np.median(other_counts):.0f}. "
        "It may be practice or real movement, so dataset.runs leaves it out. "
        "Check that against the study's description."
    )


def _protocol_overrides(cue_counts: Counter[tuple[str, str, str]]) -> list[str]:
    """Return the overrides for the strictest protocol that the data allows. The default needs five subjects."""
    subjects = {subject for subject, _, _ in cue_counts}
    if len(subjects) >= 5:
        return []
    if len(subjects) >= 2:
        return ["protocol=loso"]
    if len({session for _, session, _ in cue_counts}) >= 2:
        return ["protocol=cross_session"]
    return ["protocol=kfold", f"protocol.folds={MIN_TRIALS_PER_CLASS}"]
