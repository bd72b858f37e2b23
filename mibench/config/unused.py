"""Finds the keys that have no effect in a configuration, and says why.

A key whose effect depends on the data is not found here. The fitted pipeline reports it in `FitReport.unused`.
"""

from collections.abc import Iterable, Mapping

from mibench.config.schema import Config
from mibench.core.errors import listing
from mibench.models.pipeline_config import PipelineConfig

TRAINING = ("optimizer", "trainer")
Reasons = dict[str, str]  # Why each key has no effect.


def is_training(key: str) -> bool:
    return key.split(".")[0] in TRAINING


def sentences(typed: Mapping[str, str], reasons: Reasons) -> tuple[str, ...]:
    """Return a sentence for each key that has no effect and that the user typed."""
    return tuple(f"{typed[key]} is ignored: {why}." for key, why in reasons.items() if key in typed)


def unused_keys(config: Config, typed: Iterable[str]) -> Reasons:
    return _of_training(config, typed) | _of_signals(config) | _of_protocol(config) | _of_places(config)


def _of_training(config: Config, typed: Iterable[str]) -> Reasons:
    trainings = [training for one in config.pipelines() if (training := one.training)]
    if not trainings:
        return dict.fromkeys(filter(is_training, typed), f"model={config.choices.get('model')} trains no network")
    steps, reasons = ("trainer.step_epochs", "trainer.step_factor"), Reasons()
    if all(training.trainer.schedule != "step" for training in trainings):
        reasons |= dict.fromkeys(steps, "it needs trainer.schedule=step")
    elif all(training.trainer.step_epochs >= training.trainer.max_epochs for training in trainings):
        reasons["trainer.step_factor"] = "training ends before trainer.step_epochs have passed"
    if all(training.is_full_batch for training in trainings):
        chosen = f"optimizer={listing({one.choices.get('optimizer') for one in config.pipelines() if one.training})}"
        reasons["optimizer.lr"] = f"{chosen} has no learning rate"
        reasons |= dict.fromkeys(
            ("trainer.batch_size", "trainer.schedule", *steps), f"{chosen} takes all trials at once"
        )
    return reasons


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
    applies = {
        ("dataset.url", "dataset.root is read, and nothing is downloaded"): config.dataset.settings.get("root"),
        ("mlflow.experiment", "mlflow.enabled is false"): not config.mlflow.enabled,
        ("jobs", "Ray decides how many folds run at once"): config.engine == "ray",
    }
    return dict(reason for reason, holds in applies.items() if holds)
