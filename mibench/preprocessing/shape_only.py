"""Stand-ins for trials, for planning: their number, shape, labels and order, in a fraction of the time to cut them."""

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


def _cut_one_channel(recording: Recording, preprocessing: PreprocessingConfig, layout: TrialFormat) -> Cut:
    """The first channel shows which trials lie within the recording."""
    return cut(recording, preprocessing, replace(layout, ch_names=layout.ch_names[:1]))


class ShapeOnlyLoader(TrialLoader):
    """Gives the trials if the cache has them. Otherwise their signals are all zero, and nothing is stored."""

    def _load(self, preprocessing: PreprocessingConfig) -> tuple[Trials, RecordingFacts]:
        if self._is_stored(preprocessing):
            return super()._load(preprocessing)
        bare = PreprocessingConfig(
            channels=preprocessing.channels,
            sfreq=preprocessing.sfreq,
            tmin=preprocessing.tmin,
            tmax=preprocessing.tmax,
            baseline=None,
        )
        if (key := f"sketch {self.trials_key(bare)}") not in self._loaded:
            entry, collector = self._write_trials(bare, io.BytesIO(), io.BytesIO(), _cut_one_channel)
            layout, columns = dict(entry["layout"]), entry["columns"]
            zeros = np.broadcast_to(np.float32(0), (len(columns["y"]), len(layout["ch_names"]), layout.pop("n_times")))
            trials = Trials(zeros, classes=entry["classes"], known_digest=key, **layout, **columns)
            self._loaded[key] = collector.place(trials), collector.recording_facts()
        check_filters(preprocessing, self._loaded[key][0].sfreq)
        return self._loaded[key]
