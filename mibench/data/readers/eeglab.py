"""EEGLAB `.set` files, continuous or epoched, with their signals inside or in a `.fdt`."""

from pathlib import Path

from mibench.data.readers.contents import Contents, Hints
from mibench.data.readers.guards import check_complete
from mibench.data.readers.matlab import check_matlab_file
from mibench.data.readers.mne_objects import from_epochs, from_raw


def companions(path: Path) -> list[Path]:
    return [path.with_suffix(".fdt")]


def read(path: Path, hints: Hints) -> list[Contents]:
    import mne

    check_matlab_file(path)
    try:
        raw = mne.io.read_raw_eeglab(path, verbose="error")
    except TypeError:  # how MNE says that the file holds epochs
        return [from_epochs(mne.read_epochs_eeglab(path, verbose="error"), path.name, unit="uV")]
    signal_file = Path(raw.filenames[0])
    if signal_file.suffix.lower() == ".fdt":
        check_complete(signal_file.name, 4 * len(raw.ch_names) * int(raw.n_times), signal_file.stat().st_size)
    return [from_raw(raw, path.name, unit="uV")]
