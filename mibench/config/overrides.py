"""Parses overrides in Hydra's grammar, and expands a sweep into its jobs."""

import functools
import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob, Override, Quote, QuotedString
from hydra.errors import HydraException

from mibench.core import shell
from mibench.core.errors import InputError

PATH_KEYS = ("dataset.root", "output_dir", "trainer.init")
_MEMBER = re.compile(r"^dataset\.members\.\d+\.")  # This starts the keys of a pool's member in a stored configuration.
_MOST_JOBS = 100_000


def quoted(text: object) -> str:
    """Return a value that Hydra reads back as exactly this text."""
    return QuotedString(str(text), Quote.single).with_quotes()


def key_of(text: str) -> str:
    """Return the key that an override sets: "model.C" for `model.C=1`, `+model.C=1`, `++model.C=1` and `~model.C`."""
    return text.partition("=")[0].strip().lstrip("+~")


def keys_set_by(overrides: Sequence[str]) -> set[str]:
    """Return the keys that the overrides set. `trainer={refit:false}` sets "trainer" and "trainer.refit"."""
    return {key for text in overrides for key in _keys_of(parse(text))}


def _keys_of(override: Override) -> set[str]:
    key, value = override.key_or_group, override.value()
    return {key, *(f"{key}.{name}" for name in (value if isinstance(value, dict) else ()))}


def is_for_hydra(text: str) -> bool:
    """Return whether an override is meant for Hydra itself, such as `hydra/launcher=joblib`."""
    return text.lstrip("+~").startswith(("hydra.", "hydra/"))


@functools.lru_cache(maxsize=1024)  # The jobs of a sweep share most of their overrides.
def parse(text: str, *, sweeping: bool = False) -> Override:
    key, _, value = text.partition("=")
    parser = OverridesParser.create()
    # A path may hold brackets, commas and accents, which the grammar refuses or misreads. So it is quoted here.
    # So is a name or a tag, in which 1.10 must not become 1.1. A sweep over these would only repeat its jobs.
    is_label = key_of(text) == "mlflow.run_name" or key_of(text).startswith("mlflow.tags.")
    is_path = _MEMBER.sub("dataset.", key_of(text)) in PATH_KEYS and not (sweeping and "," in value)
    is_number_as_name = key_of(text) == "mlflow.experiment" and value.replace(".", "", 1).isdigit()
    is_bare = value not in ("", "null") and value[0] not in "'\"" and "${" not in value
    if is_bare and (is_label or is_path or is_number_as_name):
        text = f"{key}={quoted(value)}"
    try:
        override = parser.parse_override(text)
    except HydraException as error:
        raise InputError(
            f"Cannot read '{text}' ({str(error).splitlines()[0]}). Write overrides as key=value, lists as [a,b], "
            "and put text with special characters in quotes: \"key='some text'\"."
        ) from error
    if override.is_sweep_override() and not sweeping:
        raise InputError(
            f"'{text}' gives several values. Write a list as {key}=[a,b]. "
            "To sweep over the values, use `mibench run -m`, or `mibench.sweep` in Python."
        )
    return override


def check_swept_keys(overrides: Sequence[str]) -> None:
    """Refuse a sweep if a later override sets a swept key, since its jobs would be labelled with unused values."""
    swept: dict[str, str] = {}
    for text in overrides:
        override = parse(text, sweeping=True)
        for key in _keys_of(override) & swept.keys():
            raise InputError(f"'{text}' sets {key} after '{swept[key]}' has swept over it. Leave one of them out.")
        if override.is_sweep_override():
            swept[override.key_or_group] = text


def expand(
    overrides: Sequence[str], choices_of: Callable[[str], Iterable[str]] = lambda group: ()
) -> list[tuple[list[str], dict[str, str]]]:
    """Return each job's overrides, and the values that the swept keys take in it. `choices_of` serves `glob`."""
    options: list[list[tuple[str, dict[str, str]]]] = []
    for text in overrides:
        override = parse(text, sweeping=True)
        if not override.is_sweep_override():
            options.append([(text, {})])
            continue
        if not override.is_discrete_sweep():
            raise InputError(
                f"'{text}' is a continuous range. Add hydra/sweeper=optuna, or use range(start,stop,step)."
            )
        if isinstance(glob := override.value(), Glob):
            values, advice = glob.filter(list(choices_of(override.key_or_group))), "`mibench list` shows the choices."
        else:
            values = list(itertools.islice(override.sweep_string_iterator(), _MOST_JOBS + 1))
            advice = "range(start,stop,step) stops before `stop`."
        if not values:
            raise InputError(f"'{text}' gives no values. {advice}")
        options.append([(f"{override.get_key_element()}={value}", {override.key_or_group: value}) for value in values])
    if math.prod(map(len, options)) > _MOST_JOBS:
        raise InputError(f"The sweep has more than {_MOST_JOBS:,} jobs. Use fewer values, or hydra/sweeper=optuna.")
    return [
        ([text for text, _ in job], {key: value for _, swept in job for key, value in swept.items()})
        for job in itertools.product(*options)
    ]


def command_line(command: str, overrides: Sequence[str]) -> str:
    return shell.line(["mibench", *command.split(), *overrides])
