"""Turns an audit's findings into tables, and into a few sentences that claim no more than the controls show."""

from typing import Any

from mibench.audit.controls import Control, is_above_chance, is_clear_gap, outcome
from mibench.audit.record import Audit
from mibench.audit.variants import LATE_SECONDS
from mibench.core.errors import listing
from mibench.evaluation.metrics import LEAST_EXCESS
from mibench.reporting.tables import Table, number, percent, spread

SPLIT_NAMES = {
    "random_windows": "random windows",
    "pooled_trials": "pooled trials",
    "unseen_subjects": "unseen subjects",
    "per_subject_or_session": "per subject or session",
}


def _score(control: Control) -> str:
    return percent(control["accuracy"])


def _is_clear_loss(part: dict[str, Any]) -> bool:
    return part["lost_low"] > 0 and part["lost"] >= LEAST_EXCESS


def _reliance(audit: Audit, band_start: str) -> str:
    """Return a sentence on whether the model uses a band. Occlusion shows that; a probe only describes the data."""
    for name, band in audit.relevance["bands"].items():
        if name.startswith(band_start) and _is_clear_loss(band):
            return f" The model does use {name}: it loses {100 * band['lost']:.0f} points without it."
        if name.startswith(band_start) and band["lost_high"] < LEAST_EXCESS:
            return f" This model loses almost no accuracy without {name}."
    return ""


def _drifts(audit: Audit) -> bool:
    """Return whether something slower than a trial tells the classes apart."""
    return bool(audit.controls["time_order"]["flagged"])


def _time_order(control: Control) -> str:
    if "cause" in control:
        return (
            f"The cause is the design ({control['cause']}): the class depends on when a trial was recorded, so "
            "drift alone can give this score, and no control can tell it from imagery."
        )
    finding = (
        f"Shuffled folds score {_score(control['shuffled'])} and held-out {control['held_out']} {_score(control)}, "
        "so the model relies on the similarity of trials that are close in time"
    )
    if control["keeps_ties"]:
        return (
            f"{finding}. The run keeps blocks and overlapping trials together; a toolbox that shuffles them would not."
        )
    return f"{finding}. Expect the lower score on a new recording."


def _cue_response(control: Control) -> str:
    finding = f"A {control['model']} scores {_score(control)}, so seeing the cue gives the class away"
    late = control["late"]
    if "skipped" in late:
        return f"{finding}. What is left from {LATE_SECONDS} s on could not be scored: {late['skipped']}"
    change = f"a fall of {100 * late['gap']:.0f} points" if is_clear_gap(late) else "which is not clearly lower"
    return f"{finding}. From {LATE_SECONDS} s on, the model scores {_score(late)}, {change}."


def _before_cue(control: Control, audit: Audit) -> str:
    text = f"The class is readable before the cue ({_score(control)})"
    if _drifts(audit):
        return f"{text}, as it is when the signal drifts and neighbours share their class."
    repeats, expected = control.get("class_repeats", 0), control.get("class_repeats_if_random", 0)
    if abs(repeats - expected) > 0.1:
        return (
            f"{text}. The order of cues may explain it: {repeats:.0%} of trials repeat the class before them, "
            f"against {expected:.0%} in a random order."
        )
    return f"{text}: cues may be foreseeable, markers late, or the files filtered in a way that smears backwards."


def _flagged(name: str, audit: Audit) -> str:
    """Return the sentences that explain the flag of the control `name`."""
    control = audit.controls[name]
    score = _score(control)
    if name == "shuffled_labels":
        cause = "the model recognises when a trial was recorded" if _drifts(audit) else "the split leaks"
        return f"With labels shuffled it still scores {score}, so do not quote the score: {cause}."
    if name == "time_order":
        return _time_order(control)
    if name == "cue_response":
        return _cue_response(control)
    if name == "gaze_only":
        finding = f"Slow potentials beside the eyes score {score} alone"
        return f"{finding}, so eye movements probably give the class away.{_reliance(audit, '0-')}"
    if name == "before_cue":
        return _before_cue(control, audit)
    if name == "rhythm_only":
        finding = f"A linear probe of the motor rhythms reaches {score}, less than half of the run's margin over chance"
        return f"{finding}, so the score is not shown to come from motor imagery."
    if name == "high_frequency" and _drifts(audit):
        return f"Power above 35 Hz scores {score} alone, but that may be the same drift, and is no sign of muscle."
    if name == "high_frequency":
        finding = f"Power above 35 Hz scores {score} alone, which points to muscle"
        return f"{finding}, though cortical gamma is not ruled out.{_reliance(audit, '30-')}"
    fall = f"The score falls by {100 * control['gap']:.0f} points"
    if control["run_split"] == "random_windows":
        return f"{fall} when the windows of a trial are kept on one side of the split."
    return f"{fall} on unseen subjects, to {score}, so it does not carry over to a new person."


