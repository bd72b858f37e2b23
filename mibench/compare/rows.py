"""The rows of a comparison, which `compare.json` and the CSV files both hold."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from statistics import fmean
from typing import Any

from mibench.compare import statistics
from mibench.compare.meta_analysis import Analysis, Effect
from mibench.compare.metric import ACCURACY
from mibench.compare.record import COMBINED
from mibench.compare.standings import Standings
from mibench.evaluation import metrics
from mibench.evaluation.compared_models import ComparedModel
from mibench.evaluation.model_names import distinct_names
from mibench.evaluation.result import with_mark
from mibench.evaluation.selected import selections_of
from mibench.reporting.leaderboard import model_marks, ranks_of
from mibench.reporting.seeds import sd_over_seeds
from mibench.reporting.tables import marks

Row = dict[str, Any]
_TEST_COLUMNS = ("n", "difference", "difference_low", "difference_high", "effect_size", "p_t", "p_wilcoxon")
_CORRECTED_COLUMNS = ("p_t_holm", "p_wilcoxon_holm")
PAIR_COLUMNS = (
    "group",
    "run",
    "against",
    "unit",
    *_TEST_COLUMNS,
    *_CORRECTED_COLUMNS,
    "model",
    "against_model",
    "metric",
)


def _run_rows(number: int, standings: Standings, other_metrics: Sequence[str]) -> Iterator[Row]:
    group, sign = standings.group, standings.metric.sign
    model_of = {entry: model for model in standings.models for entry in (*model.entries, *model.repeats)}
    entries = sorted(group.entries, key=lambda entry: -sign * standings.run_scores[entry])
    for rank, entry in zip(ranks_of([sign * standings.run_scores[entry] for entry in entries]), entries, strict=True):
        result, scores = entry.run.result, entry.metrics.by_name()
        yield {
            "group": number,
            "rank": rank,
            "run": entry.name,
            **{name: scores[name] for name in ("accuracy", "accuracy_low", "accuracy_high", "kappa", "auc")},
            "validation_accuracy": result.validation.accuracy,
            "chance": entry.chance,
            "n_trials": group.n_trials,
            "n_subjects": group.n_subjects,
            "seconds": result.seconds,
            "n_parameters": result.n_parameters,
            "leaky": result.leaky,
            "uses_unlabelled_test_signal": result.uses_unlabelled_test_signal,
            "simulated": result.data.simulated,
            "note": model_marks(ComparedModel(entry.name, [entry]), group),
            "id": result.id,
            "caveats": " ".join(caveat.code for caveat in result.caveats),
            "model": model_of[entry].name,
            "seed": entry.run.config.seed,
            "metric": standings.metric.name,
            "score": standings.run_scores[entry],
            **{name: scores.get(name) for name in other_metrics},
        }


def _run_name(model: ComparedModel) -> str:
    """Return the name of the model's run. If there are several, the seed is left out of it."""
    name = model.entries[0].name
    return name if len(model.entries) == 1 else re.sub(rf", seed={model.config.seed}\b", "", name, count=1)


def _pair_rows(number: int, standings: Standings) -> Iterator[Row]:
    for pair in standings.tests.pairs:
        runs, models = (_run_name(pair.first), _run_name(pair.second)), (pair.first.name, pair.second.name)
        test = (*astuple(pair.test), pair.p_holm, pair.p_wilcoxon_holm)
        cells = (number, *runs, standings.tests.unit, *test, *models, standings.metric.name)
        yield dict(zip(PAIR_COLUMNS, cells, strict=True))


def _selection_rows(number: int, standings: Standings) -> Iterator[Row]:
    """Yield a row for each seed's choice among all the jobs of a sweep that share their folds."""
    for one in (one for found in selections_of(standings.runs, settings_only=False) for one in found.by_seed):
        best, accuracy = max(one.candidates, key=lambda entry: entry.metrics.accuracy), one.predictions.accuracy
        low, high = metrics.accuracy_interval(one.predictions)
        yield {
            "group": number,
            "accuracy": accuracy,
            "accuracy_low": low,
            "accuracy_high": high,
            "chosen": {fold: entry.name for fold, entry in one.chosen.items()},
            "best_on_test": best.name,
            "best_on_test_accuracy": best.metrics.accuracy,
            "overstatement": best.metrics.accuracy - accuracy,
        }


def _interval(standings: Standings, model: ComparedModel) -> tuple[float, float] | None:
    """Return the 95% interval of a model's score. For any metric but accuracy, it needs several subjects."""
    if standings.metric.name == ACCURACY:
        return model.interval
    if len(values := standings.by_subject[model]) == 1:
        return None
    margin = statistics.margin_of_mean(values)
    return standings.score(model) - margin, standings.score(model) + margin


