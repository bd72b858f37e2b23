"""The score of a sweep, in which each fold uses the setting that did best on that fold's validation trials.

Choosing one job for all folds would bias the score. The job with the best test score is chosen on the test trials. So
is the job with the best validation score over all folds, because one fold's validation trials are another's test
trials.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from msgspec.structs import asdict

from mibench.evaluation.judge.score import SCORE_CODES, score_caveats
from mibench.evaluation.metrics import NO_METRICS, Metric
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.ranking import BestPerFold, Group
from mibench.evaluation.result import Caveat, Choice, Selected
from mibench.evaluation.summary import full_metrics

SEARCHED = Caveat(
    "searched",
    "caution",
    "The search proposed settings by their validation accuracy over all folds, so the test trials influenced "
    "which settings were tried. To avoid that, search under protocol=holdout.",
)


def _pooled(selections: Sequence[BestPerFold], own: Mapping[str, Metric], extra_caveats: Sequence[Caveat]) -> Selected:
    """Pool selections that differ only in their seed into one score."""
    predictions = Predictions.concatenate([selection.predictions for selection in selections])
    chosen = [(fold, entry.run) for selection in selections for fold, entry in selection.chosen.items()]
    chance = max(run.result.chance for _, run in chosen)
    # The caveats on a job's own score do not hold for this one, which is checked by itself.
    of_design = {one.code: one for _, run in chosen for one in run.result.caveats if one.code not in SCORE_CODES}
    return Selected(
        **asdict(full_metrics(predictions, own)),
        chance=chance,
        n_trials=predictions.n_trials,
        n_settings=len(selections[0].candidates),
        subjects=predictions.subject_accuracies(),
        chosen=[Choice(int(fold), run.path.name, run.result.swept) for fold, run in chosen],
        caveats=[*of_design.values(), *score_caveats(predictions, chance), *extra_caveats],
    )


def selected_scores(
    groups: Sequence[Group], own: Mapping[str, Metric] = NO_METRICS, *, was_searched: bool = False
) -> list[Selected]:
    """Return a score for each set of jobs that share their trials and protocol, with their seeds pooled.

    The scores are in the order of `groups`, in which invalid runs come last. `was_searched` says that a search such as
    Optuna's proposed the settings.
    """
    scores = []
    for group in groups:
        by_key = defaultdict(list)
        for selection in group.selections:
            by_key[selection.pooling_key].append(selection)
        for selections in by_key.values():
            caveats = [SEARCHED] if was_searched and len(selections[0].chosen) > 1 else []
            scores.append(_pooled(selections, own, caveats))
    return scores


def main_score(scores: Sequence[Selected]) -> Selected | None:
    """Return the one score that represents the sweep: its only valid score, or its only score if none is valid.

    Return None if there are several, as when the jobs differ in their trials or protocol.
    """
    candidates = [score for score in scores if not any(caveat.is_invalid for caveat in score.caveats)] or scores
    return candidates[0] if len(candidates) == 1 else None
