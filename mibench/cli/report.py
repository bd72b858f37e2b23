"""`mibench report`: writes the HTML page of a finished result, and its figures for a paper."""

from argparse import Namespace
from pathlib import Path

from mibench.audit.page import write_audit_page
from mibench.audit.record import Audit
from mibench.cli import display, folder_inputs
from mibench.cli.figure_files import FIGURES, figure_formats, show_figures
from mibench.compare.figures import comparison_pictures
from mibench.compare.record import COMPARISON, ComparisonRecord
from mibench.config.schema import Config
from mibench.core.errors import InputError
from mibench.core.files import write_text
from mibench.evaluation.ranking import group_runs
from mibench.evaluation.stored import AUDIT, PAGE, RESULT, SWEEP, StoredRun, StoredSweep, score_folder
from mibench.reporting.pages import Picture, write_figures
from mibench.reporting.run_files import write_run_page
from mibench.reporting.style import default_style
from mibench.reporting.sweep_files import write_sweep_page

_RECORDS = (RESULT, SWEEP, AUDIT, COMPARISON)


def main(arguments: Namespace) -> int:
    folders, settings = folder_inputs.folders_and_settings(arguments.words, ("output_dir", FIGURES))
    formats = figure_formats(settings)
    if len(folders) != 1:
        raise InputError(f"report takes one folder, not {len(folders)}. For several runs use `mibench compare`.")
    folder = folders[0]
    if folder.is_file() and score_folder(folder).is_dir():
        folder = score_folder(folder)
    destination = folder_inputs.output_dir(settings) or folder
    record = next((name for name in _RECORDS if (folder / name).is_file()), None)
    if record is None:
        problem = f"has no {RESULT}" if folder.is_dir() else "is a file" if folder.exists() else "does not exist"
        raise InputError(
            f"{folder} {problem}. Give the folder of one run, sweep, audit or comparison. For several runs use "
            "`mibench compare`."
        )
    if destination.resolve() != folder.resolve() and any((destination / n).exists() for n in _RECORDS):
        raise InputError(
            f"output_dir={destination} holds other results, whose page this would replace. Choose another."
        )
    pictures, is_simulated = _write_page(record, folder, destination / PAGE)
    display.show(f"Report: {destination / PAGE}")
    if formats and not pictures:
        display.warn("Note: There are no figures, because no job finished.")
    show_figures(*write_figures(pictures, destination, formats, simulated=is_simulated))
    return 0


@default_style()
def _write_page(record: str, folder: Path, page: Path) -> tuple[dict[str, Picture], bool]:
    """Write the page. Return its pictures by their file's stem, and whether any of their data are simulated."""
    if record == RESULT:
        run = StoredRun.open(folder)
        return write_run_page(run, page), run.result.data.simulated
    if record == SWEEP:
        sweep = StoredSweep.open(folder)
        pictures = write_sweep_page(sweep, group_runs(sweep.runs), page)
        return pictures, any(run.result.data.simulated for run in sweep.runs)
    if record == COMPARISON:  # Its page is copied, because the runs that it was made from may be gone.
        comparison = ComparisonRecord.read(folder)
        if not (folder / PAGE).is_file():
            raise InputError(f"{folder} has lost its {PAGE}. Repeat the `mibench compare` that wrote it.")
        write_text(page, (folder / PAGE).read_text(encoding="utf-8"))
        return comparison_pictures(comparison), comparison.is_simulated
    audit = Audit.read(folder)
    return write_audit_page(audit, Config.read(folder), folder, page), audit.data.simulated
