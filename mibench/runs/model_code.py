"""Lets a trusted model use the code in its own folder, or in its run's, where the user lacks that code."""

from contextlib import suppress
from pathlib import Path

from mibench.config.schema import CONFIG, Config
from mibench.core.errors import InputError
from mibench.core.modules import find_module, name_and_parents
from mibench.core.provenance import CODE, Provenance
from mibench.core.stored_code import use_stored_code
from mibench.runs.folders import stored_folder_of
from mibench.runs.saved_model import foreign_targets


def use_code_of_model(place: str | Path) -> None:
    """Use the stored modules if one that the model needs cannot be imported. Otherwise the user's own are used."""
    use_stored_code(None)
    folder = stored_folder_of(Path(place).absolute() / CONFIG)
    with suppress(InputError):  # Opening the model reports a damaged folder.
        if folder and (provenance := Provenance.read(folder)):
            names = {name for target in foreign_targets(Config.read(Path(place))) for name in name_and_parents(target)}
            if not all((module := find_module(name)) and module.file for name in names & provenance.modules.keys()):
                use_stored_code(folder / CODE)
