"""Expands an ensemble's members, which are given as a model's name and overrides, into whole sections."""

import shlex
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import yaml

from mibench.config import training_sections, unused
from mibench.config.overrides import parse
from mibench.config.schema import Config
from mibench.core.errors import InputError
from mibench.core.sections import as_section, value_at
from mibench.models.pipeline_config import SECTIONS

_SHARED = ("align", "causal")  # An ensemble passes these preprocessing keys on to its members.


def with_members_written_out(config: Config, compose: Callable[[list[str]], Config], folder: Path | None) -> Config:
    """Replace each of `model.members` that is given as a model's name and overrides by its sections."""
    if not config.has_members or "members" not in config.model.settings:
        return config
    given = config.model.settings["members"]
    if not isinstance(given, list) or not given:
        raise InputError("model.members must be a list of models, such as model.members=[csp_lda,eegnet].")
    inherited = {key: _resolved(key, text, config) for key, text in config.typed.items() if unused.is_training(key)}
    if (inherited or "preprocessing.align" in config.typed) and any(isinstance(member, dict) for member in given):
        raise InputError(
            "This ensemble's members are already written out, so trainer, optimizer and alignment overrides "
            "cannot reach them. Edit them in the file, or start from model=ensemble or the experiment."
        )
    preprocessing, members, typed, reasons = config.preprocessing, list(given), dict(config.typed), unused.Reasons()
    shared = [
        f"preprocessing.{key}={value}" for key, value in asdict(preprocessing).items() if key in _SHARED and value
    ]
    # An inherited override has no effect if every member that trains a network sets that key itself.
    set_by_all_members, notes = dict.fromkeys(inherited, True), list[str]()
    for place, member in enumerate(given):
        if isinstance(member, dict):
            members[place] = _with_causal(member, preprocessing.causal) if "preprocessing.causal" in typed else member
            continue
        name, *words = shlex.split(str(member)) or [""]
        # A member has no dataset of its own, but it can narrow the ensemble's channels.
        texts = [word.replace("dataset.channels=", "preprocessing.channels=", 1) for word in words]
        member_overrides = {parse(text).key_or_group: word for text, word in zip(texts, words, strict=True)}
        try:
            composed = compose([f"model={name.removeprefix('model=')}", *shared, *inherited.values(), *texts])
        except InputError as error:
            raise InputError(f"In member {place + 1} of the ensemble ('{member}'): {error}") from error
        members[place] = composed.sections() | {
            "choices": {g: one for g, one in composed.choices.items() if g in SECTIONS}
        }
        outside_pipeline = {
            key: "it belongs to the whole run" for key in member_overrides if key.split(".")[0] not in SECTIONS
        }
        prefix = f"member{place + 1}."
        typed |= {prefix + key: f"{word} of member {place + 1}" for key, word in member_overrides.items()}
        reasons |= {
            prefix + key: why
            for key, why in (unused.unused_keys(composed, member_overrides) | outside_pipeline).items()
        }
        notes += [f"Within member {place + 1}, {line}" for line in composed.ignored if " of member " in line]
        notes += [f"Member {place + 1}: {line}" for line in training_sections.replaced_rate(composed, folder)]
        if any(one.training for one in composed.pipelines()):
            set_by_all_members = {key: by_all and key in member_overrides for key, by_all in set_by_all_members.items()}
    written = replace(config, model=config.model.with_settings(members=members), typed=typed)
    if any(one.training for member in written.members for one in member.pipelines()):
        reasons |= {key: "each member sets its own" for key, by_all in set_by_all_members.items() if by_all}
    return replace(written, ignored=(*config.ignored, *unused.sentences(typed, reasons), *notes))


def _resolved(key: str, text: str, config: Config) -> str:
    """Replace an override's `${...}` by its value in the ensemble. A member is composed without the other keys."""
    if "${" not in text:
        return text
    value = value_at(as_section(config), key)
    in_brackets = yaml.safe_dump([value], default_flow_style=True, width=2**20).strip()
    return f"{text.partition('=')[0]}={in_brackets[1:-1]}"


def _with_causal(tree: Any, causal: bool) -> Any:
    """Return a copy of written-out members with `preprocessing.causal` set in each."""
    if isinstance(tree, list):
        return [_with_causal(item, causal) for item in tree]
    if not isinstance(tree, dict):
        return tree
    branches = {key: _with_causal(value, causal) for key, value in tree.items()}
    if isinstance(preprocessing := branches.get("preprocessing"), dict):
        preprocessing["causal"] = causal
    return branches
