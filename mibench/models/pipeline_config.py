"""The sections of a configuration that describe a pipeline, from trials to probabilities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from mibench.augmentation.chain import chained
from mibench.core.components import TARGET, Component, Section, is_builtin, named_components
from mibench.core.errors import InputError, listing
from mibench.core.sections import as_section, check_ranges, parse_settings
from mibench.core.users_code import users_code_version
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.training.devices import Device, device_for
from mibench.training.starting_weights import weights_versions
from mibench.training.trainer_config import LOSS_RANGES, OPTIMIZER_RANGES, TrainerSettings, Training

REQUIRED_SECTIONS = ("preprocessing", "augmentation", "model", "optimizer", "trainer")
OPTIONAL_SECTIONS = ("loss", "scheduler", "callbacks")
TRAINING_SECTIONS = ("optimizer", "trainer", *OPTIONAL_SECTIONS)
SECTIONS = (*REQUIRED_SECTIONS, *OPTIONAL_SECTIONS)


@dataclass(frozen=True, kw_only=True)
class PipelineConfig:
    """The configuration of one pipeline. An ensemble's is a tree, because `model.members` holds further pipelines."""

    preprocessing: PreprocessingConfig
    augmentation: Component
    model: Component
    optimizer: Component | None
    trainer: TrainerSettings | None
    loss: Component | None = None
    scheduler: Component | None = None
    callbacks: Section | None = None  # The section of each callback, by its name. A null section is left out.
    # The name that was chosen in each config group. It changes no result.
    choices: dict[str, str] = field(default_factory=dict)

    @cached_property
    def features(self) -> Component | None:
        """The component under `model.features`. In a user's model, that key may also hold any other setting."""
        section = self.model.settings.get("features")
        is_component = section and (is_builtin(self.model.target) or (isinstance(section, dict) and TARGET in section))
        return Component.parse(section, "model.features") if is_component else None

    @property
    def has_members(self) -> bool:
        """Whether the model is an ensemble. A user's model may have a setting `members` of its own."""
        return is_builtin(self.model.target) and self.model.class_name == "Ensemble"

    @property
    def model_without_members(self) -> Component:
        return self.model.without("members") if self.has_members else self.model

    @cached_property
    def members(self) -> list[PipelineConfig]:
        return parse_members(self.model.settings.get("members", [])) if self.has_members else []

    @property
    def training(self) -> Training | None:
        """The sections for a network's training, without the augmentations, or None if the model has no network."""
        if self.trainer is None:
            return None
        return Training(self.optimizer, self.trainer, self.loss, self.scheduler, self.callbacks)

    @property
    def starting_weights(self) -> str | None:
        """The path in `trainer.init`, if there is one."""
        return self.trainer.init if self.trainer else None

    @property
    def aligns_signals(self) -> bool:
        """Whether this pipeline itself aligns. An ensemble leaves that to its members, which first filter."""
        return bool(self.preprocessing.align) and not self.members

    @property
    def aligns_sessions(self) -> bool:
        """Whether this pipeline or any member takes its alignment reference from a whole session."""
        return any(one.preprocessing.align in ("euclidean", "riemann") for one in self.pipelines())

    @property
    def has_running_alignment(self) -> bool:
        """Whether this pipeline or any member uses running alignment."""
        return any(one.preprocessing.align == "running" for one in self.pipelines())

    def pipelines(self) -> Iterator[PipelineConfig]:
        """Yield this configuration, and then those of its members at every depth."""
        yield self
        for member in self.members:
            yield from member.pipelines()

    def sections(self) -> Section:
        """Return the pipeline's sections as plain data."""
        return {name: section for name, section in as_section(self).items() if name in SECTIONS}

    def step_order(self) -> list[str]:
        """Return the names of the signal steps and the fitted steps of this pipeline and its members, in order."""
        preprocessings = (one.preprocessing for one in self.pipelines())
        return [name for one in preprocessings for name in (*one.signal_steps, *one.fitted_steps)]

    def identity(self) -> list[Any]:
        """Return what a hash of this pipeline must cover. A hash sorts the keys of a section, and so loses an order."""
        return [self.sections(), self.step_order()]

    def users_versions(self) -> dict[str, str]:
        """Return the hashes or versions of the code and the weights that come from outside mibench."""
        sections, inits = self.sections(), (one.starting_weights for one in self.pipelines())
        return users_code_version(sections) | weights_versions(sections, inits)

    def test_signal_steps(self) -> list[str]:
        """Return the steps of this pipeline and its members that read a test subject's unlabelled signal."""
        return list(dict.fromkeys(step for one in self.pipelines() for step in one.preprocessing.uses_test_signal()))

    @property
    def devices(self) -> list[str]:
        """The devices on which the networks of this pipeline and its members train."""
        return sorted({device_for(one.trainer.accelerator) for one in self.pipelines() if one.trainer})

    @property
    def uses_gpu(self) -> bool:
        return bool(set(self.devices) - {"cpu"})

    def with_device(self, device: Device) -> Self:
        """Return a copy with `device` in place of each `trainer.accelerator=auto`.

        The copy means the same on every machine.
        """
        members = [as_section(member.with_device(device)) for member in self.members]
        model, trainer = self.model.with_settings(members=members) if members else self.model, self.trainer
        if trainer and trainer.accelerator == "auto":
            trainer = replace(trainer, accelerator=device)
        return replace(self, model=model, trainer=trainer)

    def check_pipelines(self) -> None:
        """Raise `InputError` if a setting of this pipeline or of a member is outside its declared range."""
        for one in self.pipelines():
            for augmentation in chained(one.augmentation):
                if is_builtin(augmentation.target):
                    check_ranges(augmentation, "augmentation", {"subsample": bool})
            check_ranges(one.model, "model")
            if one.features:
                check_ranges(one.features, "model.features")
            if one.optimizer:
                check_ranges(one.optimizer, "optimizer", OPTIMIZER_RANGES)
            if one.loss:
                check_ranges(one.loss, "loss", LOSS_RANGES)
            named_components(one.callbacks, "callbacks")
            for key, steps in (("signal", one.preprocessing.signal_steps), ("steps", one.preprocessing.fitted_steps)):
                for name, step in steps.items():
                    check_ranges(step, f"preprocessing.{key}.{name}")
            if one is not self and one.preprocessing.signal_steps:
                raise InputError(
                    "A member of an ensemble gets trials that are already cut, so it cannot have preprocessing.signal. "
                    "Set that for the whole ensemble."
                )


def parse_members(sections: Any) -> list[PipelineConfig]:
    """Parse `model.members` as a run's `config.yaml` holds it. A member's other keys, such as a seed, are ignored."""
    if not isinstance(sections, list):
        raise InputError("model.members must be a list of models, such as model.members=[csp_lda,eegnet].")
    members = []
    for number, section in enumerate(sections, 1):
        if missing := [key for key in REQUIRED_SECTIONS if not isinstance(section, dict) or key not in section]:
            raise InputError(f"Member {number} of model.members has no {listing(missing)}. Give a model's name.")
        members.append(
            parse_settings(PipelineConfig, {k: v for k, v in section.items() if k in (*SECTIONS, "choices")})
        )
    return members
