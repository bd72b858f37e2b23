"""A sweep's own score: that of taking, in each fold, the setting that did best on the fold's validation trials.

No one job's score will do. The best on test is chosen on test, and so is the best on validation pooled over the folds,
since one fold's validation trials are another's test trials.
"""

from collections import defaultdict
from collections.abc import Sequence

from msgspec.structs import asdict

from mibench.evaluation.predictions import Predictions
from mibench.evaluation.ranking import BestPerFold, Group
from mibench.evaluation.result import Caveat, Choice, Selected
from mibench.evaluation.summary import full_metrics

SEARCHED = Caveat(
    "searched",
    "caution",
    "The search proposed settings by their validation accuracy over all folds, so the test trials had some say in "
    "which were tried. For a score that is free of that, search under protocol=holdout.",
)


def _pooled(selections: Sequence[BestPerFold], also: Sequence[Caveat]) -> Selected:
    predictions = Predictions.concatenate([selection.predictions for selection in selections])
    chosen = [(fold, entry.run) for selection in selections for fold, entry in selection.chosen.items()]
    return Selected(
        **asdict(full_metrics(predictions)),
        chance=max(run.result.chance for _, run in chosen),
        n_trials=predictions.n_trials,
        n_settings=len(selections[0].candidates),
        subjects=predictions.subject_accuracies(),
        chosen=[Choice(int(fold), run.path.name, run.result.swept) for fold, run in chosen],
        caveats=[*{one.code: one for _, run in chosen for one in run.result.caveats}.values(), *also],
    )


def selected_scores(groups: Sequence[Group], *, was_searched: bool = False) -> list[Selected]:
    """A score for each set of jobs that share their trials and protocol, the sound ones first. Seeds are pooled."""
    scores = []
    for group in groups:
        alike = defaultdict(list)
        for selection in group.selections:
            alike[selection.question].append(selection)
        for selections in alike.values():
            scores.append(_pooled(selections, [SEARCHED] if was_searched and len(selections[0].chosen) > 1 else []))
    return scores


def headline(scores: Sequence[Selected]) -> Selected | None:
    """The sweep's one score. There is none if its jobs answer several questions."""
    sound = [score for score in scores if not any(caveat.is_invalid for caveat in score.caveats)] or scores
    return sound[0] if len(sound) == 1 else None
