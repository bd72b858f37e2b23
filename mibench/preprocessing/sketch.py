"""Stand-ins for trials, for planning: their number, shape, labels and order, in a fraction of the time to cut them."""

import io
from dataclasses import replace

import numpy as np

from mibench.data.recording import Recording
from mibench.data.trials import Trials
from mibench.preprocessing.epoching import Cut, Layout, check_filters, cut
from mibench.preprocessing.loading import Source
from mibench.preprocessing.recipe import Recipe
from mibench.preprocessing.surroundings import Surroundings


def _cut_one_channel(recording: Recording, recipe: Recipe, layout: Layout) -> Cut:
    """The first channel shows which trials lie within the recording."""
    return cut(recording, recipe, replace(layout, ch_names=layout.ch_names[:1]))


class Sketch(Source):
    """Gives the trials if the cache has them. Otherwise their signals are all zero, and nothing is stored."""

    def _load(self, recipe: Recipe) -> tuple[Trials, Surroundings]:
        if self._is_stored(recipe):
            return super()._load(recipe)
        bare = Recipe(channels=recipe.channels, sfreq=recipe.sfreq, tmin=recipe.tmin, tmax=recipe.tmax, baseline=None)
        if (key := f"sketch {self.trials_key(bare)}") not in self._loaded:
            entry, surveyor = self._write_trials(bare, io.BytesIO(), io.BytesIO(), _cut_one_channel)
            layout, columns = dict(entry["layout"]), entry["columns"]
            zeros = np.broadcast_to(np.float32(0), (len(columns["y"]), len(layout["ch_names"]), layout.pop("n_times")))
            trials = Trials(zeros, classes=entry["classes"], known_digest=key, **layout, **columns)
            self._loaded[key] = surveyor.place(trials), surveyor.surroundings()
        check_filters(recipe, self._loaded[key][0].sfreq)
        return self._loaded[key]
