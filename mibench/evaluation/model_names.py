"""Names models by what sets them apart from the others in a table, as in "csp_lda, features.n_filters=4"."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

from mibench.core.components import TARGET, targets_in
from mibench.core.sections import flattened
from mibench.evaluation.stored import StoredRun

Details = Mapping[str, object]
_PIPELINE_GROUPS = ("based_on", "preprocessing", "augmentation", "optimizer", "loss")
_TUNED = "tuned"


@dataclass(frozen=True)
class ModelDescription:
    """What tells a model from others, on any data and under any protocol. The most telling comes first."""

    stem: str
    choices: Details
    settings: Details
    code: Details  # The hash of the file behind each of the user's classes, so that an edited model is another one.

    @classmethod
    def of(cls, run: StoredRun) -> Self:
        config = run.config
        electrodes = {f"dataset.{key}": config.dataset.settings.get(key) or None for key in ("channels", "eog")}
        order = {"steps": "+".join(names) if len(names := config.step_order()) > 1 else None}
        sections = config.sections()
        return cls(
            stem=config.choices.get("experiment") or config.choices.get("model", "model"),
            choices={group: config.choices.get(group) for group in _PIPELINE_GROUPS},
            settings=dict(flattened(sections)) | electrodes | order,
            code={f"code of {target}": run.result.users_code.get(target) for target in targets_in(sections)},
        )

    @classmethod
    def tuned(cls, candidates: Sequence[StoredRun]) -> Self:
        """Describe a model whose folds choose among these runs. What differs between them is called "tuned"."""
        described = list(map(cls.of, candidates))

        def merged(parts: Sequence[Details]) -> Details:
            keys = dict.fromkeys(key for part in parts for key in part)
            return {key: parts[0].get(key) if _are_equal(parts, key) else _TUNED for key in keys}

        choices, settings, code = zip(*((one.choices, one.settings, one.code) for one in described), strict=True)
        return cls(f"{described[0].stem} ({_TUNED})", merged(choices), merged(settings), merged(code))

    @cached_property
    def identity(self) -> str:
        return identity_of({**self.settings, **self.code})


def identity_of(settings: Details) -> str:
    """Return a string that is equal for equal settings. A setting that is None counts as absent."""
    return repr(sorted((key, json.dumps(value)) for key, value in settings.items() if value is not None))


def _are_equal(details: Sequence[Details], key: str) -> bool:
    return all(one.get(key) == details[0].get(key) for one in details)


def distinct_names(stems: Sequence[str], *levels: Sequence[Details]) -> list[str]:
    """Return a unique name for each stem. Each of `levels` has the details of each stem, the most telling level first.

    Names that are still equal get those details of the next level in which they differ, and at last a number.
    """
    names = list(stems)
    for details in levels:
        places = defaultdict(list)
        for place, name in enumerate(names):
            places[name].append(place)
        for name, same in places.items():
            alike = [details[place] for place in same]
            differing = [
                key for key in dict.fromkeys(key for one in alike for key in one) if not _are_equal(alike, key)
            ]
            for place in same:
                shown = {key: value for key in differing if (value := details[place].get(key)) is not None}
                parts = (f"{key.removeprefix('model.')}={_text(value)}" for key, value in shown.items())
                names[place] = ", ".join([name, *parts])
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({number})" for number, name in enumerate(names, 1)]


def _text(value: object) -> str:
    """Return a value as it is typed. A section, such as that of an ensemble's member, is cut down to its name."""
    if isinstance(value, list | tuple):
        return f"[{','.join(map(_text, value))}]"
    if isinstance(value, dict) and (name := value.get("choices", {}).get("model") or value.get(TARGET)):
        return str(name).rpartition(".")[2]
    return str(value).lower() if isinstance(value, bool) else str(value)
