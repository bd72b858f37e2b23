"""Any model, with its filters, as a scikit-learn classifier."""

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

from mibench._api.arguments import Overrides, flattened, on_own_data
from mibench._api.released_pickles import allow_moved_modules
from mibench.config.composing import compose
from mibench.config.overrides import key_of, keys_set_by
from mibench.config.schema import Config
from mibench.core.errors import InputError, counted, listing
from mibench.core.threads import limited_threads
from mibench.data.batches import ArrayFacts, Batch, read_batch
from mibench.data.cleaning.signal_checks import amplitudes, is_plausible, typical_amplitude
from mibench.data.dataset import Outline
from mibench.data.electrodes.names import pick_channels
from mibench.data.readers.guards import MOST_SFREQ
from mibench.data.readers.python_objects import ids_in
from mibench.data.trials import UNLABELLED, Trials
from mibench.evaluation.folds import fit_fold
from mibench.evaluation.judge.learning import learning_caveats
from mibench.evaluation.protocols import SubjectIndependent
from mibench.models.base import FitContext
from mibench.preprocessing.alignment import FEWEST_FOR_A_REFERENCE
from mibench.preprocessing.epoching import choose_format, cut, with_rest

_OF_A_RUN = ("dataset", "protocol", "jobs", "engine", "output_dir", "fresh", "mlflow")
_ALSO_HERE = ("dataset.channels", "dataset.epoch_start", "protocol.validation")
_STRANGER = ""  # the subject of new trials that name none. No training trial has it.

allow_moved_modules()


class Estimator(ClassifierMixin, BaseEstimator):
    """Get one from `mibench.estimator`."""

    def __init__(
        self,
        overrides: Sequence[str] = (),
        sfreq: float | None = None,
        ch_names: Sequence[str] | None = None,
        config_dir: str | Path | None = None,
    ) -> None:
        self.overrides, self.sfreq, self.ch_names, self.config_dir = overrides, sfreq, ch_names, config_dir

    def fit(self, X: Any, y: Any = None, groups: Any = None) -> Self:
        """Learn from unfiltered trials, as `mibench.train` does. Epochs need no `y`.

        `groups` is each trial's subject, as a `subject` column of the Epochs' metadata is. Whole subjects are then
        held out for early stopping, and each is aligned apart.
        """
        self.__dict__.pop("_pipeline", None)  # if this fit fails, no earlier one answers in its place
        config = self._config = self._composed()
        settings, preprocessing = config.dataset.settings, config.preprocessing
        facts = ArrayFacts(self.sfreq, self.ch_names, settings["epoch_start"] or 0.0)
        batch = self._read(X, facts)
        if groups is not None:
            batch = replace(batch, ids=batch.ids | ids_in({"subject": groups}))
        labels, self._names = self._encode(y, batch)

        recording, wanted = batch.recording, settings["channels"]
        names = recording.ch_names
        picks = pick_channels(wanted or names, names, key="dataset.channels", source="X")
        span = (recording.tmin, recording.tmin + recording.seconds)
        outline = Outline(recording.sfreq, names, tuple(names[pick] for pick in picks), span, is_epoched=True)
        self._layout, notes = choose_format(replace(preprocessing, channels=None) if wanted else preprocessing, outline)
        notes += [f"X: {note}" for note in recording.notes]
        if (config.aligns_sessions or config.has_running_alignment) and "subject" not in batch.ids:
            notes.append("This model aligns each person apart, and X names no subject, so it is taken as one person's.")
        if self.sfreq not in (None, recording.sfreq):
            notes.append(f"sfreq={self.sfreq} is ignored: the Epochs are at {recording.sfreq:g} Hz.")

        self._facts, trials = batch.facts, self._trials(batch, labels, "1")
        fold = SubjectIndependent(validation=config.protocol.settings["validation"]).without_test(trials, config.seed)
        self._pipeline, report = fit_fold(config, trials, fold, FitContext(config.seed, config.threads))
        for note in (*config.ignored, *notes, *(caveat.text for caveat in learning_caveats(config, [report]))):
            warnings.warn(note, stacklevel=2)
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Probabilities (trials, classes), in the order of `classes_`. Trials that name no subject are one person's."""
        check_is_fitted(self)
        trials = self._trials(self._read(X, self._facts), UNLABELLED, _STRANGER)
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

    def _composed(self) -> Config:
        texts = flattened([self.overrides])
        keys = map(key_of, texts)
        if stray := [key for key in keys if key.partition(".")[0] in _OF_A_RUN and key not in _ALSO_HERE]:
            raise InputError(
                f"An estimator reads no dataset, makes no folds and stores nothing, so leave out {listing(stray)}. "
                f"It does take {listing(_ALSO_HERE)}. mibench.run(..., data=...) takes the others."
            )
        if self.sfreq is not None and not (isinstance(self.sfreq, Real) and 0 < float(self.sfreq) <= MOST_SFREQ):
            raise InputError(f"sfreq={self.sfreq!r} must be a rate in Hz, such as 250.")
        config = compose(on_own_data(texts), self.config_dir)
        config.dataset.build()  # checks its keys
        return config if "trainer.refit" in keys_set_by(texts) else config.refitting()

    def _read(self, X: Any, facts: ArrayFacts) -> Batch:
        batch = read_batch(X, facts, self._config.dataset.settings["channels"])
        amplitude = typical_amplitude(amplitudes(batch.recording.signals, batch.recording.sfreq))
        if not is_plausible(amplitude):
            warnings.warn(
                f"X is too {'small' if amplitude < 1 else 'large'} for EEG. Arrays are read as microvolts, which "
                "epochs.get_data(units='uV') gives, and Epochs as volts.",
                stacklevel=3,
            )
        return batch

    def _encode(self, y: Any, batch: Batch) -> tuple[np.ndarray, list[str]]:
        """Set `classes_`. Returns each trial's place in it, and the classes' names, by which `mirror` tells sides."""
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
        named = dict(sorted(zip(labels.tolist(), events.tolist(), strict=True)))
        are_events = len(set(named.values())) == len(named) and [named[label] for label in labels] == events.tolist()
        return labels, list(named.values()) if are_events else list(map(str, self.classes_))

    def _trials(self, batch: Batch, y: Any, subject: str) -> Trials:
        layout, recording = self._layout, batch.recording
        part = cut(recording, self._config.preprocessing, layout)
        if part.dropped:
            raise InputError(
                f"The model reads {layout.tmin:g} to {layout.tmax:g} s from the cue, and X spans {recording.tmin:g} to "
                f"{recording.tmin + recording.seconds:g} s. Cut it as the training trials were cut."
            )
        ids: dict[str, Any] = {"subject": subject} | batch.ids
        trials = Trials(
            part.signals, y, sfreq=layout.sfreq, ch_names=layout.ch_names, classes=self._names, tmin=layout.tmin, **ids
        )
        return with_rest(trials, part.rest, part.has_rest)


def estimator(
    *overrides: Overrides,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    config_dir: str | Path | None = None,
) -> Estimator:
    """A model with its filters as a scikit-learn classifier of MNE Epochs, or of (trials, channels, samples) in µV.

    `sfreq` and `ch_names` describe an array, which starts at the cue unless `dataset.epoch_start` says otherwise.
    The folds are the caller's, so no caveat marks a leak between them.
    """
    return Estimator(tuple(flattened(overrides)), sfreq, ch_names, config_dir)
