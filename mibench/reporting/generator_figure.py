"""The figure that compares generated trials with real ones, and the file of its arrays."""

import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mibench.core.errors import InputError
from mibench.core.files import atomic_path
from mibench.reporting.style import BLUE, COLUMN_WIDTH, ORANGE, figure_text

_ROW_INCHES, _TOP_INCHES, _BOTTOM_INCHES = 1.7, 0.4, 0.55
_FORMAT_VERSION = 1
_KINDS = ("real", "generated")
_ARRAYS = ("classes", "channel", "frequencies", "times", *(f"{a}_{b}" for a in _KINDS for b in ("spectra", "examples")))


def write_generator_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, format_version=_FORMAT_VERSION, **arrays)


def read_generator_arrays(path: Path) -> dict[str, np.ndarray]:
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as stored:
            if stored["format_version"] == _FORMAT_VERSION:
                return {name: stored[name] for name in _ARRAYS}
    except (ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{path} is not as mibench wrote it ({error}). Restore it, or delete it.") from error
    raise InputError(f"{path} was written by a newer mibench. Upgrade mibench, or delete the file.")


def draw_generator(arrays: Mapping[str, np.ndarray], *, narrow: bool = False) -> Figure:
    """Draw a row per class, for one channel: the mean spectra, a real trial, and a generated one on the same scale."""
    classes, channel = arrays["classes"], figure_text(arrays["channel"][0])
    height = _ROW_INCHES * len(classes) + _TOP_INCHES + _BOTTOM_INCHES
    figure = Figure(figsize=(COLUMN_WIDTH, 0.55 * height) if narrow else (10, height), dpi=110)
    margins = {"left": 0.085, "right": 0.985, "top": 1 - _TOP_INCHES / height, "bottom": _BOTTOM_INCHES / height}
    spacing = {} if narrow else {**margins, "wspace": 0.27}
    grid = figure.subplots(len(classes), 3, sharex="col", squeeze=False, gridspec_kw=spacing)
    for row, (name, (spectra, *traces)) in enumerate(zip(classes, grid, strict=True)):
        traces[1].sharey(traces[0])
        for kind, colour, axes in zip(_KINDS, (BLUE, ORANGE), traces, strict=True):
            spectra.plot(arrays["frequencies"], arrays[f"{kind}_spectra"][row], color=colour, label=kind)
            axes.plot(arrays["times"], arrays[f"{kind}_examples"][row], color=colour, linewidth=0.8)
        traces[0].set_ylabel("µV")
        traces[1].tick_params(labelleft=False)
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
