"""The table of a pool's scores by member."""

from collections import defaultdict

import numpy as np

from mibench.data.members import split_subject
from mibench.data.trials import NO_BLOCK
from mibench.evaluation import metrics
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.result import Result, SubjectMetrics
from mibench.reporting.tables import Table, marks, number, spread, with_notes


def member_table(result: Result) -> Table | None:
    """Return a row for each member that was tested, or None if the run is not of a pool."""
    if not result.data.members:
        return None
    tested: dict[str, dict[str, SubjectMetrics]] = defaultdict(dict)
    for subject, scores in result.subjects.items():
        tested[split_subject(subject)[0]][subject] = scores
    counts = {name: np.sum([one.confusion_matrix for one in own.values()], axis=0) for name, own in tested.items()}
    # If knowing a trial's subject, run or time beats knowing its member, then chance is raised within members too.
    by_member = sum(one.sum(axis=1).max() for one in counts.values()) / np.sum(result.confusion_matrix)
    least_chance = result.chance if result.chance > by_member + 1e-9 else 0.0
    rows = []
    for name in (name for name in result.data.members if name in tested):
        subjects, confusion = tested[name], counts[name]
        accuracies = {subject: one.accuracy for subject, one in subjects.items()}
        rows.append(
            [
                name,
                str(len(subjects)),
                str(sum(one.n_trials for one in subjects.values())),
                number(confusion.trace() / confusion.sum()),
                spread(*_interval(result, subjects, confusion), accuracies),
                number(max(least_chance, confusion.sum(axis=1).max() / confusion.sum())),
            ]
        )
    header = ["member", "subjects", "trials", "accuracy", "95% interval", "chance"]
    return with_notes((header, rows), [marks(result, with_codes=False) if result.mark else ""] * len(rows))


def _interval(result: Result, subjects: dict[str, SubjectMetrics], confusion: np.ndarray) -> tuple[float, float]:
    """Return the interval of a member's accuracy, with its subjects as the units."""
    if len(subjects) == 1 or len(subjects) == len(result.subjects):
        stored = next(iter(subjects.values())) if len(subjects) == 1 else result.metrics
        return stored.accuracy_low, stored.accuracy_high
    # The interval needs only which of each subject's predictions are right, and the confusion matrices tell that.
    sizes = [int(np.sum(one.confusion_matrix)) for one in subjects.values()]
    is_wrong = [
        np.arange(size) >= np.trace(one.confusion_matrix) for size, one in zip(sizes, subjects.values(), strict=True)
    ]
    zeros = np.zeros(confusion.sum(), dtype=int)
    columns = dict.fromkeys(("session", "run", "fold"), zeros) | {
        "subject": np.repeat(list(subjects), sizes),
        "trial": np.concatenate(
            [np.arange(size) % one.n_trials for size, one in zip(sizes, subjects.values(), strict=True)]
        ),
        "block": zeros + NO_BLOCK,
    }
    predictions = Predictions(columns, zeros, np.eye(2)[np.concatenate(is_wrong).astype(int)], ("right", "wrong"))
    return metrics.accuracy_interval(predictions)
