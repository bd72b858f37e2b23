"""The score of a sweep, in which each fold uses the setting that did best on that fold's validation trials.

Choosing one job for all folds would bias the score. The job with the best test score is chosen on the test trials. So
is the job with the best validation score over all folds, because one fold's validation trials are another's test
trials.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

import numpy as np
from msgspec.structs import asdict

from mibench.evaluation.judge.score import SCORE_CODES, score_caveats
from mibench.evaluation.metrics import NO_METRICS, Metric
from mibench.evaluation.predictions import Predictions
from mibench.evaluation.ranking import Group, RankedRun
from mibench.evaluation.result import Caveat, Choice, Selected
from mibench.evaluation.summary import full_metrics
from mibench.evaluation.swept_keys import SEED, is_setting, without_seed

SEARCHED = Caveat(
    "searched",
    "caution",
    "The search proposed settings by their validation accuracy over all folds, so the test trials influenced "
    "which settings were tried. To avoid that, search under protocol=holdout.",
)


@dataclass(frozen=True)
class BestPerFold:
    """A choice among jobs with one seed, in which each fold uses the job with the best validation accuracy."""

    candidates: list[RankedRun]

    @cached_property
    def chosen(self) -> dict[str, RankedRun]:
        """The chosen job of each fold. A tie goes to the earlier job, so that test scores cannot influence it."""
        folds = map(str, np.unique(self.candidates[0].predictions.columns["fold"]).tolist())
        return {
            fold: max(self.candidates, key=lambda entry: entry.run.result.folds[fold].validation_accuracy)
            for fold in folds
        }

    @cached_property
    def predictions(self) -> Predictions:
        tables = {int(fold): entry.predictions for fold, entry in self.chosen.items()}
        return Predictions.concatenate([table.take(table.columns["fold"] == fold) for fold, table in tables.items()])


@dataclass(frozen=True)
class Selection:
    """The choices of all seeds among the same settings, which together give one score."""

    by_seed: list[BestPerFold]
    fixed_values: dict[str, str]  # The swept values, such as the model, that are not chosen.

    @cached_property
    def predictions(self) -> Predictions:
        return Predictions.concatenate([one.predictions for one in self.by_seed])

    @cached_property
    def settings(self) -> list[list[RankedRun]]:
        """The jobs of each setting, with one for each seed."""
        by_values = defaultdict(list)
        for entry in (entry for one in self.by_seed for entry in one.candidates):
            by_values[tuple(self.setting_of(entry).items())].append(entry)
        return list(by_values.values())

    def setting_of(self, entry: RankedRun) -> dict[str, str]:
        swept = without_seed(entry.run.result.swept)
        return {key: value for key, value in swept.items() if key not in self.fixed_values}

    def _best(self, score: Callable[[RankedRun], float]) -> list[RankedRun]:
        return max(self.settings, key=lambda seeds: fmean(map(score, seeds)))

    @property
    def best_on_validation(self) -> list[RankedRun]:
        return self._best(lambda entry: entry.run.result.validation.accuracy)

    @property
    def best_on_test(self) -> list[RankedRun]:
        return self._best(lambda entry: entry.metrics.accuracy)

    def score(self, own: Mapping[str, Metric] = NO_METRICS, *, was_searched: bool = False) -> Selected:
        """Return the score. `was_searched` says that a search such as Optuna's proposed the settings."""
        chosen = [(fold, entry.run) for one in self.by_seed for fold, entry in one.chosen.items()]
        chance = max(run.result.chance for _, run in chosen)
        # The caveats on a job's own score do not hold for this one, which is checked by itself.
        of_design = {one.code: one for _, run in chosen for one in run.result.caveats if one.code not in SCORE_CODES}
        searched = [SEARCHED] if was_searched and len(self.by_seed[0].chosen) > 1 else []
        return Selected(
            **asdict(full_metrics(self.predictions, own)),
            chance=chance,
            n_trials=self.predictions.n_trials,
            n_settings=len(self.by_seed[0].candidates),
            subjects=self.predictions.subject_accuracies(),
            chosen=[Choice(int(fold), run.path.name, run.result.swept) for fold, run in chosen],
            caveats=[*of_design.values(), *score_caveats(self.predictions, chance), *searched],
            fixed_values=self.fixed_values,
            best_on_validation=self.setting_of(self.best_on_validation[0]),
        )


def selections_of(group: Group, *, settings_only: bool = True) -> list[Selection]:
    """Return a selection for each set of a sweep's jobs that compete, with their seeds pooled.

    Jobs compete if they have the same recordings, seed, protocol and test folds. With other folds, one job would be
    validated on the test trials of another. Under `settings_only` they must also have the same model and channels.
    """
    competing: dict[tuple[object, ...], dict[object, list[RankedRun]]] = defaultdict(lambda: defaultdict(list))
    fixed_values, known_folds = dict[tuple[object, ...], dict[str, str]](), dict[frozenset[object], int]()
    for entry in sorted(group.entries, key=lambda entry: entry.run.path.name):
        result, config = entry.run.result, entry.run.config
        if not result.swept:
            continue
        fixed = {key: value for key, value in without_seed(result.swept).items() if not is_setting(key)}
        question = (entry.run.path.absolute().parent, str(config.protocol), entry.predictions.classes, entry.data.read)
        # A group of the user's own may choose a model or channels too, which its key does not show.
        model = (*fixed.items(), config.model.target, config.choices.get("model"), *result.data.channels)
        key = (*question, *model) if settings_only else question
        folds = frozenset(zip(entry.trial_keys, entry.predictions.columns["fold"].tolist(), strict=True))
        competing[key][result.swept.get(SEED), known_folds.setdefault(folds, len(known_folds))].append(entry)
        fixed_values[key] = fixed if settings_only else {}
    found = {key: [BestPerFold(jobs) for jobs in seeds.values() if len(jobs) > 1] for key, seeds in competing.items()}
    return [Selection(by_seed, fixed_values[key]) for key, by_seed in found.items() if by_seed]


def with_settings_chosen(group: Group, selections: Sequence[Selection]) -> Group:
    """Return the group with one entry for each seed of each selection, in place of the jobs that it chose among."""
    replaced = {entry for selection in selections for seeds in selection.settings for entry in seeds}
    entries = [entry for entry in group.entries if entry not in replaced]
    for selection in selections:
        runs, best = [entry.run for seeds in selection.settings for entry in seeds], selection.best_on_validation
        for one in selection.by_seed:
            entry = next((entry for entry in one.candidates if entry in best), one.candidates[0])
            entries.append(replace(entry, name=f"tuned: {entry.name}", predictions=one.predictions, candidates=runs))
    return Group(sorted(entries, key=lambda entry: -entry.metrics.accuracy), group.n_trials)


def selected_scores(
    groups: Sequence[Group], own: Mapping[str, Metric], *, was_searched: bool, settings_only: bool
) -> list[Selected]:
    """Return the score of each selection, in the order of `groups`, in which invalid runs come last."""
    selections = (one for group in groups for one in selections_of(group, settings_only=settings_only))
    return [selection.score(own, was_searched=was_searched) for selection in selections]


def main_score(scores: Sequence[Selected]) -> Selected | None:
    """Return the one score that represents the sweep: its only valid score, or its only score if none is valid.

    Return None if there are several, as when the jobs differ in their trials or protocol.
    """
    candidates = [score for score in scores if not any(caveat.is_invalid for caveat in score.caveats)] or scores
    return candidates[0] if len(candidates) == 1 else None
