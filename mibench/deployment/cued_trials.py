"""The trials at the cues of the files that a saved model is given, with what the judge needs to know of them."""

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from mibench.core.errors import listing
from mibench.data.copies import copies_across_recordings
from mibench.data.dataset import Outline
from mibench.data.recording import Recording
from mibench.data.trials import UNLABELLED, Trials
from mibench.deployment.reading import LoadedRecording, recorded_order_key
from mibench.evaluation.result import Caveat
from mibench.preprocessing.epoching import Cut, with_rest
from mibench.preprocessing.recording_facts import FactsCollector, RecordingFacts
from mibench.runs.saved_model import SavedModel
from mibench.runs.trained_trials import SIGNATURES, TrainedTrials

_UNKNOWN_TRAINING = Caveat(
    "unknown_training",
    "caution",
    "This model would not recognise a filtered or converted copy of some of its training data: it is from an earlier "
    f"release, started from other weights, or lacks its {SIGNATURES}. If these files are such copies, the score is "
    "inflated.",
)


class CuedTrials:
    """Collects recordings with `add`. The properties are read afterwards, and have the trials in that order."""

    def __init__(self, model: SavedModel) -> None:
        self.model = model
        self.parts: list[tuple[LoadedRecording, Cut]] = []
        self._collector: FactsCollector | None = None

    def add(self, loaded: LoadedRecording, recording: Recording, epochs: Cut) -> None:
        """Add the trials of a recording. `recording` is the loaded one after the model's signal steps."""
        self._collector = self._collector or self._new_collector(recording.as_recorded or recording)
        self._collector.add(recording, epochs)
        self._collector.doubts = list(dict.fromkeys([*self._collector.doubts, *loaded.folder_doubts]))
        # The signals are dropped to save memory, since only the ids are still needed.
        without_signals = replace(recording, signals=np.empty(0), spare_eog={}, as_recorded=None)
        self.parts.append((loaded._replace(recording=without_signals), epochs))

    def _new_collector(self, first: Recording) -> FactsCollector:
        trial_format, preprocessing = self.model.manifest.input, self.model.pipeline.preprocessing
        span = (first.tmin, first.tmin + first.seconds) if first.is_epoched else (trial_format.tmin, trial_format.tmax)
        outline = Outline(trial_format.sfreq, first.ch_names, self.model.recorded_channels, span, first.is_epoched)
        return FactsCollector(outline, trial_format, preprocessing.passband(trial_format.sfreq))

    def per_trial(self, values: list) -> np.ndarray:
        """Repeat a value of each recording for each of its trials."""
        return np.repeat(values, [len(epochs.events) for _, epochs in self.parts])

    @cached_property
    def trials(self) -> Trials:
        """The trials as the model is given them. `track` numbers them in the order in which they were recorded."""
        recordings, cuts = [one.recording for one, _ in self.parts], [epochs for _, epochs in self.parts]
        events, classes = [event for epochs in cuts for event in epochs.events], self.model.manifest.classes
        ranks = np.argsort(sorted(range(len(recordings)), key=lambda number: recorded_order_key(recordings[number])))
        trials = self.model.trials(
            np.concatenate([epochs.signals for epochs in cuts]),
            [classes.index(event.label) if event.label else UNLABELLED for event in events],
            trial=np.concatenate([epochs.numbers for epochs in cuts]),
            onset=[event.onset for event in events],
            track=np.argsort(np.argsort(self.per_trial(ranks.tolist()), kind="stable")),
            in_order=self.per_trial([one.in_order for one in recordings]),
            **{role: self.per_trial([one.ids[role] for one in recordings]) for role in recordings[0].ids},
        )
        has_rest = [one for epochs in cuts for one in epochs.has_rest]
        return with_rest(trials, np.concatenate([epochs.rest for epochs in cuts]), has_rest)

    @cached_property
    def placed(self) -> Trials:
        """The trials with their positions in time and their blocks, and with a different run for each recording."""
        assert self._collector is not None
        # A block is a series of trials of one class. To find the blocks, the unlabelled trials count as an extra class.
        trials = self.trials.with_labels(self.trials.y % (len(self.trials.classes) + 1))
        trials.run = self.per_trial(self._distinct_runs())
        return self._collector.with_positions(trials).with_labels(self.trials.y)

    def _distinct_runs(self) -> list[str]:
        """Return each recording's run. Files that are named one by one may all be run 1, and are then numbered."""
        runs, counts = [], Counter[tuple[str, ...]]()
        for (recording, *_), _ in self.parts:
            counts[key := tuple(recording.ids.values())] += 1
            runs.append(recording.run if counts[key] == 1 else f"{recording.run}.{counts[key]}")
        return runs

    @cached_property
    def facts(self) -> RecordingFacts:
        assert self._collector is not None
        return self._collector.recording_facts()

    def as_trained_trials(self, rows: np.ndarray) -> TrainedTrials:
        signatures = self.facts.signatures.take(rows)
        return TrainedTrials.of(signatures, self.model.recorded_channels, self.model.manifest.input)

    @cached_property
    def is_trained_on(self) -> np.ndarray:
        """Whether the model was trained on each trial's file, or on a copy of its recording."""
        is_trained_on = self.per_trial([one.is_trained_on for one, _ in self.parts])
        others = np.flatnonzero(~is_trained_on)
        is_trained_on[others] = self.model.trained_trials.recognises(self.as_trained_trials(others))
        return is_trained_on

    @property
    def trained_files(self) -> str:
        """The names of the first files that the model was trained on, for a message. It is empty if there are none."""
        return listing(dict.fromkeys(self.facts.files[self.is_trained_on].tolist()), 5)

    @cached_property
    def is_repeat(self) -> np.ndarray:
        """Whether each trial's recording is a copy of another one among these."""
        is_repeat = np.zeros(len(self.trials), dtype=bool)
        for _, _, rows in self.copies:
            is_repeat[rows] = True
        return is_repeat

    def per_recording(self, values: np.ndarray) -> list:
        """Return the value of each recording's first trial."""
        return values[np.unique(self.facts.recordings, return_index=True)[1]].tolist()

    @property
    def training_caveats(self) -> list[Caveat]:
        """A caution if `is_trained_on` may have missed a copy."""
        return [] if self.model.trained_trials.is_complete else [_UNKNOWN_TRAINING]

    @cached_property
    def copies(self) -> list[tuple[str, str, np.ndarray]]:
        """For each recording that is given twice: the names of its two files, and the rows of the second."""
        files, numbers = self.facts.files, self.facts.recordings
        return [
            (*files[pairs[0]].tolist(), np.flatnonzero(np.isin(numbers, numbers[pairs[:, 1]])))
            for pairs in copies_across_recordings(self.facts.signatures)
        ]
