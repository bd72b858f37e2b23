"""A methods paragraph, built from a configuration and what its run recorded."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from mibench.core.components import TARGET, Section
from mibench.core.errors import listing
from mibench.preprocessing.recipe import Recipe


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _and(items: Sequence[object]) -> str:
    """The items that apply, as in "a, b and c"."""
    *others, last = (str(item) for item in items if item)
    return f"{', '.join(others)} and {last}" if others else last


def _class_name(section: Section) -> str:
    return str(section.get(TARGET, "")).rpartition(".")[2]


def _with_settings(name: str, section: Section) -> str:
    settings = [
        f"{key} {value}"
        for key, value in section.items()
        if key not in (TARGET, "members") and value is not None and not isinstance(value, dict)
    ]
    return f"{name} ({', '.join(settings)})" if settings else name


def _data(result: dict[str, Any]) -> str:
    data = result["data"]
    origin = "simulated EEG" if data["simulated"] else f"the dataset '{data['dataset']}'"
    return (
        f"We classified {_and(result['classes'])} in {origin}, using "
        f"{counted(len(data['channels']), 'channel')} at {data['sfreq']:g} Hz from {data['tmin']:g} to "
        f"{data['tmax']:.3g} s after the cue."
    )


def _filter(recipe: Recipe) -> str:
    low, high = recipe.l_freq, recipe.h_freq
    if not low and not high:
        return ""
    edges = (
        f"band-passed at {low:g}-{high:g}" if low and high else f"{'high' if low else 'low'}-passed at {low or high:g}"
    )
    return f"{edges} Hz (Butterworth of order {recipe.order}, {'causal' if recipe.causal else 'zero phase'})"


def _preprocessing(recipe: Recipe) -> list[str]:
    fixed = [
        recipe.sfreq and f"resampled to {recipe.sfreq:g} Hz",
        recipe.reference and "re-referenced to the average",
        recipe.notch and f"notch-filtered at {recipe.notch:g} Hz",
        _filter(recipe) or "not band-passed",
        recipe.normalise and f"normalised per {recipe.normalise}",
        recipe.baseline == "mean" and "centred on each trial's mean",
        recipe.baseline == "start" and "referred to each trial's first 0.1 s",
        recipe.align and f"aligned per session ({recipe.align.capitalize()} mean)",
    ]
    fitted = [
        recipe.balance and "class balancing",
        recipe.standardise and "standardisation",
        recipe.pca and f"PCA to {recipe.pca} components",
        recipe.ica and "Infomax ICA",
    ]
    sentences = [f"Signals were {_and(fixed)}."]
    if recipe.window:
        sentences.append(
            f"Trials were cut into windows of {recipe.window:g} s, {recipe.stride or recipe.window:g} s apart."
        )
    if any(fitted):
        sentences.append(f"Fitted on each fold's training trials alone: {_and(fitted)}.")
    return sentences


def _model(config: Section) -> list[str]:
    model, choices = config["model"], config.get("choices", {})
    name = _with_settings(choices.get("model") or _class_name(model), model)
    if features := model.get("features"):
        name += f" on {_with_settings(_class_name(features), features)} features"
    if members := model.get("members"):
        name += f" of {listing(member.get('choices', {}).get('model', 'a model') for member in members)}"
    sentences = [f"The model was {name}."]
    if (augmentation := choices.get("augmentation", "none")) != "none":
        sentences.append(f"Training trials were augmented by {_with_settings(augmentation, config['augmentation'])}.")
    if trainer := config["trainer"]:
        optimizer = _with_settings(choices.get("optimizer") or _class_name(config["optimizer"]), config["optimizer"])
        text = f"It was trained by {optimizer}"
        if choices.get("optimizer") != "lm":
            text += f" in batches of {trainer['batch_size']} with a {trainer['schedule']} schedule"
        text += f", for {'up to ' * bool(trainer['patience'])}{counted(trainer['max_epochs'], 'epoch')}"
        if trainer["patience"]:
            text += f", stopping after {trainer['patience']} without a better validation loss"
        sentences.append(text + (", and then again with the validation trials." if trainer["refit"] else "."))
    return sentences


def _protocol(protocol: Section, n_folds: int) -> str:
    rows, folds = "windows" if protocol.get("split_windows") else "trials", counted(n_folds, "fold")
    holds_subjects = protocol.get("unit") == "subject" or protocol.get("test_subjects") is not None
    own_split = "one split" if protocol.get("test_fraction") else f"{protocol.get('folds')} stratified folds"
    whose = "for all subjects" if protocol.get("pooled") else "per subject"
    described = {
        "SubjectIndependent": f"{folds} of whole subjects, so that no test subject was trained on",
        "LeaveOneSubjectOut": f"leaving out one subject at a time ({folds})",
        "KFold": f"{folds} of pooled {rows}, stratified by class, so that test subjects were also trained on",
        "Holdout": "one split of whole subjects" if holds_subjects else f"one stratified split of pooled {rows}",
        "WithinSubject": f"{own_split} of each subject's {rows}, with a model per subject",
        "CrossSession": f"holding out whole sessions, with one model {whose}",
    }
    text = f"It was evaluated by {described.get(_class_name(protocol), f'{_class_name(protocol)} ({folds})')}"
    share = protocol.get("validation")
    return text + (f"; about {share:.0%} of each training side served for validation." if share else ".")


def methods_paragraph(config: Section, result: dict[str, Any]) -> str:
    recipe, n_subjects = Recipe(**config["preprocessing"]), result["n_subjects"]
    scored = f"{counted(result['n_trials'], 'test trial')} of {counted(n_subjects, 'subject')}"
    if result["leaky"]:
        scored = f"the single windows of {scored}; windows of one trial were on both sides of the split"
    elif recipe.window:
        scored += ", averaging the probabilities of each trial's windows"
    sentences = [
        _data(result),
        *_preprocessing(recipe),
        *_model(config),
        _protocol(config["protocol"], len(result["folds"])),
        f"Accuracy is pooled over {scored}.",
        f"Its 95% interval is Korn and Graubard's, with {'subjects' if n_subjects > 1 else 'trials'} as the units; "
        "chance is the share of the commonest class.",
        f"The seed was {config['seed']}, and the software mibench {result['versions']['mibench']}.",
    ]
    return " ".join(sentences)
