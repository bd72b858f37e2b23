"""Placeholder trials for planning a run.

They have the number, shape, labels and order of the real trials, but no signal, and take a fraction of the time.
"""

import io
from dataclasses import replace

import numpy as np

from mibench.data.recording import Recording
from mibench.data.trials import Trials
from mibench.preprocessing.epoching import Cut, TrialFormat, cut
from mibench.preprocessing.filter_chain import check_filters
from mibench.preprocessing.loading import TrialLoader
from mibench.preprocessing.preprocessing_config import PreprocessingConfig
from mibench.preprocessing.recording_facts import RecordingFacts


def _cut_one_channel(recording: Recording, preprocessing: PreprocessingConfig, trial_format: TrialFormat) -> Cut:
    """Cut only the first channel, which is enough to show which trials lie within the recording."""
    return cut(recording, preprocessing, replace(trial_format, ch_names=trial_format.ch_names[:1]))


class ShapeOnlyLoader(TrialLoader):
    """Loads the real trials if the cache has them. Otherwise it returns trials of zeros, and stores nothing."""

    def _load(self, preprocessing: PreprocessingConfig) -> tuple[Trials, RecordingFacts]:
        if self._is_stored(preprocessing):
            return super()._load(preprocessing)
        unfiltered = PreprocessingConfig(
            channels=preprocessing.channels,
            sfreq=preprocessing.sfreq,
            tmin=preprocessing.tmin,
            tmax=preprocessing.tmax,
            baseline=None,
        )
        if (key := f"shape only {self.trials_key(unfiltered)}") not in self._loaded:
            entry, collector = self._write_trials(unfiltered, io.BytesIO(), io.BytesIO(), _cut_one_channel)
            trial_format, columns = dict(entry["trial_format"]), entry["columns"]
            zeros = np.broadcast_to(
                np.float32(0), (len(columns["y"]), len(trial_format["ch_names"]), trial_format.pop("n_times"))
            )
            trials = Trials(zeros, classes=entry["classes"], known_digest=key, **trial_format, **columns)
            self._loaded[key] = self._placed(trials, collector)
        check_filters(preprocessing, self._loaded[key][0].sfreq)
        return self._loaded[key]
