"""The HTML summary of a run that a Jupyter notebook displays."""

from pathlib import Path

from mibench.evaluation.result import FEW_SUBJECTS, Result, has_few_subjects
from mibench.reporting.caveats import page_warnings
from mibench.reporting.pages import render
from mibench.reporting.tables import run_facts, run_table, subject_table


def run_summary(folder: Path, result: Result, protocol: str) -> str:
    is_few = has_few_subjects(result.n_subjects)
    return render(
        "reporting/templates/notebook.html",
        result=result,
        folder=folder,
        facts=run_facts(result, protocol),
        tables=[run_table(result), *([subject_table(result)] if is_few else [])],
        warnings=[*page_warnings(result), *([FEW_SUBJECTS] if is_few else [])],
    )
