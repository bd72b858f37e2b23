"""The layout of the Graz recordings at BNCI Horizon: a struct per run, in a variable named `data`."""

from typing import Any

import numpy as np

from mibench.core.errors import InputError
from mibench.data.channels import channel_kind
from mibench.data.readers.contents import Contents, Mark, event_name, numbered_channels

SFREQ = 250.0
CHANNELS_2A = (
    *("Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6"),
    *("CP3", "CP1", "CPz", "CP2", "CP4", "P1", "Pz", "P2", "POz"),
)
CHANNELS_2B = ("C3", "Cz", "C4")
EOG_CHANNELS = ("EOG1", "EOG2", "EOG3")
_LAYOUTS = {25: (CHANNELS_2A, 2.0), 6: (CHANNELS_2B, 3.0)}  # by columns: the EEG, and the seconds before the cue


def bnci_runs(tree: dict[str, Any], source: str) -> list[Contents]:
    """The runs that have trials, with marks at the cues; nothing if the file is laid out otherwise."""
    data = tree.get("data")
    runs = [data] if isinstance(data, dict) else list(data) if isinstance(data, list) else []
    if not all(isinstance(run, dict) and run.keys() >= {"X", "trial", "y", "fs"} for run in runs):
        return []
    with_trials = [run for run in runs if np.size(run["trial"])]
    found = [_run(run, source) for run in with_trials]
    if found and len(found) < len(runs):
        found[0].notes.append("its runs with no trials, which calibrate the EOG, are left out.")
    return found


def _run(run: dict[str, Any], source: str) -> Contents:
    signals, rate = np.array(run["X"], dtype=np.float64).T, float(run["fs"])
    starts, codes = np.atleast_1d(run["trial"]).astype(np.int64) - 1, np.atleast_1d(run["y"])
    if len(starts) != len(codes):
        raise InputError(f"{source} has a run with {len(starts)} trials and {len(codes)} labels. Download it again.")
    eeg, delay = _LAYOUTS.get(len(signals), ((), 0.0)) if rate == SFREQ else ((), 0.0)
    names = [*eeg, *EOG_CHANNELS] if eeg else numbered_channels(len(signals))
    onsets = (starts / rate + delay).tolist()
    classes = [event_name(name) for name in np.atleast_1d(run.get("classes", []))]
    by_code = [Mark(onset, event_name(code)) for onset, code in zip(onsets, codes, strict=True)]
    name_of = {str(code): name for code, name in enumerate(classes, 1)}
    flags = np.atleast_1d(run.get("artifacts", []))
    return Contents(
        signals=signals,
        sfreq=rate,
        names=names,
        kinds=list(map(channel_kind, names)),
        unit="uV",
        events={"classes": [mark._replace(name=name_of.get(mark.name, mark.name)) for mark in by_code]},
        spare_events={
            "y": by_code,
            "artifacts": [Mark(onset, "artifact") for onset, flag in zip(onsets, flags, strict=False) if flag],
        },
        notes=[f"laid out as BCI IV 2a or 2b, so each cue is {delay:g} s after its trial's start."] if eeg else [],
    )
