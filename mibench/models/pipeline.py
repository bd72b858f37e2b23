"""Everything between trials and probabilities, assembled from a configuration and fitted as one."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.augmentation.subsample import Subsample
from mibench.core.components import Component, locate
from mibench.core.declarations import has_torch_base
from mibench.core.errors import InputError, RunError
from mibench.data.trials import COLUMNS, UNLABELLED, Trials
from mibench.models.base import Context, Decoder, FitReport, TrainedDecoder
from mibench.models.correction import Correction
from mibench.models.network_decoder import NetworkDecoder
from mibench.models.scikit import ScikitDecoder
from mibench.models.settings import PipelineConfig
from mibench.preprocessing import steps
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE, Align, Aligner, Referenced, Whiten
from mibench.preprocessing.following import Follow, LogWhiten, Summarised
from mibench.preprocessing.recipe import Recipe
from mibench.training.settings import Training

Visit = Callable[[Aligner, Trials], Trials]  # returns the trials aligned


@dataclass(frozen=True)
class Probabilities:
    trials: np.ndarray  # (trials, classes)
    windows: np.ndarray  # (trials, windows per trial, classes)


def _ancestors(model: Component) -> tuple[type, ...]:
    found = locate(model.target)
    return found.__mro__ if isinstance(found, type) else ()


def _is_network(model: Component) -> bool:
    """Whether it is a torch module, or a function that builds one. torch is not imported to find out."""
    if has_torch_base(model.target, "Network"):
        return True
    names = [f"{kind.__module__}.{kind.__name__}" for kind in _ancestors(model)]
    return "torch.nn.modules.module.Module" in names if names else model.accepts("n_outputs")


def trains_network(model: Component) -> bool:
    """Whether the `optimizer` and `trainer` sections apply to this model."""
    return _is_network(model) or TrainedDecoder in _ancestors(model)


def _build_decoder(config: PipelineConfig) -> Decoder:
    model = config.model.without("features")
    if not trains_network(model):
        return model.build() if Decoder in _ancestors(model) else ScikitDecoder(component=model)
    training = required_training(config)
    return NetworkDecoder(network=model, training=training) if _is_network(model) else model.build(training=training)


def required_training(config: PipelineConfig) -> Training:
    if config.training is None:
        raise InputError("This model trains a network, so it needs the optimizer and trainer sections.")
    return config.training


def _build_steps(recipe: Recipe) -> list[steps.Step]:
    chosen: list[steps.Step] = []
    if recipe.normalise == "window":
        chosen.append(steps.NormaliseWindow())
    if recipe.standardise:
        chosen.append(steps.Standardise())
    if recipe.pca:
        chosen.append(steps.Pca(components=recipe.pca))
    if recipe.ica:
        chosen.append(steps.Ica())
    return chosen


def _build_augmentations(component: Component) -> list[Augmentation]:
    augmentation = component.without("subsample").build()
    return [Subsample(), augmentation] if component.settings.get("subsample") else [augmentation]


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

    def __init__(self, config: PipelineConfig) -> None:
        self.recipe = config.preprocessing
        self.alignment: Aligner | None = None
        self.corrections: list[Correction] = []  # one for each time that it was calibrated
        self.steps = _build_steps(self.recipe)
        self.augmentations = _build_augmentations(config.augmentation)
        self.features: steps.Step | None = config.features.build() if config.features else None
        self.decoder, self._config = _build_decoder(config), config
        if self.recipe.align == "running":
            self.alignment = Follow(step=LogWhiten()) if config.aligns_signals else None
            if isinstance(self.features, Summarised):
                self.features = Follow(step=self.features)
        elif mean := self.recipe.align:
            # Features with a reference of their own, such as one per band, are aligned in place of the signals.
            if isinstance(self.features, Referenced):
                self.features = Align(step=self.features, mean=mean)
            elif config.aligns_signals:
                self.alignment = Align(step=Whiten(), mean=mean)

    def fit(self, train: Trials, valid: Trials, context: Context) -> FitReport:
        """Fit every part in order. The report has one row of `validation` probabilities for each of `valid`."""
        n_valid, extras = len(valid), FitReport()
        if self.alignment:
            self.alignment.fit(train, context.seed)
        train = self._balanced(self._windows(train), context)
        for step in self.steps:
            step.fit(train, context.seed)
            extras.unused |= step.unused(train)
            train = train.alike(step.transform)
        valid = self._views(self._windows(valid))
        for augmentation in self.augmentations:
            augmented = _augment(augmentation, train, context)
            extras.details |= augmented.scores | augmentation.validate(train, augmented.trials, valid)
            extras.arrays |= augmented.arrays
            train = augmented.trials

        if self.features:
            self.features.fit(train, context.seed)
            extras.unused |= self.features.unused(train)
        train_inputs, valid_inputs = self._inputs(train), self._inputs(valid)
        report = self.decoder.fit(train_inputs, valid_inputs, context)
        per_view = self._probabilities(valid_inputs) if not report.validation.size else report.validation
        valid_probabilities = per_view.reshape(n_valid, -1, len(valid.classes)).mean(axis=1)

        if self.decoder.refits:
            if self.features and self.features.uses_labels:
                everything = self._balanced(train.join(valid), context)
                self.features.fit(everything, context.seed)
                self.decoder.refit(self._inputs(everything), context)
            else:
                self.decoder.refit(self._balanced(train_inputs.join(valid_inputs), context), context)
        if self.features:
            extras.details |= self.features.details()
        details, unused = report.details | extras.details, report.unused | extras.unused
        return replace(report, details=details, arrays=extras.arrays, validation=valid_probabilities, unused=unused)

    def predict(self, trials: Trials) -> Probabilities:
        windows = self._windows(trials.unlabelled())
        per_view = self._probabilities(self._inputs(self._views(windows)))
        per_window = per_view.reshape(len(trials), len(windows) // len(trials), -1, per_view.shape[1]).mean(axis=2)
        return Probabilities(per_window.mean(axis=1), per_window)

    def decoder_inputs(self, trials: Trials) -> Trials:
        """What the decoder itself is given for these trials: a row per window and view."""
        return self._inputs(self._views(self._windows(trials.unlabelled())))

    def calibrate(self, own: Trials, context: Context) -> None:
        """Fit it to one person. A running reference takes in all their trials, and the decoder those with a label.

        A network is fine-tuned, and any other decoder gets a `Correction`. Neither can do without one of the classes.
        """
        inputs = self._meeting(own, lambda aligner, trials: aligner.observe(trials), in_windows=True)
        for member, trials in self.decoder.members_with(inputs):
            member.calibrate(trials, context)
        labelled = inputs.take(np.flatnonzero(inputs.y != UNLABELLED))
        if self._config.members or not own.has_all_classes:
            return
        if isinstance(self.decoder, TrainedDecoder):
            self.decoder.fine_tune(labelled, context)
        else:
            correction = Correction()
            correction.fit(labelled, self._probabilities(labelled), self.decoder.loud_axes())
            self.corrections.append(correction)

    def calibrate_for_good(self, own: Trials | None, stretches: Trials | None, context: Context) -> None:
        """`calibrate`, after which no reference needs a whole session. `stretches` are the person's uncued signal."""
        if stretches:
            self.overhear(stretches)
        is_fair = own and len(own) >= FEWEST_FOR_A_REFERENCE and len(set(own.y.tolist()) - {UNLABELLED}) != 1
        if self._config.aligns_sessions and (for_reference := own if is_fair else stretches or own):
            self._visit_aligners(for_reference, lambda aligner, trials: aligner.hold(trials), in_windows=True)
        if own:
            self.calibrate(own, context)

    def overhear(self, stretches: Trials) -> None:
        """Let running references follow consecutive stretches of one person's signal, in which cues are unknown."""
        if self._config.follows:
            self._visit_aligners(stretches.uncued(), lambda aligner, trials: aligner.overhear(trials), in_windows=False)

    def _visit_aligners(self, trials: Trials, visit: Visit, *, in_windows: bool) -> None:
        """Let each aligner in the tree meet these trials as they reach it. Other features may need another length."""
        if isinstance(self.features, Aligner) or self._config.members:
            for member, own in self.decoder.members_with(self._meeting(trials, visit, in_windows=in_windows)):
                member._visit_aligners(own, visit, in_windows=in_windows)  # noqa: SLF001
        elif self.alignment:
            visit(self.alignment, trials)

    def _meeting(self, trials: Trials, visit: Visit, *, in_windows: bool) -> Trials:
        """The decoder's inputs, with each aligner applied by `visit`."""
        aligned = visit(self.alignment, trials) if self.alignment else trials
        views = self._views(self._cut(aligned) if in_windows else aligned)
        return visit(self.features, views) if isinstance(self.features, Aligner) else self._inputs(views)

    def _balanced(self, trials: Trials, context: Context) -> Trials:
        return steps.balance_classes(trials, context.seed) if self.recipe.balance else trials

    def _windows(self, trials: Trials) -> Trials:
        return self._cut(self.alignment.transform(trials) if self.alignment else trials)

    def _cut(self, trials: Trials) -> Trials:
        return steps.cut_windows(trials, self.recipe.window, self.recipe.stride) if self.recipe.window else trials

    def _views(self, trials: Trials) -> Trials:
        for step in self.steps:
            trials = trials.alike(step.transform)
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
        probabilities = probabilities / probabilities.sum(axis=1, keepdims=True)
        for correction in self.corrections:
            probabilities = correction.apply(inputs, probabilities)
        return probabilities

    def state(self) -> dict[str, Any]:
        return {
            "alignment": self.alignment.state() if self.alignment else None,
            "corrections": [correction.state() for correction in self.corrections],
            "steps": [step.state() for step in self.steps],
            "features": self.features.state() if self.features else None,
            "decoder": self.decoder.state(),
        }

    def restore(self, state: dict[str, Any]) -> None:
        if self.alignment:  # release 1 stored none, and no corrections
            self.alignment.restore(state.get("alignment", {}))
        self.corrections = [Correction() for _ in state.get("corrections", ())]
        for correction, learned in zip(self.corrections, state.get("corrections", ()), strict=True):
            correction.restore(learned)
        for step, step_state in zip(self.steps, state["steps"], strict=True):
            step.restore(step_state)
        if self.features:
            self.features.restore(state["features"])
        self.decoder.restore(state["decoder"])
