"""Wraps any model, together with its filters, as a scikit-learn classifier."""

import uuid
import warnings
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from mibench._api.arguments import Overrides, flatten_overrides, with_recordings_dataset
from mibench._api.released_pickles import allow_moved_modules
from mibench.config.composing import compose
from mibench.config.overrides import key_of
from mibench.config.schema import Config
from mibench.core.errors import InputError, counted, listing
from mibench.core.stored_code import use_stored_code
from mibench.core.threads import limited_threads
from mibench.data.batches import ArrayFacts, Batch, read_batch
from mibench.data.cleaning.signal_checks import amplitudes, is_plausible, typical_amplitude
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import pick_channels
from mibench.data.readers.common.ids import ids_in
from mibench.data.readers.guards import MOST_SFREQ
from mibench.data.recording import Recording
from mibench.data.trials import UNLABELLED, Trials
from mibench.evaluation.folds import fit_fold
from mibench.evaluation.judge.learning import learning_caveats
from mibench.evaluation.protocols import SubjectIndependent
from mibench.models.base import FitContext
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE
from mibench.preprocessing.epoching import choose_format, cut, with_rest
from mibench.preprocessing.signal.applying import SignalSteps, outline_after
from mibench.training.outputs import Outputs

# An estimator refuses the overrides in these groups, except for the keys in `_ACCEPTED_KEYS`.
_RUN_ONLY_GROUPS = ("dataset", "protocol", "metrics", "jobs", "engine", "output_dir", "keep_models", "fresh", "mlflow")
_ACCEPTED_KEYS = ("dataset.channels", "dataset.epoch_start", "protocol.validation")
_NEW_SUBJECT = ""  # New trials without a subject get this id, which no training trial has.

allow_moved_modules()


