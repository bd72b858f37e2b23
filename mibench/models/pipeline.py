"""The pipeline from trials to class probabilities, which is built from a configuration and fitted as a whole."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from mibench.augmentation.base import Augmentation, Augmented
from mibench.augmentation.chain import split_by_kind
from mibench.core.errors import RunError
from mibench.data.trials import COLUMNS, Trials
from mibench.models.base import FitContext, FitReport
from mibench.models.correction import Correction
from mibench.models.pipeline_config import PipelineConfig
from mibench.models.pipeline_parts import build_decoder, build_steps, model_and_features, reads_signals, with_alignment
from mibench.preprocessing import steps
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.scikit_steps import (
    LEFT_OUT,
    Transformer,
    check_classes_remain,
    check_still_signals,
    is_sampler,
    sampled_rows,
)
from mibench.training.sizes import sizes_of


@dataclass(frozen=True)
class Probabilities:
    """The class probabilities of each window, and their mean for each trial."""

    trials: np.ndarray  # (trials, classes)
    windows: np.ndarray  # (trials, windows per trial, classes)


def _augment(augmentation: Augmentation, train: Trials, context: FitContext) -> Augmented:
    """Apply the augmentation. If it is costly, the trials that it adds are cached."""
    if not augmentation.is_costly:
        return augmentation.augment(train, context.seed)

    def compute() -> dict[str, Any]:
        augmented = augmentation.augment(train, context.seed)
        added = augmented.trials.take(np.arange(len(train), len(augmented.trials)))
        columns = {name: getattr(added, name) for name in COLUMNS}
        return {"X": added.X, "columns": columns, "scores": augmented.scores, "arrays": augmented.arrays}

    entry = context.cached("augmentation", [type(augmentation).__name__, asdict(augmentation), train.digest()], compute)
    added = Trials(entry["X"], sfreq=train.sfreq, ch_names=train.ch_names, classes=train.classes, **entry["columns"])
    return Augmented(train.join(added), entry["scores"], entry["arrays"])


class Pipeline:
    """The chain from trials to probabilities: alignment, windows, fitted steps, augmentation, features and decoder.

    It is fitted on training and validation trials only, and `predict` hides the labels of the trials that it is given.
    """

    def __init__(self, config: PipelineConfig) -> None:
        self._config = config
        self.steps = build_steps(config.preprocessing)
        of_trials, of_batches = split_by_kind(config.augmentation)
        self.augmentations: list[Augmentation] = [one.build() for one in of_trials]
        model, features = model_and_features(config)
        self.alignment, self.features = with_alignment(config, features.build() if features else None)
        self.decoder = build_decoder(config, model, of_batches)
        self.corrections: list[Correction] = []  # Each calibration of a classical decoder adds one.

    @property
    def config(self) -> PipelineConfig:
        return self._config

    @property
    def preprocessing(self) -> PreprocessingConfig:
        return self._config.preprocessing

    def fit(self, train: Trials, valid: Trials, context: FitContext) -> FitReport:
        """Fit every part in order. The report's `validation` has one row of probabilities for each trial of `valid`."""
        n_valid, extras = len(valid), FitReport()
        kept = self._sampled(train, context, is_training=True)
        if any(map(is_sampler, self.preprocessing.fitted_steps.values())):
            extras.details[LEFT_OUT] = 1 - len(set(kept.tolist())) / len(train)
        # Every validation trial is scored, but a refit learns only from those that the samplers keep.
        to_refit_on = self._sampled(valid, context, is_training=False) if self.decoder.refits else None
        train = train.take(kept)
        if self.alignment:
            self.alignment.fit(train, context.seed)
        train = self._balanced(self.aligned_windows(train), context)
        train = self._fit_steps(train, valid, context, extras)
        valid = self.transform_windows(self.aligned_windows(valid))
        for augmentation in self.augmentations:
            augmented = _augment(augmentation, train, context)
            extras.details |= augmented.scores | augmentation.validate(train, augmented.trials, valid)
            extras.arrays |= augmented.arrays
            train = augmented.trials

        if self.features:
            self.features.fit(train, context.seed)
            extras.unused |= self.features.unused(train)
        train_inputs, valid_inputs = self.extract_features(train), self.extract_features(valid)
        report = self.decoder.fit(train_inputs, valid_inputs, context)
        per_view = self.classify(valid_inputs) if not report.validation.size else report.validation
        valid_probabilities = per_view.reshape(n_valid, -1, len(valid.classes)).mean(axis=1)

        if to_refit_on is not None:
            context = context.within("refit")
            rows = np.arange(len(valid)).reshape(n_valid, -1)[to_refit_on].ravel()  # A trial may have several rows.
            valid, valid_inputs = valid.take(rows), valid_inputs.take(rows)
            if self.features and self.features.uses_labels:
                everything = self._balanced(train.join(valid), context)
                self.features.fit(everything, context.seed)
                self.decoder.refit(self.extract_features(everything), context)
            else:
                self.decoder.refit(self._balanced(train_inputs.join(valid_inputs), context), context)
        if self.features:
            extras.details |= self.features.details()
        details, unused = report.details | extras.details, report.unused | extras.unused
        report = replace(report, details=details, unused=unused, cautions=report.cautions | extras.cautions)
        return replace(
            report, notes=[*extras.notes, *report.notes], arrays=extras.arrays, validation=valid_probabilities
        )

    def _fit_steps(self, train: Trials, valid: Trials, context: FitContext, report: FitReport) -> Trials:
        """Fit the steps in order, add what they found to `report`, and return the training trials after them."""
        transformers, n_times = [step for step in self.steps if isinstance(step, Transformer)], train.n_times
        for transformer in transformers:
            transformer.fit_with_sizes(train, sizes_of(train, valid), context.seed)
            report.cautions |= transformer.cautions(train)
            train = train.map_with_rest(transformer.transform)
        if transformers and reads_signals(self._config):
            check_still_signals(transformers[-1].name, train, f"model={self._config.choices.get('model')}")
            if train.n_times != n_times:
                report.notes.append(
                    f"preprocessing.steps turn {n_times} samples into {train.n_times}, which the model still takes to "
                    f"be at {train.sfreq:g} Hz. To resample, set preprocessing.sfreq."
                )
        for step in self.steps[len(transformers) :]:
            step.fit(train, context.seed)
            report.unused |= step.unused(train)
            train = train.map_with_rest(step.transform)
        return train

    def predict(self, trials: Trials) -> Probabilities:
        """Return the probabilities of each window, averaged over its views, and of each trial."""
        windows = self.aligned_windows(trials.unlabelled())
        per_view = self.classify(self.extract_features(self.transform_windows(windows)))
        per_window = per_view.reshape(len(trials), len(windows) // len(trials), -1, per_view.shape[1]).mean(axis=2)
        return Probabilities(per_window.mean(axis=1), per_window)

    def decoder_inputs(self, trials: Trials) -> Trials:
        """Return what the decoder receives for these trials: one row for each window and view."""
        return self.extract_features(self.transform_windows(self.aligned_windows(trials.unlabelled())))

    def learned_features(self, trials: Trials) -> np.ndarray:
        """Return the vector on which the decoder's last stage classifies each trial, averaged over its windows."""
        rows = self.decoder.transform(self.decoder_inputs(trials))
        return rows.reshape(len(trials), -1, rows.shape[1]).mean(axis=1)

    def _sampled(self, trials: Trials, context: FitContext, *, is_training: bool) -> np.ndarray:
        """Return the rows that the samplers among `preprocessing.steps` keep. They see whole trials in microvolts."""
        rows = np.arange(len(trials))
        for name, step in self.preprocessing.fitted_steps.items():
            if is_sampler(step) and len(rows):
                rows = rows[sampled_rows(name, step, trials.take(rows), sizes_of(trials), context.seed)]
                if is_training:
                    check_classes_remain(name, trials.take(rows), len(trials))
        return rows

    def _balanced(self, trials: Trials, context: FitContext) -> Trials:
        return steps.balance_classes(trials, context.seed) if self.preprocessing.balance else trials

    def aligned_windows(self, trials: Trials) -> Trials:
        return self.cut_windows(self.alignment.transform(trials) if self.alignment else trials)

    def cut_windows(self, trials: Trials) -> Trials:
        """Return each trial's windows as consecutive rows, or the trials if `preprocessing.window` is not set."""
        return (
            steps.cut_windows(trials, self.preprocessing.window, self.preprocessing.stride)
            if self.preprocessing.window
            else trials
        )

    def transform_windows(self, trials: Trials) -> Trials:
        """Apply the fitted steps, and then make the views that an augmentation such as `subsample` asks for."""
        for step in self.steps:
            trials = trials.map_with_rest(step.transform)
        return self.views(trials)

    def views(self, trials: Trials) -> Trials:
        for augmentation in self.augmentations:
            trials = augmentation.views(trials)
        return trials

    def extract_features(self, trials: Trials) -> Trials:
        return self.features.transform(trials) if self.features else trials

    def classify(self, inputs: Trials) -> np.ndarray:
        """Return the probabilities (rows, classes) of the decoder's inputs, with any corrections from calibration."""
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
        if self.alignment:  # Models saved by release 569c124 have no "alignment" and no "corrections".
            self.alignment.restore(state.get("alignment", {}))
        self.corrections = [Correction() for _ in state.get("corrections", ())]
        for correction, learned in zip(self.corrections, state.get("corrections", ()), strict=True):
            correction.restore(learned)
        for step, step_state in zip(self.steps, state["steps"], strict=True):
            step.restore(step_state)
        if self.features:
            self.features.restore(state["features"])
        self.decoder.restore(state["decoder"])
