"""The short tables that end a run and a sweep, and the cells that all tables share."""

from collections.abc import Sequence

from mibench.evaluation.result import Result

Table = tuple[list[str], list[list[str]]]


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def interval(low: float, high: float) -> str:
    return f"{low:.3f}-{high:.3f}"


def marks(result: Result) -> str:
    applies = {"LEAKY": result.leaky, "uses test signal": result.uses_unlabelled_test_signal}
    return ", ".join(mark for mark in applies if applies[mark])


def with_notes(table: Table, notes: Sequence[str]) -> Table:
    """The table with a last column `note`, unless every note is empty."""
    header, rows = table
    return ([*header, "note"], [[*row, note] for row, note in zip(rows, notes, strict=True)]) if any(notes) else table


def _headline(result: Result) -> dict[str, str]:
    metrics = result.metrics
    return {
        "accuracy": number(metrics.accuracy),
        "95% interval": interval(metrics.accuracy_low, metrics.accuracy_high),
        "chance": number(result.chance),
    }


def run_table(result: Result) -> Table:
    metrics = result.metrics
    scores = {"balanced": metrics.balanced_accuracy, "kappa": metrics.kappa, "AUC": metrics.auc, "F1": metrics.f1}
    if windows := result.window_metrics:
        scores |= {"per window": windows.accuracy, "MSE": windows.mse}
    cells = _headline(result) | {name: number(score) for name, score in scores.items()}
    return list(cells), [list(cells.values())]


def sweep_table(results: Sequence[Result]) -> Table:
    header = [*results[0].swept, "validation", *_headline(results[0]), "AUC"]
    rows = [
        [*one.swept.values(), number(one.validation.accuracy), *_headline(one).values(), number(one.metrics.auc)]
        for one in results
    ]
    return with_notes((header, rows), [marks(result) for result in results])
