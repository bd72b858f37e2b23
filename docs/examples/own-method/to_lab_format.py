"""Writes the EDF or FIF files of one folder into another in the lab's format, to have something for the reader."""

import json
import sys
from pathlib import Path

import mne


def convert(source: Path, target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for path in [*source.rglob("*.edf"), *source.rglob("*.fif")]:
        raw = mne.io.read_raw(path, verbose="error").pick("eeg")
        header = {"sfreq": raw.info["sfreq"], "channels": raw.ch_names}
        header |= {"onsets": raw.annotations.onset.tolist(), "events": raw.annotations.description.tolist()}
        (target / f"{path.stem}.json").write_text(json.dumps(header))
        raw.get_data(units="uV").astype("<f4").tofile(target / f"{path.stem}.lab")


if __name__ == "__main__":
    convert(*map(Path, sys.argv[1:]))
