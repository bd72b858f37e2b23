"""`mibench report`: writes the HTML page of a finished run, sweep or audit."""

from argparse import Namespace

from mibench.audit.page import write_audit_page
from mibench.audit.record import Audit
from mibench.cli import display, folder_inputs
from mibench.compare.record import COMPARISON
from mibench.config.schema import Config
from mibench.core.errors import InputError
from mibench.evaluation.ranking import group_runs
from mibench.evaluation.stored import AUDIT, PAGE, RESULT, SWEEP, StoredRun, StoredSweep, score_folder
from mibench.reporting.run_files import write_run_page
from mibench.reporting.sweep_files import write_sweep_page


def main(arguments: Namespace) -> int:
    folders, settings = folder_inputs.folders_and_settings(arguments.words, ("output_dir",))
    if len(folders) != 1:
        raise InputError(f"report takes one folder, not {len(folders)}. For several runs use `mibench compare`.")
    folder = folders[0]
    if folder.is_file() and score_folder(folder).is_dir():
        folder = score_folder(folder)
    destination = folder_inputs.output_dir(settings) or folder
    record = next((name for name in (RESULT, SWEEP, AUDIT) if (folder / name).is_file()), None)
    if record is None:
        problem = f"has no {RESULT}" if folder.is_dir() else "is a file" if folder.exists() else "does not exist"
        raise InputError(
            f"{folder} {problem}. Give the folder of one run, sweep or audit; for several runs use `mibench compare`."
        )
    if destination.resolve() != folder.resolve() and any(
        (destination / n).exists() for n in (RESULT, SWEEP, AUDIT, COMPARISON)
    ):
        raise InputError(
            f"output_dir={destination} holds other results, whose page this would replace. Choose another."
        )
    if record == RESULT:
        write_run_page(StoredRun.open(folder), destination / PAGE)
    elif record == SWEEP:
        sweep = StoredSweep.open(folder)
        write_sweep_page(sweep, group_runs(sweep.runs), destination / PAGE)
    else:
        write_audit_page(Audit.read(folder), Config.read(folder), destination / PAGE)
    display.show(f"Report: {destination / PAGE}")
    return 0
