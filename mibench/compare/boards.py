"""The tables of one group in a comparison: its leaderboard with the tests, its pairs, and its subjects by models."""

from collections.abc import Sequence
from dataclasses import replace

from mibench.compare.findings import correction_sentence, findings, p_text
from mibench.compare.metric import ACCURACY
from mibench.compare.pairs import Pair
from mibench.compare.standings import Standings
from mibench.core.errors import counted, listing
from mibench.evaluation.compared_models import ComparedModel
from mibench.reporting.leaderboard import Board, leaderboard, model_marks, ranks_of
from mibench.reporting.tables import Table, mean_and_sd, number

P_COLUMN, UNCORRECTED_COLUMN = "p (Holm)", "95% interval (uncorrected)"
_ENOUGH_SUBJECTS = 6  # With fewer, the leaderboard says that only large differences can be shown.
_MOST_MODELS_SHOWN = 24


def _cells(pair: Pair, sign: int = 1) -> list[str]:
    """Format the difference, the effect size and p. Adding 0.0 turns -0.0 into 0.0."""
    effect = "-" if pair.test.effect_size is None else f"{sign * pair.test.effect_size + 0.0:.2f}"
    return [number(round(sign * pair.test.mean, 12) + 0.0), effect, p_text(pair.p_holm)]


def _against_reference(standings: Standings, models: Sequence[ComparedModel]) -> list[list[str]]:
    """Return the cells of each model minus the reference."""
    reference, pairs = standings.reference, standings.tests.pairs
    cells = {pair.second: _cells(pair, -1) for pair in pairs if pair.first is reference}
    cells |= {pair.first: _cells(pair) for pair in pairs if pair.second is reference}
    return [cells.get(model, ["-"] * 3) for model in models]


def _difference_heading(standings: Standings) -> str:
    return "vs baseline" if standings.baseline else "vs best"


def _test_sentence(standings: Standings) -> str:
    tests, baseline = standings.tests, standings.baseline.name if standings.baseline else None
    units = counted(len(standings.subjects), "subject") if tests.unit == "subject" else f"one subject's {tests.unit}s"
    correction = correction_sentence(tests.n_tests, baseline)
    return f"{standings.metric.heading} was compared by t-tests, paired over {units}. {correction}"


def _notes(standings: Standings) -> list[str]:
    """Return the sentences that explain a leaderboard's tests."""
    tests, metric, count = standings.tests, standings.metric, len(standings.subjects)
    if not tests.pairs:
        reason = f"{metric.label} cannot be computed for two or more subjects, or parts of one subject's trials"
        return [f"There are no tests, since {reason}."] if len(standings.models) > 1 else []
    parts = [
        f"'{_difference_heading(standings)}' is the mean difference in {metric.label} from {standings.reference.name}, "
        "and the effect size is Cohen's dz.",
        any(len(model.entries) > 1 for model in standings.models) and "Each score is first averaged over the seeds.",
        _test_sentence(standings),
        len(tests.pairs) < tests.n_tests and "They are too many to list, so only those with the best were tested.",
        "The 95% intervals are of single accuracies and are not corrected, so their overlap is no test.",
        tests.unit != "subject" and "The tests allow for shared training trials, and speak of this person alone.",
        1 < count < _ENOUGH_SUBJECTS and "So few subjects can show only large differences.",
    ]
    return [" ".join(part for part in parts if part)]


def _warnings(standings: Standings, *, wants_baseline: bool) -> list[str]:
    metric, lines = standings.metric, []
    if undefined := [subject for subject in standings.group.subjects if subject not in standings.subjects]:
        lines.append(f"Subject {listing(undefined)} is left out of {metric.label}, since some run has no value of it.")
    if metric.is_own and metric.sign > 0:
        lines.append(f"A higher {metric.name} is taken to be better. If it is not, write metric=-{metric.name}.")
    if wants_baseline and not standings.baseline and len(standings.models) > 1:
        lines.append("The baseline was not run on these trials, so the best model takes its place.")
    n_settings = [len(selection.settings) for selection in standings.selections]
    if standings.group is standings.runs and n_settings and n_settings != [len(standings.models)]:
        lines.append(
            "Each setting is ranked by its test score here, which favours a model with many. For a paper, add "
            "settings=chosen: each model then has one row, with the setting that each fold chose on validation data."
        )
    if repeats := [entry.run.path for model in standings.models for entry in model.repeats]:
        lines.append(f"These repeat the seed and predictions of a later run, and count once: {listing(repeats, 3)}.")
    return lines


