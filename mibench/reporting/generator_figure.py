"""The figure that compares generated trials with real ones."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from mibench.reporting.style import BLUE, ORANGE, figure_text

_ROW_INCHES, _TOP_INCHES, _BOTTOM_INCHES = 1.7, 0.4, 0.55


def draw_generator(arrays: Mapping[str, np.ndarray]) -> Figure:
    """Draw a row per class, for one channel: the mean spectra, a real trial, and a generated one on the same scale."""
    classes, channel = arrays["classes"], figure_text(arrays["channel"][0])
    height = _ROW_INCHES * len(classes) + _TOP_INCHES + _BOTTOM_INCHES
    figure = Figure(figsize=(10, height), dpi=110)
    margins = {"left": 0.085, "right": 0.985, "top": 1 - _TOP_INCHES / height, "bottom": _BOTTOM_INCHES / height}
    grid = figure.subplots(len(classes), 3, sharex="col", squeeze=False, gridspec_kw={**margins, "wspace": 0.27})
    for row, (name, (spectra, *traces)) in enumerate(zip(classes, grid, strict=True)):
        traces[1].sharey(traces[0])
        for kind, colour, axes in zip(("real", "generated"), (BLUE, ORANGE), traces, strict=True):
            spectra.plot(arrays["frequencies"], arrays[f"{kind}_spectra"][row], color=colour, label=kind)
            axes.plot(arrays["times"], arrays[f"{kind}_examples"][row], color=colour, linewidth=0.8)
            axes.set_ylabel("µV")
        spectra.set_ylabel(f"{figure_text(name)}\ndB re 1 µV²/Hz")
    titles = f"Mean spectrum at {channel}", "A real trial", "A generated trial"
    labels = "Frequency (Hz)", "Time after the cue (s)", "Time after the cue (s)"
    for top, bottom, title, label in zip(grid[0], grid[-1], titles, labels, strict=True):
        top.set_title(title, fontsize=11)
        bottom.set_xlabel(label)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
    grid[0, 0].legend(frameon=False, fontsize=9)
    return figure