def _group_row(number: int, standings: Standings) -> Row:
    group = standings.group
    return {
        "group": number,
        "dataset": group.dataset,
        "mark": group.mark,
        "simulated": any(entry.run.result.data.simulated for entry in group.entries),
        "chances": group.chances,
        "baseline": standings.baseline and standings.baseline.name,
        "subjects": standings.subjects,
        "models": [
            {"model": model.name, "seeds": len(model.entries), "score": standings.score(model)}
            | {"interval": _interval(standings, model), "by_subject": standings.by_subject[model].tolist()}
            for model in standings.models
        ],
    }


def _model_rows(analysis: Analysis) -> Iterator[Row]:
    """Yield the rows of `models.csv`, one for each model on each dataset."""
    for name, ranks in analysis.ranks.items():
        for dataset, rank in ranks.items():
            model, standings = analysis.study.cells[name][dataset], analysis.study.datasets[dataset]
            subject_mean, subject_sd = standings.mean_and_sd(model)
            yield {
                "protocol": analysis.study.protocol,
                "model": name,
                "mean_rank": fmean(ranks.values()),
                "dataset": dataset,
                "rank": rank,
                "accuracy": model.accuracy,
                "accuracy_sd": sd_over_seeds([entry.metrics.accuracy for entry in model.entries]),
                "seeds": len(model.entries),
                "n_subjects": standings.group.n_subjects,
                "seconds": fmean(result.seconds for result in model.results),
                "note": marks(*model.results),
                "metric": standings.metric.name,
                "subject_mean": subject_mean,
                "subject_sd": subject_sd,
            }


def _effect_row(effect: Effect) -> Row:
    row: Row = {"n": effect.n}
    for name, estimate in (("difference", effect.difference), ("effect_size", effect.size)):
        values = (estimate.value, *estimate.interval) if estimate else (None,) * 3
        row |= dict(zip((name, f"{name}_low", f"{name}_high"), values, strict=True))
    return row | {"p_greater": effect.p_greater, "p_less": effect.p_less, "p": effect.p}


def _effect_rows(analysis: Analysis) -> Iterator[Row]:
    """Yield the rows of `effects.csv`: for each pair of models, one per dataset and one for the combined effect."""
    for one in analysis.contrasts:
        pair = {"protocol": analysis.study.protocol, "model": one.first, "against": one.second}
        for dataset, effect in one.by_dataset.items():
            yield pair | {"dataset": dataset} | _effect_row(effect) | {"p_holm": None}
        yield pair | {"dataset": COMBINED} | _effect_row(one.combined) | {"p_holm": one.p_holm}


def comparison_rows(groups: Sequence[Standings], analyses: Sequence[Analysis]) -> dict[str, list[Row]]:
    """Return the lists of rows that `compare.json` holds, by their keys in that file."""
    results = (entry.run.result for standings in groups for entry in standings.group.entries)
    others = list(dict.fromkeys(name for result in results for name in result.metrics.others))
    numbered = list(enumerate(groups, 1))
    return {
        "runs": [row for item in numbered for row in _run_rows(*item, others)],
        "pairs": [row for item in numbered for row in _pair_rows(*item)],
        "selections": [row for item in numbered for row in _selection_rows(*item)],
        "models": [row for analysis in analyses for row in _model_rows(analysis)],
        "effects": [row for analysis in analyses for row in _effect_rows(analysis)],
        "groups": [_group_row(*item) for item in numbered],
        "references": [
            {"protocol": one.study.protocol, "model": one.reference} for one in analyses if len(one.study.datasets) > 1
        ],
    }


def subject_rows(groups: Sequence[Standings]) -> list[Row]:
    """Return the rows of `subjects.csv`: each subject, the mean and the SD. Several groups each get a `dataset`."""
    rows, datasets = [], distinct_names([with_mark(one.group.dataset, one.group.mark) for one in groups])
    for dataset, standings in zip(datasets, groups, strict=True):
        columns = {
            model.name: [*values.tolist(), *standings.mean_and_sd(model)]
            for model, values in standings.by_subject.items()
        }
        for place, subject in enumerate([*standings.subjects, "mean", "SD"]):
            row = ({"dataset": dataset} if len(groups) > 1 else {}) | {"subject": subject}
            rows.append(row | {f"{name} (model)" if name in row else name: one[place] for name, one in columns.items()})
    return rows
