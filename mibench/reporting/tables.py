"""The short tables that end a run and a sweep, and the cells that all tables share."""

from collections import Counter
from collections.abc import Mapping, Sequence

from mibench.core.errors import counted, listing
from mibench.evaluation.result import Result, Selected, mark_of
from mibench.reporting.caveats import FEW_SUBJECTS, has_few_subjects

Table = tuple[list[str], list[list[str]]]


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def interval(low: float, high: float) -> str:
    return f"{low:.3f}-{high:.3f}"


def spread(low: float, high: float, subjects: Mapping[str, float]) -> str:
    """The cell for a 95% interval. Where that would say nothing, each subject's accuracy stands in it."""
    if has_few_subjects(len(subjects)):
        return f"subjects: {', '.join(map(number, subjects.values()))}"
    return interval(low, high)


def spread_sentence(low: float, high: float, subjects: Mapping[str, float]) -> str:
    if has_few_subjects(len(subjects)):
        return (
            f"Subject {'; subject '.join(f'{name}: {score:.1%}' for name, score in subjects.items())}. {FEW_SUBJECTS}"
        )
    return f"95% interval {low:.1%} to {high:.1%}."


def subject_accuracies(result: Result) -> dict[str, float]:
    return {name: scores.accuracy for name, scores in result.subjects.items()}


def marks(result: Result, *, with_codes: bool = True) -> str:
    """What stands beside a score in a table."""
    codes = [caveat.code for caveat in result.caveats if caveat.code not in ("split_windows", "test_signal")]
    found = [result.mark, result.uses_unlabelled_test_signal and "uses test signal", *(codes if with_codes else ())]
    return ", ".join(dict.fromkeys(mark for mark in found if mark))


def setting(swept: Mapping[str, str]) -> str:
    return " ".join(f"{key}={value}" for key, value in swept.items())


def tally(chosen: Sequence[Mapping[str, str]]) -> str:
    """Which settings the folds took, as in "seed=1 in 3, seed=2 in 2 of 5 folds"."""
    counts = Counter(map(setting, chosen)).most_common()
    return f"{listing((f'{name} in {count}' for name, count in counts), 5)} of {counted(len(chosen), 'fold')}"


def selected_sentence(selected: Selected) -> str:
    chosen, mark = tally([choice.swept for choice in selected.chosen]), mark_of(selected.caveats)
    around = spread(selected.accuracy_low, selected.accuracy_high, selected.subjects)
    return (
        f"The sweep's {mark + ' ' if mark else ''}score is {selected.accuracy:.3f} ({around}; chance "
        f"{selected.chance:.3f}). Each fold took the best of {selected.n_settings} settings on its own validation "
        f"trials: {chosen}."
    )


def with_notes(table: Table, notes: Sequence[str]) -> Table:
    """The table with a last column `note`, unless every note is empty."""
    header, rows = table
    return ([*header, "note"], [[*row, note] for row, note in zip(rows, notes, strict=True)]) if any(notes) else table


def _headline(result: Result) -> dict[str, str]:
    metrics = result.metrics
    return {
        "accuracy": number(metrics.accuracy),
        "95% interval": spread(metrics.accuracy_low, metrics.accuracy_high, subject_accuracies(result)),
        "chance": number(result.chance),
    } | ({"own trials alone": number(result.alone.accuracy)} if result.alone else {})


def run_table(result: Result) -> Table:
    metrics = result.metrics
    scores = {"balanced": metrics.balanced_accuracy, "kappa": metrics.kappa, "AUC": metrics.auc, "F1": metrics.f1}
    if windows := result.window_metrics:
        scores |= {"per window": windows.accuracy, "MSE": windows.mse}
    cells = _headline(result) | {name: number(score) for name, score in scores.items()}
    if has_few_subjects(result.n_subjects):
        del cells["95% interval"]
    return with_notes((list(cells), [list(cells.values())]), [marks(result)])


def subject_table(result: Result) -> Table:
    rows = [
        [name, str(one.n_trials), number(one.accuracy), interval(one.accuracy_low, one.accuracy_high)]
        for name, one in result.subjects.items()
    ]
    return ["subject", "trials", "accuracy", "95% interval for that person"], rows


def sweep_table(results: Sequence[Result]) -> Table:
    headlines = [_headline(one) for one in results]
    names = list(dict.fromkeys(name for cells in headlines for name in cells))
    rows = []
    for one, cells in zip(results, headlines, strict=True):
        scores = [number(one.validation.accuracy), *(cells.get(name, "-") for name in names), number(one.metrics.auc)]
        rows.append([*one.swept.values(), *scores])
    return with_notes(([*results[0].swept, "validation", *names, "AUC"], rows), [marks(one) for one in results])
