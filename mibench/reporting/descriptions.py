"""The descriptions of runs, sweeps, audits and models in MLflow, as Markdown paragraphs that wrap to the page."""

import re
from collections.abc import Iterable, Sequence

from mibench.core.errors import counted, describe, listing
from mibench.evaluation.result import FEW_SUBJECTS, Caveat, Record, Result, has_few_subjects
from mibench.evaluation.stored import PAPERS_TABLE, StoredRun, SweepRecord
from mibench.evaluation.swept_keys import SEED
from mibench.reporting import selections, tables
from mibench.reporting.caveats import caveat_lines, page_warnings, simulated_lines
from mibench.reporting.seeds import by_setting

INTERRUPTED = "**Interrupted.** The same command resumes this run."
# MLflow's page is as wide as its longest word, so the middle of a very long path or list is left out.
_LONG_WORD = re.compile(r"(\S{38})\S{4,}(\S{38})")
# MLflow's renderer keeps the backslash before most characters, so these are written as character references.
_MARKUP = re.compile(r"[\\`*\[\]<>&|~$#@¨]|(?<![^\W_])_|_(?![^\W_])|:(?=\S)|(?<=www)\.|^[-+=]|(?<=^\d)\.")
_LONGEST_PARAGRAPH = 700


def _text(text: str) -> str:
    """Return text that Markdown shows as it is."""
    text = " ".join(text.split())
    text = text if len(text) <= _LONGEST_PARAGRAPH else f"{text[:_LONGEST_PARAGRAPH]}..."
    return _MARKUP.sub(lambda found: f"&#{ord(found[0])};", _LONG_WORD.sub(r"\1...\2", text))


def _paragraphs(headline: str, lines: Iterable[str], command: str) -> str:
    lead = [f"**{_text(headline)}**"] if headline else []
    return "\n\n".join([*lead, *map(_text, lines), _text(f"Command: {command}")])


def failure_remark(error: Exception) -> str:
    return f"**Failed:** {_text(describe(error))}"


def running_description(caveats: Sequence[Caveat], command: str) -> str:
    return _paragraphs("", caveat_lines(caveats), command)


def record_description(record: Record, findings: Sequence[str] = ()) -> str:
    """Describe a saved model, or an audit with its findings."""
    return _paragraphs(findings[0] if findings else "", [*findings[1:], *page_warnings(record)], record.command)


def run_description(result: Result, protocol: str, most_folds: int) -> str:
    scores, mark = result.metrics, f"{result.mark} accuracy" if result.mark else "Accuracy"
    spread = tables.spread(scores.accuracy_low, scores.accuracy_high, tables.subject_accuracies(result))
    lines = [FEW_SUBJECTS] if has_few_subjects(result.n_subjects) else []
    lines += page_warnings(result)
    if len(result.folds) > most_folds:
        lines.append(f"Only the first {most_folds} folds have metrics here. The artifacts have them all.")
    headline = f"{mark} {scores.accuracy:.3f} ({spread}; chance {result.chance:.3f})."
    return _paragraphs(f"{headline} {tables.run_facts(result, protocol)}.", lines, result.command)


def sweep_description(record: SweepRecord, runs: Sequence[StoredRun]) -> str:
    """Describe a sweep. `runs` are its finished jobs, and are left out while it is running."""
    results, lines = [run.result for run in runs], list[str]()
    scores = record.shown_scores if runs else []
    if runs and (runs[0].path.parent / PAPERS_TABLE).exists():
        lines.append(f"The paper's figures stand beside these jobs' scores in {PAPERS_TABLE}, under Artifacts.")
    for selected in scores:
        lines.append(f"{selections.score_sentence(selected)} {selections.final_model_sentence(selected)}")
        lines.append(selections.choices_sentence(selected))
    lines += [selections.NOT_THE_BEST_ROW] if scores else []
    if record.swept == [SEED]:
        for one in (one for one in by_setting(results) if len(one.results) > 1):
            mean, mark = tables.mean_and_sd(one.accuracy, one.accuracy_sd), one.results[0].mark
            lines.append(
                f"The mean {mark} accuracy of {len(one.results)} seeds is {mean} (SD over seeds; chance "
                f"{one.chance:.3f})."
            )
    if results and not lines:
        lines.append(selections.why_no_score(record.swept, len(results)))
    if runs and record.selected and not any(one.chosen == record.selected.chosen for one in scores):
        lines.append("This run's metrics are those of choosing one of all its jobs in each fold, on validation data.")
    if any(has_few_subjects(result.n_subjects) for result in results):
        lines.append(FEW_SUBJECTS)
    if failed := [tables.setting(job.swept) or job.folder for job in record.jobs if job.error is not None]:
        lines.append(f"{len(failed)} of {counted(len(record.jobs), 'job')} failed: {listing(failed, 5)}.")
    of_scores = [caveat for selected in scores for caveat in selected.caveats]
    lines += caveat_lines([*(caveat for result in results for caveat in result.caveats), *of_scores])
    lines += simulated_lines(results)
    return _paragraphs(lines[0] if results else "", lines[1:] if results else lines, record.command)