def model_board(standings: Standings, place: tuple[int, int], *, wants_baseline: bool) -> Board:
    """Return the leaderboard of a group's models, with their tests. `place` is the group's number, and the total."""
    models, metric, tests = standings.models, standings.metric, standings.tests
    ranks = ranks_of([metric.sign * standings.score(model) for model in models])
    board = leaderboard(standings.group, models, place, heading="model", ranks=ranks)
    if tests.pairs:
        names = [_difference_heading(standings), "effect size", P_COLUMN]
        board = board.with_columns(names, _against_reference(standings, models), before="seconds")
    if metric.name != ACCURACY:
        heading = f"{metric.label} {'± SD over subjects' if len(standings.subjects) > 1 else 'of this subject'}"
        cells = [[mean_and_sd(*standings.mean_and_sd(model))] for model in models]
        board = board.with_columns([heading], cells, before="accuracy")
        # The leaderboard's own column of this metric is over all trials, and must not pass for the same figure.
        header = [f"{name} of all trials" if name == metric.label else name for name in board.table[0]]
        board = replace(board, table=(header, board.table[1]))
    return replace(
        board,
        warnings=[*board.warnings, *_warnings(standings, wants_baseline=wants_baseline)],
        findings=findings(
            ((one.first.name, one.second.name, one.test.mean, one.p_holm) for one in tests.pairs), metric
        ),
        notes=[*board.notes, *_notes(standings)],
        caption=_test_sentence(standings) if tests.pairs else "",
    )


def pair_table(standings: Standings) -> Table:
    rows = []
    for pair in standings.tests.pairs:
        difference, *tests = _cells(pair)
        span = f"{pair.test.low + 0.0:.3f} to {pair.test.high + 0.0:.3f}"
        rows.append([pair.first.name, pair.second.name, difference, span, *tests])
    return ["model", "against", "difference", UNCORRECTED_COLUMN, "effect size", P_COLUMN], rows


def subject_board(standings: Standings) -> Board:
    """Return a row for each subject and a column for each model, with the mean, the SD and the tests below."""
    group, heading, everyone = standings.group, standings.metric.heading, standings.models
    models = list(dict.fromkeys([*everyone[:_MOST_MODELS_SHOWN], standings.reference]))
    columns = [list(map(number, standings.by_subject[model].tolist())) for model in models]
    rows = [[subject, *cells] for subject, *cells in zip(standings.subjects, *columns, strict=True)]
    summary: dict[str, list[str]] = {}
    if len(standings.subjects) > 1:
        means, sds = zip(*map(standings.mean_and_sd, models), strict=True)
        summary |= {"mean": list(map(number, means)), "SD": list(map(number, sds))}
    if standings.tests.pairs:
        differences, _, p_values = zip(*_against_reference(standings, models), strict=True)
        summary |= {_difference_heading(standings): list(differences), P_COLUMN: list(p_values)}
    if any(marks := [model_marks(model, group, with_origin=False) for model in models]):
        summary["note"] = marks
    seeds = " to ".join(dict.fromkeys(str(end(len(model.entries) for model in models)) for end in (min, max)))
    is_tuned = any(model.entries[0].candidates for model in models)
    title = [
        f"{group.mark}: " * bool(group.mark) + f"{heading} of each subject on {group.dataset}",
        " (simulated EEG)" * models[0].results[0].data.simulated,
        f", as the mean of {seeds} seeds" * (seeds != "1"),
        f", for the best {_MOST_MODELS_SHOWN} of {len(everyone):,} models" * (len(models) < len(everyone)),
        ". A tuned model's settings were chosen in each fold on validation data" * is_tuned,
    ]
    sentences = {"SD": "SD is over subjects.", P_COLUMN: _test_sentence(standings), "note": "A note names a caveat."}
    caption = [sentence for row, sentence in sentences.items() if row in summary]
    table = (
        ["subject", *(model.name for model in models)],
        [*rows, *([name, *cells] for name, cells in summary.items())],
    )
    return Board("".join(title), table, [], [], caption=" ".join(caption), n_summary_rows=len(summary))
