"""The descriptions of runs, sweeps, audits and models in MLflow, as Markdown paragraphs that wrap to the page."""

import re
from collections.abc import Iterable, Sequence

from mibench.core.errors import counted, describe, listing
from mibench.evaluation.result import FEW_SUBJECTS, Caveat, Record, Result, has_few_subjects
from mibench.evaluation.stored import PAPERS_TABLE, StoredRun, SweepRecord
from mibench.reporting import tables
from mibench.reporting.caveats import SIMULATED_WARNING, caveat_lines, page_warnings
from mibench.reporting.seeds import SEED, by_setting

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


def best_setting(record: SweepRecord, runs: Sequence[StoredRun]) -> str | None:
    """Return the setting with the best validation accuracy among the jobs behind the sweep's score, as overrides."""
    chosen = {choice.folder for choice in record.selected.chosen} if record.selected else set()
    designs = {(run.result.splits_hash, run.result.leaky) for run in runs if run.path.name in chosen}
    settings = by_setting(run.result for run in runs if (run.result.splits_hash, run.result.leaky) in designs)
    return tables.setting(max(settings, key=lambda one: one.validation).swept) if settings else None


def sweep_description(record: SweepRecord, runs: Sequence[StoredRun]) -> str:
    """Describe a sweep. `runs` are its finished jobs, and are left out while it is running."""
    results, lines = [run.result for run in runs], list[str]()
    selections = record.selections if runs else []
    if runs and (runs[0].path.parent / PAPERS_TABLE).exists():
        lines.append(f"The paper's figures stand beside these jobs' scores in {PAPERS_TABLE}, under Artifacts.")
    if record.selected and (setting := best_setting(record, runs)):
        lines.append(f"{tables.score_sentence(record.selected)} For a final model, use {setting}.")
        lines.append(
            "That setting has the best validation accuracy. Quote the sweep's score for it, because its own job's "
            f"score is chosen on test trials. {tables.choices_sentence(record.selected)}"
        )
        selections = [other for other in selections if other != record.selected]
    lines += map(tables.selected_sentence, selections)
    if record.swept == [SEED]:
        for one in (one for one in by_setting(results) if len(one.results) > 1):
            mean, mark = tables.mean_and_sd(one.accuracy, one.accuracy_sd), one.results[0].mark
            lines.append(f"The mean {mark} accuracy of {len(one.results)} seeds is {mean} (chance {one.chance:.3f}).")
    if results and not lines:
        lines.append(tables.why_no_score(len(results)))
    if any(has_few_subjects(result.n_subjects) for result in results):
        lines.append(FEW_SUBJECTS)
    if failed := [tables.setting(job.swept) or job.folder for job in record.jobs if job.error is not None]:
        lines.append(f"{len(failed)} of {counted(len(record.jobs), 'job')} failed: {listing(failed, 5)}.")
    of_scores = [caveat for selected in record.selections for caveat in selected.caveats] if runs else []
    lines += caveat_lines([*(caveat for result in results for caveat in result.caveats), *of_scores])
    lines += [SIMULATED_WARNING] if any(result.data.simulated for result in results) else []
    return _paragraphs(lines[0] if results else "", lines[1:] if results else lines, record.command)
