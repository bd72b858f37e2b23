"""Replaces each `${...}` by its value, and removes the top-level keys that are only variables for that."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.core.utils import setup_globals
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from mibench.config.schema import Config
from mibench.config.sources import Composed
from mibench.core.components import Section
from mibench.core.declarations import annotations_of
from mibench.core.errors import InputError, suggest

_UNKNOWN_FOLDER = "unknown_output_dir"
_ADVICE = {
    _UNKNOWN_FOLDER: "${hydra:runtime.output_dir} is known only for a single run that sets output_dir. Any other "
    "folder is named after the resolved settings. Callbacks and loggers are given their fold's folder anyway.",
    "Unsupported interpolation type": "The command line knows OmegaConf's and Hydra's resolvers. For one of your own, "
    "register it in Python, and call mibench.run there.",
}


def interpolate(values: Section, within: Composed | None = None, job_number: int | None = None) -> Section:
    """Return `values` with each `${...}` resolved. They are looked up in `values`, or in the configuration `within`.

    `job_number` is the job's place in its sweep, from 0.
    """
    if "${" not in str(values) and "???" not in str(values):
        return values
    setup_globals()
    try:
        root = OmegaConf.create(within.sections | {"hydra": _hydra_node(within, job_number)} if within else values)
        with _as_hydras_config(root):
            resolved: Any = OmegaConf.to_container(DictConfig(values, parent=root), resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        cause = " ".join(str(error).partition("object_type")[0].split())
        advice = next((text for sign, text in _ADVICE.items() if sign in cause), "")
        if _UNKNOWN_FOLDER in cause:
            raise InputError(f"{error.full_key} cannot be resolved. {advice}") from error
        raise InputError(f"The configuration cannot be resolved: {cause}. {advice}".rstrip()) from error
    return resolved


def _hydra_node(composed: Composed, job_number: int | None) -> Section:
    """Return Hydra's settings with the values that it fills in only when it runs a job itself."""
    node, is_single = composed.hydra, job_number is None
    folder = f"${{{'output_dir' if is_single and composed.sections.get('output_dir') else _UNKNOWN_FOLDER}}}"
    return node | {
        "mode": "RUN" if is_single else "MULTIRUN",
        "job": node["job"] | {"num": job_number or 0, "id": str(job_number or 0)},
        "runtime": node["runtime"] | {"output_dir": folder},
    }


@contextmanager
def _as_hydras_config(root: DictConfig) -> Iterator[None]:
    """Let `${hydra:...}` read this configuration. The caller may be a Hydra job, whose own is restored afterwards."""
    holder: Any = HydraConfig.instance()
    callers, holder.cfg = holder.cfg, root
    try:
        yield
    finally:
        holder.cfg = callers


def is_read(key: str, composed: Composed) -> bool:
    """Return whether a `${...}` reads this key, or a key within it."""
    return bool(re.search(rf"\$\{{([\w.]+:)?[ .]*{re.escape(key)}(?![\w-])", str([composed.sections, composed.hydra])))


def resolved_sections(composed: Composed, added: Collection[str], job_number: int | None) -> tuple[Section, list[str]]:
    """Return the resolved sections without the variables, and a sentence for each variable that nothing reads.

    Such a key is refused instead if it looks like a mistake: it resembles a setting, or an override has `added` it.
    """
    known, notices = annotations_of(Config), []
    for key in map(str, composed.sections):
        if key in known or is_read(key, composed):
            continue
        if (hint := suggest(key, known, cutoff=0.75)) or key in added or key == "experiment":
            raise InputError(f"There is no setting '{key}', and no ${{{key}}} reads it.{hint}")
        notices.append(f"The top-level key {key} is ignored: it is not a setting, and no ${{{key}}} reads it.")
    settings = {key: value for key, value in composed.sections.items() if key in known}
    return interpolate(settings, composed, job_number), notices