def _strongest(parts: dict[str, dict[str, Any]]) -> str:
    """Name the part with the largest clear loss, those whose intervals reach it, and any with a larger one."""
    ranked = sorted((name for name in parts if _is_clear_loss(parts[name])), key=lambda name: -parts[name]["lost"])
    names = listing((name for name in ranked if parts[name]["lost_high"] >= parts[ranked[0]]["lost"]), 3)
    larger = [name for name in parts if ranked and parts[name]["lost"] > parts[ranked[0]]["lost"]]
    return f"{names} (the loss without {listing(larger, 3)} is larger, but uncertain)" if larger else names


def verdict(audit: Audit) -> list[str]:
    run, controls = audit.run, audit.controls
    opening = f"The run scores {_score(run)} where chance is {percent(run['chance'])}"
    if audit.leaky:
        codes = listing(caveat.code for caveat in audit.caveats if caveat.is_invalid)
        sentences = [f"The run's {_score(run)} is invalid ({codes}): it does not estimate accuracy on new trials."]
    else:
        sentences = [opening + ("." if is_above_chance(run) else ", which is not clearly above it.")]
    # The order of the trials comes first, since it can explain the other flags.
    flagged = sorted((name for name in controls if controls[name]["flagged"]), key=lambda name: name != "time_order")
    sentences += [_flagged(name, audit) for name in flagged]
    if not flagged and not audit.leaky:
        sentences.append("No control is flagged. That does not rule out a weak artefact, or one of another kind.")
    cue, rhythm = controls["cue_response"], controls["rhythm_only"]
    if "late" in cue and not cue["flagged"]:
        sentences.append(
            f"The response to the cue gives {_score(cue)}, but the score holds without it: {_score(cue['late'])} "
            f"from {LATE_SECONDS} s on."
        )
    if "skipped" not in rhythm and not rhythm["flagged"] and not audit.leaky:
        clear = "" if is_above_chance(rhythm) else ", which is not clearly above chance"
        sentences.append(f"The motor rhythms alone give {_score(rhythm)}{clear}.")
    strongest = [names for kind in ("regions", "bands", "times") if (names := _strongest(audit.relevance[kind]))]
    if strongest and is_above_chance(run):
        sentences.append(f"The model loses most without: {'; '.join(strongest)}.")
    if untested := [name for name, control in controls.items() if outcome(control) == "not tested"]:
        sentences.append(f"No conclusion can be drawn from {listing(untested)}; the table says why.")
    if missing := [name for name, control in controls.items() if outcome(control) == "skipped"]:
        sentences.append(f"The data does not allow {listing(missing)}, so that is left open.")
    return sentences


def _cells(score: Control) -> list[str]:
    if "skipped" in score:
        return ["-", "-", "-"]
    around = spread(score["accuracy_low"], score["accuracy_high"], score.get("subjects", {}))
    return [number(score["accuracy"]), around, number(score["chance"])]


def control_table(audit: Audit) -> Table:
    rows = [["the run", *_cells(audit.run), audit.mark, ""]]
    for name, control in audit.controls.items():
        note = control.get("skipped") or control["model"]
        if "split" in control:
            note += f", {SPLIT_NAMES[control['split']]}"
        if "held_out" in control:
            note += f", held-out {control['held_out']}; {number(control['shuffled']['accuracy'])} in shuffled folds"
        if "accuracy" in control.get("late", {}):
            note += f"; the model from {LATE_SECONDS} s on: {number(control['late']['accuracy'])}"
        if outcome(control) == "not tested":
            note += f". {control['untested']}"
        rows.append([name, *_cells(control), outcome(control), note])
    return ["control", "accuracy", "95% interval", "chance", "result", "model, or why not"], rows


def split_table(audit: Audit) -> Table:
    gap, rows = audit.controls["split_gap"], []
    for name, score in gap["splits"].items():
        notes = ["the run"] if name == gap["run_split"] else []
        if name == "random_windows" and "window" in score:
            notes.append(f"leaky windows of {score['window']:.3g} s")
        elif "window" in score:
            notes.append(f"{score['window_accuracy']:.3f} per window of {score['window']:.3g} s")
        note = score.get("skipped") or ", ".join(notes)
        rows.append([SPLIT_NAMES[name], *_cells(score)[:2], str(score.get("n_folds", "-")), note])
    return ["split", "accuracy", "95% interval", "folds", "note"], rows


def relevance_table(audit: Audit) -> Table:
    rows = []
    for kind in ("regions", "bands", "times"):
        for name, part in audit.relevance[kind].items():
            span = f"{part['lost_low']:.3f} to {part['lost_high']:.3f}"
            rows.append([name, number(part["lost"]), span, listing(part.get("channels", []), 20)])
    return ["part", "accuracy lost", "95% interval", "channels"], rows
