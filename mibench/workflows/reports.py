"""Writes the page of a finished run, sweep or audit again, from its folder alone."""

from __future__ import annotations

from pathlib import Path

from mibench.core.errors import InputError
from mibench.evaluation.integrity import checked_predictions
from mibench.evaluation.record import COMPLETE, CONFIG, RESULT, SWEEP, load_run, read_config, read_versioned
from mibench.reporting.audit_page import AUDIT, write_audit_page
from mibench.reporting.pages import PAGE
from mibench.reporting.run_page import write_run_page
from mibench.reporting.style import as_png
from mibench.reporting.sweep_files import sweep_figure
from mibench.reporting.sweep_page import write_sweep_page


def _report_sweep(folder: Path, page: Path) -> None:
    sweep = read_versioned(folder / SWEEP)
    if sweep.get("status") not in (COMPLETE, "failed"):
        raise InputError(f"The sweep in {folder} has not ended. Repeat its command to finish it.")
    runs = [load_run(folder / job["folder"]) for job in sweep["jobs"] if job["status"] == COMPLETE]
    write_sweep_page(page, sweep, runs, as_png(sweep_figure(runs)) if runs else None)


def _report_audit(folder: Path, page: Path) -> None:
    audit = read_versioned(folder / AUDIT)
    if audit.get("status") != COMPLETE:
        raise InputError(f"The audit in {folder} is not complete. Repeat its command to finish it.")
    write_audit_page(page, audit, read_config(folder / CONFIG))


def _report_run(folder: Path, page: Path) -> None:
    run = load_run(folder)
    write_run_page(run, checked_predictions(run), page)


_WRITERS = {RESULT: _report_run, SWEEP: _report_sweep, AUDIT: _report_audit}


def write_report(folder: Path, output_dir: Path | None = None) -> Path:
    record = next((name for name in _WRITERS if (folder / name).is_file()), None)
    if record is None:
        problem = f"has no {RESULT}" if folder.is_dir() else "is a file" if folder.exists() else "does not exist"
        raise InputError(
            f"{folder} {problem}. Give the folder of one run, sweep or audit; for several runs use `mibench compare`."
        )
    is_elsewhere = output_dir and output_dir.resolve() != folder.resolve()
    if output_dir and is_elsewhere and any((output_dir / name).exists() for name in (*_WRITERS, "compare.json")):
        raise InputError(f"output_dir={output_dir} holds other results, whose page this would replace. Choose another.")
    page = (output_dir or folder) / PAGE
    _WRITERS[record](folder, page)
    return page
