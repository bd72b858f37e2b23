"""Finds the keys that have no effect in a configuration, and says why.

A key whose effect depends on the data is not found here. The fitted pipeline reports it in `FitReport.unused`.
"""

from collections.abc import Iterable, Mapping

from mibench.augmentation.chain import split_by_kind
from mibench.config.part_sections import ignores_groups
from mibench.config.schema import Config
from mibench.config.training_sections import locate_users_class
from mibench.core.errors import InputError, listing
from mibench.core.sections import is_within
from mibench.models.pipeline_config import OPTIONAL_SECTIONS, TRAINING_SECTIONS, PipelineConfig
from mibench.training.trainer_config import keys_replaced_by

Reasons = dict[str, str]  # Why each key has no effect.
_SET_THE_RATE = ("OneCycleLR", "CyclicLR")


def is_training(key: str) -> bool:
    return key.split(".")[0] in TRAINING_SECTIONS


def sentences(typed: Mapping[str, str], reasons: Reasons) -> tuple[str, ...]:
    """Return a sentence for each key that has no effect and that the user typed. A reason may cover a section."""
    found = {text: why for name, why in reasons.items() for key, text in typed.items() if is_within(key, name)}
    return tuple(f"{text} is ignored: {why}." for text, why in found.items())


def removed(config: Config, applicable: Config) -> tuple[str, ...]:
    """Return a sentence for each optional section that a file sets, and that the model cannot use."""
    lost = [name for name in OPTIONAL_SECTIONS if getattr(config, name) and not getattr(applicable, name)]
    if config.has_members:
        why = "an ensemble passes on only the overrides of the command line. Give it to the members"
    else:
        why = f"model={config.choices.get('model')} has no use for it"
    in_files = (name for name in lost if not any(is_within(key, name) for key in config.typed))
    return tuple(f"The {name} section is ignored: {why}." for name in in_files)


def unused_groups(config: Config) -> tuple[str, ...]:
    """Return a sentence if `protocol.groups` is set for one of scikit-learn's splitters that takes no groups."""
    protocol = config.protocol
    if not (protocol.settings.get("groups") and ignores_groups(protocol)):
        return ()
    why = f"{protocol.class_name} does not keep groups together. GroupKFold and StratifiedGroupKFold do"
    return (f"protocol.groups={protocol.settings['groups']} is ignored: {why}.",)


def unused_keys(config: Config, typed: Iterable[str]) -> Reasons:
    return (
        _of_training(config, typed)
        | _of_augmentation(config)
        | _of_signals(config)
        | _of_protocol(config)
        | _of_places(config)
    )


def _of_training(config: Config, typed: Iterable[str]) -> Reasons:
    trainings = [training for one in config.pipelines() if (training := one.training)]
    if not trainings:
        return dict.fromkeys(filter(is_training, typed), f"model={config.choices.get('model')} trains no network")
    steps, reasons = ("trainer.step_epochs", "trainer.step_factor"), Reasons()
    trainers = [training.trainer for training in trainings]
    if all(trainer.schedule != "step" for trainer in trainers):
        reasons |= dict.fromkeys(steps, "it needs trainer.schedule=step")
    elif all(trainer.warmup_epochs + trainer.step_epochs >= trainer.max_epochs for trainer in trainers):
        reasons["trainer.step_factor"] = "training ends before trainer.step_epochs have passed"
    if all(trainer.warmup_epochs >= trainer.max_epochs for trainer in trainers):
        reasons |= dict.fromkeys(("scheduler", "trainer.schedule", *steps), "training ends with the warm-up")
    if not any(trainer.validates for trainer in trainers):
        reasons["trainer.patience"] = "no epoch is validated, so the last one is kept"
    if all(training.scheduler for training in trainings):
        reasons |= dict.fromkeys(("trainer.schedule", *steps), "the scheduler section takes its place")
    if all(training.scheduler and training.scheduler.class_name in _SET_THE_RATE for training in trainings):
        reasons["optimizer.lr"] = "this scheduler sets the rate itself. Set scheduler.max_lr"
    if not any(trainer.lightning_argument("gradient_clip_val") for trainer in trainers):
        reasons["trainer.gradient_clip_algorithm"] = "it needs trainer.gradient_clip_val beside it"
    if all(training.is_full_batch for training in trainings):
        chosen = f"optimizer={listing({one.choices.get('optimizer') for one in config.pipelines() if one.training})}"
        reasons |= dict.fromkeys(
            ("optimizer.lr", "scheduler", "trainer.warmup_epochs"), f"{chosen} has no learning rate"
        )
        reasons["loss"] = f"{chosen} minimises the squared error"
        reasons |= dict.fromkeys(
            ("trainer.batch_size", "trainer.schedule", *steps), f"{chosen} takes all trials at once"
        )
    return reasons | keys_replaced_by(locate_users_class(config))


def _of_augmentation(config: Config) -> Reasons:
    of_trials, of_batches = split_by_kind(config.augmentation)
    if config.training or not of_batches:
        return {}
    why = f"model={config.choices.get('model')} trains no network, and so has no batches"
    if config.has_members:
        why = "only a network has batches. Give it to a member, as in \"model.members=['eegnet augmentation=mixup']\""
    if of_trials:
        raise InputError(f"{listing(one.class_name for one in of_batches)} cannot be in augmentation.members: {why}.")
    return {"augmentation": why}


def _of_signals(config: Config) -> Reasons:
    preprocessing, reasons = config.preprocessing, {}
    preprocessings = [one.preprocessing for one in config.pipelines()]
    if not (preprocessing.l_freq or preprocessing.h_freq):
        reasons["preprocessing.order"] = "it needs preprocessing.l_freq or h_freq beside it"
    if not any(one.l_freq or one.h_freq or one.notch for one in preprocessings):
        reasons["preprocessing.causal"] = "nothing is filtered"
    if config.dataset.settings.get("channels") is not None:
        reasons["preprocessing.channels"] = "dataset.channels wins"
    return reasons | (_of_members_spans(config) if config.members else {})


def _of_members_spans(config: PipelineConfig) -> Reasons:
    reasons = {}
    for name, sign, verb in (("tmin", 1, "starts"), ("tmax", -1, "ends")):
        own, *others = (getattr(one.preprocessing, name) for one in (config, *config.members))
        if own is not None and all(other is not None and sign * other > sign * own for other in others):
            example = f"'{config.members[0].choices.get('model', 'MODEL')} preprocessing.{name}={own:g}'"
            reasons[f"preprocessing.{name}"] = (
                f"each member {verb} at a time of its own ({listing(f'{other:g} s' for other in others)}). "
                f'Give it to the members too, as in "model.members=[{example}]"'
            )
    return reasons


def _of_protocol(config: Config) -> Reasons:
    settings, reasons = config.protocol.settings, {}
    if settings.get("test_fraction") and "folds" in settings:
        reasons["protocol.folds"] = "protocol.test_fraction makes one split per subject"
    if settings.get("test_subjects") is not None:
        reasons |= dict.fromkeys(
            ("protocol.test_fraction", "protocol.unit"), "protocol.test_subjects names the test side"
        )
    return reasons


def _of_places(config: Config) -> Reasons:
    mlflow_keys = ("mlflow.experiment", "mlflow.run_name", "mlflow.tags")
    applies = {
        ("dataset.url", "dataset.root is read, and nothing is downloaded"): config.dataset.settings.get("root"),
        **{(key, "mlflow.enabled is false"): not config.mlflow.enabled for key in mlflow_keys},
        ("jobs", "Ray decides how many folds run at once"): config.engine == "ray",
    }
    return dict(reason for reason, holds in applies.items() if holds)
