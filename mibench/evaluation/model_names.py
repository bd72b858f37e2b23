"""Names models by what sets them apart from the others in a table, as in "csp_lda, features.n_filters=4"."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from mibench.config.schema import Config
from mibench.core.components import TARGET, targets_in
from mibench.core.sections import flattened
from mibench.evaluation.stored import StoredRun

Details = Mapping[str, object]
_PIPELINE_GROUPS = ("based_on", "preprocessing", "augmentation", "optimizer", "loss")


def model_settings(config: Config) -> dict[str, object]:
    """Return the settings that define a model, which include the channels that it is given."""
    electrodes = {f"dataset.{key}": config.dataset.settings.get(key) or None for key in ("channels", "eog")}
    order = {"steps": "+".join(names) if len(names := config.step_order()) > 1 else None}
    return dict(flattened(config.sections())) | electrodes | order


def code_of(run: StoredRun, settings: Details) -> dict[str, object]:
    """Return the hash of the file behind each of the user's classes, so that an edited model counts as another one."""
    targets = [str(value) for key, value in settings.items() if key.endswith(TARGET)]
    targets += targets_in(list(settings.values()))
    return {f"code of {target}": run.result.users_code.get(target) for target in targets}


def stem_of(config: Config) -> str:
    return config.choices.get("experiment") or config.choices.get("model", "model")


def choices_of(config: Config) -> dict[str, object]:
    return {group: config.choices.get(group) for group in _PIPELINE_GROUPS}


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
            first, keys = details[same[0]], dict.fromkeys(key for place in same for key in details[place])
            differing = [key for key in keys if any(details[place].get(key) != first.get(key) for place in same)]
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
