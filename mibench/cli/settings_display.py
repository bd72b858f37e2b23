"""`--cfg` and `--info`: print a configuration, or Hydra's account of it, in place of running it."""

import logging
from argparse import Namespace
from collections.abc import Sequence

import yaml

from mibench.config.request import Request
from mibench.config.sources import Sources
from mibench.core.errors import InputError, suggest
from mibench.core.sections import value_at
from mibench.runs.grid import plan_grid, with_params


def show_settings(request: Request, arguments: Namespace, *, is_sweep: bool) -> None:
    """Print what the flags ask for. Of a sweep, the first job is shown, and of a search what all its jobs share."""
    if is_sweep:
        settings = request.sweep_settings()
        request = with_params(request, settings.params)
        request = plan_grid(request if settings.sweeper == "basic" else request.without_swept()).jobs[0].request
    config, composed = request.compose(), request.unresolved()
    if arguments.info:
        _show_info(arguments.info, request.sources, composed.overrides)
        return
    of_job = yaml.safe_load(config.as_yaml()) if arguments.cfg != "hydra" else {}
    shown = of_job | ({"hydra": composed.hydra} if arguments.cfg != "job" else {})
    if (key := arguments.package) not in (None, "_global_"):
        parent, _, last = key.rpartition(".")
        section = value_at(shown, parent) if parent else shown
        if not isinstance(section, dict) or last not in section:
            raise InputError(f"--package {key} is not a key of the configuration.{suggest(key, shown)}")
        shown = section[last]
    notices = "".join(f"# {line}\n" for line in config.ignored)
    print(notices + yaml.safe_dump(shown, sort_keys=False, allow_unicode=True).removesuffix("...\n"), end="")


def _show_info(kind: str, sources: Sources, overrides: Sequence[str]) -> None:
    """Hydra prints through the root logger, and would leave that at the level of debugging."""
    root = logging.getLogger()
    level, handlers = root.level, list(root.handlers)
    try:
        with sources.session(overrides) as (hydra, name, texts):
            hydra.show_info(kind, name, texts)
    finally:
        root.setLevel(level)
        root.handlers = handlers