class Estimator(ClassifierMixin, BaseEstimator):
    """A mibench model as a scikit-learn classifier. Get one from `mibench.estimator`.

    Users pickle fitted estimators, so the names of this class, its module and its attributes must not change.
    """

    def __init__(
        self,
        overrides: Sequence[str] = (),
        sfreq: float | None = None,
        ch_names: Sequence[str] | None = None,
        config_dir: str | Path | None = None,
    ) -> None:
        self.overrides, self.sfreq, self.ch_names, self.config_dir = overrides, sfreq, ch_names, config_dir

    def fit(self, X: Any, y: Any = None, groups: Any = None) -> Self:
        """Fit the model to unfiltered trials, as `mibench.train` does. MNE Epochs need no `y`.

        `groups` gives each trial's subject, like a `subject` column in the metadata of Epochs. Whole subjects are then
        held out for early stopping, and each subject is aligned separately.
        """
        self.__dict__.pop("_pipeline", None)  # If this fit fails, `predict` must not use an earlier one.
        config = self._config = self._compose_config()
        settings, preprocessing = config.dataset.settings, config.preprocessing
        facts = ArrayFacts(self.sfreq, self.ch_names, settings["epoch_start"] or 0.0)
        batch = self._read(X, facts)
        if groups is not None:
            batch = replace(batch, ids=batch.ids | ids_in({"subject": groups}))
        labels, self._names = self._encode_labels(y, batch)

        recording, wanted = batch.recording, settings["channels"]
        names = recording.ch_names
        picks = pick_channels(wanted or names, names, key="dataset.channels", source="X")
        span = (recording.tmin, recording.tmin + recording.seconds)
        outline = Outline(recording.sfreq, names, tuple(names[pick] for pick in picks), span, is_epoched=True)
        self._signal_channels = outline.ch_names
        recording = self._after_signal_steps(recording)
        outline = outline_after(outline, recording)
        self._layout, notes = choose_format(replace(preprocessing, channels=None) if wanted else preprocessing, outline)
        notes += [f"X: {note}" for note in recording.notes]
        if (config.aligns_sessions or config.has_running_alignment) and "subject" not in batch.ids:
            notes.append("This model aligns each subject separately. X names no subject, so it is taken as one person.")
        if keys := preprocessing.whole_recording_steps:
            notes.append(
                f"{listing(keys)} is given all the trials of a call, so a prediction may use the other trials."
            )
        if self.sfreq not in (None, batch.recording.sfreq):
            notes.append(f"sfreq={self.sfreq} is ignored: the Epochs are at {batch.recording.sfreq:g} Hz.")

        self._facts, trials = batch.facts, self._trials(replace(batch, recording=recording), labels, "1")
        fold = SubjectIndependent(validation=config.protocol.settings["validation"]).without_test(trials, config.seed)
        # Each fit gets its own subfolder in a logger's `save_dir`, since cross-validation makes several at once.
        context = FitContext(config.seed, config.threads, outputs=Outputs(name=f"fit-{uuid.uuid4().hex[:8]}"))
        self._pipeline, report = fit_fold(config, trials, fold, context)
        context.outputs.files.clear()  # An estimator stores no files, so they must not end up in its pickle.
        for note in (*config.ignored, *notes, *(caveat.text for caveat in learning_caveats(config, [report]))):
            warnings.warn(note, stacklevel=2)
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Return the probabilities (trials, classes), in the order of `classes_`.

        Trials without a subject id are treated as those of one new person.
        """
        check_is_fitted(self)
        batch = self._read(X, self._facts)
        batch = replace(batch, recording=self._after_signal_steps(batch.recording))
        trials = self._trials(batch, UNLABELLED, _NEW_SUBJECT)
        if self._config.aligns_sessions and len(trials) < FEWEST_FOR_A_REFERENCE:
            warnings.warn(
                f"This model aligns to the trials that it is given, and {counted(len(trials), 'trial')} cannot form a "
                f"reference ({FEWEST_FOR_A_REFERENCE} can). Give more at once, or use experiment=bci.",
                stacklevel=2,
            )
        with limited_threads(self._config.threads):
            return self._pipeline.predict(trials).trials

    def predict(self, X: Any) -> np.ndarray:
        chosen = self.predict_proba(X).argmax(axis=1)
        return self.classes_[chosen]

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_pipeline")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
        return tags

    def _compose_config(self) -> Config:
        """Return the configuration. As in `mibench train`, `trainer.refit` is on unless an override sets it."""
        texts = flatten_overrides([self.overrides])
        keys = map(key_of, texts)
        if refused := [key for key in keys if key.partition(".")[0] in _RUN_ONLY_GROUPS and key not in _ACCEPTED_KEYS]:
            raise InputError(
                f"An estimator reads no dataset, makes no folds and stores nothing, so leave out {listing(refused)}. "
                f"It does take {listing(_ACCEPTED_KEYS)}. mibench.run(..., data=...) takes the others."
            )
        if self.sfreq is not None and not (isinstance(self.sfreq, Real) and 0 < float(self.sfreq) <= MOST_SFREQ):
            raise InputError(f"sfreq={self.sfreq!r} must be a rate in Hz, such as 250.")
        use_stored_code(None)  # A model that was opened earlier may have brought modules of its own.
        config = compose(with_recordings_dataset(texts), self.config_dir, refit=True)
        config.dataset.build()  # Building the dataset checks its keys.
        return config

    def _read(self, X: Any, facts: ArrayFacts) -> Batch:
        """Read Epochs or an array, and warn if the amplitude suggests a wrong unit."""
        batch = read_batch(X, facts, self._config.dataset.settings["channels"])
        amplitude = typical_amplitude(amplitudes(batch.recording.signals, batch.recording.sfreq))
        if not is_plausible(amplitude):
            warnings.warn(
                f"X is too {'small' if amplitude < 1 else 'large'} for EEG. Arrays are read as microvolts, which "
                "epochs.get_data(units='uV') gives, and Epochs as volts.",
                stacklevel=3,
            )
        return batch

    def _after_signal_steps(self, recording: Recording) -> Recording:
        """Apply `preprocessing.signal` to all the trials of one call together, as MNE Epochs."""
        if not self._config.preprocessing.signal_steps:
            return recording
        cleaned = SignalSteps(self._config.preprocessing, self._signal_channels)(recording)
        if not np.isfinite(cleaned.signals).all():
            raise InputError(
                "preprocessing.signal has dropped trials of X, and an estimator must predict every one. To leave "
                "trials out of training only, use preprocessing.steps=reject."
            )
        return cleaned

    def _encode_labels(self, y: Any, batch: Batch) -> tuple[np.ndarray, list[str]]:
        """Set `classes_`, and return each trial's index into it and the names of the classes.

        If the labels match the events of the Epochs one to one, the classes take the events' names, because
        `augmentation=mirror` tells left from right by name.
        """
        events = np.array([event.name for event in batch.recording.events])
        if y is None and not all(events):
            raise InputError("An array has no labels. Give them as y.")
        given = events if y is None else column_or_1d(y, warn=True)
        for name, column in {"y": given, **batch.ids}.items():
            if len(column) != len(events):
                raise InputError(f"X has {counted(len(events), 'trial')}, and {name} has {len(column)}. Give one each.")
        check_classification_targets(given)
        self.classes_, labels = np.unique(given, return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError(f"y has only the class {self.classes_[0]}. Give trials of two or more.")
        event_of_label = dict(sorted(zip(labels.tolist(), events.tolist(), strict=True)))
        labels_match_events = (
            len(set(event_of_label.values())) == len(event_of_label)
            and [event_of_label[label] for label in labels] == events.tolist()
        )
        return labels, list(event_of_label.values()) if labels_match_events else list(map(str, self.classes_))

    def _trials(self, batch: Batch, y: Any, subject: str) -> Trials:
        """Filter and crop the batch to the model's trial format. `subject` is used if the batch has no subject ids."""
        trial_format, recording = self._layout, batch.recording
        epochs = cut(recording, self._config.preprocessing, trial_format)
        if epochs.dropped:
            raise InputError(
                f"The model reads {trial_format.tmin:g} to {trial_format.tmax:g} s from the cue, and X spans "
                f"{recording.tmin:g} to {recording.tmin + recording.seconds:g} s. "
                "Cut it as the training trials were cut."
            )
        ids: dict[str, Any] = {"subject": subject} | batch.ids
        trials = Trials(
            epochs.signals,
            y,
            sfreq=trial_format.sfreq,
            ch_names=trial_format.ch_names,
            classes=self._names,
            tmin=trial_format.tmin,
            **ids,
        )
        return with_rest(trials, epochs.rest, epochs.has_rest)


def estimator(
    *overrides: Overrides,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    config_dir: str | Path | None = None,
) -> Estimator:
    """Return a model, together with its filters, as a scikit-learn classifier.

    It takes MNE Epochs, or an array (trials, channels, samples) in microvolts. `sfreq` and `ch_names` describe an
    array, whose trials start at the cue unless `dataset.epoch_start` says otherwise. The caller makes the folds, so
    mibench cannot warn of a leak between them.
    """
    return Estimator(tuple(flatten_overrides(overrides)), sfreq, ch_names, config_dir)
