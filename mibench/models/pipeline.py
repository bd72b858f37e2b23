"""Everything between trials and probabilities, assembled from a configuration and fitted as one."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.augmentation.subsample import Subsample
from mibench.core.components import TARGET, Section, accepts, build, locate
from mibench.core.errors import RunError
from mibench.data.trials import COLUMNS, Trials
from mibench.models.base import Context, Decoder, FitReport, Training
from mibench.models.network_decoder import NetworkDecoder
from mibench.models.scikit import ScikitDecoder
from mibench.preprocessing import steps
from mibench.preprocessing.alignment import Align
from mibench.preprocessing.recipe import Recipe

SECTIONS = ("preprocessing", "augmentation", "model", "optimizer", "trainer")


@dataclass(frozen=True)
class Prediction:
    trials: np.ndarray  # (trials, classes)
    windows: np.ndarray  # (trials, windows per trial, classes)


def _is_network(target: str) -> bool:
    if target.startswith("mibench.models.networks."):  # known without importing torch
        return True
    ancestors = getattr(locate(target), "__mro__", ())
    return any(f"{kind.__module__}.{kind.__name__}" == "torch.nn.modules.module.Module" for kind in ancestors) or (
        not ancestors and accepts(target, "n_outputs")
    )


def trains_network(model: Section) -> bool:
    """Whether the `optimizer` and `trainer` sections apply to this model."""
    return _is_network(model[TARGET]) or accepts(model[TARGET], "training")


def _build_decoder(config: Section) -> Decoder:
    model = {key: value for key, value in config["model"].items() if key != "features"}
    if trains_network(model):
        training = Training(config["optimizer"], config["trainer"])
        is_bare = _is_network(model[TARGET])
        return NetworkDecoder(network=model, training=training) if is_bare else build(model, training=training)
    return build(model) if Decoder in getattr(locate(model[TARGET]), "__mro__", ()) else ScikitDecoder(section=model)


def _build_steps(recipe: Recipe) -> list[steps.Step]:
    optional = [
        recipe.normalise == "window" and steps.NormaliseWindow(),
        recipe.standardise and steps.Standardise(),
        recipe.pca and steps.Pca(components=recipe.pca),
        recipe.ica and steps.Ica(),
    ]
    return [step for step in optional if isinstance(step, steps.Step)]


def _build_augmentations(section: Section) -> list[Augmentation]:
    settings = {key: value for key, value in section.items() if key != "subsample"}
    return [Subsample(), build(settings)] if section.get("subsample") else [build(settings)]


def _augment(augmentation: Augmentation, train: Trials, context: Context) -> Augmented:
    if not augmentation.is_costly:
        return augmentation.augment(train, context.seed)

    def compute() -> dict[str, Any]:
        whole = augmentation.augment(train, context.seed)
        made = whole.trials.take(np.arange(len(train), len(whole.trials)))
        columns = {name: getattr(made, name) for name in COLUMNS}
        return {"X": made.X, "columns": columns, "scores": whole.scores, "arrays": whole.arrays}

    entry = context.cached("augmentation", [type(augmentation).__name__, asdict(augmentation), train.digest()], compute)
    made = Trials(entry["X"], sfreq=train.sfreq, ch_names=train.ch_names, classes=train.classes, **entry["columns"])
    return Augmented(train.join(made), entry["scores"], entry["arrays"])


class Pipeline:
    """alignment -> windows -> fitted steps -> augmentation -> features -> decoder.

    It is fitted on training and validation trials only. `predict` hides the labels that it is given.
    """

    def __init__(self, config: Section) -> None:
        self.recipe = Recipe(**config["preprocessing"])
        self.steps = _build_steps(self.recipe)
        self.augmentations = _build_augmentations(config["augmentation"])
        features = config["model"].get("features")
        self.features: steps.Step | None = build(features) if features else None
        self.decoder = _build_decoder(config)
        # Some features align themselves, band by band, and an ensemble leaves it to its members.
        aligner = next((part for part in (self.features, self.decoder) if getattr(part, "aligns_itself", False)), None)
        self.alignment = Align(mean=self.recipe.align) if self.recipe.align and not aligner else None
        if isinstance(aligner, steps.Step):
            vars(aligner)["align"] = self.recipe.align

    def fit(self, train: Trials, valid: Trials, context: Context) -> tuple[FitReport, np.ndarray]:
        """Returns the decoder's report, and probabilities for `valid` from before any refit on it."""
        n_valid, extras = len(valid), FitReport()
        if self.alignment:
            self.alignment.fit(train, context.seed)
        train = self._windows(train)
        if self.recipe.balance:
            train = steps.balance_classes(train, context.seed)
        for step in self.steps:
            step.fit(train, context.seed)
            train = step.transform(train)
        for augmentation in self.augmentations:
            augmented = _augment(augmentation, train, context)
            train = augmented.trials
            extras.details |= augmented.scores
            extras.arrays |= augmented.arrays
        valid = self._views(self._windows(valid))

        if self.features:
            self.features.fit(train, context.seed)
        train_inputs, valid_inputs = self._inputs(train), self._inputs(valid)
        report = self.decoder.fit(train_inputs, valid_inputs, context)
        per_view = self._probabilities(valid_inputs) if report.validation is None else report.validation
        valid_probabilities = per_view.reshape(n_valid, -1, len(valid.classes)).mean(axis=1)

        if self.decoder.refits:
            if self.features and self.features.uses_labels:
                everything = self._balanced(train.join(valid), context)
                self.features.fit(everything, context.seed)
                self.decoder.refit(self._inputs(everything), context)
            else:
                self.decoder.refit(self._balanced(train_inputs.join(valid_inputs), context), context)
        if band := getattr(self.features, "band_", None):
            extras.details["band"] = band
        return FitReport(report.history, report.details | extras.details, extras.arrays), valid_probabilities

    def predict(self, trials: Trials) -> Prediction:
        windows = self._windows(trials.unlabelled())
        per_view = self._probabilities(self._inputs(self._views(windows)))
        per_window = per_view.reshape(len(trials), len(windows) // len(trials), -1, per_view.shape[1]).mean(axis=2)
        return Prediction(per_window.mean(axis=1), per_window)

    def decoder_inputs(self, trials: Trials) -> Trials:
        """What the decoder itself is given for these trials: a row per window and view."""
        return self._inputs(self._views(self._windows(trials.unlabelled())))

    def _balanced(self, trials: Trials, context: Context) -> Trials:
        return steps.balance_classes(trials, context.seed) if self.recipe.balance else trials

    def _windows(self, trials: Trials) -> Trials:
        if self.alignment:
            trials = self.alignment.transform(trials)
        return steps.cut_windows(trials, self.recipe.window, self.recipe.stride) if self.recipe.window else trials

    def _views(self, trials: Trials) -> Trials:
        for step in self.steps:
            trials = step.transform(trials)
        for augmentation in self.augmentations:
            trials = augmentation.views(trials)
        return trials

    def _inputs(self, trials: Trials) -> Trials:
        return self.features.transform(trials) if self.features else trials

    def _probabilities(self, inputs: Trials) -> np.ndarray:
        probabilities = np.asarray(self.decoder.predict_proba(inputs.unlabelled()), dtype=float)
        if probabilities.shape != (len(inputs), len(inputs.classes)) or not np.isfinite(probabilities).all():
            raise RunError(
                f"The model gave {probabilities.shape} probabilities for {len(inputs)} trials and "
                f"{len(inputs.classes)} classes, or some are not finite."
            )
        return probabilities / probabilities.sum(axis=1, keepdims=True)

    def state(self) -> dict[str, Any]:
        return {
            "steps": [step.state() for step in self.steps],
            "features": self.features.state() if self.features else None,
            "decoder": self.decoder.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        for step, step_state in zip(self.steps, state["steps"], strict=True):
            step.restore(step_state)
        if self.features:
            self.features.restore(state["features"])
        self.decoder.restore(state["decoder"])


def recipes_in(config: Section) -> list[Recipe]:
    """The configuration's preprocessing, and that of every member of an ensemble."""
    members = config["model"].get("members") or []
    nested = (recipes_in(member) for member in members if isinstance(member, dict) and "preprocessing" in member)
    return [Recipe(**config["preprocessing"]), *(recipe for recipes in nested for recipe in recipes)]
