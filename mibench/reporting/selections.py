"""The sentences on a sweep in which a setting is chosen. The terminal, the pages and MLflow all use them."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from mibench.core.errors import counted, listing
from mibench.evaluation.metrics import METRICS
from mibench.evaluation.result import Selected, mark_of
from mibench.evaluation.selected import Selection
from mibench.evaluation.swept_keys import SEED, is_setting
from mibench.reporting.tables import number, setting, spread

NOT_THE_BEST_ROW = (
    "Do not quote the best row: it is chosen on test trials, even by the validation column, which pools the folds."
)


def _count_of_seeds(selected: Selected) -> int:
    return len({choice.swept.get(SEED) for choice in selected.chosen})


def _tally(selected: Selected) -> str:
    """Count the settings that the folds chose, as in "fc1=50 in 3, fc1=70 in 2 of 5 folds"."""
    left_out = {SEED, *selected.fixed_values}
    chosen = ({key: value for key, value in one.swept.items() if key not in left_out} for one in selected.chosen)
    counts = Counter(map(setting, chosen)).most_common()
    return f"{listing((f'{name} in {count}' for name, count in counts), 5)} of {counted(len(selected.chosen), 'fold')}"


def _interval(selected: Selected) -> str:
    return spread(selected.accuracy_low, selected.accuracy_high, selected.subjects)


def _over_seeds(selected: Selected) -> str:
    return f", as the mean of {count} seeds" if (count := _count_of_seeds(selected)) > 1 else ""


def _with_fixed_values(selected: Selected, sentence: str) -> str:
    values = setting(selected.fixed_values)
    return f"With {values}, {sentence[0].lower()}{sentence[1:]}" if values else sentence


def score_sentence(selected: Selected) -> str:
    mark = mark_of(selected.caveats)
    own = "".join(f"; {name} {number(value)}" for name, value in selected.others.items() if name not in METRICS)
    return _with_fixed_values(
        selected,
        f"The sweep's {mark + ' ' if mark else ''}score is {selected.accuracy:.3f} ({_interval(selected)}; chance "
        f"{selected.chance:.3f}{own}){_over_seeds(selected)}.",
    )


def choices_sentence(selected: Selected) -> str:
    return (
        f"Each fold took the best of {selected.n_settings} settings on its own validation trials: {_tally(selected)}."
    )


def final_model_sentence(selected: Selected) -> str:
    """Name the setting to train with. An invalid score gives no reason to prefer one, and an older sweep has none."""
    if mark_of(selected.caveats) or not selected.best_on_validation:
        return ""
    values = setting(selected.fixed_values | selected.best_on_validation)
    return f"For a final model, use {values}. That setting has the best validation accuracy."


def summary(selected: Selected) -> str:
    """Return the sentences that state a sweep's score, what its folds chose, and the setting to train with."""
    return f"{score_sentence(selected)} {choices_sentence(selected)} {final_model_sentence(selected)}".rstrip()


def beside_the_best_row(selection: Selection, selected: Selected) -> str:
    """State the score of a selection, and how far the best test score of any setting lies above it."""
    best = selection.best_on_test
    best_accuracy = fmean(entry.metrics.accuracy for entry in best)
    verdict = f"{'also ' * (number(best_accuracy) == number(selected.accuracy))}scores {number(best_accuracy)}"
    if (excess_points := 100 * (best_accuracy - selected.accuracy)) >= 0.05:
        verdict = f"scores {number(best_accuracy)}, which would overstate the result by {excess_points:.1f} points"
    sentences = (
        f"Choosing among {selected.n_settings} settings on validation data, in each fold, scores "
        f"{selected.accuracy:.3f} in accuracy ({_interval(selected)}){_over_seeds(selected)}: "
        f"{'do not quote' if mark_of(selected.caveats) else 'quote'} this. The choice was {_tally(selected)}. "
        f"The setting with the best test score, {setting(selection.setting_of(best[0]))}, {verdict}. "
        f"{final_model_sentence(selected)}"
    )
    return _with_fixed_values(selected, sentences.rstrip())


def methods_sentences(selection: Selection, selected: Selected) -> str:
    """Return the sentences with which a methods paragraph says how the settings were chosen."""
    settings = [selection.setting_of(seeds[0]) for seeds in selection.settings]
    tried = (f"{key} from {listing(dict.fromkeys(one[key] for one in settings), 8)}" for key in settings[0])
    return (
        f"We chose {', and '.join(tried)}. {choices_sentence(selected)} "
        "The values given above are those with the best validation accuracy over all folds."
    )


def why_no_score(swept: Sequence[str], n_finished: int) -> str:
    """Say why a sweep has no score of its own."""
    if not any(map(is_setting, swept)):
        return "No setting is being chosen, so report the whole table."
    reason = "Only one job has finished" if n_finished == 1 else "No two jobs share their model and folds"
    return f"{reason}, so the sweep has no score of its own."
