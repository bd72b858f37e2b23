"""Finds the model that `baseline=` names."""

import os
import re
from collections.abc import Sequence

from mibench.core import shell
from mibench.core.directories import with_home
from mibench.core.errors import InputError, counted, listing, suggest
from mibench.evaluation.compared_models import ComparedModel
from mibench.evaluation.stored import score_folder


def _is_named(model: ComparedModel, text: str) -> bool:
    """Return whether the text is the whole name of the model, or of one of its runs, or the folder of one."""
    entries, path = [*model.entries, *model.repeats], with_home(text)
    if text in (model.name, *(name for entry in entries for name in (entry.name, entry.run.result.name))):
        return True
    if not os.path.exists(path):  # noqa: PTH110 - `Path.exists` raises for a text that is too long for a file name.
        return False
    return any(entry.run.path.resolve() in (path.resolve(), score_folder(path.resolve())) for entry in entries)


def _words_of(model: ComparedModel) -> set[str]:
    """Return the parts of the model's name, its choices, its swept values and the names of its folders."""
    entries, choices = model.entries, model.config.choices
    overrides = [*choices.items(), *(item for entry in entries for item in entry.run.result.swept.items())]
    words = {*re.split(r",? ", model.name), *(f"{key}={value}" for key, value in overrides)}
    words |= {choices.get("model", ""), *(entry.run.path.absolute().name for entry in entries)}
    return {word.removeprefix("model.") for word in words}


def _matches(models: Sequence[ComparedModel], text: str) -> list[ComparedModel]:
    words = {word.removeprefix("model.") for word in re.split(r",?\s+", text.strip())}
    return [one for one in models if _is_named(one, text)] or [one for one in models if words <= _words_of(one)]


def find_baselines(groups: Sequence[Sequence[ComparedModel]], text: str | None) -> list[ComparedModel | None]:
    """Return the baseline among each group's models, or None if the group has none."""
    if text is None:
        return [None] * len(groups)
    found: list[ComparedModel | None] = []
    for matches in (_matches(models, text) for models in groups):
        if len(matches) > 1:
            raise InputError(
                f"baseline={text} fits {counted(len(matches), 'model')}: {_quoted(matches)}. Give one's whole name, "
                f"as in {shell.word(f'baseline={matches[0].name}')}, or its folder."
            )
        found.append(matches[0] if matches else None)
    if not any(found):
        models = [model for models in groups for model in models]
        hint = suggest(text, [model.name for model in models])
        raise InputError(f"baseline={text} is none of the models that are compared.{hint} They are: {_quoted(models)}.")
    # A folder names one run, but its model is the baseline on the other datasets too.
    identities = {model.description.identity for model in found if model}
    same = ([model for model in models if model.description.identity in identities] for models in groups)
    return [named or (alike[0] if len(alike) == 1 else None) for named, alike in zip(found, same, strict=True)]


def _quoted(models: Sequence[ComparedModel]) -> str:
    return listing(dict.fromkeys(f"'{model.name}'" for model in models))
