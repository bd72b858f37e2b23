"""Writing of simulated recordings as FIF files with BIDS-style names."""

import tempfile
from pathlib import Path

from mibench.core import progress
from mibench.core.errors import InputError
from mibench.data.electrodes.names import pick_channels
from mibench.data.recording import SIMULATED_MARK
from mibench.data.simulated import Simulated


def write_simulated(dataset: Simulated, folder: Path) -> list[Path]:
    """Write a file for each subject and session, and return the paths.

    The files are moved into `folder` only after all of them have been written.
    """
    import mne

    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(f"{folder} exists, and is not an empty folder. Name a new one.")
    dataset.inventory()  # This validates the dataset's settings.
    names = []
    folder.absolute().parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder.absolute().parent) as draft, mne.use_log_level("error"):
        for recording in dataset.recordings():
            progress.status("Writing recordings")
            subject = f"sub-{int(recording.subject):02}"
            names.append(Path(subject, f"{subject}_ses-{recording.session}_eeg.fif"))
            wanted = dataset.channels or recording.ch_names
            picks = pick_channels(wanted, recording.ch_names, key="dataset.channels", source="The simulation")
            info = mne.create_info([recording.ch_names[pick] for pick in picks], recording.sfreq, "eeg")
            info["description"] = SIMULATED_MARK
            raw = mne.io.RawArray(recording.signals[picks] * 1e-6, info)
            onsets, labels = zip(*((cue.onset, cue.name) for cue in recording.cues), strict=True)
            raw.set_annotations(mne.Annotations(onsets, dataset.trial_seconds(), labels))
            Path(draft, subject).mkdir(exist_ok=True)
            raw.save(draft / names[-1])
        folder.mkdir(exist_ok=True)
        for done in Path(draft).iterdir():
            done.rename(folder / done.name)
    return [folder / name for name in names]
