"""The layout of the Graz datasets at BNCI Horizon: a variable named `data` with a struct for each run."""

from typing import Any, NamedTuple

import numpy as np

from mibench.core.errors import InputError
from mibench.data.electrodes.headsets import DefaultSites
from mibench.data.electrodes.names import channel_kind
from mibench.data.readers.contents import Contents, Flaw, Mark, event_name, numbered_channels
from mibench.data.recording import Doubt

SFREQ = 250.0
CHANNELS_2A = (
    *("Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("CP3", "CP1", "CPz", "CP2", "CP4", "P1", "Pz", "P2", "POz"),
)
CHANNELS_2B = ("C3", "Cz", "C4")
EOG_CHANNELS = ("EOG1", "EOG2", "EOG3")


class _Study(NamedTuple):
    """What is known about one of these datasets, and is not stated in its files."""

    title: str
    cue_delay: float  # seconds from the `trial` field to the cue
    names: tuple[str, ...] = ()
    sites: str = ""  # the default electrode positions, if the channels are only numbered


# A dataset is recognised by its number of channels and its sampling rate.
_STUDIES = {
    (25, SFREQ): _Study("BCI IV 2a", 2.0, (*CHANNELS_2A, *EOG_CHANNELS)),
    (6, SFREQ): _Study("BCI IV 2b", 3.0, (*CHANNELS_2B, *EOG_CHANNELS)),
    (15, 512.0): _Study("BNCI 002-2014", 3.0),
    # This dataset also has its cue at 3 s, but MOABB treats its `trial` field as the cue.
    (13, 512.0): _Study("BNCI 001-2015", 0.0, sites="FC3 FCz FC4 C5 C3 C1 Cz C2 C4 C6 CP3 CPz CP4"),
    (30, 256.0): _Study(
        "BNCI 004-2015",
        3.0,
        sites="AFz F7 F3 Fz F4 F8 FC3 FCz FC4 T7 C3 Cz C4 T8 CP3 CPz CP4 P7 P5 P3 P1 Pz P2 P4 P6 P8 PO3 PO4 O1 O2",
    ),
}


def bnci_runs(tree: dict[str, Any], source: str, epoch_start: float | None = None) -> list[Contents]:
    """Return the runs that have trials, with an event at each cue. The list is empty if the file has another layout."""
    data = tree.get("data")
    runs = [data] if isinstance(data, dict) else list(data) if isinstance(data, list) else []
    if not all(isinstance(run, dict) and run.keys() >= {"X", "trial", "y", "fs"} for run in runs):
        return []
    with_trials = [run for run in runs if np.size(run["trial"])]
    found = [_read_run(run, source, epoch_start) for run in with_trials]
    if found and len(found) < len(runs):
        found[0].notes.append("its runs with no trials, which calibrate the EOG, are left out.")
    return found


def _read_run(run: dict[str, Any], source: str, epoch_start: float | None) -> Contents:
    signals, rate = np.array(run["X"], dtype=np.float64).T, float(run["fs"])
    starts, codes = np.atleast_1d(run["trial"]).astype(np.int64) - 1, np.atleast_1d(run["y"])
    if len(starts) != len(codes):
        raise InputError(f"{source} has a run with {len(starts)} trials and {len(codes)} labels. Download it again.")
    study = _STUDIES.get((len(signals), rate), _Study("", 0.0))
    delay = study.cue_delay if epoch_start is None else -epoch_start
    names = list(study.names) or numbered_channels(len(signals))
    onsets = (starts / rate + delay).tolist()
    classes = [event_name(name) for name in np.atleast_1d(run.get("classes", []))]
    by_code = [Mark(onset, event_name(code)) for onset, code in zip(onsets, codes, strict=True)]
    name_of = {str(code): name for code, name in enumerate(classes, 1)}
    flags = np.atleast_1d(run.get("artifacts", []))
    contents = Contents(
        signals=signals,
        sfreq=rate,
        names=names,
        kinds=list(map(channel_kind, names)),
        unit="uV",
        events={"classes": [mark._replace(name=name_of.get(mark.name, mark.name)) for mark in by_code]},
        alias_events={
            "y": by_code,
            "artifacts": [Mark(onset, "artifact") for onset, flag in zip(onsets, flags, strict=False) if flag],
        },
        tmin=-delay,
        cue_delay=0.0 if study.names or epoch_start is not None else delay,
        default_sites=DefaultSites(study.title, tuple(study.sites.split())) if study.sites else None,
    )
    contents.flaws = [Flaw("trial", mark.onset, mark.onset, "artifacts") for mark in contents.alias_events["artifacts"]]
    if epoch_start is None and study.title:
        contents.notes.append(
            f"laid out as {study.title}, so each cue is {delay:g} s after its trial's start. "
            "dataset.epoch_start overrides that."
        )
    if epoch_start is None and not delay:
        text = (
            "it holds each trial's start and not its cue, which is taken to come at once. In most studies from Graz "
            "it comes after 3 s: if so, set dataset.epoch_start=-3, and if not, dataset.epoch_start=0."
        )
        contents.doubts.append(Doubt("unplaced_cue", text))
    return contents
