"""The summary tables of a run and of a sweep, and the formatting of cells that all tables share."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from mibench.core.errors import counted
from mibench.evaluation.judge.score import UNEVEN_SUBJECTS
from mibench.evaluation.result import FEW_SUBJECTS, Result, has_few_subjects
from mibench.evaluation.stored import SkippedJob
from mibench.evaluation.swept_keys import SEED
from mibench.reporting.seeds import by_setting

Table = tuple[list[str], list[list[str]]]  # The header and the rows.
# These caveats are shown as "LEAKY" and "uses test signal", so their codes are left out of a table's notes.
_MARKED_IN_WORDS = ("split_windows", "test_signal")
_MOST_SKIPPED = 8


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def percent(value: float) -> str:
    # The value is first rounded as in `number`. Otherwise 0.7875 would be 0.787 there and 78.8% here.
    return f"{round(value, 3):.1%}"


def mean_and_sd(mean: float | None, sd: float | None) -> str:
    return number(mean) if sd is None else f"{number(mean)} ± {number(sd)}"


def interval(low: float, high: float) -> str:
    return f"{low:.3f}-{high:.3f}"


def spread(low: float, high: float, subjects: Mapping[str, float]) -> str:
    """Format a 95% interval. With two or three subjects it is too wide to be useful, so list their accuracies."""
    if has_few_subjects(len(subjects)):
        return f"subjects: {', '.join(map(number, subjects.values()))}"
    return interval(low, high)


def interval_sentence(low: float, high: float, subjects: Mapping[str, float]) -> str:
    """Return the same information as `spread`, as a sentence with percentages."""
    if has_few_subjects(len(subjects)):
        scores = "; subject ".join(f"{name}: {percent(score)}" for name, score in subjects.items())
        return f"Subject {scores}. {FEW_SUBJECTS}"
    return f"95% interval {percent(low)} to {percent(high)}."


def run_facts(result: Result, protocol: str) -> str:
    """Return a line with the numbers of test trials, subjects and folds, the protocol and the device."""
    sizes = [counted(result.n_trials, "test trial"), counted(result.n_subjects, "subject")]
    facts = [*sizes, counted(len(result.folds), "fold"), protocol, result.device and f"trained on {result.device}"]
    return ", ".join(filter(None, facts))


def own_metric_names(results: Iterable[Result]) -> list[str]:
    """Return the names of the metrics that the configuration of any of these runs has added."""
    return list(dict.fromkeys(name for result in results for name in result.own_metrics))


def subject_accuracies(result: Result) -> dict[str, float]:
    return {name: scores.accuracy for name, scores in result.subjects.items()}


def marks(*results: Result, with_codes: bool = True) -> str:
    """Return the note beside a score, or beside the mean of several: its mark if invalid, and its caveats."""
    codes = [one.code for result in results for one in result.caveats if one.code not in _MARKED_IN_WORDS]
    test_signal = any(result.warns_of_test_signal for result in results) and "uses test signal"
    parts = [*(result.mark for result in results), test_signal, *(codes if with_codes else ())]
    return ", ".join(dict.fromkeys(mark for mark in parts if mark))


def setting(swept: Mapping[str, str]) -> str:
    """Format swept values as overrides, such as "fc1=50 fc2=20"."""
    return " ".join(f"{key}={value}" for key, value in swept.items())


def skipped_lines(skipped: Sequence[SkippedJob]) -> list[str]:
    """Return a line for each of the first jobs that `skip_impossible` has left out, and a count of the rest."""
    lines = [f"Skipped the job with {setting(job.swept)}: {job.reason}" for job in skipped[:_MOST_SKIPPED]]
    rest = len(skipped) - len(lines)
    return [*lines, f"Skipped {counted(rest, 'more job')}, which sweep.json lists."] if rest else lines


def with_notes(table: Table, notes: Sequence[str]) -> Table:
    """Return the table with `note` as a last column, or unchanged if every note is empty."""
    header, rows = table
    return ([*header, "note"], [[*row, note] for row, note in zip(rows, notes, strict=True)]) if any(notes) else table


def run_table(result: Result) -> Table:
    """Return a table of one row with the run's main scores."""
    metrics = result.metrics
    scores = {"balanced": metrics.balanced_accuracy, "kappa": metrics.kappa, "AUC": metrics.auc, "F1": metrics.f1}
    if windows := result.window_metrics:
        scores |= {"per window": windows.accuracy, "MSE": windows.mse}
    cells = {"accuracy": number(metrics.accuracy)}
    if not has_few_subjects(result.n_subjects):
        cells["95% interval"] = interval(metrics.accuracy_low, metrics.accuracy_high)
    cells["chance"] = number(result.chance)
    if any(caveat.code == UNEVEN_SUBJECTS for caveat in result.caveats):
        cells["mean of subjects"] = number(metrics.subject_mean_accuracy)
    if result.alone:
        cells["own trials alone"] = number(result.alone.accuracy)
    cells |= {name: number(score) for name, score in scores.items()}
    cells |= {name: number(metrics.others.get(name)) for name in result.own_metrics}
    return with_notes((list(cells), [list(cells.values())]), [marks(result)])


def subject_table(result: Result, *, with_chance: bool = False) -> Table:
    """Return a row for each subject. `with_chance` adds the share of that subject's commonest class."""
    rows = []
    for name, one in result.subjects.items():
        cells = {"subject": name, "trials": str(one.n_trials), "accuracy": number(one.accuracy)}
        cells["95% interval for that person"] = interval(one.accuracy_low, one.accuracy_high)
        if with_chance:
            cells["commonest class"] = number(max(map(sum, one.confusion_matrix)) / one.n_trials)
        rows.append([*cells.values(), *(number(one.others.get(metric)) for metric in result.own_metrics)])
    return [*cells, *result.own_metrics], rows


def sweep_table(results: Sequence[Result]) -> Table:
    """Return a row for each setting, with the mean over its seeds. A sweep of seeds alone also has a row per seed."""
    settings = by_setting(results)
    if list(results[0].swept) == [SEED]:
        means = [replace(one, swept={SEED: "mean"}) for one in settings if len(one.results) > 1]
        settings = [*by_setting(results, pool_seeds=False), *means]
    has_seeds, rows = any(len(one.results) > 1 for one in settings), []
    for one in settings:
        cells = {"validation": number(one.validation), "accuracy": number(one.accuracy)}
        if has_seeds:
            cells |= {"SD over seeds": number(one.accuracy_sd), "seeds": str(len(one.results))}
        cells |= {"95% interval": spread(*one.interval, one.subject_accuracies), "chance": number(one.chance)}
        if any(result.alone for result in results):
            cells["own trials alone"] = number(one.alone)
        cells["AUC"] = number(one.mean(lambda result: result.metrics.auc))
        cells |= {name: number(one.own_metric(name)) for name in own_metric_names(results)}
        rows.append([*one.swept.values(), *cells.values()])
    return with_notes(([*settings[0].swept, *cells], rows), [marks(*one.results) for one in settings])
