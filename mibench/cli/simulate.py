"""`mibench simulate`: writes simulated recordings to a folder."""

from argparse import Namespace

from mibench.cli.display import show, working
from mibench.config.composing import compose
from mibench.config.overrides import command_line
from mibench.core.directories import with_home
from mibench.core.errors import InputError, counted, listing
from mibench.data.simulated_files import write_simulated


def main(arguments: Namespace) -> int:
    folder = with_home(arguments.folder)
    if "=" in folder.name:
        raise InputError(f"The folder comes first, as in: mibench simulate my_eeg {folder.name}")
    if refused := [
        text for text in arguments.overrides if not text.lstrip("+").startswith(("dataset.", "dataset=simulated"))
    ]:
        raise InputError(f"`simulate` takes only the keys of dataset=simulated. Leave out {listing(refused)}.")
    dataset = compose(["dataset=simulated", *arguments.overrides]).dataset.build()
    with working():
        files = write_simulated(dataset, folder)
    for note in dataset.inventory().notes:
        show(note, "dim")
    show(f"Wrote {counted(len(files), 'file')}, such as {files[0]}")
    show("Next:  " + command_line("inspect", ["dataset=recordings", f"dataset.root={folder}"]))
    return 0
