"""Ranked runs as titled tables and sentences, the same for the terminal and for every file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from mibench.core.errors import counted, listing
from mibench.evaluation import metrics
from mibench.evaluation.ranking import Entry, Group, Selection
from mibench.reporting.caveats import SIMULATED_WARNING, gaze_warnings
from mibench.reporting.methods import run_methods
from mibench.reporting.pages import Picture
from mibench.reporting.tables import Table, interval, marks, number, with_notes

TEMPLATE = "reporting/templates/leaderboards.html"


@dataclass(frozen=True)
class Board:
    title: str
    table: Table
    warnings: list[str]
    notes: list[str]

    @property
    def number_columns(self) -> list[int]:
        return [index for index, name in enumerate(self.table[0]) if name not in ("run", "note")]

    def columns(self, *names: str) -> Table:
        """Those of the named columns that the table has, for where it is too wide."""
        header, rows = self.table
        places = [header.index(name) for name in names if name in header]
        return [header[place] for place in places], [[row[place] for place in places] for row in rows]


def _mixes_protocols(group: Group) -> bool:
    return len({str(entry.run.config.protocol) for entry in group.entries}) > 1


def _protocol(entry: Entry) -> str:
    return entry.run.config.choices.get("protocol", "its own")


def entry_marks(entry: Entry, group: Group) -> str:
    result = entry.run.result
    found = [
        marks(result),
        result.data.simulated and "simulated",
        _mixes_protocols(group) and f"{_protocol(entry)} with {counted(len(result.folds), 'fold')}",
        entry.is_trimmed and f"{group.n_trials} of its {result.n_trials} trials",
    ]
    return ", ".join(mark for mark in found if mark)


def rank(entry: Entry, group: Group) -> int:
    return 1 + sum(other.metrics.accuracy > entry.metrics.accuracy for other in group.entries)


def _table(group: Group) -> Table:
    rows = []
    for entry in group.entries:
        result, scores = entry.run.result, entry.metrics
        row = {"rank": str(rank(entry, group)), "run": group.labels[entry.name], "accuracy": number(scores.accuracy)}
        row |= {"95% interval": interval(scores.accuracy_low, scores.accuracy_high), "AUC": number(scores.auc)}
        if group.selections:
            row["validation"] = number(result.validation.accuracy)
        row["seconds"] = f"{result.seconds:.1f}"
        row["parameters"] = f"{result.n_parameters:,}" if result.n_parameters else "-"
        rows.append(list(row.values()))
    return with_notes((list(row), rows), [entry_marks(entry, group) for entry in group.entries])


def _setting(entry: Entry) -> str:
    return " ".join(f"{key}={value}" for key, value in entry.run.result.swept.items())


def selection_sentence(selection: Selection) -> str:
    best, (low, high) = selection.best_on_test, selection.interval
    counts = Counter(map(_setting, selection.chosen.values()))
    chosen = listing((f"{setting} in {count}" for setting, count in counts.most_common()), 5)
    excess = 100 * selection.overstatement
    verdict = f"would overstate that by {excess:.1f} points" if excess >= 0.05 else "is no higher"
    return (
        f"Choosing among {len(selection.candidates)} settings on validation data, in each fold, scores "
        f"{selection.accuracy:.3f} ({low:.3f}-{high:.3f}): quote this. It took {chosen} of "
        f"{counted(len(selection.chosen), 'fold')}. The best on test, {_setting(best)} with "
        f"{best.metrics.accuracy:.3f}, {verdict}."
    )


def _warnings(group: Group) -> list[str]:
    results = [entry.run.result for entry in group.entries]
    lines = {
        "LEAKY: windows of one trial are on both sides of the split, so these scores are inflated.": group.is_leaky,
        "The protocols differ, so these scores answer different questions.": _mixes_protocols(group),
        f"All are scored on the {group.n_trials} trials that they share.": any(e.is_trimmed for e in group.entries),
        "A run that 'uses test signal' adapts to the test subject's unlabelled EEG.": any(
            result.uses_unlabelled_test_signal for result in results
        ),
        SIMULATED_WARNING: results[0].data.simulated,
    }
    return [line for line, applies in lines.items() if applies]


def boards(groups: Sequence[Group]) -> list[Board]:
    found = []
    for place, group in enumerate(groups, 1):
        first = group.entries[0]
        title = (
            f"{first.run.result.data.dataset}: {counted(group.n_trials, 'trial')} of "
            f"{counted(group.n_subjects, 'subject')}, {listing(first.predictions.classes)}, "
            f"chance {metrics.chance_level(first.predictions):.3f}"
        )
        if group.is_leaky:
            title = f"LEAKY, {title}"
        warnings, notes = _warnings(group), list(map(selection_sentence, group.selections))
        if len(groups) > 1:
            title = f"Group {place} of {len(groups)}, {title}"
            warnings.insert(0, "Not comparable with other groups: they have different trials, or one is leaky.")
        found.append(Board(title, _table(group), warnings, notes))
    return found


@dataclass
class PageSection:
    """A group on the page that a sweep and a comparison share."""

    group: Group
    board: Board
    pictures: Sequence[Picture] = ()
    pairs: Table | None = None

    @property
    def warnings(self) -> list[str]:
        return self.board.warnings + gaze_warnings(entry.run for entry in self.group.entries)

    @property
    def methods(self) -> str:
        return run_methods(self.group.entries[0].run)
