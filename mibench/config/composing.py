"""Composes a configuration with Hydra, resolves it and checks it."""

import uuid
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from hydra.core.override_parser.types import Override, OverrideType

from mibench.config import explanations, hydra_settings, training_sections, unused
from mibench.config.members import with_members_written_out
from mibench.config.overrides import is_for_hydra, keys_set_by, parse
from mibench.config.part_sections import check_choices_of_parts, without_replaced_protocol
from mibench.config.pool_members import with_pool_written_out
from mibench.config.resolving import is_read, resolved_sections
from mibench.config.schema import Config
from mibench.config.sources import Composed, Sources, user_folder
from mibench.config.translating import compose_overrides, group_of
from mibench.core.components import TARGET, is_builtin
from mibench.core.errors import InputError, listing
from mibench.core.sections import parse_settings, value_at
from mibench.models.pipeline_config import REQUIRED_SECTIONS


def sources_of(config_dir: str | Path | None, config_file: Path | None, token: str = "") -> Sources:
    """Return the sources of one command. `token` identifies the command, within which no file is read twice."""
    folder = user_folder(config_dir)
    return Sources(folder, config_file, token or uuid.uuid4().hex) if folder or config_file else Sources()


def compose(
    overrides: Sequence[str],
    config_dir: str | Path | None = None,
    config_file: Path | None = None,
    *,
    refit: bool = False,
) -> Config:
    """Apply the overrides, in order, to `config_file` or to the default `config.yaml`, and check the result.

    `refit` is for a final model. It turns `trainer.refit` on for every network for which no override sets that key.
    """
    return compose_from(sources_of(config_dir, config_file), overrides, refit=refit)


def compose_from(
    sources: Sources, overrides: Sequence[str], *, refit: bool = False, job_number: int | None = None
) -> Config:
    """Like `compose`. `job_number` is the job's place in its sweep, from 0, or None for a single run."""
    parsed = [parse(text) for text in overrides]
    composed = compose_overrides(parsed, sources)
    chosen = [(group, one.value()) for one in parsed if (group := group_of(one, sources))] + [*composed.choices.items()]
    explanations.check_files(chosen, sources)
    try:
        config = _checked(composed, parsed, sources, refit, job_number)
    except InputError:
        explanations.check_files(chosen, sources, has_failed=True)
        raise
    return replace(config, ignored=(*config.ignored, *explanations.hidden_files(chosen, sources)))


def _checked(
    composed: Composed, overrides: Sequence[Override], sources: Sources, refit: bool, job_number: int | None
) -> Config:
    if missing := [key for key in ("dataset", "protocol", *REQUIRED_SECTIONS) if key not in composed.sections]:
        advice = "Start from a run's config.yaml." if sources.file else "Every run needs a choice; see `mibench list`."
        raise InputError(f"The configuration has no {listing(missing)}. {advice}")
    typed = {one.key_or_group: text for one in overrides if not is_for_hydra(text := str(one.input_line))}
    is_sweep = job_number is not None
    composed = replace(composed, sections=hydra_settings.with_output_dir(composed, is_sweep=is_sweep))
    added = {one.key_or_group.partition(".")[0] for one in overrides if _adds_a_key(one, sources)}
    sections, notices = resolved_sections(composed, added, job_number)
    notices += hydra_settings.notices(composed, typed, is_sweep=is_sweep)
    if refit and "trainer.refit" not in keys_set_by(list(typed.values())):
        _turn_refit_on(sections)
    parts = replace(sources, file=None)  # A member of an ensemble or of a chain starts from the default config.yaml.
    training_sections.complete(sections, typed, lambda texts: compose_from(parts, texts))
    check_choices_of_parts(sections, sources)
    config = without_replaced_protocol(replace(parse_settings(Config, sections), typed=typed), sources)
    config = with_pool_written_out(config, composed, sources, job_number)
    config = with_members_written_out(config, lambda texts: compose_from(parts, texts, refit=refit), sources.folder)
    config.check()
    applicable = training_sections.without_inapplicable(config)
    notices += [*unused.removed(config, applicable), *training_sections.replaced_rate(applicable, sources.folder)]
    notices += unused.unused_groups(config)
    # A key that another one reads as ${key} has an effect, whatever mibench itself does with it.
    typed = {key: text for key, text in config.typed.items() if "." not in key or not is_read(key, composed)}
    reasons = unused.unused_keys(applicable, typed) | ({} if is_sweep else {"skip_impossible": "this is not a sweep"})
    ignored = unused.sentences(typed, reasons)
    return replace(applicable, typed=typed, ignored=(*config.ignored, *ignored, *notices))


def _adds_a_key(override: Override, sources: Sources) -> bool:
    return override.type in (OverrideType.ADD, OverrideType.FORCE_ADD) and not group_of(override, sources)


def _turn_refit_on(sections: Any) -> None:
    """Set `trainer.refit` here and in each member that is written out. A member given by name is composed later."""
    if isinstance(trainer := value_at(sections, "trainer"), dict):
        trainer["refit"] = True
    members = value_at(sections, "model.members")
    if isinstance(members, list) and is_builtin(str(value_at(sections, f"model.{TARGET}"))):
        for member in members:
            _turn_refit_on(member)
